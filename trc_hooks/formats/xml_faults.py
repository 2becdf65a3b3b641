"""Says in plain words why an XML file was refused, and how to correct it.

libxml2's own messages are written for programmers and differ by release, so they are never shown.
"""

import re
from typing import NamedTuple

from trc_hooks.formats import markup
from trc_hooks.support.errors import Malformed, Unreadable, past_limit

MAX_DEPTH = 256
DEPTH_LIMIT = f"{MAX_DEPTH} levels of nesting"
SIZE_LIMIT = "10 MB in one text or attribute"
REPUBLISH = "Restore the file, or publish the sequence again."


class ParserError(NamedTuple):
    """An error as libxml2 reports it."""

    code: str  # such as "ERR_TAG_NAME_MISMATCH"
    line: int
    message: str


class Wording(NamedTuple):
    """What is wrong with a file, and what to do about it."""

    cause: str
    fix: str


BAD_DOCTYPE = Wording("its DOCTYPE is not written correctly", "Correct the DOCTYPE, or publish the file again.")
_CUT_SHORT = Wording("it ends before its root element is closed, so it may have been cut short", REPUBLISH)
_NO_ELEMENT = Wording("it holds no element", REPUBLISH)
_NUL = Wording("it holds a NUL character, often the mark of a failed copy", REPUBLISH)
_CONFLICT_MARKER = Wording(
    "it holds a git conflict marker", "Resolve the conflict, and remove the lines with <<<<<<<, ======= and >>>>>>>."
)
_ANY_OTHER = Wording(
    "it breaks the rules of XML syntax", "Find the fault with an XML editor, or publish the file again."
)

# Each key is a pattern for the start of "CODE: message". The message tells apart the faults that share a code, and
# its groups fill in the wording.
_WORDINGS = {
    "ERR_ENTITYREF_SEMICOL_MISSING|ERR_NAME_REQUIRED: xmlParseEntityRef|ERR_INVALID_(?:DEC|HEX)_CHARREF": Wording(
        'it has a bare "&"', 'Write "&" as "&amp;".'
    ),
    "ERR_NAME_REQUIRED: StartTag": Wording('it has a "<" that begins no tag', 'In text, write "<" as "&lt;".'),
    "ERR_MISPLACED_CDATA_END": Wording('it has "]]>" in its text', 'Write it as "]]&gt;".'),
    r"(?:ERR|WAR)_UNDECLARED_ENTITY: Entity '(\S{1,200})'": Wording(
        "it uses the entity &{0};, which is not declared", 'Write the character itself, or "&amp;" for "&".'
    ),
    "ERR_INVALID_CHAR: xmlParseCharRef": Wording(
        'a reference that begins with "&#" stands for a character that XML forbids', "Remove the reference."
    ),
    r"ERR_TAG_NAME_MISMATCH: .*: (\S{1,200}) line (\d+) and (\S{1,200})$": Wording(
        "</{2}> comes while <{0}> of line {1} is still open",
        "Close <{0}> with </{0}>, or correct the tag that is wrong.",
    ),
    "ERR_DOCUMENT_EMPTY": Wording(
        "it has text before its first element", "Remove that text, or put the right file in its place."
    ),
    "ERR_DOCUMENT_END": Wording(
        "it goes on after its root element has ended", "Remove what follows the root element's end tag."
    ),
    "ERR_RESERVED_XML_NAME: XML declaration": Wording(
        "it has blanks or text before <?xml", "Remove everything before <?xml."
    ),
    "ERR_GT_REQUIRED|ERR_(?:NAME|SPACE)_REQUIRED: .*attribute": Wording(
        "a tag on this line or just before it is not written correctly",
        'End the tag with ">", and write each attribute as name="value" after a space.',
    ),
    r"ERR_ATTRIBUTE_REDEFINED: Attribute (\S{1,200}) ": Wording(
        "a tag has the attribute {0} twice", "Remove one of the two."
    ),
    "ERR_ATTRIBUTE_NOT_STARTED|ERR_ATTRIBUTE_WITHOUT_VALUE": Wording(
        "an attribute has no value in quotes", 'Write it as name="value", with straight quotes.'
    ),
    "ERR_LT_IN_ATTRIBUTE": Wording(
        'an attribute on this line or just before it lacks its closing quote or holds a "<"',
        'Close the quote, or write "<" as "&lt;".',
    ),
    r"NS_ERR_UNDEFINED_NAMESPACE: Namespace prefix (\S{1,200}) ": Wording(
        'the prefix "{0}" is not declared', "Correct the prefix, or declare xmlns:{0} on the root element."
    ),
    "ERR_HYPHEN_IN_COMMENT": Wording('a comment holds "--"', 'Remove the "--", or end the comment with "-->".'),
    "ERR_DOCTYPE_NOT_FINISHED|ERR_SPACE_REQUIRED: .*DOCTYPE": BAD_DOCTYPE,
}
# The code for a limit differs by release, so these go by the message, up to where it may quote the file.
_LIMITS = {
    "ERR_NAME_TOO_LONG": "50,000 characters in one name",
    "[^<\n]*Excessive depth": DEPTH_LIMIT,
    "[^<\n]*(?:too long|too big|huge text|Huge input|size limit exceeded)": SIZE_LIMIT,
}


