"""The `trc-hooks` command."""

import argparse
import gc
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from typing import Any

from trc_hooks import __version__
from trc_hooks.cli import check, explain, fix, hook, init, make_ts, sent
from trc_hooks.cli.console import complain, say
from trc_hooks.support.errors import UsageError
from trc_hooks.support.prose import terminal_width

_INTERRUPTED = 130


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        formatter = partial(argparse.HelpFormatter, width=terminal_width() - 2, max_help_position=28)
        # Abbreviated flags would stop working whenever a flag is added.
        super().__init__(allow_abbrev=False, formatter_class=formatter, **options)

    def _print_message(self, message: str, file: Any = None) -> None:
        with suppress(OSError):  # Python 3.10 lets a closed pipe change the exit code
            super()._print_message(message, file)


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> None:
        from trc_hooks.support.build import source_digest

        say(f"trc-hooks {__version__} (source {source_digest()})")
        parser.exit()


def parser() -> argparse.ArgumentParser:
    top = _Parser(
        prog="trc-hooks",
        description="Predicts whether FDA's gateway would reject an eCTD sequence or a study's data.",
    )
    top.add_argument("--version", action=_Version, nargs=0, help="show the version and the digest of its source")
    commands = top.add_subparsers(required=True, metavar="COMMAND")
    for module in (check, fix, sent, make_ts, explain, init, hook):
        command = commands.add_parser(module.NAME, help=module.HELP, description=module.HELP)
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    return top


def main(argv: Sequence[str] | None = None) -> int:
    arguments = parser().parse_args(argv)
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
    try:
        complain(message)
    except OSError:
        for stream in (sys.stdout, sys.stderr):  # or Python's own last flush would fail too
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def program() -> int:
    """`main` as a process of its own."""
    # The model is large and all but free of cycles. Looking for them, now or at exit, would cost a quarter of the run.
    gc.disable()
    code = main()
    gc.freeze()
    return code
