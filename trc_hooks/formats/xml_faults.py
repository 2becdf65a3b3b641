"""Finding and naming the first fault in XML text, alike on every release of libxml2."""

import re

from trc_hooks.formats.markup import TOKEN, local
from trc_hooks.support.errors import Malformed, Unreadable, past_limit

DEEPEST = 256
# Just short of where libxml2 stops, which differs by release.
LONGEST_PIECE = 9_990_000
_LONGEST_NAME = 50_000
REPUBLISH = "Restore the file, or publish the sequence again."
LIMITS = {
    "depth": f"{DEEPEST} levels of nesting",
    "size": "10 MB in one text or attribute",
    "name-size": "50,000 characters in one name",
    "memory": "this machine's memory",
}
# What is wrong and what to do, by the kind of fault. The numbers stand for its details.
_FAULTS = {
    "ampersand": ('it has a bare "&"', 'Write "&" as "&amp;".'),
    "less-than": ('it has a "<" that begins no tag', 'In text, write "<" as "&lt;".'),
    "cdata-end": ('it has "]]>" in its text', 'Write it as "]]&gt;".'),
    "entity": ("it uses the entity {0}, which is not declared", 'Write the character itself, or "&amp;" for "&".'),
    "character": ("{0} stands for a character that XML forbids", "Remove it."),
    "control": ("it holds the control character {0}", "Remove the character. Most editors do not show it."),
    "nul": ("it holds a NUL character, often the mark of a failed copy", REPUBLISH),
    "mismatch": (
        "</{0}> comes while <{1}> of line {2} is still open",
        "Close <{1}> with </{1}>, or correct the tag that is wrong.",
    ),
    "cut": ("it ends before <{0}> is closed, so it may have been cut short", REPUBLISH),
    "cut-outside": ("it ends within a tag or comment, so it may have been cut short", REPUBLISH),
    "no-root": ("it holds no element", REPUBLISH),
    "before-root": ("it has text before its first element", "Remove that text, or put the right file in its place."),
    "after-root": ("it goes on after its root element has ended", "Remove what follows the root element's end tag."),
    "late-declaration": ("it has blanks or text before <?xml", "Remove everything before <?xml."),
    "start-tag": (
        "the tag <{0}> is not written correctly",
        'End the tag with ">", and write each attribute as name="value" after a space.',
    ),
    "end-tag": ("an end tag is not written correctly", "Write it as </name>."),
    "duplicate": ("<{1}> has the attribute {0} twice", "Remove one of the two."),
    "unquoted": ("the attribute {0} has no value in quotes", 'Write it as {0}="value", with straight quotes.'),
    "open-quote": (
        'the value of the attribute {0} lacks its closing quote or holds a "<"',
        'Close the quote, or write "<" as "&lt;".',
    ),
    "prefix": ('the prefix "{0}" is not declared', "Correct the prefix, or declare xmlns:{0} on the root element."),
    "hyphens": ('a comment holds "--"', 'Remove the "--", or end the comment with "-->".'),
    "doctype": ("its DOCTYPE is not written correctly", "Correct the DOCTYPE, or publish the file again."),
    "other": ("it breaks the rules of XML syntax", "Find the fault with an XML editor, or publish the file again."),
}


class Fault(Exception):
    def __init__(self, kind: str, offset: int, *details: str) -> None:
        super().__init__(kind)
        self.kind = kind
        self.offset = offset
        self.details = details


def first_fault(text: str) -> Fault | None:
    """Slow, so for text that is already in doubt. It does not judge the inside of a DOCTYPE."""
    if control := re.search("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]", text):
        return Fault("nul" if control[0] == "\0" else "control", control.start(), f"U+{ord(control[0]):04X}")
    try:
        _Scan(text).run()
    except Fault as fault:
        return fault
    return None


