"""A fault has the same reason, line and words whichever libxml2 lxml brings."""

import pytest

from tests.support import found, only
from trc_hooks.formats.xml import parse_xml
from trc_hooks.support.errors import Malformed, Unavailable

HEAD = b'<?xml version="1.0" encoding="UTF-8"?>\n<!DOCTYPE a SYSTEM "a.dtd">\n'
NUL = "it holds a NUL character, often the mark of a failed copy"
CUT = "it ends before its root element is closed, so it may have been cut short"
AFTER = "it goes on after its root element has ended"
BAD_TAG = "a tag on this line or just before it is not written correctly"
OPEN_QUOTE = 'an attribute on this line or just before it lacks its closing quote or holds a "<"'
CONFLICT = b"<<<<<<< HEAD\n<b/>\n=======\n>>>>>>> other\n"
OTHER = "it breaks the rules of XML syntax"


def inside(content):
    """The content starts on line 4."""
    return HEAD + b"<a>\n" + content + b"\n</a>\n"


def declaring(encoding, content=b""):
    return inside(content).replace(b"UTF-8", encoding)


def refusal(data, kind=Malformed):
    with pytest.raises(kind) as caught:
        parse_xml(data, "a", ("b",))
    return caught.value


SYNTAX = {
    "bare ampersand": (inside(b"R & D"), 4, 'it has a bare "&"'),
    "ampersand in a word": (inside(b"R&D"), 4, 'it has a bare "&"'),
    "ampersand in a value": (inside(b'<b\nc="R&D"/>'), 5, 'it has a bare "&"'),
    "past line 65,535": (inside(b"\r\n" * 70_000 + b"&"), 70_004, 'it has a bare "&"'),
    "after sound markup": (inside(b"<!-- & --><![CDATA[&<]]><?p & ?>&lt;&#xE9;\n&"), 5, 'it has a bare "&"'),
    "after a subset": (b"<!DOCTYPE a [\n<!ELEMENT a ANY>\n]>\n<a>&</a>", 4, 'it has a bare "&"'),
    "less-than": (inside(b"p < 0.05"), 4, 'it has a "<" that begins no tag'),
    "end of cdata": (inside(b"]]>"), 4, 'it has "]]>" in its text'),
    "entity": (inside(b"&nbsp;"), 4, "it uses the entity &nbsp;, which is not declared"),
    "entity in a value": (inside(b'<b c="&reg;"/>'), 4, "it uses the entity &reg;, which is not declared"),
    "entity, no doctype": (b"<a>&nbsp;</a>", 1, "it uses the entity &nbsp;, which is not declared"),
    "character": (inside(b"&#11;"), 4, 'a reference that begins with "&#" stands for a character that XML forbids'),
    "control": (inside(b"\x0b"), 4, "it holds the control character U+000B"),
    "control after the root": (inside(b"") + b"\x1a", 6, "it holds the control character U+001A"),
    "nul in text": (inside(b"\0"), 4, NUL),
    "nul after the root": (inside(b"") + b"\0", 6, NUL),
    "nul, then anything": (inside(b"") + b"\0<b>", 6, NUL),
    "nul in utf-16": ("<a/>\n\0".encode("utf-16"), 2, NUL),
    "only nuls": (bytes(512), 1, NUL),
    "mismatch": (inside(b"<b>\n</B>"), 5, "</B> comes while <b> of line 4 is still open"),
    "unclosed": (inside(b"<b>"), 5, "</a> comes while <b> of line 4 is still open"),
    "cut between tags": (HEAD + b"<a>\n<b/>\n", 4, CUT),
    "cut in a value": (HEAD + b'<a>\n<b c="d', 4, CUT),
    "cut in an end tag": (HEAD + b"<a>\n</", 4, CUT),
    "cut in a reference": (HEAD + b"<a>\n&am", 4, CUT),
    "cut in a comment": (HEAD + b"<a>\n<!-- b", 4, CUT),
    "cut in the prolog": (HEAD[:-9], 2, CUT),
    "no root": (HEAD, 2, "it holds no element"),
    "text before": (HEAD + b"b<a/>", 3, "it has text before its first element"),
    "text after": (inside(b"") + b"\nb", 7, AFTER),
    "second root": (inside(b"") + b"<a/>", 6, AFTER),
    "blank first line": (b"\n" + inside(b""), 2, "it has blanks or text before <?xml"),
    "attributes run together": (inside(b'<b c="1"d="2"/>'), 4, BAD_TAG),
    "start tag left open": (inside(b"<b"), 5, BAD_TAG),
    "end tag left open": (inside(b"<b></b"), 5, BAD_TAG),
    "duplicate": (inside(b'<b c="1"\nc="2"/>'), 5, "a tag has the attribute c twice"),
    "unquoted": (inside(b"<b c=1/>"), 4, "an attribute has no value in quotes"),
    "no value": (inside(b"<b c/>"), 4, "an attribute has no value in quotes"),
    "open quote": (inside(b'<b c="1/>'), 5, OPEN_QUOTE),
    "prefix": (inside(b"<x:b/>"), 4, 'the prefix "x" is not declared'),
    "prefix out of scope": (inside(b'<b xmlns:x="urn:x"/>\n<b x:c="1"/>'), 5, 'the prefix "x" is not declared'),
    "prefix, then a warning": (inside(b'<x:b/><b xml:space="c"/>'), 4, 'the prefix "x" is not declared'),
    "hyphens": (inside(b"<!-- b -- c -->"), 4, 'a comment holds "--"'),
    "doctype": (b"\n<!doctype a>\n<a/>", 2, 'it has a "<" that begins no tag'),
    "doctype run together": (b"<!DOCTYPEa>\n<a/>", 1, "its DOCTYPE is not written correctly"),
    "no version": (b"<?xml ?>\n<a/>", 1, OTHER),
    "text before the declaration": (b"b" + inside(b""), 1, "it has text before its first element"),
    "conflict": (inside(CONFLICT), 4, "it holds a git conflict marker"),
    "conflict in a tag": (inside(b"<b\n" + CONFLICT), 5, "it holds a git conflict marker"),
    "conflict on the first line": (CONFLICT + inside(b""), 1, "it holds a git conflict marker"),
    "words of a limit in a comment": (inside(b"<!-- too long -- b -->"), 4, 'a comment holds "--"'),
    "bad subset": (b"<!DOCTYPE a [\n<!ELEMENT>\n]>\n<a/>", 2, OTHER),
}


