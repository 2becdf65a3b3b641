"""Edits XML as text, so that every byte outside an edit stays as it was."""

from __future__ import annotations

import re
from functools import cached_property
from typing import NamedTuple
from xml.sax.saxutils import escape

from trc_hooks.formats import markup
from trc_hooks.support.text import detect_wide_encoding

_ATTRIBUTE = re.compile(r"""\s+([^\s=/>]+)\s*=\s*(?:"([^"]*)"|'([^']*)')""")
_TAG_END = re.compile(r"""(?:[^>"']+|"[^"]*"|'[^']*')*>""")


class ElementSpan:
    """The place of an element in the original text, with its parent and children."""

    def __init__(self, name: str, start: int, content_start: int, parent: ElementSpan | None) -> None:
        self.name = name
        self.parent = parent
        self.start = start
        self.content_start = content_start
        self.content_end: int | None = None  # None for <empty/>
        self.end = content_start
        self.children: list[ElementSpan] = []

    @cached_property
    def file_tags(self) -> list[ElementSpan]:
        """Returns the element's `file-tag` children."""
        return [child for child in self.children if markup.local_name(child.name) == "file-tag"]


class NewElement(NamedTuple):
    """An element to insert."""

    name: str
    attributes: dict[str, str]
    children: tuple[NewElement, ...] = ()
    text: str = ""


class _Replacement(NamedTuple):
    """Text that takes the place of the characters from `start` to `end`."""

    start: int
    end: int
    text: str


def byte_preserving_encoding(data: bytes) -> str:
    """Returns an encoding in which the data can be decoded and encoded again without changing a byte.

    Latin-1 carries any ASCII-compatible encoding through unchanged. What is inserted is pure ASCII.
    """
    return detect_wide_encoding(data) or "latin-1"


def _escape_to_ascii(value: str) -> str:
    """Escapes a value for XML text or an attribute, writing non-ASCII characters as character references."""
    return escape(value, {'"': "&quot;", "'": "&apos;"}).encode("ascii", "xmlcharrefreplace").decode()


