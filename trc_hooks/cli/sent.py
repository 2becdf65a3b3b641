"""`trc-hooks sent`."""

import argparse

from trc_hooks.cli.console import tell

NAME = "sent"
HELP = "Record that FDA has this sequence and the earlier ones."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("sequence", metavar="SEQUENCE", help="the last one that FDA has, such as nda123456/0012")
    parser.add_argument("--force", action="store_true", help="lower the number, as after a rejection")
    parser.add_argument("--config", metavar="FILE", help="change this file instead of .trc.yaml")


def run(arguments: argparse.Namespace) -> int:
    from trc_hooks.cli.sending import record_as_sent

    tell(*record_as_sent(arguments.sequence, arguments.config, force=arguments.force))
    return 0
