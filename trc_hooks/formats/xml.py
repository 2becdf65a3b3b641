"""The one place that parses XML: nothing external is loaded and no entity is expanded.

lxml brings an older libxml2 on Windows, which accepts more and words its errors otherwise. So we decode the text
ourselves, refuse what only some releases accept, and take the wording of each error from `xml_faults`.
"""

import codecs
import re
from collections.abc import Callable, Mapping
from operator import attrgetter
from typing import NamedTuple

from lxml import etree

from trc_hooks.formats import markup, xml_faults
from trc_hooks.formats.xml_faults import MAX_DEPTH, REPUBLISH, ParserError
from trc_hooks.support.errors import Malformed, Unreadable, past_limit
from trc_hooks.support.text import detect_wide_encoding

Element = etree._Element
XML_LIMIT = 256 << 20

LAST_SURE_LINE = 65_534  # libxml2 keeps an element's line in 16 bits
_MAX_PROLOG = 1 << 20  # how far into a file to look for the root element
_MAX_TOKEN = 9_990_000  # just short of where libxml2 stops, which differs by release
_TOKEN = rb"""(?s)[^<]+|<!--.*?-->|<\?.*?\?>|<!\[CDATA\[.*?\]\]>|<(?:[^<>"']+|"[^"]*"|'[^']*')*>?"""
_IS_OLD_LIBXML2 = etree.LIBXML_VERSION < (2, 14)
_DECLARED_ENCODING = re.compile(rb"""(<\?xml\s[^>]{0,200}?encoding\s*=\s*["'])([A-Za-z][\w.-]{0,80})(?=["'])""")
# Python has codecs of these names, but they are no character sets, or depend on the machine.
_NOT_CHARACTER_SETS = (
    "charmap",
    "idna",
    "mbcs",
    "oem",
    "punycode",
    "raw-unicode-escape",
    "undefined",
    "unicode-escape",
)
_FIX_ENCODING = "Save it as UTF-8, or make the encoding in its first line the one it is saved in."


class ParsedXml(NamedTuple):
    """A parsed file: its root element, and a way to find an element's line."""

    root: Element
    line: Callable[[Element], int]  # gives the line on which an element's start tag begins


class _EmptyResolver(etree.Resolver):
    """Answers every request for an external DTD or entity with empty text."""

    def resolve(self, url: str, public_id: str, context: object) -> object:  # type: ignore[override]
        return self.resolve_string("", context)  # type: ignore[call-arg]


def parse_xml(data: bytes, root_name: str, located: tuple[str, ...], fixed: Mapping[str, str] = {}) -> ParsedXml:
    """Parses an XML file, and removes the namespaces from the names of its elements.

    The result gives exact lines for the elements named in `located`. `fixed` maps the prefixes that the file need not
    declare to their namespaces. Raises Unreadable if the file cannot be parsed or its root is not `root_name`.
    """
    data, root = _parse_and_check_root(data, root_name, fixed, keep_instructions=False)
    if len(root) and str(root[0].tag).startswith("{"):
        for element in root.iter("{*}*"):
            element.tag = element.tag.rpartition("}")[2]
    return ParsedXml(root, _make_line_finder(data, root, located))


def parse_as_written(data: bytes, root_name: str) -> Element:
    """Parses an XML file and returns its root, keeping namespaces and processing instructions.

    Raises Unreadable if the file cannot be parsed or its root is not `root_name`.
    """
    return _parse_and_check_root(data, root_name, {}, keep_instructions=True)[1]


def _parse_and_check_root(
    data: bytes, root_name: str, fixed: Mapping[str, str], keep_instructions: bool
) -> tuple[bytes, Element]:
    """Returns the file as UTF-8 and its root element. Raises Unreadable for bad XML or a root of another name."""
    if not data or data.isspace():
        raise Malformed("malformed", "is empty", REPUBLISH)
    try:
        data = convert_to_utf8(data)
        _refuse_entities(data)
        root = _parse_utf8(_declare_missing_prefixes(data, fixed), keep_instructions)
    except MemoryError:
        raise past_limit("this machine's memory") from None
    actual_name = root.tag.rpartition("}")[2]
    if actual_name != root_name:
        cause = f"has the root element <{actual_name}> where <{root_name}> is due"
        raise Malformed("wrong-root", cause, "Put the right file in its place.", _sourceline(root))
    return data, root


def read_root_name(head: bytes) -> str | None:
    """Returns the root element's name from the start of a file, which may be malformed further on."""
    tag = markup.root_tag(head.decode(detect_wide_encoding(head) or "latin-1", "replace"))
    return tag[1] if tag else None


