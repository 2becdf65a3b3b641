"""The `trc-hooks` command. It imports little at first, so that git can work while the rest loads."""

import gc
import os
import sys
from collections.abc import Sequence
from contextlib import nullcontext
from typing import TYPE_CHECKING

from trc_hooks.sources.git import asking_what_is_staged
from trc_hooks.support.errors import UsageError

if TYPE_CHECKING:
    from argparse import ArgumentParser

_INTERRUPTED = 130


def parser(first_word: str | None = None) -> "ArgumentParser":
    """Given the command line's first word, it may know only that command."""
    from trc_hooks.cli.parser import build

    return build(first_word)


def main(argv: Sequence[str] | None = None) -> int:
    words = sys.argv[1:] if argv is None else argv
    arguments = parser(next(iter(words), None)).parse_args(words)
    try:
        code: int = arguments.run(arguments)
        return code
    except UsageError as error:
        _last_words(str(error))
        return 2
    except KeyboardInterrupt as stop:
        from trc_hooks.repair.signals import Stopped

        if isinstance(stop, Stopped):
            _last_words(str(stop))
            return stop.exit_code
        _last_words("interrupted; there is no verdict.")
        return _INTERRUPTED
    except Exception as error:
        if os.environ.get("TRC_HOOKS_DEBUG"):
            raise
        _last_words(f"stopped on an unexpected {type(error).__name__}: {error}. Set TRC_HOOKS_DEBUG=1 to see where.")
        return 2


def _last_words(message: str) -> None:
    """The terminal may be gone, and the exit code must stand all the same."""
    from trc_hooks.cli.console import complain

    try:
        complain(message)
    except OSError:
        for stream in (sys.stdout, sys.stderr):  # or Python's own last flush would fail too
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def program() -> int:
    """`main` as a process of its own."""
    # The model is large and all but free of cycles. Looking for them, now or at exit, would cost a quarter of the run.
    gc.disable()
    is_for_a_commit = "--staged" in sys.argv or sys.argv[1:2] == ["hook"]
    with asking_what_is_staged() if is_for_a_commit else nullcontext():
        code = main()
    gc.freeze()
    return code
