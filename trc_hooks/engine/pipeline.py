"""Joins the stages: select, read, judge."""

import os
from collections.abc import Iterator
from contextlib import ExitStack

from trc_hooks.engine.adoption import adoption_advice
from trc_hooks.engine.judge import TargetResult, judge_targets
from trc_hooks.engine.report import Report, SequenceReport, in_order
from trc_hooks.engine.waivers import applied, unsilenced, unused_waivers
from trc_hooks.rules import EVERY_RULE
from trc_hooks.rules.shared.rule import RuleFinding
from trc_hooks.selection.entries import Skipped, Target
from trc_hooks.selection.mounts import mount_outside_sequences
from trc_hooks.selection.notes import notes_on, notes_on_judged
from trc_hooks.selection.scope import Scope, open_scope
from trc_hooks.selection.targets import answered, select_targets
from trc_hooks.selection.trees import CheckedTree
from trc_hooks.settings.request import Request
from trc_hooks.support.paths import absolute, parent, relative, upward
from trc_hooks.support.shell import option, path_argument


def run(request: Request, trees: list[CheckedTree]) -> Report:
    with ExitStack() as sources:  # trees may share archives, so none is closed before the end
        trees = [each for tree in trees for each in mount_outside_sequences(tree, request)]
        for tree in trees:
            sources.callback(tree.source.close)
        parts = []
        for scope in (open_scope(tree, request) for tree in trees if not tree.idle):
            sources.callback(scope.tree.source.close)
            parts.append(_run(scope))
    roots = {tree.source.root for tree in trees}
    not_judged = {entry.path: entry for part in parts for entry in part.not_judged}
    return Report(
        root=(roots.pop() if len(roots) == 1 else None) or absolute("."),
        sequences=tuple(each for part in parts for each in part.sequences),
        findings=tuple(dict.fromkeys(each for part in parts for each in part.findings)),
        notes=tuple(dict.fromkeys(each for part in parts for each in part.notes)),
        not_judged=tuple(not_judged.values()),
        judged=trees[0].judged,
        strict=request.strict,
        rules=EVERY_RULE - request.skipped_rules,
        checksums=request.checksums,
        final=request.final,
        verbose=request.verbose,
        silenced=sum(part.silenced for part in parts),
        adoption=tuple(each for part in parts for each in part.adoption),
        final_options=_final_options(request),
    )


def _final_options(request: Request) -> tuple[str, ...]:
    """What a final check must be given in order to judge the same sequences in the same way."""
    given = {"--history": request.history, "--config": request.config}
    given |= {"--application-type": request.application_type, "--center": request.center}
    options = (option(flag, value, flag[2:].upper()) for flag, value in given.items() if value is not None)
    return (*options, *["--include-submitted"] * request.include_submitted)


def _run(scope: Scope) -> Report:
    scope.tree.source.digests = {} if scope.request.worksheet else None
    chosen: list[Target] = []
    reports: list[SequenceReport] = []
    findings: list[RuleFinding] = []
    remarks: list[str] = []
    left: list[Skipped] = []
    for outcome in outcomes(scope):  # one at a time, since each holds its application's whole model
        if isinstance(outcome, Skipped):
            left.append(outcome)
        else:
            chosen.append(outcome.target)
            reports.append(outcome.report)
            findings += outcome.findings
            remarks += outcome.notes
    left, notes = settled(scope, chosen, left)
    unused = applied(unused_waivers(scope, chosen, reports, findings), scope.rules, [])
    general = in_order([*(finding for entry in left for finding in entry.findings), *unused])
    shown = tuple(f for each in general for f in unsilenced([each], scope.silenced(parent(each.place.path))))
    failing = {f.sequence for f in findings if f.severity not in _harmless(scope.request)}
    old = (each.path for each in reports if each.may_be_sent and each.path in failing)
    adoption = tuple(adoption_advice(scope, old))
    notes += (*remarks, *_to_stage(scope, findings), *adoption)
    silenced = len(general) - len(shown) + sum(each.silenced for each in reports)
    found = tuple(reports), (*shown, *findings), tuple(notes), tuple(left)
    return Report(scope.here, *found, silenced=silenced, adoption=adoption)


def _harmless(request: Request) -> tuple[str, ...]:
    return ("waived",) if request.strict else ("waived", "warning")


def outcomes(scope: Scope) -> Iterator[TargetResult | Skipped]:
    entries = select_targets(scope)
    yield from (entry for entry in entries if isinstance(entry, Skipped))
    yield from judge_targets(scope, [entry for entry in entries if isinstance(entry, Target)])


def settled(scope: Scope, judged: list[Target], left: list[Skipped]) -> tuple[list[Skipped], list[str]]:
    """What was not judged, once every PATH has its answer, and the notes on the whole list."""
    entries = []
    for entry in answered(scope, judged, left):
        waivers = scope.configs.governing(entry.path).waivers_for(entry.path) if entry.findings else []
        entries.append(entry._replace(findings=tuple(applied(entry.findings, scope.rules, waivers))))
    notes = [*scope.tree.notes, *notes_on(scope, entries), *notes_on_judged(scope, judged)]
    return [entry._replace(path=scope.tree.given(entry.path)) for entry in entries], notes


def _to_stage(scope: Scope, findings: list[RuleFinding]) -> Iterator[str]:
    """For one who has mended a sequence on disk and is blocked again."""
    request = scope.request
    failing = dict.fromkeys(f.sequence for f in findings if f.sequence and f.severity not in _harmless(request))
    if not (failing and request.staged):
        return
    edited = {folder for path in scope.tree.source.unstaged() for folder in upward(parent(path))}
    # pre-commit puts unstaged edits aside while a hook runs, so under it there is no telling.
    hidden = request.hook_files is not None and "GIT_INDEX_FILE" in os.environ
    for sequence in failing:
        shown = relative(sequence, scope.here)
        stage = f"`git add {path_argument(shown, 'SEQUENCE')}`"
        if sequence in edited:
            yield f"{shown} has unstaged changes on disk that were not judged. If they mend it, run {stage}."
        elif hidden:
            yield f"Only what is staged was judged. If you have already mended {shown} on disk, run {stage}."
