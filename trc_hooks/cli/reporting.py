"""Turning a run, finished or not, into every report that was asked for."""

import os
from collections.abc import Mapping
from importlib import import_module

from trc_hooks.cli.console import complain, emit, wants_colour
from trc_hooks.ectd.discovery.finder import Finder
from trc_hooks.engine.pipeline import run
from trc_hooks.engine.report import Report
from trc_hooks.reports import phrases, text
from trc_hooks.rules.shared.findings import crashed, unfinished
from trc_hooks.rules.shared.rule import RuleFinding
from trc_hooks.selection.entries import stopped_by
from trc_hooks.selection.trees import CheckedTree
from trc_hooks.settings.request import Request
from trc_hooks.sources.folder import FolderSource, repository_of
from trc_hooks.support.atomic import write_whole
from trc_hooks.support.errors import UsageError
from trc_hooks.support.paths import absolute, parent, relative, resolved


def report_of(opened: tuple[Request, list[CheckedTree]] | Exception) -> Report:
    here = absolute(".")
    try:
        if isinstance(opened, Exception):
            raise opened
        return run(*opened)
    except UsageError as error:
        return _stopped(unfinished(here, "usage", str(error), "To see the options, run `trc-hooks check --help`."))
    except Exception as error:
        if os.environ.get("TRC_HOOKS_DEBUG"):
            raise
        return _stopped(crashed(here, error))


def _stopped(finding: RuleFinding) -> Report:
    return Report(finding.place.path, findings=(finding,), not_judged=(stopped_by(finding.place.path, finding),))


def render(name: str, report: Report) -> str:
    rendered: str = import_module(f"trc_hooks.reports.{name}").render(report)
    return rendered


def deliver(report: Report, stdout_format: str, files: Mapping[str, str]) -> int:
    """The exit code is never 0 when a report could not be written."""
    written = [_write(name, path, report) for name, path in files.items()]
    stoppages = [finding for finding in report.findings if finding.sequence is None and finding.severity == "unchecked"]
    nothing_else = len(stoppages) == len(report.findings) and not report.sequences
    if stdout_format != "text" or nothing_else:
        for finding in stoppages:
            complain(_diagnostic(finding), finding.fix)
    if stoppages and nothing_else:  # a note may say why nothing was found
        for note in report.notes:
            complain(note)
    if stdout_format != "text":
        emit(render(stdout_format, report), "utf-8")
    elif not (stoppages and nothing_else):
        emit(text.render(report, colour=wants_colour()))
    elif any(entry.is_named for entry in report.not_judged):
        emit(text.closing(report, colour=wants_colour()))
    return report.exit_code or (0 if all(written) else 2)


def _diagnostic(finding: RuleFinding) -> str:
    here = absolute(".")
    where = f"{phrases.location(finding, here)}: " if relative(finding.place.path, here) != "." else ""
    return f"{where}{finding.message}"


def _write(name: str, path: str, report: Report) -> bool:
    if sequence := _sequence_holding(path):
        complain(f"{path} was not written: it would lie in the sequence {sequence}. Name a place outside it.")
        return False
    try:
        write_whole(path, render(name, report).encode("utf-8", "backslashreplace"))
    except OSError as error:
        complain(f"{path} could not be written ({error.strerror}). Name a file in a folder that you may write to.")
        return False
    except Exception as error:
        complain(f"{path} was not written. {crashed(path, error).message}")
        return False
    return True


def _sequence_holding(path: str) -> str | None:
    folder = parent(resolved(path))
    holder = Finder(FolderSource(repository_of(folder))).sequence_containing(folder)
    return None if holder is None else relative(holder, parent(parent(holder)))
