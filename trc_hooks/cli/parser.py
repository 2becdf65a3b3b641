"""The parser of the command line."""

import argparse
from contextlib import suppress
from functools import partial
from types import ModuleType
from typing import Any

from trc_hooks import __version__
from trc_hooks.cli import check, hook
from trc_hooks.cli.console import say
from trc_hooks.support.prose import terminal_width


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


def build(first_word: str | None) -> argparse.ArgumentParser:
    top = _Parser(
        prog="trc-hooks",
        description="Predicts whether FDA's gateway would reject an eCTD sequence or a study's data.",
    )
    top.add_argument("--version", action=_Version, nargs=0, help="show the version and the digest of its source")
    commands = top.add_subparsers(required=True, metavar="COMMAND")
    for module in _commands(first_word):
        command = commands.add_parser(module.NAME, help=module.HELP, description=module.HELP)
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    return top


def _commands(first_word: str | None) -> list[ModuleType]:
    """Every commit waits for one of two commands, so those do not load the others."""
    if own := [module for module in (check, hook) if first_word == module.NAME]:
        return own
    from trc_hooks.cli import explain, fix, init, make_ts, sent

    return [check, fix, sent, make_ts, explain, init, hook]
