"""Joins the stages: select, read, judge."""

import os
from collections.abc import Iterator
from contextlib import closing
from typing import NamedTuple

from trc_hooks.ectd.application import announce
from trc_hooks.ectd.arrivals import read_arrivals
from trc_hooks.engine.checked_tree import CheckedTree
from trc_hooks.engine.judge import judge
from trc_hooks.engine.report import Report, SequenceReport, in_order
from trc_hooks.engine.selection import Selection
from trc_hooks.engine.waivers import applied, unused_waivers
from trc_hooks.rules import EVERY_RULE, all_rules, checksum
from trc_hooks.rules.shared.rule import RuleFinding
from trc_hooks.rules.shared.submission import Submission, open_submission
from trc_hooks.rules.unavailable import crashed
from trc_hooks.settings.request import Request
from trc_hooks.support.errors import UsageError
from trc_hooks.support.paths import absolute, parent, relative, upward
from trc_hooks.support.shell import path_argument


class Judged(NamedTuple):
    submission: Submission
    report: SequenceReport
    findings: tuple[RuleFinding, ...]


def run(request: Request, trees: list[CheckedTree]) -> Report:
    sequences: list[SequenceReport] = []
    findings: list[RuleFinding] = []
    notes: list[str] = []
    rules = EVERY_RULE - request.skipped_rules
    for checked in trees:
        if checked.idle:
            continue
        with closing(checked.source):
            selection = Selection(checked, request)
            own: list[RuleFinding] = []
            for judged in judge_selection(selection, request):
                sequences.append(judged.report)
                own += judged.findings
            folders = [folder for folders in selection.applications.values() for folder in folders]
            general = [
                *selection.findings,
                *unused_waivers(selection.configs, folders, own, rules, selection.unselected),
            ]
            findings += _general(general, selection, rules)
            findings += own
            notes += (*selection.notes, *_to_stage(checked, own, request, selection.here))
    root = trees[0].source.root if len(trees) == 1 else None
    found = tuple(sequences), tuple(findings), tuple(notes)
    return Report(root or absolute("."), *found, trees[0].judged, request.strict, rules)


def _general(findings: list[RuleFinding], selection: Selection, rules: frozenset[str]) -> tuple[RuleFinding, ...]:
    """Findings that belong to no judged sequence."""
    kept: list[RuleFinding] = []
    for finding in findings:
        sequence = finding.sequence
        waivers = selection.configs.governing(sequence).waivers_for(sequence) if sequence else []
        kept += applied([finding], rules, waivers)
    return in_order(kept)


def _to_stage(checked: CheckedTree, findings: list[RuleFinding], request: Request, here: str) -> Iterator[str]:
    """For one who has mended a sequence on disk and is blocked again."""
    harmless = ("waived",) if request.strict else ("waived", "warning")
    failing = dict.fromkeys(f.sequence for f in findings if f.sequence and f.severity not in harmless)
    if not (failing and request.staged):
        return
    edited = {folder for path in checked.source.unstaged() for folder in upward(parent(path))}
    # pre-commit puts unstaged edits aside while a hook runs, so under it there is no telling.
    hidden = request.hook_files is not None and "GIT_INDEX_FILE" in os.environ
    for sequence in failing:
        shown = relative(sequence, here)
        stage = f"`git add {path_argument(shown, 'SEQUENCE')}`"
        if sequence in edited:
            yield f"{shown} has unstaged changes on disk that were not judged. If they mend it, run {stage}."
        elif hidden:
            yield f"Only what is staged was judged. If you have already mended {shown} on disk, run {stage}."


def judge_selection(selection: Selection, request: Request) -> Iterator[Judged]:
    """An application that cannot be finished becomes a finding, and the others are still judged."""
    announce(selection.finder, (folder for folders in selection.applications.values() for folder in folders))
    for application, folders in selection.applications.items():
        try:
            yield from _judge_application(folders, selection, request)
        except UsageError:
            raise
        except Exception as error:
            if os.environ.get("TRC_HOOKS_DEBUG"):
                raise
            selection.findings.append(crashed(application, error))


def _judge_application(folders: list[str], selection: Selection, request: Request) -> Iterator[Judged]:
    arrivals = []
    for arrival in read_arrivals(selection.finder, folders):
        if region := arrival.sequence.region:
            selection.note_other_region(arrival.sequence.folder, region)
        else:
            arrivals.append(arrival)
    if request.checksums and checksum.RULE.id not in request.skipped_rules:
        from trc_hooks.ectd.hashing import verified

        arrivals = verified(selection.finder.source, arrivals, request.progress)
    for arrival in arrivals:
        submission = open_submission(
            arrival, selection.configs.governing(arrival.sequence.folder), request, selection.here
        )
        notes = (note for rule in all_rules().values() if rule.notes for note in rule.notes(submission))
        selection.notes += (note for note in notes if note not in selection.notes)
        yield Judged(submission, *judge(submission, request.worksheet))
