"""Sets one application's submitted-through in the bytes of a settings file, and leaves every other byte as it is."""

import json
import re

from yaml import MappingNode, Node, ScalarNode

from trc_hooks.settings.config_file import compose
from trc_hooks.settings.patterns import has_wildcard, matches
from trc_hooks.support.text import wide_encoding

_STEP = "  "


def with_submitted_through(data: bytes, application: str, number: str) -> bytes:
    """`application` is relative to the file, which must be valid. Read the result again: an alias can mislead this."""
    encoding = _encoding(data)
    text = data.decode(encoding, "surrogateescape" if encoding == "cp1252" else "strict")
    mark = "\ufeff" * text.startswith("\ufeff")
    text = text.removeprefix(mark)
    newline = "\r\n" if "\r\n" in text else "\n"
    key = json.dumps(application, ensure_ascii=not application.isprintable() or encoding == "cp1252")
    keys = ["applications", application if re.fullmatch(r"[A-Za-z][\w./-]*", application, re.ASCII) else key]
    start, end, new = _edit(text, application, [*keys, "submitted-through"], f'"{number}"')
    edited = mark + text[:start] + new.replace("\n", newline) + text[end:]
    return edited.encode(encoding, "surrogateescape")


def _encoding(data: bytes) -> str:
    try:
        encoding = wide_encoding(data) or "utf-8"
        data.decode(encoding)
    except UnicodeDecodeError:
        return "cp1252"
    return encoding


def _edit(text: str, application: str, keys: list[str], value: str) -> tuple[int, int, str]:
    """The span to replace, and what with."""
    node, owner, is_in_flow = compose(re.sub("[\udc80-\udcff]", "?", text)), None, False
    for depth, wanted in enumerate(keys):
        if not isinstance(node, MappingNode):
            return _fill(text, node, owner, keys[depth:], value, is_in_flow)
        own = (pair for pair in reversed(node.value) if _is_key(pair[0], wanted, application if depth == 1 else None))
        if (pair := next(own, None)) is None:
            return _extend(text, node, keys[depth:], value)
        is_in_flow, (owner, node) = bool(node.flow_style), pair
    assert node and owner
    return node.start_mark.index, node.end_mark.index, " " * _is_empty(node) + value


def _is_key(key: Node, wanted: str, application: str | None) -> bool:
    name = str(key.value).strip()
    return name.lower() == wanted if application is None else not has_wildcard(name) and matches(name, application)


def _is_empty(node: Node) -> bool:
    return node.start_mark.index == node.end_mark.index


def _flow(keys: list[str], value: str) -> str:
    return ": {".join(keys) + f": {value}" + "}" * (len(keys) - 1)


def _block(keys: list[str], value: str, indent: str) -> str:
    return "\n".join(f"{indent}{_STEP * depth}{key}:" for depth, key in enumerate(keys)) + f" {value}"


def _end_of_line(text: str, position: int) -> int:
    found = re.compile(r"\r?\n").search(text, position)
    return found.start() if found else len(text)


def _fill(
    text: str, blank: Node | None, owner: Node | None, keys: list[str], value: str, is_in_flow: bool
) -> tuple[int, int, str]:
    """Where a key, or the whole file, has no value yet."""
    if blank is None or (owner is None and _is_empty(blank)):
        return len(text), len(text), "\n" * (text[-1:] not in ("", "\n")) + _block(keys, value, "") + "\n"
    if owner is None or is_in_flow or not _is_empty(blank):
        return blank.start_mark.index, blank.end_mark.index, " " * _is_empty(blank) + f"{{{_flow(keys, value)}}}"
    end = _end_of_line(text, blank.end_mark.index)
    return end, end, "\n" + _block(keys, value, " " * owner.start_mark.column + _STEP)


def _extend(text: str, mapping: MappingNode, keys: list[str], value: str) -> tuple[int, int, str]:
    if mapping.flow_style:
        start = text.index("{", mapping.start_mark.index) + 1
        return start, start, _flow(keys, value) + ", " * bool(mapping.value)
    last: Node = mapping
    while not (isinstance(last, ScalarNode) or getattr(last, "flow_style", False)):
        last = last.value[-1][1] if isinstance(last, MappingNode) else last.value[-1]
    lines = _block(keys, value, " " * mapping.value[0][0].start_mark.column)
    if last.end_mark.column == 0:  # a text of several lines ends with its line break
        return last.end_mark.index, last.end_mark.index, lines + "\n"
    end = _end_of_line(text, last.end_mark.index)
    return end, end, "\n" + lines
