"""Validates XML against one DTD that is handed in. Nothing else is loaded, whatever the file or the DTD names."""

import re

from lxml import etree

from trc_hooks.formats import markup
from trc_hooks.formats.xml import convert_to_utf8

DTD_LIMIT = 1 << 20
_DTD_URL = "trc-hooks:the-dtd"
_MAX_ERRORS = 20
_DOCTYPE = re.compile(rb"""<!DOCTYPE\s+[^\s>\[]+((?:[^>\["']|"[^"]*"|'[^']*')*)""")


class _SingleDtdResolver(etree.Resolver):
    """Answers a request for our own URL with the given DTD, and every other request with a blank."""

    def __init__(self, dtd: bytes) -> None:
        self._dtd = dtd

    def resolve(self, url: str, public_id: str, context: object) -> object:  # type: ignore[override]
        return self.resolve_string(self._dtd if url == _DTD_URL else b" ", context)  # type: ignore[call-arg]


def read_dtd_name(data: bytes) -> str | None:
    """Returns the file name at the end of the DOCTYPE's path or URL, or None if the file names no DTD."""
    doctype = _DOCTYPE.search(convert_to_utf8(data)[:4096])
    names = re.findall(rb"""([^"'/\\]+)["']\s*$""", doctype[1]) if doctype else []
    return names[0].decode(errors="replace") if names else None


def find_dtd_errors(data: bytes, dtd: bytes) -> list[tuple[int | None, str]] | None:
    """Validates well-formed XML against the DTD, and returns the line and message of the first errors.

    Returns an empty list if the file is valid, and None if the DTD itself cannot be used.
    """
    parser = etree.XMLParser(load_dtd=True, dtd_validation=True, resolve_entities=False, no_network=True)
    parser.resolvers.add(_SingleDtdResolver(dtd))
    try:
        etree.fromstring(_point_doctype_at_dtd(convert_to_utf8(data)), parser)
    except etree.XMLSyntaxError:
        errors = [entry for entry in parser.error_log if entry.level_name != "WARNING"][:_MAX_ERRORS]
        if not errors or any(entry.domain_name != "VALID" for entry in errors):
            return None
        return [(entry.line or None, " ".join(entry.message.split())[:300].rstrip(" .!")) for entry in errors]
    return []


def _point_doctype_at_dtd(data: bytes) -> bytes:
    """Returns the file with a DOCTYPE that names the URL of our own DTD. Every line keeps its number."""
    root = markup.root_tag(data.decode("latin-1"))
    assert root
    prolog = re.sub(rb"(?s)<!--.*?-->", lambda comment: b" " * len(comment[0]), data[: root.start()])
    if doctype := _DOCTYPE.search(prolog):
        start, end = doctype.span(1)
        return data[:start] + f' SYSTEM "{_DTD_URL}"'.encode() + b"\n" * data.count(b"\n", start, end) + data[end:]
    return data[: root.start()] + f'<!DOCTYPE {root[1]} SYSTEM "{_DTD_URL}">'.encode("latin-1") + data[root.start() :]
