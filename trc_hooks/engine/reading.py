"""Reads what was chosen, and has it judged. What then turns out not to be for the rules is not judged after all."""

import os
from collections.abc import Container, Iterator
from itertools import groupby
from typing import NamedTuple

from trc_hooks.ectd.model import TS
from trc_hooks.ectd.reading.application import announce
from trc_hooks.ectd.reading.arrivals import read_arrivals
from trc_hooks.ectd.stages import in_passing
from trc_hooks.ectd.study_folders.discovery import FoundStudy
from trc_hooks.engine.judge import judge
from trc_hooks.engine.report import SequenceReport
from trc_hooks.rules import dataset, rules_that
from trc_hooks.rules.shared.rule import RuleFinding, rules_for
from trc_hooks.rules.shared.running import On
from trc_hooks.rules.shared.submission import Submission, open_study_folder, open_submission
from trc_hooks.rules.unavailable import crashed
from trc_hooks.selection.entries import Chosen, NotJudged, other_region, stopped_by
from trc_hooks.selection.namesakes import namesake_of
from trc_hooks.selection.scope import Scope
from trc_hooks.support.errors import UsageError
from trc_hooks.support.paths import parent


class Judged(NamedTuple):
    chosen: Chosen
    submission: Submission
    report: SequenceReport
    findings: tuple[RuleFinding, ...]
    notes: tuple[str, ...]


_Outcomes = Iterator[Judged | NotJudged]


def judge_chosen(scope: Scope, chosen: list[Chosen], judged_elsewhere: Container[str] = ()) -> _Outcomes:
    """One outcome for each entry. `judged_elsewhere` are earlier sequences that another process of this run judges."""
    sequences = [entry for entry in chosen if entry.study is None]
    if scope.request.final:
        scope.tree.source.to_be_sent = {entry.path for entry in sequences}
    announce(scope.finder, (entry.path for entry in sequences))
    for application, group in groupby(sequences, lambda entry: parent(entry.path)):
        entries = list(group)
        yield from _guarded(_of_application(scope, entries, judged_elsewhere), application, entries)
    for entry in chosen:
        if entry.study:
            yield from _guarded(_of_study_folder(scope, entry, entry.study), entry.path, [entry])


def _guarded(job: _Outcomes, path: str, entries: list[Chosen]) -> _Outcomes:
    """What cannot be finished is unchecked, and the rest is still judged."""
    pending = dict.fromkeys(entry.path for entry in entries)
    try:
        for outcome in job:
            del pending[outcome.path if isinstance(outcome, NotJudged) else outcome.chosen.path]
            yield outcome
    except UsageError:
        raise
    except Exception as error:
        if os.environ.get("TRC_HOOKS_DEBUG"):
            raise
        yield from (stopped_by(each, crashed(path, error)) for each in pending)


def _of_application(scope: Scope, entries: list[Chosen], judged_elsewhere: Container[str]) -> _Outcomes:
    by_path, arrivals = {entry.path: entry for entry in entries}, []
    for arrival in read_arrivals(scope.finder, list(by_path), judged_elsewhere):
        folder = arrival.sequence.folder
        if region := arrival.sequence.region:
            yield other_region(folder, scope.shown(folder), region)
        else:
            arrivals.append(arrival)
    if scope.request.checksums:
        from trc_hooks.engine.inspection import inspect_files

        inspections = inspect_files(scope.tree.source, arrivals, scope.request)
    else:
        inspections = list(map(in_passing, arrivals))
    for arrival, inspection in zip(arrivals, inspections, strict=True):
        folder = arrival.sequence.folder
        config = scope.configs.governing(folder)
        settings, namesake = config.application(parent(folder)), namesake_of(scope, folder)
        submission = open_submission(arrival, inspection, namesake, config, settings, scope.request, scope.here)
        yield _judged(scope, by_path[folder], submission)


def _of_study_folder(scope: Scope, entry: Chosen, study: FoundStudy) -> _Outcomes:
    from trc_hooks.ectd.study_folders.reader import read_study_folder

    config = scope.configs.governing(study.packages[0])
    arrival = read_study_folder(scope.studies.packages, study, entry.settings)
    submission = open_study_folder(arrival, config, entry.settings, scope.request, scope.here, scope.tree.source.root)
    submission = submission._replace(waivers=config.waivers_for(*study.names))
    if study.only:
        is_ts = study.only.lower() == TS
        fitting = rules_that(lambda rule: On.LONE_TS in rule.runs_on) if is_ts else (dataset.RULE.id,)
        submission = submission._replace(rules=submission.rules.intersection(fitting))
    yield _judged(scope, entry, submission)


def _judged(scope: Scope, entry: Chosen, submission: Submission) -> Judged | NotJudged:
    rules = rules_for(submission)
    if submission.rules.isdisjoint(rule.id for rule in rules):
        why = f"Not judged: {scope.shown(entry.path)}, since none of the selected rules applies to it in this run."
        return NotJudged(entry.path, "no-rule", why, entry.findings)
    notes = tuple(note for rule in rules if rule.notes for note in rule.notes(submission))
    report, findings = judge(submission, entry.findings, scope)
    return Judged(entry, submission, report, findings, notes)
