"""Joins the stages: select, read, judge."""

import os
from collections.abc import Iterator
from contextlib import closing
from typing import NamedTuple

from trc_hooks.ectd.application import announce
from trc_hooks.ectd.arrivals import read_arrivals
from trc_hooks.ectd.study_folders.discovery import FoundStudy
from trc_hooks.engine.checked_tree import CheckedTree
from trc_hooks.engine.digests import digests_of
from trc_hooks.engine.judge import judge
from trc_hooks.engine.report import Report, SequenceReport, in_order
from trc_hooks.engine.selection import Selection
from trc_hooks.engine.waivers import applied, unused_waivers
from trc_hooks.rules import EVERY_RULE, rules_that
from trc_hooks.rules.config import unusable
from trc_hooks.rules.shared.rule import RuleFinding, rules_for
from trc_hooks.rules.shared.submission import Submission, open_submission
from trc_hooks.rules.unavailable import crashed, nothing_to_send
from trc_hooks.settings.request import Request
from trc_hooks.support.errors import UsageError
from trc_hooks.support.paths import absolute, in_words, parent, relative, upward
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
            checked.source.digests = {} if request.worksheet else None
            selection = Selection(checked, request)
            own: list[RuleFinding] = []
            for judged in judge_selection(selection, request):
                sequences.append(judged.report)
                own += judged.findings
            folders = [folder for folders in selection.applications.values() for folder in folders]
            folders += selection.study_folders.chosen
            general = [
                *selection.findings,
                *unused_waivers(selection.configs, folders, own, rules, selection.unselected),
            ]
            findings += _general(general, selection, rules)
            findings += own
            notes += (*selection.notes, *_to_stage(checked, own, request, selection.here))
    if request.final and not sequences and not any(finding.severity == "unchecked" for finding in findings):
        findings.append(nothing_to_send(trees[0].paths[0], notes))
    root = trees[0].source.root if len(trees) == 1 else None
    found = tuple(sequences), tuple(findings), tuple(notes)
    return Report(
        root or absolute("."), *found, trees[0].judged, request.strict, rules, request.checksums, request.final
    )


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
    jobs = {path: _judge_application(folders, selection, request) for path, folders in selection.applications.items()}
    studies = [
        (path, _judge_study_folder(s, selection, request)) for path, s in sorted(selection.study_folders.chosen.items())
    ]
    for path, job in (*jobs.items(), *studies):
        try:
            yield from job
        except UsageError:
            raise
        except Exception as error:
            if os.environ.get("TRC_HOOKS_DEBUG"):
                raise
            selection.findings.append(crashed(path, error))


def _judge_application(folders: list[str], selection: Selection, request: Request) -> Iterator[Judged]:
    arrivals = []
    for arrival in read_arrivals(selection.finder, folders):
        if region := arrival.sequence.region:
            selection.note_other_region(arrival.sequence.folder, region)
        else:
            arrivals.append(arrival)
    if request.checksums:
        from trc_hooks.engine.in_full import read_in_full

        arrivals = read_in_full(selection.finder.source, arrivals, request)
    for arrival in arrivals:
        config = selection.configs.governing(arrival.sequence.folder)
        settings = config.application(parent(arrival.sequence.folder))
        yield from _judged(open_submission(arrival, config, settings, request, selection.here), selection, request)


def _judge_study_folder(study: FoundStudy, selection: Selection, request: Request) -> Iterator[Judged]:
    from trc_hooks.ectd.study_folders.reader import read_study_folder

    config = selection.configs.governing(study.packages[0])
    if config.fault:
        selection.findings += unusable(config)
        return
    settings = config.study(next(filter(config.lists_study, study.packages), study.path))
    arrival = read_study_folder(selection.study_folders.finder, study, settings.study_id)
    submission = open_submission(arrival, config, settings, request, selection.here)
    if study.only:
        submission = submission._replace(
            rules=submission.rules.intersection(rules_that(lambda rule: rule.on_a_lone_ts))
        )
    yield from _judged(submission, selection, request)


def _judged(submission: Submission, selection: Selection, request: Request) -> Iterator[Judged]:
    if submission.rules.isdisjoint(rule.id for rule in rules_for(submission)):
        where = in_words(submission.sequence.folder, selection.here)
        selection.notes.append(f"Not judged: {where}, since none of the selected rules applies to it in this run.")
        return
    notes = (note for rule in rules_for(submission) if rule.notes for note in rule.notes(submission))
    selection.notes += (note for note in notes if note not in selection.notes)
    report, findings = judge(submission, request.worksheet)
    yield Judged(submission, report._replace(digests=digests_of(submission, selection.finder.source)), findings)
