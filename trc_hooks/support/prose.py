"""Finding the commands in a message, and laying it out for a terminal."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Literal, NamedTuple

from trc_hooks.support.text import printable

_USUAL_WIDTH, _LEAST_WIDTH = 80, 40
_LEAST_ROOM = 20
# Only what `shell.word` can write, so that a submitted name cannot pass anything else off as a command.
_ARGUMENT = r"""(?:[\w@%+=:,./-]|'[^']*'|"[^"$`]*")+"""
_COMMAND = rf"(?:trc-hooks [a-z-]+|git add|git lfs pull|git submodule update)(?: {_ARGUMENT})+|git fsck"
_SETTING = r'studies: \{"[^"`]*": \{[a-z]+: [\w.]+\}\}'  # a line to paste into .trc.yaml
_TAG = r'<file-tag name="[\w-]+" info-type="[a-z]+"/>'
_MARKED = rf"(?<![^ (])`(?:(?P<command>{_COMMAND}|{_SETTING}|{_TAG})|(?P<name>[\w .:*/-]{{1,40}}))`(?![^ .,:;)])"


class Piece(NamedTuple):
    kind: Literal["prose", "command", "name"]  # a name is an option, a setting or the like
    text: str


def pieces(text: str) -> Iterator[Piece]:
    """For our own advice, which puts commands and names between backticks."""
    start = 0
    for found in re.finditer(_MARKED, text):
        yield Piece("prose", text[start : found.start()])
        yield Piece("command", found["command"]) if found["command"] else Piece("name", found["name"])
        start = found.end()
    yield Piece("prose", text[start:])


def terminal_width() -> int:
    """shutil would slow every start. pre-commit gives its hooks a terminal of no width, or a pipe."""
    columns = 0
    with suppress(ValueError):
        columns = int(os.environ.get("COLUMNS", ""))
    for descriptor in (1, 2):
        with suppress(OSError, ValueError):
            columns = max(columns, 0) or os.get_terminal_size(descriptor).columns
    return max(columns, _LEAST_WIDTH) if columns > 0 else _USUAL_WIDTH


def wrapped(text: str, width: int, indent: str = "", hanging: str = "") -> list[str]:
    """A word, and so a path, is never broken. The last column stays free, since cmd.exe would add an empty line."""
    import textwrap

    return textwrap.wrap(
        printable(text),
        max(width - 1, len(indent + hanging) + _LEAST_ROOM),
        initial_indent=indent,
        subsequent_indent=indent + hanging,
        break_long_words=False,
        break_on_hyphens=False,
    ) or [""]


def advice(text: str, width: int, indent: str = "", hanging: str = "") -> list[str]:
    """Wrapped prose, with each command unbroken on a line of its own."""
    lines: list[str] = []
    prose = ""
    for kind, part in (*pieces(text), Piece("command", "")):
        if kind != "command":
            prose += f"`{part}`" if kind == "name" else part
            continue
        if lines:
            prose = prose.lstrip(" .,;")
        if prose := prose.strip():
            prose += ":" * (bool(part) and prose[-1] not in ".:")
            lines += wrapped(prose, width, indent + hanging) if lines else wrapped(prose, width, indent, hanging)
        if part:
            lines.append(f"{indent}{hanging}  {printable(part)}")
        prose = ""
    return lines or [""]
