"""Builds the parser of the command line from the modules of the commands."""

import argparse
from contextlib import suppress
from functools import partial
from types import ModuleType
from typing import Any

from trc_hooks import __version__
from trc_hooks.cli import check, hook
from trc_hooks.cli.console import print_lines
from trc_hooks.support.prose import terminal_width


class _Parser(argparse.ArgumentParser):
    """An argument parser that fits its help to the terminal, takes no abbreviated flags and ignores a closed pipe."""

    def __init__(self, **options: Any) -> None:
        formatter = partial(argparse.HelpFormatter, width=terminal_width() - 2, max_help_position=28)
        # Abbreviated flags would stop working whenever a flag is added.
        super().__init__(allow_abbrev=False, formatter_class=formatter, **options)

    def _print_message(self, message: str, file: Any = None) -> None:
        with suppress(OSError):  # Python 3.10 lets a closed pipe change the exit code
            super()._print_message(message, file)


class _VersionAction(argparse.Action):
    """The action of --version, which prints the version and the digest of the source, and exits."""

    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> None:
        # Imported here, so that a commit that touches no sequence does not load hashlib and pathlib.
        from trc_hooks.support.build import source_digest

        print_lines(f"trc-hooks {__version__} (source {source_digest()})")
        parser.exit()


def build_parser(first_word: str | None = None) -> argparse.ArgumentParser:
    """Returns the parser of the command line. If `first_word` is "check" or "hook", it knows only that command."""
    parser = _Parser(
        prog="trc-hooks",
        description="Predicts whether FDA's gateway would reject an eCTD sequence or a study's data.",
    )
    parser.add_argument(
        "--version",
        action=_VersionAction,
        nargs=0,
        help="show the version, and a checksum of the program's source code",
    )
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for module in _load_commands(first_word):
        command = commands.add_parser(module.NAME, help=module.HELP, description=module.HELP)
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    return parser


def _load_commands(first_word: str | None) -> list[ModuleType]:
    """Returns the modules of all commands, or only the one that `first_word` names if that is "check" or "hook"."""
    for module in (check, hook):
        if first_word == module.NAME:
            return [module]
    # Imported here, because every commit waits for `check` or `hook`, which need none of these.
    from trc_hooks.cli import explain, fix, init, make_ts, sent

    return [check, fix, sent, make_ts, explain, init, hook]
