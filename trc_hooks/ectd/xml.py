"""The one place that parses XML: nothing external is loaded and no entity is expanded."""

from __future__ import annotations

import re
from collections.abc import Callable
from operator import attrgetter
from typing import NamedTuple

from lxml import etree

from trc_hooks.ectd import markup
from trc_hooks.errors import Malformed, Unreadable, past_limit
from trc_hooks.text import wide_encoding

Element = etree._Element
XML_LIMIT = 256 << 20
XLINK_HREFS = ("{http://www.w3c.org/1999/xlink}href", "{http://www.w3.org/1999/xlink}href")

_LAST_SURE_LINE = 65_534
_PROLOG = 1 << 20
# ICH's and FDA's DTDs fix these, so a valid file need not declare them.
_FIXED_NAMESPACES = {
    "ectd": "http://www.ich.org/ectd",
    "fda-regional": "http://www.ich.org/fda",
    "xlink": "http://www.w3.org/1999/xlink",
}
_ESCAPE_HINT = 'In text, write "&" as "&amp;" and "<" as "&lt;".'
_RESAVE = "Save it as UTF-8, or make the encoding in its first line the one it is saved in."
_ADVICE = {
    "ERR_INVALID_ENCODING": ("is not saved in the encoding that it declares", _RESAVE),
    "ERR_UNSUPPORTED_ENCODING": ("declares an unknown encoding", _RESAVE),
    "ERR_RESERVED_XML_NAME": ("has blanks or text before <?xml", "Remove everything before <?xml."),
}


class Document(NamedTuple):
    root: Element
    line: Callable[[Element], int]


class _NothingExternal(etree.Resolver):
    def resolve(self, url: str, public_id: str, context: object) -> object:  # type: ignore[override]
        return self.resolve_string("", context)  # type: ignore[call-arg]


def parse(data: bytes, root_name: str, located: tuple[str, ...]) -> Document:
    """Elements come back without namespaces. `line` serves those named in `located`. Raises Unreadable."""
    if not data.strip():
        raise Malformed("malformed", "is empty", "Restore the file, or publish the sequence again.")
    encoding = None
    if wide := wide_encoding(data):
        try:
            data, encoding = data.decode(wide).removeprefix("\ufeff").encode(), "utf-8"
        except UnicodeError:
            raise Malformed("malformed", f"is not valid in its encoding, {wide.upper()}", _RESAVE) from None
    elif re.match(rb"[^>]{0,60}encoding=.UTF-(16|32)", data, re.IGNORECASE):
        raise Malformed("malformed", *_ADVICE["ERR_INVALID_ENCODING"], 1)
    _refuse_entities(data)
    root = _parse(_with_fixed_namespaces(data), encoding)
    found = root.tag.rpartition("}")[2]
    if found != root_name:
        cause = f"has the root element <{found}> where <{root_name}> is due"
        raise Malformed("wrong-root", cause, "Put the right file in its place.", _sourceline(root))
    if len(root) and str(root[0].tag).startswith("{"):
        for element in root.iter("{*}*"):
            element.tag = element.tag.rpartition("}")[2]
    return Document(root, _line_finder(data, root, located))


def root_name(head: bytes) -> str | None:
    """The root element's name, from the start of a file that may be malformed further on."""
    tag = markup.root_tag(head.decode(wide_encoding(head) or "latin-1", "replace"))
    return tag[1] if tag else None


def text_of(element: Element | None) -> str:
    return "" if element is None else (element.text or "").strip()


def _refuse_entities(data: bytes) -> None:
    head = data[:_PROLOG]
    root = markup.root_tag(head.decode("latin-1"))
    prolog = data[: root.start()] if root else data
    if b"<!ENTITY" in prolog and re.search(rb"&(?!#|(?:amp|lt|gt|quot|apos);)[^\s;&]+;|<!ENTITY\s+%", data):
        raise _entities(prolog.count(b"\n", 0, prolog.index(b"<!ENTITY")) + 1)


