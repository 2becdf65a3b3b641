"""The entry point of `trc-hooks`. It imports little at first, so that git can work while the rest loads."""

import gc
import os
import sys
from collections.abc import Sequence
from contextlib import nullcontext
from typing import TYPE_CHECKING

from trc_hooks.sources.git import start_staged_diff_early
from trc_hooks.support.errors import UsageError

if TYPE_CHECKING:
    from argparse import ArgumentParser

EXIT_INTERRUPTED = 130


def load_parser(first_word: str | None = None) -> "ArgumentParser":
    """Imports the commands and returns the parser of the command line.

    If `first_word` is "check" or "hook", the parser knows only that command, which is quicker to load.
    """
    # Imported here, so that git is already running while the commands load.
    from trc_hooks.cli.parser import build_parser

    return build_parser(first_word)


def main(argv: Sequence[str] | None = None) -> int:
    """Runs the command that the arguments name and returns its exit code. An exception becomes an error message."""
    command_line = sys.argv[1:] if argv is None else argv
    arguments = load_parser(next(iter(command_line), None)).parse_args(command_line)
    try:
        exit_code: int = arguments.run(arguments)
        return exit_code
    except UsageError as error:
        _print_last_error(str(error))
        return 2
    except KeyboardInterrupt as stop:
        # Imported here, so that a commit that touches no sequence does not load it.
        from trc_hooks.repair.signals import StoppedBySignal

        if isinstance(stop, StoppedBySignal):
            _print_last_error(str(stop))
            return stop.exit_code
        _print_last_error("interrupted; there is no verdict.")
        return EXIT_INTERRUPTED
    except Exception as error:
        if os.environ.get("TRC_HOOKS_DEBUG"):
            raise
        _print_last_error(
            f"stopped on an unexpected {type(error).__name__}: {error}. Set TRC_HOOKS_DEBUG=1 to see where."
        )
        return 2


def _print_last_error(message: str) -> None:
    """Prints an error message. If the terminal is gone, discards all output so that the exit code is not changed."""
    # Imported here, so that git starts before this module loads.
    from trc_hooks.cli.console import print_error

    try:
        print_error(message)
    except OSError:
        for stream in (sys.stdout, sys.stderr):  # or Python's own last flush would fail too
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def run_as_program() -> int:
    """Runs `main` as the whole process, with garbage collection off and git started early. Returns the exit code."""
    # The model is large and has almost no reference cycles. Looking for them, during the run or at exit, would cost a
    # quarter of the time.
    gc.disable()
    checks_staged_files = "--staged" in sys.argv or sys.argv[1:2] == ["hook"]
    with start_staged_diff_early() if checks_staged_files else nullcontext():
        exit_code = main()
    gc.freeze()
    return exit_code
