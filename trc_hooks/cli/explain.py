"""`trc-hooks explain`."""

import argparse

from trc_hooks.cli.console import say, tell
from trc_hooks.reports import rule_help
from trc_hooks.support.prose import terminal_width

NAME = "explain"
HELP = "Explain a rule or a reason, or list the rules."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("rule", nargs="?", metavar="RULE", help="such as 1734, stf, ts-missing or US-eCTD4-516")


def run(arguments: argparse.Namespace) -> int:
    if arguments.rule is None:
        say(*rule_help.listing(terminal_width()), "")
        tell("Numbered rules are FDA's. To read one in full, run `trc-hooks explain RULE`.")
    else:
        say(*rule_help.explanation(arguments.rule, terminal_width()))
    return 0
