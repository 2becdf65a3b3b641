"""Standard output and error, whatever their code page."""

import atexit
import errno
import os
import sys
from collections.abc import Iterable
from typing import TextIO

from trc_hooks.support.prose import advice, terminal_width, wrapped
from trc_hooks.support.text import log_line


def _write(stream: TextIO, text: str, encoding: str | None) -> None:
    try:
        if encoding and hasattr(stream, "buffer"):
            stream.flush()
            stream.buffer.write(text.encode(encoding, "backslashreplace"))
        else:
            own = stream.encoding or "utf-8"
            stream.write(text.encode(own, "backslashreplace").decode(own))
        stream.flush()
    except OSError as error:
        # Windows reports a closed pipe as EINVAL.
        if not isinstance(error, BrokenPipeError) and (os.name, error.errno) != ("nt", errno.EINVAL):
            raise
        # The reader has seen enough; the exit code still stands.
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


@atexit.register
def _flush() -> None:
    """argparse leaves its text in the buffers. If Python's own last flush met a closed pipe, it would exit 120."""
    for stream in (sys.stdout, sys.stderr):
        if stream and not stream.closed:
            _write(stream, "", None)


def emit(text: str, encoding: str | None = None) -> None:
    """In the console's own encoding, unless a format prescribes one."""
    _write(sys.stdout, text, encoding)


def _joined(lines: Iterable[str]) -> str:
    return "".join(f"{log_line(line)}\n" for line in lines)


def say(*lines: str) -> None:
    """Each as it is."""
    emit(_joined(lines))


def tell(*paragraphs: str) -> None:
    """Each wrapped, with its commands on lines of their own."""
    say(*(line for paragraph in paragraphs for line in advice(paragraph, terminal_width(), hanging="  ")))


def complain(message: str, fix: str = "") -> None:
    lines = wrapped(f"trc-hooks: {message}", terminal_width(), hanging="  ")
    _write(sys.stderr, _joined([*lines, *(advice(fix, terminal_width(), "  ") if fix else ())]), None)


def wants_colour() -> bool:
    if not sys.stdout.isatty() or os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb":
        return False
    # The old Windows console prints escape codes as they are. These are set by the terminals that do not.
    return os.name != "nt" or any(name in os.environ for name in ("WT_SESSION", "TERM", "TERM_PROGRAM"))