def explain_error(text: str, error: ParserError) -> Unreadable:
    """Returns the exception to raise for the first error that libxml2 found in the text."""
    summary = f"{error.code}: {error.message}"
    for pattern, limit in _LIMITS.items():
        if re.match(pattern, summary):
            return past_limit(limit)
    text = text.rstrip()
    last_line = _line_at(text, len(text))
    line = min(error.line, last_line)
    marker = re.search("(?m)^<<<<<<<", text)
    if marker and _line_at(text, marker.start()) == line:
        return not_well_formed(_CONFLICT_MARKER, line)
    if error.code == "ERR_DOCUMENT_EMPTY" and markup.root_tag(text) is None:
        return not_well_formed(_NO_ELEMENT, line)
    if _is_cut_short(text, error, last_line):
        return not_well_formed(_CUT_SHORT, line)
    for pattern, wording in _WORDINGS.items():
        if match := re.match(pattern, summary):
            names = match.groups()
            return not_well_formed(Wording(wording.cause.format(*names), wording.fix.format(*names)), line)
    return not_well_formed(_ANY_OTHER, line)


def refuse_control_characters(text: str) -> None:
    """Raises Malformed, with the character's number and line, if the text holds a character that XML forbids."""
    if control := re.search("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]", text):
        cause = f"it holds the control character U+{ord(control[0]):04X}"
        wording = _NUL if control[0] == "\0" else Wording(cause, "Remove the character. Most editors do not show it.")
        raise not_well_formed(wording, _line_at(text, control.start()))


def not_well_formed(wording: Wording, line: int) -> Malformed:
    """Returns the exception for a syntax error on this line, or on no known line if `line` is 0."""
    return Malformed("malformed", f"is not well-formed XML: {wording.cause}", wording.fix, line or None)


def _is_cut_short(text: str, error: ParserError, last_line: int) -> bool:
    """Returns whether the error comes from the text's ending early, which libxml2 reports under many codes."""
    if error.code in ("ERR_DOCUMENT_EMPTY", "ERR_DOCUMENT_END"):  # text outside the root element
        return False
    if error.line < last_line:
        return False
    is_unfinished = re.fullmatch("ERR_(TAG|ATTRIBUTE|COMMENT|CDATA|PI)_NOT_FINISHED", error.code) is not None
    return is_unfinished or not text.endswith(">")


def _line_at(text: str, offset: int) -> int:
    """Returns the number of the line, counted from 1, that holds this offset."""
    return text.count("\n", 0, offset) + 1
