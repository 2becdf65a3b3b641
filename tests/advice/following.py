"""Runs a user's round: meet a finding, do what its fix says, and check again."""

import re
import shlex
import shutil
from pathlib import Path

import trc_hooks
from tests.builder import Application
from tests.support import COMMAND, run

TESTED = set()  # each "rule/reason" that has a test


def follows(*reasons):
    """Marks a test as the one that follows the advice of these reasons, each written as "rule/reason"."""
    TESTED.update(reasons)

    return lambda test: test


def name_of(finding):
    return f"{finding.rule}/{finding.reason}"


def failures(result):
    return {name_of(finding) for finding in result.findings if finding.severity in ("error", "unchecked")}


def publish(*studies, version=Application, **options):
    """Publishes the application afresh, with one sequence for each study, and gives the last sequence."""
    shutil.rmtree("app", ignore_errors=True)
    application = version(Path("app").resolve())
    return [application.add(study, **options) for study in studies][-1]


def pack(sequence):
    return shutil.make_archive("outgoing", "zip", sequence.parent, sequence.name)


class Round:
    """One finding that has been provoked. `paths` and `options` are those of `trc_hooks.check`."""

    def __init__(self, reason, *paths, **options):
        self.reason, self.paths, self.options = reason, paths, options
        self.before = trc_hooks.check(paths, **options)
        matches = [finding for finding in self.before.findings if name_of(finding) == reason]
        assert matches, [name_of(finding) for finding in self.before.findings]
        self.finding = matches[0]
        assert len(self.finding.fix.split()) <= 65, self.finding.fix

    def says(self, *phrases):
        """Ties what the test is about to do to the words of the advice, so that the two cannot drift apart."""
        assert all(phrase in self.finding.fix for phrase in phrases), self.finding.fix
        return self

    def run_command(self, index=0, fill_in=None):
        """Runs a command of the advice exactly as printed, after filling in placeholders such as YYYY-MM-DD."""
        command = re.findall("`((?:trc-hooks|git) [^`]+)`", self.finding.fix)[index]
        for placeholder, value in (fill_in or {}).items():
            assert placeholder in command
            command = command.replace(placeholder, value)
        program, *arguments = shlex.split(command)
        done = run(*(COMMAND if program == "trc-hooks" else [program]), *arguments)
        assert done.returncode == 0, done.stdout
        return self

    def is_mended(self, *paths, **options):
        """Checks again, in the same way unless the advice was to do it otherwise."""
        after = trc_hooks.check(paths or self.paths, **{**self.options, **options})
        assert self.reason not in map(name_of, after.findings)
        assert failures(after) <= failures(self.before), "the advice led to a new error"
        assert after.sequences or after.study_folders, "nothing is judged any more"
        return True
