"""Finds the commands in a message, and lays the message out for a terminal."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Literal, NamedTuple

from trc_hooks.support.text import printable

_DEFAULT_WIDTH = 80
_MIN_WIDTH = 40
_MIN_TEXT_WIDTH = 20  # the columns left for text, however deep the indent
# Only what `shell.quote_argument` can write, so that a submitted name cannot pass anything else off as a command.
_ARGUMENT = r"""(?:[\w@%+=:,./-]|'[^']*'|"[^"$`]*")+"""
_PROGRAM = "trc-hooks [a-z-]+|git add|git lfs (?:pull|install)|git submodule update|git sparse-checkout"
_COMMAND = rf"(?:{_PROGRAM})(?: {_ARGUMENT})+|git fsck"
_SETTING = r'(?:studies|applications): \{(?:"[^"`]*"|[\w./-]+): \{[a-z-]+: [\w.]+\}\}'  # a line to paste into .trc.yaml
_TAG = r'<file-tag name="[\w-]+" info-type="[a-z]+"/>'
_ENTRY = rf'<doc-content xlink:href="[\w./#-]+">{_TAG}</doc-content>'  # to paste into an STF
_IN_BACKTICKS = (
    rf"(?<![^ (])`(?:(?P<command>{_COMMAND}|{_SETTING}|{_TAG}|{_ENTRY})|(?P<name>[\w .:*/-]{{1,40}}))`(?![^ .,:;)])"
)


class Piece(NamedTuple):
    """A part of a message: plain prose, or a command or name that stood between backticks."""

    kind: Literal["prose", "command", "name"]  # a name is an option, a setting or the like
    text: str


def split_advice(text: str) -> Iterator[Piece]:
    """Splits our own advice into prose and the commands and names that it puts between backticks."""
    start = 0
    for match in re.finditer(_IN_BACKTICKS, text):
        yield Piece("prose", text[start : match.start()])
        yield Piece("command", match["command"]) if match["command"] else Piece("name", match["name"])
        start = match.end()
    yield Piece("prose", text[start:])


def terminal_width() -> int:
    """Returns the number of columns to wrap text to: that of COLUMNS or the terminal, or else 80."""
    # Importing shutil would slow every start. pre-commit gives its hooks a terminal of no width, or a pipe.
    columns = 0
    with suppress(ValueError):
        columns = int(os.environ.get("COLUMNS", ""))
    for descriptor in (1, 2):
        with suppress(OSError, ValueError):
            columns = max(columns, 0) or os.get_terminal_size(descriptor).columns
    return max(columns, _MIN_WIDTH) if columns > 0 else _DEFAULT_WIDTH


def wrap_text(text: str, width: int, indent: str = "", hanging: str = "") -> list[str]:
    """Wraps text into lines. Each begins with `indent`, and each but the first also with `hanging`.

    A word, and so a path, is never broken. The last column stays free, since cmd.exe would add an empty line.
    """
    import textwrap  # here, to spare a commit that touches no sequence

    return textwrap.wrap(
        printable(text),
        max(width - 1, len(indent + hanging) + _MIN_TEXT_WIDTH),
        initial_indent=indent,
        subsequent_indent=indent + hanging,
        break_long_words=False,
        break_on_hyphens=False,
    ) or [""]


def wrap_advice(text: str, width: int, indent: str = "", hanging: str = "") -> list[str]:
    """Wraps advice into lines, and puts each command in it unbroken on a line of its own."""
    lines: list[str] = []
    prose = ""
    # The empty command at the end flushes the last of the prose.
    for kind, part in (*split_advice(text), Piece("command", "")):
        if kind != "command":
            prose += f"`{part}`" if kind == "name" else part
            continue
        if lines:
            prose = prose.lstrip(" .,;")
        if prose := prose.strip():
            if part and prose[-1] not in ".:":
                prose += ":"
            lines += wrap_text(prose, width, indent + hanging) if lines else wrap_text(prose, width, indent, hanging)
        if part:
            lines.append(f"{indent}{hanging}  {printable(part)}")
        prose = ""
    return lines or [""]
