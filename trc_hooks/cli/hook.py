"""The command `trc-hooks hook`, which is `check` with the git options taken from pre-commit's environment."""

import argparse
import os

from trc_hooks.cli import check

NAME = "hook"
HELP = "Run the check for a pre-commit hook. You do not need to run this yourself."
add_arguments = check.add_arguments


def run(arguments: argparse.Namespace) -> int:
    """Checks the commits that pre-commit names, or else the staged files, and returns the exit code."""
    # The files that pre-commit passes only hint at the selection: it never passes deleted ones.
    arguments.hook_files = tuple(arguments.paths)
    arguments.paths = []
    if arguments.since is None and arguments.rev is None and not arguments.ci:
        arguments.since = os.environ.get("PRE_COMMIT_FROM_REF")
        # A push that includes the root commit names only its branch.
        arguments.rev = os.environ.get("PRE_COMMIT_TO_REF") or os.environ.get("PRE_COMMIT_LOCAL_BRANCH")
        arguments.staged = arguments.rev is None
    return check.run(arguments)