class _Scan:
    """Each method reads what starts at an offset and returns where it ends, or raises Fault."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._open: list[tuple[str, int, frozenset[str]]] = []  # name, offset and the prefixes in scope
        self._root_seen = False
        # Compiled here, so that a sound file does not pay for them.
        first = ":A-Z_a-z\xc0-\xd6\xd8-\xf6\xf8-\u02ff\u0370-\u1fff\u2070-\u218f\u2c00-\ud7ff\uf900-\U000effff"
        name, blank = f"[{first}][{first}.0-9\xb7\u0300-\u036f-]*", "[ \t\r\n]"
        self._name = re.compile(name).match
        self._blanks = re.compile(f"{blank}*").match
        self._tag_end = re.compile(f"{blank}*/?>").match
        self._attribute = re.compile(
            f"""{blank}+({name})(?:{blank}*={blank}*(?:"([^"<]*)"|'([^'<]*)'|(["']?)))?"""
        ).match
        self._references = re.compile(f"&(?:#([0-9]+|x[0-9a-fA-F]+);|({name});)?").finditer

    def run(self) -> None:
        at = 0
        while at < len(self._text):
            end = self._markup(at) if self._text[at] == "<" else self._characters(at)
            if end - at > LONGEST_PIECE // 4 and len(self._text[at:end].encode()) > LONGEST_PIECE:
                raise Fault("size", at)
            at = end
        if self._open or not self._root_seen:
            raise self._cut() if self._open else Fault("no-root", 0)

    def _cut(self) -> Fault:
        end = len(self._text.rstrip())
        return Fault("cut", end, self._open[-1][0]) if self._open else Fault("cut-outside", end)

    def _in_tag(self, kind: str, at: int, *details: str) -> Fault:
        return Fault(kind, at, *details) if self._text.find(">", at) >= 0 else self._cut()

    def _past_blanks(self, at: int) -> int:
        blanks = self._blanks(self._text, at)
        return blanks.end() if blanks else at

    def _characters(self, at: int) -> int:
        end = self._text.find("<", at)
        end = len(self._text) if end < 0 else end
        if not self._open:
            if (start := self._past_blanks(at)) < end:
                raise Fault("after-root" if self._root_seen else "before-root", start)
        elif end < len(self._text):  # else the file is cut short, perhaps within a reference
            self._check_references(at, end)
            if (stray := self._text.find("]]>", at, end)) >= 0:
                raise Fault("cdata-end", stray)
        return end

    def _check_references(self, start: int, end: int) -> None:
        for reference in self._references(self._text, start, end):
            number, name = reference.groups()
            if number and not _is_character(number):
                raise Fault("character", reference.start(), reference[0])
            if not number and name not in ("amp", "lt", "gt", "quot", "apos"):
                raise Fault("entity" if name else "ampersand", reference.start(), reference[0])

    def _markup(self, at: int) -> int:
        text = self._text
        if text.startswith("<!--", at):
            end = self._past("--", at + 4)
            if not text.startswith(">", end):
                raise self._in_tag("hyphens", end)
            return end + 1
        if text.startswith("<?", at):
            if at and text[at + 2 : at + 6].lower().rstrip() == "xml":
                raise Fault("late-declaration", at)
            return self._past("?>", at + 2)
        if self._root_seen and not self._open:
            raise Fault("after-root", at)
        if text.startswith("<![CDATA[", at) and self._open:
            return self._past("]]>", at)
        if text.startswith("<!", at) and not self._root_seen:
            return self._doctype(at)
        return self._end_tag(at) if text.startswith("</", at) else self._start_tag(at)

    def _past(self, closing: str, at: int) -> int:
        end = self._text.find(closing, at)
        if end < 0:
            raise self._cut()
        return end + len(closing)

    def _doctype(self, at: int) -> int:
        tokens = TOKEN.finditer(self._text, at)
        head = next(tokens)
        if re.match(r"<!DOCTYPE[ \t\r\n]", head[0]):
            if self._text.startswith(">", head.end()):
                return head.end() + 1
            if "[" in head[0] and (root := next((token for token in tokens if token[1]), None)):
                return root.start()
        raise self._in_tag("doctype", at)

    def _end_tag(self, at: int) -> int:
        name = self._name(self._text, at + 2)
        end = self._past_blanks(name.end()) if name else at
        if not name or not self._text.startswith(">", end):
            raise self._in_tag("end-tag", at)
        if not self._open:
            raise Fault("before-root", at)
        due, opened, _ = self._open.pop()
        if name[0] != due:
            raise Fault("mismatch", at, name[0], due, str(self._text.count("\n", 0, opened) + 1))
        return end + 1

    def _start_tag(self, at: int) -> int:
        name = self._name(self._text, at + 1)
        if not name:
            raise self._in_tag("less-than", at)
        if len(self._open) >= DEEPEST:
            raise Fault("depth", at)
        attributes: dict[str, int] = {}
        end = name.end()
        while not (closing := self._tag_end(self._text, end)):
            end = self._read_attribute(end, name[0], attributes)
        prefixes = self._open[-1][2] if self._open else frozenset(("xml", "xmlns"))
        if declared := [local(each) for each in attributes if each.startswith("xmlns:")]:
            prefixes = prefixes.union(declared)
        for used, offset in ((name[0], at), *attributes.items()):
            prefix, colon, rest = used.partition(":")
            if len(used) > _LONGEST_NAME:
                raise Fault("name-size", offset)
            if prefix and colon and rest and prefix not in prefixes:
                raise Fault("prefix", offset, prefix)
        self._root_seen = True
        if not closing[0].endswith("/>"):
            self._open.append((name[0], at, prefixes))
        return closing.end()

    def _read_attribute(self, at: int, tag: str, seen: dict[str, int]) -> int:
        attribute = self._attribute(self._text, at)
        if not attribute:
            raise self._in_tag("start-tag", at, tag)
        name, start = attribute[1], attribute.start(1)
        if attribute.lastindex not in (2, 3):
            raise self._in_tag("open-quote" if attribute[4] else "unquoted", start, name)
        if name in seen:
            raise Fault("duplicate", start, name, tag)
        seen[name] = start
        self._check_references(start, attribute.end())
        return attribute.end()


def _is_character(number: str) -> bool:
    # Eight digits are past the last character already, and `int` refuses thousands.
    code = int(number.lstrip("x0")[:8] or "0", 16 if number[0] == "x" else 10)
    return code in (9, 10, 13) or 0x20 <= code < 0xD800 or 0xE000 <= code < 0xFFFE or 0x10000 <= code < 0x110000


def worded(kind: str, line: int | None, *details: str) -> Unreadable:
    if kind in LIMITS:
        return past_limit(LIMITS[kind])
    shown = [detail if len(detail) <= 200 else f"{detail[:200]}..." for detail in details]
    cause, fix = (words.format(*shown) for words in _FAULTS[kind])
    return Malformed("malformed", f"is not well-formed XML: {cause}", fix, line or None)