def _entities(line: int | None) -> Malformed:
    cause = "uses XML entities of its own, which are never expanded or loaded"
    return Malformed("entity", cause, "Remove the <!ENTITY> declarations and write their text out.", line)


def _with_fixed_namespaces(data: bytes) -> bytes:
    head = data[:_PROLOG].decode("latin-1")
    root = markup.root_tag(head)
    if root is None:
        return data
    attributes = head[root.end() : root.end() + 4096].partition("<")[0]
    prefixes = {"xlink", root[1].partition(":")[0]} & _FIXED_NAMESPACES.keys()
    lacking = "".join(f' xmlns:{p}="{_FIXED_NAMESPACES[p]}"' for p in prefixes if f"xmlns:{p}" not in attributes)
    return data[: root.end()] + lacking.encode() + data[root.end() :] if lacking else data


def _parse(data: bytes, encoding: str | None) -> Element:
    # collect_ids stays on: turning it off makes libxml2 load external DTDs.
    parser = etree.XMLParser(
        encoding=encoding,
        resolve_entities=False,
        load_dtd=False,
        no_network=True,
        remove_blank_text=True,
        remove_comments=True,
        remove_pis=True,
    )
    parser.resolvers.add(_NothingExternal())
    try:
        root = etree.fromstring(data, parser)
    except etree.XMLSyntaxError as error:
        raise _explained(parser, error) from None
    except MemoryError:
        raise past_limit("this machine's memory") from None
    for entry in parser.error_log:
        # With a DOCTYPE whose DTD is not loaded, libxml2 only warns of an unknown entity and drops it.
        if entry.type_name == "WAR_UNDECLARED_ENTITY":
            raise _not_well_formed(entry.message, entry.line)
    return root


def _explained(parser: etree.XMLParser, error: etree.XMLSyntaxError) -> Unreadable:
    entries = [entry for entry in parser.error_log if entry.level_name != "WARNING"]
    kind, message, line = (entries[0].type_name, entries[0].message, entries[0].line) if entries else ("", "", 0)
    if "Excessive depth" in message:
        return past_limit("256 levels of nesting")
    if kind == "ERR_NO_MEMORY" or error.code == etree.ErrorTypes.ERR_NO_MEMORY:  # type: ignore[attr-defined]
        return past_limit("this machine's memory")
    if "amplification" in message or kind == "ERR_ENTITY_LOOP":
        return _entities(line or None)
    if kind == "ERR_RESOURCE_LIMIT" or "huge" in message.lower():
        return past_limit("10 MB in one text or attribute")
    if kind in _ADVICE:
        return Malformed("malformed", *_ADVICE[kind], line or None)
    return _not_well_formed(message or str(error), line)


def _not_well_formed(message: str, line: int) -> Malformed:
    message = " ".join(message.split())[:200]
    hint = f" {_ESCAPE_HINT}" if re.search("[Ee]ntity|invalid element name", message) else ""
    fix = f"Mend the XML at {f'line {line}' if line else 'its start'}, or publish the file again.{hint}"
    return Malformed("malformed", f"is not well-formed XML ({message})", fix, line or None)


_sourceline: Callable[[Element], int] = attrgetter("sourceline")


def _line_finder(data: bytes, root: Element, located: tuple[str, ...]) -> Callable[[Element], int]:
    """libxml2 gives the line on which a start tag ends, and only up to 65,535. Where that matters, count."""
    if data.count(b"\n") < _LAST_SURE_LINE and not _wraps(data, located):
        return _sourceline
    elements = root.iter(*(f"{{*}}{name}" for name in located))
    lines = dict(zip(elements, markup.start_lines(data.decode("latin-1"), frozenset(located)), strict=False))
    return lambda element: lines.get(element) or _sourceline(element)


def _wraps(data: bytes, names: tuple[str, ...]) -> bool:
    # The first search costs a tenth of the second, and settles it for a file whose every line ends a tag.
    some_line_is_open = re.search(rb"\n(?<!>\n)(?<!>\r\n)", data)
    return bool(some_line_is_open and re.search(rf"<(?:{'|'.join(names)})(?:\n|[ \t\r][^>\n]*\n)".encode(), data))
