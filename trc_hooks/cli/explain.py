"""The command `trc-hooks explain`, which prints the help on a rule."""

import argparse

from trc_hooks.cli.console import print_lines, print_paragraphs
from trc_hooks.reports import rule_help
from trc_hooks.support.prose import terminal_width

NAME = "explain"
HELP = "Explain a rule or the reason of a finding, or list the rules."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "rule",
        nargs="?",
        metavar="RULE",
        help="a rule (such as 1734 or stf), a reason (such as ts-missing) or one of FDA's codes (such as "
        "US-eCTD4-516); leave it out to list the rules",
    )


def run(arguments: argparse.Namespace) -> int:
    """Prints the explanation of the given rule or reason, or the list of rules if none is given, and returns 0."""
    if arguments.rule is None:
        print_lines(*rule_help.list_rules(terminal_width()), "")
        print_paragraphs("Numbered rules are FDA's. To read one in full, run `trc-hooks explain RULE`.")
    else:
        print_lines(*rule_help.explain(arguments.rule, terminal_width()))
    return 0
