"""`trc-hooks init`."""

import argparse

from trc_hooks.cli.console import emit, tell

NAME = "init"
HELP = "Write a first .trc.yaml and .gitattributes, and print the snippets for pre-commit and CI."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("path", nargs="?", metavar="PATH", help="where to write them (default: the repository's top)")


def run(arguments: argparse.Namespace) -> int:
    from trc_hooks.cli.first_settings import set_up, snippets

    tell(*set_up(arguments.path))
    emit(snippets())
    return 0
