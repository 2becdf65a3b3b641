"""`trc-hooks explain`."""

import argparse

from trc_hooks.cli.console import emit, say
from trc_hooks.settings.request import choice

NAME = "explain"
HELP = "Explain a rule, or list them all."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("rule", nargs="?", metavar="RULE", help="such as 1734, stf or US-eCTD4-516")


def run(arguments: argparse.Namespace) -> int:
    from trc_hooks.reports.rule_help import plain
    from trc_hooks.rules import RULE_IDS, all_rules
    from trc_hooks.rules.shared.rule import v4_code

    if arguments.rule is None:
        say(*(f"{rule.id:12} {rule.severity:11} {rule.title}" for rule in all_rules().values()))
        say("", "Numbered rules are FDA's. For one in full: trc-hooks explain RULE")
        return 0
    rules = all_rules().values()
    by_v4_code = {
        v4_code(each).lower(): rule for rule in rules for ground in rule.grounds for each in ground.v4.split()
    }
    by_v4_code |= {rule.v4_code.lower(): rule for rule in rules if rule.v4_code}
    emit(plain(by_v4_code.get(arguments.rule.lower()) or all_rules()[choice("a rule", arguments.rule, RULE_IDS)]))
    return 0