@pytest.mark.parametrize("case", SYNTAX)
def test_syntax(case):
    data, line, words = SYNTAX[case]
    problem = refusal(data)
    assert (problem.reason, problem.line, problem.cause) == ("malformed", line, f"is not well-formed XML: {words}")


ENCODINGS = {
    "windows-1252 as utf-8": (inside(b"\xc9tude"), 4, "is not valid in its encoding, UTF-8"),
    "half a character": ("<a>\n</a>".encode("utf-16")[:-1], 2, "is not valid in its encoding, UTF-16-LE"),
    "utf-8 as utf-16": (declaring(b"UTF-16"), 1, "is not saved in the encoding that it declares, UTF-16"),
    "utf-8 as ebcdic": (declaring(b"IBM037"), 1, "is not saved in the encoding that it declares, IBM037"),
    "not ascii": (declaring(b"US-ASCII", b"\xc9"), 4, "is not saved in the encoding that it declares, US-ASCII"),
    "unassigned": (declaring(b"cp1252", b"\x81"), 4, "is not saved in the encoding that it declares, cp1252"),
    "known only to windows": (declaring(b"ANSI"), 1, "declares an unknown encoding, ANSI"),
    "no character set": (declaring(b"base64"), 1, "declares an unknown encoding, base64"),
}


@pytest.mark.parametrize("case", ENCODINGS)
def test_encoding(case):
    data, line, words = ENCODINGS[case]
    problem = refusal(data)
    assert (problem.reason, problem.line, problem.cause) == ("malformed", line, words)


@pytest.mark.parametrize(
    ("name", "codec", "text"),
    [
        ("ISO-8859-1", "latin-1", "\u00c9"),
        ("windows-874", "cp874", "\u0e01"),
        ("Shift_JIS", "shift_jis", "\u8a66"),
        ("utf8", "utf-8", "\u8a66"),
        ("windows-1252", "utf-8-sig", "\u00c9"),
    ],
)
def test_text_is_decoded_alike(name, codec, text):
    data = f'<?xml version="1.0" encoding="{name}"?><a>{text}</a>'.encode(codec)
    assert parse_xml(data, "a", ("b",)).root.text == text


@pytest.mark.parametrize(
    ("form", "unit", "fits", "too_many", "limit"),
    [
        (b"%s", b"x", 9_900_000, (9_995_000, 11_000_000), "10 MB in one text or attribute"),
        (b"%s", b"\xc3\xa9", 4_900_000, (5_500_000,), "10 MB in one text or attribute"),
        (b'<b c="%s"/>', b"x", 9_900_000, (10_000_000, 11_000_000), "10 MB in one text or attribute"),
        (b"<!--%s-->", b"<b/>", 2_400_000, (2_600_000,), "10 MB in one text or attribute"),
        (b"<%s/>", b"b", 50_000, (50_001,), "50,000 characters in one name"),
    ],
)
def test_size(form, unit, fits, too_many, limit):
    assert parse_xml(inside(form % (unit * fits)), "a", ("b",)).root.tag == "a"
    for count in too_many:
        assert refusal(inside(form % (unit * count)), Unavailable).cause == f"is past the limit of {limit}"


def test_depth():
    assert len(list(parse_xml(b"<a>" * 256 + b"</a>" * 256, "a", ("b",)).root.iter())) == 256
    for depth in (257, 258):
        problem = refusal(b"<a>" * depth + b"</a>" * depth, Unavailable)
        assert (problem.reason, problem.cause) == ("past-limit", "is past the limit of 256 levels of nesting")


def test_a_doctype_in_a_comment_is_not_judged():
    assert parse_xml(b"<!-- <!DOCTYPEa> -->\n<a/>", "a", ("b",)).root.tag == "a"


def test_the_fix_names_the_tag():
    assert refusal(inside(b"<b>")).fix == "Close <b> with </b>, or correct the tag that is wrong."


def test_an_index_padded_with_nuls_is_rejected(app):
    app.add(edit=lambda text: text + "\0" * 100)
    assert found() == ["backbone/malformed"]
    assert only("backbone").message == f"index.xml is not well-formed XML: {NUL}."
