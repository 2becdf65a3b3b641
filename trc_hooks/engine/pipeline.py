"""Runs a whole check: selects the targets, judges them, and gathers the findings and notes into one report."""

import os
from collections.abc import Collection, Iterator
from contextlib import ExitStack

from trc_hooks.engine.advice import advise_marking_as_sent
from trc_hooks.engine.judge import TargetResult, judge_targets
from trc_hooks.engine.report import Report, SequenceReport, sort_findings
from trc_hooks.engine.waivers import apply_waivers, find_unused_waivers, is_ignored_warning
from trc_hooks.rules import EVERY_RULE
from trc_hooks.rules.shared.rule import RuleFinding
from trc_hooks.selection.entries import Skipped, Target
from trc_hooks.selection.mounts import mount_outside_sequences
from trc_hooks.selection.notes import describe_limits_of_check, describe_skipped
from trc_hooks.selection.scope import Scope, open_scope
from trc_hooks.selection.targets import add_unjudged_paths, select_targets
from trc_hooks.selection.trees import CheckedTree
from trc_hooks.settings.request import Request
from trc_hooks.support.paths import absolute, parent, path_and_parents, relative
from trc_hooks.support.shell import format_option, quote_path


def run_check(request: Request, trees: list[CheckedTree]) -> Report:
    """Checks every tree as the request asks, closes their sources, and returns one report for them all."""
    with ExitStack() as sources:  # trees may share archives, so none is closed before the end
        trees = [mounted for tree in trees for mounted in mount_outside_sequences(tree, request)]
        for tree in trees:
            sources.callback(tree.source.close)
            if tree.source_before_change:
                sources.callback(tree.source_before_change.close)
        reports = []
        for tree in trees:
            if not tree.has_nothing_to_check:
                scope = open_scope(tree, request)
                sources.callback(scope.tree.source.close)
                reports.append(_check_scope(scope))
    roots = {tree.source.root for tree in trees}
    common_root = roots.pop() if len(roots) == 1 else None
    not_judged = {entry.path: entry for report in reports for entry in report.not_judged}
    return Report(
        root=common_root or absolute("."),
        sequences=tuple(sequence for report in reports for sequence in report.sequences),
        findings=tuple(dict.fromkeys(finding for report in reports for finding in report.findings)),
        notes=tuple(dict.fromkeys(note for report in reports for note in report.notes)),
        not_judged=tuple(not_judged.values()),
        source_description=trees[0].description,
        strict=request.strict,
        rules=EVERY_RULE - request.skipped_rules,
        checksums=request.checksums,
        final=request.final,
        verbose=request.verbose,
        ignored_warning_count=sum(report.ignored_warning_count for report in reports),
        mark_as_sent_notes=tuple(note for report in reports for note in report.mark_as_sent_notes),
        final_check_options=_format_final_check_options(request),
    )


def _format_final_check_options(request: Request) -> tuple[str, ...]:
    """Returns the command-line options that `check --final` needs to judge the same sequences in the same way."""
    options = [] if request.history is None else [format_option("--history", request.history, "HISTORY")]
    options += request.format_settings_options()
    if request.include_submitted:
        options.append("--include-submitted")
    return tuple(options)


def _check_scope(scope: Scope) -> Report:
    """Checks one tree and returns its part of the report, which lacks the fields that only repeat the request."""
    scope.tree.source.recorded_digests = {} if scope.request.worksheet else None
    targets: list[Target] = []
    reports: list[SequenceReport] = []
    findings: list[RuleFinding] = []
    rule_notes: list[str] = []
    skipped: list[Skipped] = []
    for result in select_and_judge(scope):  # one at a time, since each holds its application's whole model
        if isinstance(result, Skipped):
            skipped.append(result)
        else:
            targets.append(result.target)
            reports.append(result.report)
            findings += result.findings
            rule_notes += result.notes
    skipped, selection_notes = finalize_skipped(scope, targets, skipped)

    unused_waivers = apply_waivers(find_unused_waivers(scope, targets, reports, findings), scope.selected_rules, [])
    general_findings = sort_findings([*(finding for entry in skipped for finding in entry.findings), *unused_waivers])
    shown_findings = [
        finding
        for finding in general_findings
        if not is_ignored_warning(finding, scope.ignored_warnings(parent(finding.place.path)))
    ]
    ignored_count = len(general_findings) - len(shown_findings)
    failing = _find_failing_sequences(findings, scope.request)
    perhaps_submitted = (
        report.path for report in reports if report.may_already_be_submitted and report.path in failing
    )
    mark_as_sent_notes = tuple(advise_marking_as_sent(scope, perhaps_submitted))
    return Report(
        root=scope.current_folder,
        sequences=tuple(reports),
        findings=(*shown_findings, *findings),
        notes=(*selection_notes, *rule_notes, *_advise_staging(scope, failing), *mark_as_sent_notes),
        not_judged=tuple(skipped),
        ignored_warning_count=ignored_count + sum(report.ignored_warning_count for report in reports),
        mark_as_sent_notes=mark_as_sent_notes,
    )


def select_and_judge(scope: Scope) -> Iterator[TargetResult | Skipped]:
    """Selects the targets and judges them. Yields a result for each that was judged, and a Skipped for the rest."""
    entries = select_targets(scope)
    yield from (entry for entry in entries if isinstance(entry, Skipped))
    yield from judge_targets(scope, [entry for entry in entries if isinstance(entry, Target)])


def finalize_skipped(scope: Scope, judged: list[Target], skipped: list[Skipped]) -> tuple[list[Skipped], list[str]]:
    """Returns the skipped entries as the report lists them, and the notes on what was skipped and judged.

    Each PATH at which nothing was judged gains an entry, and waivers are applied to the entries' findings.
    """
    entries = []
    for entry in add_unjudged_paths(scope, judged, skipped):
        waivers = scope.configs.config_for(entry.path).waivers_for(entry.path) if entry.findings else []
        entries.append(entry._replace(findings=tuple(apply_waivers(entry.findings, scope.selected_rules, waivers))))
    notes = [*scope.tree.notes, *describe_skipped(scope, entries), *describe_limits_of_check(scope, judged)]
    return [entry._replace(path=scope.tree.original_path(entry.path)) for entry in entries], notes


def _find_failing_sequences(findings: list[RuleFinding], request: Request) -> Collection[str]:
    """Returns, in order, the sequences that have a finding which makes the run fail."""
    harmless = ("waived",) if request.strict else ("waived", "warning")
    return dict.fromkeys(
        finding.sequence for finding in findings if finding.sequence and finding.severity not in harmless
    )


def _advise_staging(scope: Scope, failing_sequences: Collection[str]) -> Iterator[str]:
    """Yields a reminder to run `git add` for each failing sequence that may have been fixed on disk but not staged."""
    if not (failing_sequences and scope.request.staged):
        return
    edited_folders = {
        folder for path in scope.tree.source.list_unstaged_files() for folder in path_and_parents(parent(path))
    }
    # pre-commit puts unstaged edits aside while a hook runs, so under it there is no telling.
    may_hide_edits = scope.request.hook_files is not None and "GIT_INDEX_FILE" in os.environ
    for sequence in failing_sequences:
        shown = relative(sequence, scope.current_folder)
        command = f"`git add {quote_path(shown, 'SEQUENCE')}`"
        if sequence in edited_folders:
            yield f"{shown} has unstaged changes on disk that were not judged. If they mend it, run {command}."
        elif may_hide_edits:
            yield f"Only what is staged was judged. If you have already mended {shown} on disk, run {command}."
