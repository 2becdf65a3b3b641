"""Validity against one DTD that is handed in. Nothing else is ever loaded, whatever the file or the DTD names."""

import re

from lxml import etree

from trc_hooks.formats import markup
from trc_hooks.formats.xml import in_utf8

DTD_LIMIT = 1 << 20
_OWN = "trc-hooks:the-dtd"
_MOST_COMPLAINTS = 20
_DOCTYPE = re.compile(rb"""<!DOCTYPE\s+[^\s>\[]+((?:[^>\["']|"[^"]*"|'[^']*')*)""")


class _OnlyThisDtd(etree.Resolver):
    def __init__(self, dtd: bytes) -> None:
        self._dtd = dtd

    def resolve(self, url: str, public_id: str, context: object) -> object:  # type: ignore[override]
        return self.resolve_string(self._dtd if url == _OWN else b" ", context)  # type: ignore[call-arg]


def named_dtd(data: bytes) -> str | None:
    """The file name at the end of the DOCTYPE's path or URL."""
    doctype = _DOCTYPE.search(in_utf8(data)[:4096])
    names = re.findall(rb"""([^"'/\\]+)["']\s*$""", doctype[1]) if doctype else []
    return names[0].decode(errors="replace") if names else None


def complaints(data: bytes, dtd: bytes) -> list[tuple[int | None, str]] | None:
    """Each with its line, for well-formed XML. None where the DTD itself is of no use."""
    parser = etree.XMLParser(load_dtd=True, dtd_validation=True, resolve_entities=False, no_network=True)
    parser.resolvers.add(_OnlyThisDtd(dtd))
    try:
        etree.fromstring(_pointed_at_the_dtd(in_utf8(data)), parser)
    except etree.XMLSyntaxError:
        errors = [entry for entry in parser.error_log if entry.level_name != "WARNING"][:_MOST_COMPLAINTS]
        if not errors or any(entry.domain_name != "VALID" for entry in errors):
            return None
        return [(entry.line or None, " ".join(entry.message.split())[:300].rstrip(" .!")) for entry in errors]
    return []


def _pointed_at_the_dtd(data: bytes) -> bytes:
    """Every line keeps its number."""
    root = markup.root_tag(data.decode("latin-1"))
    assert root
    prolog = re.sub(rb"(?s)<!--.*?-->", lambda comment: b" " * len(comment[0]), data[: root.start()])
    if doctype := _DOCTYPE.search(prolog):
        start, end = doctype.span(1)
        return data[:start] + f' SYSTEM "{_OWN}"'.encode() + b"\n" * data.count(b"\n", start, end) + data[end:]
    return data[: root.start()] + f'<!DOCTYPE {root[1]} SYSTEM "{_OWN}">'.encode("latin-1") + data[root.start() :]