def text_of(element: Element | None) -> str:
    """Returns the element's text without the blanks around it, or "" if there is no element."""
    return "" if element is None else (element.text or "").strip()


def convert_to_utf8(data: bytes) -> bytes:
    """Returns the XML file in UTF-8 without a byte-order mark. Raises Malformed if it cannot be decoded."""
    if wide := detect_wide_encoding(data):
        cause = f"is not valid in its encoding, {wide.upper()}"
        return _declare_utf8(_decode(data, wide, cause).removeprefix("\ufeff").encode())
    without_bom = data.removeprefix(codecs.BOM_UTF8)
    declared = _DECLARED_ENCODING.match(without_bom)
    name = declared[2].decode() if declared else "UTF-8"
    if name.upper() == "UTF-8":
        return without_bom
    codec = _find_codec(name)
    cause = f"is not saved in the encoding that it declares, {name}"
    if codec.startswith(("utf-16", "utf-32")) or "<?xml".encode(codec) != b"<?xml":
        raise Malformed("malformed", cause, _FIX_ENCODING, 1)
    # A byte-order mark outranks the first line.
    if len(without_bom) < len(data):
        return _declare_utf8(without_bom)
    return _declare_utf8(_decode(data, codec, cause).encode("utf-8", "surrogatepass"))


def _declare_utf8(data: bytes) -> bytes:
    """Returns the file with the encoding in its XML declaration changed to UTF-8.

    An older libxml2 looks up the declared name even when it is told the encoding.
    """
    declared = _DECLARED_ENCODING.match(data)
    return declared[1] + b"UTF-8" + data[declared.end() :] if declared else data


def _find_codec(name: str) -> str:
    """Returns Python's name for the encoding that a file declares. Raises Malformed if it is unknown."""
    try:
        codec = codecs.lookup(re.sub("(?i)^windows-", "cp", name)).name
        if codec not in _NOT_CHARACTER_SETS and "<".encode(codec):  # `encode` refuses base64 and its like
            return codec
    except LookupError:
        pass
    raise Malformed("malformed", f"declares an unknown encoding, {name}", _FIX_ENCODING, 1)


def _decode(data: bytes, codec: str, cause: str) -> str:
    """Returns the data as text. Raises Malformed, with this cause and the line, at the first invalid byte."""
    try:
        return data.decode(codec)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(codec, "replace").count("\n") + 1
        raise Malformed("malformed", cause, _FIX_ENCODING, line) from None


def _refuse_entities(data: bytes) -> None:
    """Raises Malformed if the file both declares and uses entities of its own."""
    head = data[:_MAX_PROLOG]
    root = markup.root_tag(head.decode("latin-1"))
    prolog = data[: root.start()] if root else data
    if b"<!ENTITY" in prolog and re.search(rb"&(?!#|(?:amp|lt|gt|quot|apos);)[^\s;&]+;|<!ENTITY\s+%", data):
        raise _entity_error(prolog.count(b"\n", 0, prolog.index(b"<!ENTITY")) + 1)


def _entity_error(line: int | None) -> Malformed:
    """Returns the exception for a file that uses entities of its own."""
    cause = "uses XML entities of its own, which are never expanded or loaded"
    return Malformed("entity", cause, "Remove the <!ENTITY> declarations and write their text out.", line)


def _declare_missing_prefixes(data: bytes, fixed: Mapping[str, str]) -> bytes:
    """Returns the file with `xlink` and the root's own prefix declared on the root, if `fixed` has their namespaces."""
    head = data[:_MAX_PROLOG].decode("latin-1")
    root = markup.root_tag(head)
    if root is None:
        return data
    attributes = head[root.end() : root.end() + 4096].partition("<")[0]
    prefixes = {"xlink", root[1].partition(":")[0]} & fixed.keys()
    declarations = "".join(f' xmlns:{name}="{fixed[name]}"' for name in prefixes if f"xmlns:{name}" not in attributes)
    return data[: root.end()] + declarations.encode() + data[root.end() :] if declarations else data


def _parse_utf8(data: bytes, keep_instructions: bool) -> Element:
    """Returns the root element of UTF-8 data. Raises Unreadable if the XML is malformed or past a limit."""
    # collect_ids stays on: turning it off makes libxml2 load external DTDs.
    parser = etree.XMLParser(
        resolve_entities=False,
        load_dtd=False,
        no_network=True,
        remove_blank_text=True,
        remove_comments=True,
        remove_pis=not keep_instructions,
    )
    parser.resolvers.add(_EmptyResolver())
    try:
        root = etree.fromstring(data, parser)
    except etree.XMLSyntaxError as error:
        out_of_memory = error.code == etree.ErrorTypes.ERR_NO_MEMORY  # type: ignore[attr-defined]
        if out_of_memory and "huge" not in error.msg:
            raise MemoryError from None
        raise _explain_refusal(data, _first_error(parser) or ParserError("", error.lineno or 0, "")) from None
    if tolerated := _first_error(parser):
        raise _explain_refusal(data, tolerated)
    _refuse_what_some_releases_accept(data, root)
    return root


