"""Turns a run, finished or not, into every report that was asked for."""

import os
from collections.abc import Mapping
from importlib import import_module

from trc_hooks.cli.console import print_error, should_use_colour, write_stdout
from trc_hooks.ectd.discovery.finder import SequenceFinder
from trc_hooks.engine.pipeline import run_check
from trc_hooks.engine.report import Report
from trc_hooks.reports import phrases, text
from trc_hooks.rules.shared.findings import crash_finding, unfinished_run_finding
from trc_hooks.rules.shared.rule import RuleFinding
from trc_hooks.selection.entries import skip_for_finding
from trc_hooks.selection.trees import OpenedRequest
from trc_hooks.support.atomic import write_atomically
from trc_hooks.support.errors import UsageError
from trc_hooks.support.paths import absolute, parent, relative, resolve_links


def build_report(opened: OpenedRequest | Exception) -> Report:
    """Runs the check and returns its report. An exception, given or raised, becomes a report without a verdict."""
    current_folder = absolute(".")
    try:
        if isinstance(opened, Exception):
            raise opened
        return run_check(opened.request, opened.trees)
    except UsageError as error:
        fix = "To see the options, run `trc-hooks check --help`."
        return _report_for_stopped_run(unfinished_run_finding(current_folder, "usage", str(error), fix))
    except Exception as error:
        if os.environ.get("TRC_HOOKS_DEBUG"):
            raise
        return _report_for_stopped_run(crash_finding(current_folder, error))


def _report_for_stopped_run(finding: RuleFinding) -> Report:
    """Returns a report that holds only the finding which says why the run could not finish."""
    return Report(finding.place.path, findings=(finding,), not_judged=(skip_for_finding(finding.place.path, finding),))


def render_format(format_name: str, report: Report) -> str:
    """Returns the report as text in a format such as "junit", importing only that format's module."""
    rendered: str = import_module(f"trc_hooks.reports.{format_name}").render(report)
    return rendered


def deliver_reports(report: Report, stdout_format: str, report_files: Mapping[str, str]) -> int:
    """Writes the report files, prints the report, and returns the exit code, which is not 0 if a file was not written.

    `report_files` maps a format's name to a path. An error that stopped the run goes to standard error, unless the text
    report shows it among other results.
    """
    were_written = [_write_report_file(name, path, report) for name, path in report_files.items()]
    run_errors = [
        finding for finding in report.findings if finding.sequence is None and finding.severity == "unchecked"
    ]
    has_only_run_errors = bool(run_errors) and len(run_errors) == len(report.findings) and not report.sequences
    if stdout_format != "text" or has_only_run_errors:
        for finding in run_errors:
            print_error(_message_with_location(finding), finding.fix)
    if has_only_run_errors:  # a note may say why nothing was found
        for note in report.notes:
            print_error(note)
    if stdout_format != "text":
        write_stdout(render_format(stdout_format, report), "utf-8")
    elif not has_only_run_errors:
        write_stdout(text.render(report, colour=should_use_colour()))
    elif any(entry.explains_a_path for entry in report.not_judged):
        write_stdout(text.render_verdict(report, colour=should_use_colour()))
    return report.exit_code or (0 if all(were_written) else 2)


def _message_with_location(finding: RuleFinding) -> str:
    """Returns a finding's message with its path in front, unless the finding is about the current folder."""
    current_folder = absolute(".")
    if relative(finding.place.path, current_folder) == ".":
        return finding.message
    return f"{phrases.format_location(finding, current_folder)}: {finding.message}"


def _write_report_file(format_name: str, path: str, report: Report) -> bool:
    """Writes one report to a file, never inside a sequence, and returns whether it did. If not, prints why."""
    if sequence := _find_enclosing_sequence(path):
        print_error(f"{path} was not written: it would lie in the sequence {sequence}. Name a place outside it.")
        return False
    try:
        write_atomically(path, render_format(format_name, report).encode("utf-8", "backslashreplace"))
    except OSError as error:
        print_error(f"{path} could not be written ({error.strerror}). Name a file in a folder that you may write to.")
        return False
    except Exception as error:
        print_error(f"{path} was not written. {crash_finding(path, error).message}")
        return False
    return True


def _find_enclosing_sequence(path: str) -> str | None:
    """Returns the sequence that a file at this path would lie in, as "application/0001", or None."""
    folder = parent(resolve_links(path))
    sequence = SequenceFinder.on_disk(folder).sequence_containing(folder)
    return None if sequence is None else relative(sequence, parent(parent(sequence)))
