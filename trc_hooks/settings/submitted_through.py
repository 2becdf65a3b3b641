"""Sets one application's submitted-through in the bytes of a settings file, and leaves every other byte as it is."""

import re
from typing import NamedTuple

from yaml import MappingNode, Node, ScalarNode

from trc_hooks.settings.config_file import parse_yaml
from trc_hooks.settings.patterns import format_key, has_wildcard, matches
from trc_hooks.support.text import detect_wide_encoding

_INDENT = "  "
_QUESTION = re.compile(
    r"\r?\n *# CHECK: which is the last sequence[^\r\n]*(\r?\n *#[^\r\n]*){0,2}?"
    r"\r?\n *# submitted-through: *(?![^\r\n])"
)


class _Edit(NamedTuple):
    """The text to put in place of the span from `start` to `end`."""

    start: int
    end: int
    text: str


def set_submitted_through(data: bytes, application: str, number: str) -> bytes:
    """Returns a valid settings file with the application's submitted-through set to `number`.

    `application` is relative to the file. A YAML alias can mislead the edit, so the caller must read the result again.
    """
    encoding = _detect_encoding(data)
    text = data.decode(encoding, "surrogateescape" if encoding == "cp1252" else "strict")
    bom = "\ufeff" if text.startswith("\ufeff") else ""
    text = text.removeprefix(bom)
    newline = "\r\n" if "\r\n" in text else "\n"
    key = format_key(application, ascii_only=encoding == "cp1252")
    text = _remove_answered_question(text, application)
    edit = _plan_edit(text, application, ["applications", key, "submitted-through"], f'"{number}"')
    edited = bom + text[: edit.start] + edit.text.replace("\n", newline) + text[edit.end :]
    return edited.encode(encoding, "surrogateescape")


def _detect_encoding(data: bytes) -> str:
    """Returns the encoding that a settings file is saved in: UTF-32, UTF-16, UTF-8 or else Windows-1252."""
    try:
        encoding = detect_wide_encoding(data) or "utf-8"
        data.decode(encoding)
    except UnicodeDecodeError:
        return "cp1252"
    return encoding


def _parse_positions(text: str) -> Node | None:
    """Parses the text for the places of its nodes. An undecodable byte, which YAML refuses, is read as "?"."""
    return parse_yaml(re.sub("[\udc80-\udcff]", "?", text))


def _remove_answered_question(text: str, application: str) -> str:
    """Returns the text without the comment in which `init` asked for this application's last sequence."""
    document = _parse_positions(text)
    sections = document.value if isinstance(document, MappingNode) else []
    entries = (
        value for key, value in sections if _is_key(key, "applications", None) and isinstance(value, MappingNode)
    )
    for key, _ in (pair for mapping in entries for pair in mapping.value if _is_key(pair[0], "", application)):
        start = _end_of_line(text, key.end_mark.index)
        indented = re.compile(rf"(?:\r?\n(?: {{{key.start_mark.column + 1}}}[^\r\n]*)?)*").match(text, start)
        end = indented.end() if indented else start
        return text[:start] + _QUESTION.sub("", text[start:end], count=1) + text[end:]
    return text


def _plan_edit(text: str, application: str, keys: list[str], value: str) -> _Edit:
    """Returns the edit that sets the value under these nested keys, adding those of the keys that are missing."""
    node = _parse_positions(text)
    parent_key = None
    is_in_flow = False
    for depth, wanted in enumerate(keys):
        if not isinstance(node, MappingNode):
            return _fill_blank(text, node, parent_key, keys[depth:], value, is_in_flow)
        matching = [pair for pair in node.value if _is_key(pair[0], wanted, application if depth == 1 else None)]
        if not matching:
            return _add_to_mapping(text, node, keys[depth:], value)
        is_in_flow = bool(node.flow_style)
        parent_key, node = matching[-1]
    assert node and parent_key
    return _replace_node(node, value)


def _replace_node(node: Node, text: str) -> _Edit:
    """Returns the edit that puts the text in a node's place, after a space if the node was empty."""
    return _Edit(node.start_mark.index, node.end_mark.index, f" {text}" if _is_empty(node) else text)


def _is_key(key: Node, wanted: str, application: str | None) -> bool:
    """Returns whether a YAML key is `wanted` or, if `application` is given, names that folder without a wildcard."""
    name = str(key.value).strip()
    if application is None:
        return name.lower() == wanted
    return not has_wildcard(name) and matches(name, application)


def _is_empty(node: Node) -> bool:
    """Returns whether the node takes up no characters, as the value of a key with nothing after it does."""
    return node.start_mark.index == node.end_mark.index


def _format_flow(keys: list[str], value: str) -> str:
    """Returns nested keys and their value on one line, such as `a: {b: value}`."""
    return ": {".join(keys) + f": {value}" + "}" * (len(keys) - 1)


def _format_block(keys: list[str], value: str, indent: str) -> str:
    """Returns nested keys and their value with one key on each line, each indented further than the last."""
    return "\n".join(f"{indent}{_INDENT * depth}{key}:" for depth, key in enumerate(keys)) + f" {value}"


def _end_of_line(text: str, position: int) -> int:
    """Returns the offset of the first line break at or after the position, or the text's length if there is none."""
    line_break = re.compile(r"\r?\n").search(text, position)
    return line_break.start() if line_break else len(text)


def _fill_blank(
    text: str, blank: Node | None, parent_key: Node | None, keys: list[str], value: str, is_in_flow: bool
) -> _Edit:
    """Returns the edit that writes the nested keys and value where a key, or the whole file, has no value yet."""
    if blank is None or (parent_key is None and _is_empty(blank)):
        line_break = "\n" if text and not text.endswith("\n") else ""
        return _Edit(len(text), len(text), line_break + _format_block(keys, value, "") + "\n")
    if parent_key is None or is_in_flow or not _is_empty(blank):
        return _replace_node(blank, f"{{{_format_flow(keys, value)}}}")
    end = _end_of_line(text, blank.end_mark.index)
    return _Edit(end, end, "\n" + _format_block(keys, value, " " * parent_key.start_mark.column + _INDENT))


def _add_to_mapping(text: str, mapping: MappingNode, keys: list[str], value: str) -> _Edit:
    """Returns the edit that adds the nested keys and value to a mapping, in the mapping's own style."""
    if mapping.flow_style:
        start = text.index("{", mapping.start_mark.index) + 1
        separator = ", " if mapping.value else ""
        return _Edit(start, start, _format_flow(keys, value) + separator)
    last: Node = mapping
    while not (isinstance(last, ScalarNode) or getattr(last, "flow_style", False)):
        last = last.value[-1][1] if isinstance(last, MappingNode) else last.value[-1]
    lines = _format_block(keys, value, " " * mapping.value[0][0].start_mark.column)
    if last.end_mark.column == 0:  # a text of several lines ends with its line break
        return _Edit(last.end_mark.index, last.end_mark.index, lines + "\n")
    end = _end_of_line(text, last.end_mark.index)
    return _Edit(end, end, "\n" + lines)