def _first_error(parser: etree.XMLParser) -> ParserError | None:
    """Returns the first error that the parser logged, even if it went on to build a tree."""
    for entry in parser.error_log:
        # With a DOCTYPE whose DTD is not loaded, libxml2 only warns of an unknown entity and drops it.
        if entry.level_name != "WARNING" or entry.type_name == "WAR_UNDECLARED_ENTITY":
            return ParserError(entry.type_name, entry.line, entry.message)
    return None


def _explain_refusal(data: bytes, error: ParserError) -> Unreadable:
    """Returns the exception for a file in which libxml2 found this error."""
    if error.code == "ERR_ENTITY_LOOP" or "entity amplification" in error.message:
        return _entity_error(error.line or None)
    try:
        return xml_faults.explain_error(_decode_and_check_characters(data), error)
    except Malformed as bad_character:
        return bad_character


def _decode_and_check_characters(data: bytes) -> str:
    """Returns UTF-8 data as text. Raises Malformed if it is not UTF-8, or holds a character that XML forbids."""
    text = _decode(data, "utf-8", "is not valid in its encoding, UTF-8")
    xml_faults.refuse_control_characters(text)
    return text


def _refuse_what_some_releases_accept(data: bytes, root: Element) -> None:
    """Raises Unreadable for a file that this release of libxml2 has parsed, but that another would refuse."""
    if 0 in data:  # a NUL after the root element
        _decode_and_check_characters(data)
    if re.search(rb"<!DOCTYPE\S", data[:1024]):
        doctype = markup.find_doctype(data.decode("latin-1"))
        if doctype and not re.match(r"<!DOCTYPE\s", doctype[0]):
            raise xml_faults.not_well_formed(xml_faults.BAD_DOCTYPE, data.count(b"\n", 0, doctype.start()) + 1)
    if _IS_OLD_LIBXML2 and root.xpath(f"boolean({'/*' * (MAX_DEPTH + 1)})"):
        raise past_limit(xml_faults.DEPTH_LIMIT)
    if _may_have_oversized_token(data) and _longest_match(_TOKEN, data) > _MAX_TOKEN:
        raise past_limit(xml_faults.SIZE_LIMIT)


def _may_have_oversized_token(data: bytes) -> bool:
    """Returns whether one text, tag or comment may be past the size limit. This is far quicker than measuring each."""
    if len(data) <= _MAX_TOKEN:
        return False
    half = _MAX_TOKEN // 2
    if any(data.find(b"<", start, start + half) < 0 for start in range(0, len(data) - half, half)):
        return True
    return _IS_OLD_LIBXML2 and _longest_match(rb"(?s)<!--.*?(?:-->|\Z)", data) > half


def _longest_match(pattern: bytes, data: bytes) -> int:
    """Returns the length of the pattern's longest match in the data, or 0 if there is none."""
    return max((match.end() - match.start() for match in re.finditer(pattern, data)), default=0)


_sourceline: Callable[[Element], int] = attrgetter("sourceline")


def _make_line_finder(data: bytes, root: Element, located: tuple[str, ...]) -> Callable[[Element], int]:
    """Returns a function that gives the line on which an element begins, exactly for those named in `located`."""
    # libxml2 gives the line on which a start tag ends, and only up to 65,535. Where that matters, we count.
    if data.count(b"\n") < LAST_SURE_LINE and not _has_multiline_start_tag(data, located):
        return _sourceline
    elements = root.iter(*(f"{{*}}{name}" for name in located))
    lines = dict(zip(elements, markup.find_start_tag_lines(data.decode("latin-1"), frozenset(located)), strict=False))
    return lambda element: lines.get(element) or _sourceline(element)


def _has_multiline_start_tag(data: bytes, names: tuple[str, ...]) -> bool:
    """Returns whether a start tag with one of these names runs over more than one line."""
    # The first search costs a tenth of the second, and settles it for a file whose every line ends a tag.
    some_line_is_open = re.search(rb"\n(?<!>\n)(?<!>\r\n)", data)
    return bool(some_line_is_open and re.search(rf"<(?:{'|'.join(names)})(?:\n|[ \t\r][^>\n]*\n)".encode(), data))
