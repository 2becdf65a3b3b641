"""Writes to standard output and standard error, whatever their code page, and survives a closed pipe."""

import atexit
import errno
import os
import sys
from collections.abc import Iterable
from typing import TextIO

from trc_hooks.support.prose import terminal_width, wrap_advice, wrap_text
from trc_hooks.support.text import log_line

IN_DOWNLOAD = "TRC_HOOKS_IN_DOWNLOAD"  # an environment variable that the programs of the Windows download set


def _write(stream: TextIO, text: str, encoding: str | None) -> None:
    """Writes and flushes text in the given encoding, or else the stream's own, escaping what cannot be encoded.

    If the stream is a pipe that was closed, this and all later output is discarded.
    """
    try:
        if encoding and hasattr(stream, "buffer"):
            stream.flush()
            stream.buffer.write(text.encode(encoding, "backslashreplace"))
        else:
            stream_encoding = stream.encoding or "utf-8"
            stream.write(text.encode(stream_encoding, "backslashreplace").decode(stream_encoding))
        stream.flush()
    except OSError as error:
        # Windows reports a closed pipe as EINVAL.
        if not isinstance(error, BrokenPipeError) and (os.name, error.errno) != ("nt", errno.EINVAL):
            raise
        # The program that reads the pipe has seen enough. That must not change the exit code.
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


@atexit.register
def _flush_at_exit() -> None:
    """Flushes standard output and standard error before Python does, ignoring a closed pipe.

    argparse leaves its text in the buffers. If Python's own last flush met a closed pipe, it would exit with 120.
    """
    for stream in (sys.stdout, sys.stderr):
        if stream and not stream.closed:
            _write(stream, "", None)


def write_stdout(text: str, encoding: str | None = None) -> None:
    """Writes text to standard output unchanged, in the console's own encoding unless another is given."""
    _write(sys.stdout, text, encoding)


def _join_lines(lines: Iterable[str]) -> str:
    """Joins lines into one text, with each made safe to print in a terminal or a CI log."""
    return "".join(f"{log_line(line)}\n" for line in lines)


def print_lines(*lines: str) -> None:
    """Prints each line to standard output, without wrapping it."""
    write_stdout(_join_lines(lines))


def print_paragraphs(*paragraphs: str) -> None:
    """Prints paragraphs wrapped to the terminal's width, with each command in them on a line of its own."""
    print_lines(*(line for paragraph in paragraphs for line in wrap_advice(paragraph, terminal_width(), hanging="  ")))


def print_error(message: str, fix: str = "") -> None:
    """Prints a wrapped message to standard error after "trc-hooks:", and below it any advice on how to fix it."""
    lines = wrap_text(f"trc-hooks: {message}", terminal_width(), hanging="  ")
    if fix:
        lines += wrap_advice(fix, terminal_width(), "  ")
    _write(sys.stderr, _join_lines(lines), None)


def should_use_colour() -> bool:
    """Returns whether standard output is a terminal that shows colours, and NO_COLOR does not forbid them."""
    if not sys.stdout.isatty() or os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb":
        return False
    # The old Windows console prints escape codes as they are. These are set by the terminals that do not.
    return os.name != "nt" or any(name in os.environ for name in ("WT_SESSION", "TERM", "TERM_PROGRAM"))


def can_ask() -> bool:
    """Returns whether a person is at the terminal, to see a question and type the answer."""
    return bool(sys.stdin and sys.stdin.isatty() and sys.stdout.isatty())


def ask(question: str) -> str:
    """Prints a question, and returns the line that the user types, which is empty if the input has ended."""
    write_stdout("\n".join(wrap_text(log_line(question), terminal_width())) + " ")
    return sys.stdin.readline().strip()
