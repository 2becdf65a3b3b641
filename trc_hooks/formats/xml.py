"""The one place that parses XML: nothing external is loaded and no entity is expanded.

lxml brings an older libxml2 on Windows, which accepts more and words its errors otherwise. So we decode the text
ourselves, and find and word a fault ourselves once libxml2 has shown that there is one.
"""

import codecs
import re
from collections.abc import Callable, Mapping
from operator import attrgetter
from typing import NamedTuple

from lxml import etree

from trc_hooks.formats import markup
from trc_hooks.formats.xml_faults import DEEPEST, LIMITS, LONGEST_PIECE, REPUBLISH, first_fault, worded
from trc_hooks.support.errors import Malformed, Unreadable, past_limit
from trc_hooks.support.text import wide_encoding

Element = etree._Element
XML_LIMIT = 256 << 20

LAST_SURE_LINE = 65_534
_PROLOG = 1 << 20
_LENIENT = etree.LIBXML_VERSION < (2, 14)
_DECLARED_ENCODING = re.compile(rb"""(<\?xml\s[^>]{0,200}?encoding\s*=\s*["'])([A-Za-z][\w.-]{0,80})(?=["'])""")
# Python has codecs of these names, but they are no character sets, or depend on the machine.
_NO_ENCODINGS = ("charmap", "idna", "mbcs", "oem", "punycode", "raw-unicode-escape", "undefined", "unicode-escape")
_RESAVE = "Save it as UTF-8, or make the encoding in its first line the one it is saved in."


class ParsedXml(NamedTuple):
    root: Element
    line: Callable[[Element], int]


class _NothingExternal(etree.Resolver):
    def resolve(self, url: str, public_id: str, context: object) -> object:  # type: ignore[override]
        return self.resolve_string("", context)  # type: ignore[call-arg]


def parse(data: bytes, root_name: str, located: tuple[str, ...], fixed: Mapping[str, str] = {}) -> ParsedXml:
    """Elements come back without namespaces, and `line` serves those named in `located`. Raises Unreadable.

    `fixed` holds the namespace prefixes that the file need not declare.
    """
    data, root = _checked(data, root_name, fixed, keep_instructions=False)
    if len(root) and str(root[0].tag).startswith("{"):
        for element in root.iter("{*}*"):
            element.tag = element.tag.rpartition("}")[2]
    return ParsedXml(root, _line_finder(data, root, located))


def parse_as_written(data: bytes, root_name: str) -> Element:
    """With its namespaces and processing instructions. Raises Unreadable."""
    return _checked(data, root_name, {}, keep_instructions=True)[1]


def _checked(data: bytes, root_name: str, fixed: Mapping[str, str], keep_instructions: bool) -> tuple[bytes, Element]:
    if not data or data.isspace():
        raise Malformed("malformed", "is empty", REPUBLISH)
    try:
        data = in_utf8(data)
        _refuse_entities(data)
        root = _parse(_with_namespaces(data, fixed), keep_instructions)
    except MemoryError:
        raise past_limit(LIMITS["memory"]) from None
    found = root.tag.rpartition("}")[2]
    if found != root_name:
        cause = f"has the root element <{found}> where <{root_name}> is due"
        raise Malformed("wrong-root", cause, "Put the right file in its place.", _sourceline(root))
    return data, root


def root_name(head: bytes) -> str | None:
    """The root element's name, from the start of a file that may be malformed further on."""
    tag = markup.root_tag(head.decode(wide_encoding(head) or "latin-1", "replace"))
    return tag[1] if tag else None


def text_of(element: Element | None) -> str:
    return "" if element is None else (element.text or "").strip()


def in_utf8(data: bytes) -> bytes:
    if wide := wide_encoding(data):
        cause = f"is not valid in its encoding, {wide.upper()}"
        return _declaring_utf8(_decoded(data, wide, cause).removeprefix("\ufeff").encode())
    unmarked = data.removeprefix(codecs.BOM_UTF8)
    declared = _DECLARED_ENCODING.match(unmarked)
    name = declared[2].decode() if declared else "UTF-8"
    if name.upper() == "UTF-8":
        return unmarked
    codec = _codec(name)
    cause = f"is not saved in the encoding that it declares, {name}"
    if codec.startswith(("utf-16", "utf-32")) or "<?xml".encode(codec) != b"<?xml":
        raise Malformed("malformed", cause, _RESAVE, 1)
    # A byte-order mark outranks the first line.
    if len(unmarked) < len(data):
        return _declaring_utf8(unmarked)
    return _declaring_utf8(_decoded(data, codec, cause).encode("utf-8", "surrogatepass"))


def _declaring_utf8(data: bytes) -> bytes:
    """An older libxml2 looks up the declared name even when it is told the encoding."""
    declared = _DECLARED_ENCODING.match(data)
    return declared[1] + b"UTF-8" + data[declared.end() :] if declared else data


def _codec(name: str) -> str:
    try:
        codec = codecs.lookup(re.sub("(?i)^windows-", "cp", name)).name
        if codec not in _NO_ENCODINGS and "<".encode(codec):  # `encode` refuses base64 and its like
            return codec
    except LookupError:
        pass
    raise Malformed("malformed", f"declares an unknown encoding, {name}", _RESAVE, 1)