class XmlEditor:
    """Collects edits to one well-formed XML file. Spans stay valid, since `to_bytes` applies all edits at once."""

    def __init__(self, data: bytes) -> None:
        self._encoding = byte_preserving_encoding(data)
        self._text = data.decode(self._encoding)
        self._edits: list[_Replacement] = []
        self._appended: dict[ElementSpan, list[NewElement]] = {}  # for elements that had no children
        self._spans: dict[str, list[ElementSpan]] = {}
        self.root = self._index_elements()

    def _index_elements(self) -> ElementSpan:
        """Records the span of every element in the text, and returns the root element's span."""
        document = ElementSpan("", start=0, content_start=0, parent=None)
        stack = [document]
        for tag in markup.find_tags(self._text):
            tag_end = _TAG_END.match(self._text, tag.end())
            assert tag_end
            if name := tag[1]:  # an end tag has none
                span = ElementSpan(name, start=tag.start(), content_start=tag_end.end(), parent=stack[-1])
                stack[-1].children.append(span)
                self._spans.setdefault(markup.local_name(span.name), []).append(span)
                if not tag_end[0].endswith("/>"):
                    stack.append(span)
            else:
                span = stack.pop()
                span.content_end, span.end = tag.start(), tag_end.end()
        return document.children[0]

    @property
    def has_edits(self) -> bool:
        return bool(self._edits or self._appended)

    def find_all(self, name: str) -> list[ElementSpan]:
        """Returns the elements with this local name in document order, like the model's leaves and entries."""
        return self._spans.get(name, [])

    def attributes(self, span: ElementSpan) -> dict[str, str]:
        """Returns the element's attributes as the file writes them, with prefixes and entities unresolved."""
        return {match[1]: match[2] or match[3] or "" for match in self._match_attributes(span)}

    def _match_attributes(self, span: ElementSpan) -> list[re.Match[str]]:
        """Returns a match for each attribute. Its groups are the name, and the value in double or in single quotes."""
        return list(_ATTRIBUTE.finditer(self._text, span.start, span.content_start))

    def set_attribute(self, span: ElementSpan, name: str, value: str) -> None:
        """Changes the attribute's value, or adds the attribute if the element lacks it."""
        for match in self._match_attributes(span):
            if match[1] == name:
                start, end = match.span(2 if match[2] is not None else 3)
                self._edits.append(_Replacement(start, end, _escape_to_ascii(value)))
                return
        after_name = span.start + 1 + len(span.name)
        self._edits.append(_Replacement(after_name, after_name, f' {name}="{_escape_to_ascii(value)}"'))

    def set_text(self, span: ElementSpan, text: str) -> None:
        """Replaces the element's content with the text."""
        self._edits.append(_Replacement(span.content_start, span.content_end or span.end, _escape_to_ascii(text)))

    def remove(self, span: ElementSpan) -> None:
        """Removes the element, with the line break and indentation before it."""
        self._edits.append(_Replacement(span.start - len(self._line_start_before(span.start)), span.end, ""))

    def insert_after(self, sibling: ElementSpan, element: NewElement) -> None:
        """Inserts the element after `sibling`, indented in the same way."""
        text = self._serialize(element, self._line_start_before(sibling.start), self._indent_step(sibling))
        self._edits.append(_Replacement(sibling.end, sibling.end, text))

    def append(self, parent: ElementSpan, element: NewElement) -> None:
        """Adds the element as the last child of `parent`."""
        if parent.children:
            self.insert_after(parent.children[-1], element)
        else:
            self._appended.setdefault(parent, []).append(element)

    def _fill_childless(self, parent: ElementSpan, elements: list[NewElement]) -> _Replacement:
        """Returns the replacement that puts the elements into a parent without children, even an `<empty/>` one."""
        line_start = self._line_start_before(parent.start)
        step = self._indent_step(self.root)
        content = "".join(self._serialize(child, line_start + step if line_start else "", step) for child in elements)
        if parent.content_end is None:
            return _Replacement(parent.end - len("/>"), parent.end, f">{content}{line_start}</{parent.name}>")
        if not self._line_start_before(parent.content_end):
            content += line_start
        return _Replacement(parent.content_start, parent.content_start, content)

    def _line_start_before(self, position: int) -> str:
        """Returns the line break and indentation before the tag at `position`, or "" if it does not begin its line."""
        start = position
        while start and self._text[start - 1] in " \t":
            start -= 1
        newline = next((end for end in ("\r\n", "\n", "\r") if self._text.endswith(end, 0, start)), None)
        return newline + self._text[start:position] if newline else ""

    def _indent_step(self, span: ElementSpan) -> str:
        """Returns the extra indentation of the element's children, or of the root's children if it has none."""
        example = span if span.children else self.root
        parent_indent = self._line_start_before(example.start).lstrip("\r\n")
        child_indent = self._line_start_before(example.children[0].start).lstrip("\r\n")
        return child_indent.removeprefix(parent_indent)

    def _serialize(self, element: NewElement, line_start: str, step: str) -> str:
        """Returns the element as XML that begins with `line_start`, each level of children indented by `step`."""
        tag = element.name + "".join(
            f' {name}="{_escape_to_ascii(value)}"' for name, value in element.attributes.items()
        )
        if element.children:
            child_line_start = line_start + step if line_start else ""
            content = "".join(self._serialize(child, child_line_start, step) for child in element.children)
            return f"{line_start}<{tag}>{content}{line_start}</{element.name}>"
        if element.text:
            return f"{line_start}<{tag}>{_escape_to_ascii(element.text)}</{element.name}>"
        return f"{line_start}<{tag}/>"

    def to_bytes(self) -> bytes:
        """Returns the file's content with all edits applied, in its original encoding."""
        edits = [*self._edits, *(self._fill_childless(parent, elements) for parent, elements in self._appended.items())]
        pieces: list[str] = []
        position = 0
        for edit in sorted(edits, key=lambda edit: edit.start):
            pieces += (self._text[position : edit.start], edit.text)
            position = edit.end
        return "".join((*pieces, self._text[position:])).encode(self._encoding)
