"""Edits XML as text, so that every byte outside an edit stays as it was."""

from __future__ import annotations

import re
from functools import cached_property
from typing import NamedTuple
from xml.sax.saxutils import escape

from trc_hooks.formats import markup
from trc_hooks.support.text import wide_encoding

_ATTRIBUTE = re.compile(r"""\s+([^\s=/>]+)\s*=\s*(?:"([^"]*)"|'([^']*)')""")
_TAG_END = re.compile(r"""(?:[^>"']+|"[^"]*"|'[^']*')*>""")


class Span:
    """An element's place in the text."""

    def __init__(self, name: str, start: int, content_start: int, parent: Span | None) -> None:
        self.name = name
        self.parent = parent
        self.start = start
        self.content_start = content_start
        self.content_end: int | None = None  # None for <empty/>
        self.end = content_start
        self.children: list[Span] = []

    @cached_property
    def file_tags(self) -> list[Span]:
        return [child for child in self.children if markup.local(child.name) == "file-tag"]


class New(NamedTuple):
    """An element to insert."""

    name: str
    attributes: dict[str, str]
    children: tuple[New, ...] = ()
    text: str = ""


def byte_preserving_encoding(data: bytes) -> str:
    """Latin-1 carries any ASCII-compatible encoding through unchanged. What is inserted is pure ASCII."""
    return wide_encoding(data) or "latin-1"


def _escaped(value: str) -> str:
    return escape(value, {'"': "&quot;", "'": "&apos;"}).encode("ascii", "xmlcharrefreplace").decode()


class Editor:
    """For well-formed XML. Spans keep their meaning until `result` applies all edits at once."""

    def __init__(self, data: bytes) -> None:
        self._encoding = byte_preserving_encoding(data)
        self._text = data.decode(self._encoding)
        self._edits: list[tuple[int, int, str]] = []
        self._appended: dict[Span, list[New]] = {}
        self._spans: dict[str, list[Span]] = {}
        self.root = self._scan()

    def _scan(self) -> Span:
        top = Span("", 0, 0, None)
        stack = [top]
        for tag in markup.openings(self._text):
            closing = _TAG_END.match(self._text, tag.end())
            assert closing
            if tag[1]:
                span = Span(tag[1], tag.start(), closing.end(), stack[-1])
                stack[-1].children.append(span)
                self._spans.setdefault(markup.local(span.name), []).append(span)
                if not closing[0].endswith("/>"):
                    stack.append(span)
            else:
                span = stack.pop()
                span.content_end, span.end = tag.start(), closing.end()
        return top.children[0]

    @property
    def has_edits(self) -> bool:
        return bool(self._edits or self._appended)

    def all(self, name: str) -> list[Span]:
        """In document order, which is the order of the model's leaves and entries."""
        return self._spans.get(name, [])

    def attributes(self, span: Span) -> dict[str, str]:
        return {found[1]: found[2] or found[3] or "" for found in self._attributes(span)}

    def _attributes(self, span: Span) -> list[re.Match[str]]:
        return list(_ATTRIBUTE.finditer(self._text, span.start, span.content_start))

    def set_attribute(self, span: Span, name: str, value: str) -> None:
        for found in self._attributes(span):
            if found[1] == name:
                self._edits.append((*found.span(2 if found[2] is not None else 3), _escaped(value)))
                return
        after_name = span.start + 1 + len(span.name)
        self._edits.append((after_name, after_name, f' {name}="{_escaped(value)}"'))

    def set_text(self, span: Span, text: str) -> None:
        self._edits.append((span.content_start, span.content_end or span.end, _escaped(text)))

    def remove(self, span: Span) -> None:
        self._edits.append((span.start - len(self._lead(span.start)), span.end, ""))

    def insert_after(self, sibling: Span, element: New) -> None:
        lead = self._lead(sibling.start)
        self._edits.append((sibling.end, sibling.end, self._written(element, lead, self._step(sibling))))

    def append(self, parent: Span, element: New) -> None:
        if parent.children:
            self.insert_after(parent.children[-1], element)
        else:
            self._appended.setdefault(parent, []).append(element)

    def _fill(self, parent: Span, elements: list[New]) -> tuple[int, int, str]:
        lead, step = self._lead(parent.start), self._step(self.root)
        content = "".join(self._written(element, lead + step if lead else "", step) for element in elements)
        if parent.content_end is None:
            return parent.end - 2, parent.end, f">{content}{lead}</{parent.name}>"
        return parent.content_start, parent.content_start, content + ("" if self._lead(parent.content_end) else lead)

    def _lead(self, position: int) -> str:
        """The line break and indentation before a tag that begins its line; else nothing."""
        start = position
        while start and self._text[start - 1] in " \t":
            start -= 1
        newline = next((end for end in ("\r\n", "\n", "\r") if self._text.endswith(end, 0, start)), None)
        return newline + self._text[start:position] if newline else ""

    def _step(self, span: Span) -> str:
        """How much further than the element its children are indented."""
        model = span if span.children else self.root
        outer, inner = self._lead(model.start).lstrip("\r\n"), self._lead(model.children[0].start).lstrip("\r\n")
        return inner.removeprefix(outer)

    def _written(self, element: New, lead: str, step: str) -> str:
        tag = element.name + "".join(f' {name}="{_escaped(value)}"' for name, value in element.attributes.items())
        if not element.children:
            return f"{lead}<{tag}>{_escaped(element.text)}</{element.name}>" if element.text else f"{lead}<{tag}/>"
        content = "".join(self._written(child, lead + step if lead else "", step) for child in element.children)
        return f"{lead}<{tag}>{content}{lead}</{element.name}>"

    def result(self) -> bytes:
        edits = [*self._edits, *(self._fill(*item) for item in self._appended.items())]
        pieces: list[str] = []
        position = 0
        for start, end, replacement in sorted(edits, key=lambda edit: edit[0]):
            pieces += (self._text[position:start], replacement)
            position = end
        return "".join((*pieces, self._text[position:])).encode(self._encoding)