def _decoded(data: bytes, codec: str, cause: str) -> str:
    try:
        return data.decode(codec)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(codec, "replace").count("\n") + 1
        raise Malformed("malformed", cause, _RESAVE, line) from None


def _refuse_entities(data: bytes) -> None:
    head = data[:_PROLOG]
    root = markup.root_tag(head.decode("latin-1"))
    prolog = data[: root.start()] if root else data
    if b"<!ENTITY" in prolog and re.search(rb"&(?!#|(?:amp|lt|gt|quot|apos);)[^\s;&]+;|<!ENTITY\s+%", data):
        raise _entities(prolog.count(b"\n", 0, prolog.index(b"<!ENTITY")) + 1)


def _entities(line: int | None) -> Malformed:
    cause = "uses XML entities of its own, which are never expanded or loaded"
    return Malformed("entity", cause, "Remove the <!ENTITY> declarations and write their text out.", line)


def _with_namespaces(data: bytes, fixed: Mapping[str, str]) -> bytes:
    head = data[:_PROLOG].decode("latin-1")
    root = markup.root_tag(head)
    if root is None:
        return data
    attributes = head[root.end() : root.end() + 4096].partition("<")[0]
    prefixes = {"xlink", root[1].partition(":")[0]} & fixed.keys()
    lacking = "".join(f' xmlns:{p}="{fixed[p]}"' for p in prefixes if f"xmlns:{p}" not in attributes)
    return data[: root.end()] + lacking.encode() + data[root.end() :] if lacking else data


def _parse(data: bytes, keep_instructions: bool) -> Element:
    # collect_ids stays on: turning it off makes libxml2 load external DTDs.
    parser = etree.XMLParser(
        resolve_entities=False,
        load_dtd=False,
        no_network=True,
        remove_blank_text=True,
        remove_comments=True,
        remove_pis=not keep_instructions,
    )
    parser.resolvers.add(_NothingExternal())
    try:
        root = etree.fromstring(data, parser)
    except etree.XMLSyntaxError as error:
        out_of_memory = error.code == etree.ErrorTypes.ERR_NO_MEMORY  # type: ignore[attr-defined]
        if out_of_memory and "huge" not in error.msg:
            raise MemoryError from None
        raise _refusal(data, parser) or worded("other", error.lineno) from None
    if (_complaints(parser) or _in_doubt(data, root)) and (refusal := _refusal(data, parser)):
        raise refusal
    return root


def _complaints(parser: etree.XMLParser) -> list[tuple[str, int]]:
    # With a DOCTYPE whose DTD is not loaded, libxml2 only warns of an unknown entity and drops it.
    return [
        ("ERR_ENTITY_LOOP" if "amplification" in entry.message else entry.type_name, entry.line)
        for entry in parser.error_log
        if entry.level_name != "WARNING" or entry.type_name == "WAR_UNDECLARED_ENTITY"
    ]


def _in_doubt(data: bytes, root: Element) -> bool:
    """Cheap signs of what some release of libxml2 lets through."""
    if 0 in data or re.search(rb"<!DOCTYPE\S", data[:1024]):
        return True
    if _LENIENT and root.xpath(f"boolean({'/*' * (DEEPEST + 1)})"):
        return True
    if len(data) <= LONGEST_PIECE:
        return False
    half = LONGEST_PIECE // 2
    if any(data.find(b"<", start, start + half) < 0 for start in range(0, len(data) - half, half)):
        return True
    return _LENIENT and any(
        found.end() - found.start() > half for found in re.finditer(rb"(?s)<!--.*?(?:-->|\Z)", data)
    )


def _refusal(data: bytes, parser: etree.XMLParser) -> Unreadable | None:
    kind, line = next(iter(_complaints(parser)), ("", 0))
    if kind == "ERR_ENTITY_LOOP":
        return _entities(line or None)
    text = _decoded(data, "utf-8", "is not valid in its encoding, UTF-8")
    if fault := first_fault(text):
        return worded(fault.kind, text.count("\n", 0, fault.offset) + 1, *fault.details)
    return worded("other", line) if kind else None


_sourceline: Callable[[Element], int] = attrgetter("sourceline")


def _line_finder(data: bytes, root: Element, located: tuple[str, ...]) -> Callable[[Element], int]:
    """libxml2 gives the line on which a start tag ends, and only up to 65,535. Where that matters, count."""
    if data.count(b"\n") < LAST_SURE_LINE and not _wraps(data, located):
        return _sourceline
    elements = root.iter(*(f"{{*}}{name}" for name in located))
    lines = dict(zip(elements, markup.start_lines(data.decode("latin-1"), frozenset(located)), strict=False))
    return lambda element: lines.get(element) or _sourceline(element)


def _wraps(data: bytes, names: tuple[str, ...]) -> bool:
    # The first search costs a tenth of the second, and settles it for a file whose every line ends a tag.
    some_line_is_open = re.search(rb"\n(?<!>\n)(?<!>\r\n)", data)
    return bool(some_line_is_open and re.search(rf"<(?:{'|'.join(names)})(?:\n|[ \t\r][^>\n]*\n)".encode(), data))
