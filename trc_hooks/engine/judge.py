"""Reads each sequence and study folder that was selected, and runs every rule on it."""

import os
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import groupby
from typing import NamedTuple

from trc_hooks.ectd.checksums.every_file import hash_every_file
from trc_hooks.ectd.checksums.fingerprints import digests_of
from trc_hooks.ectd.contents.final_check import read_contents, unsound_files
from trc_hooks.ectd.reading.application import announce
from trc_hooks.ectd.reading.history import read_with_history
from trc_hooks.ectd.stages import Inspection, SequenceWithHistory, inspection_without_checksums
from trc_hooks.ectd.study_folders.discovery import FoundStudy
from trc_hooks.ectd.study_folders.reader import read_study_folder
from trc_hooks.ectd.vocabulary.versions import V4, EctdVersion
from trc_hooks.engine.adoption import may_be_sent
from trc_hooks.engine.outcomes import Outcomes
from trc_hooks.engine.report import Evidence, SequenceReport, StudyReport, in_order, verdict_of
from trc_hooks.engine.waivers import applied, unsilenced
from trc_hooks.rules import all_rules, checksum, dataset, rules_that
from trc_hooks.rules.shared.assessment import Assessment
from trc_hooks.rules.shared.findings import crashed
from trc_hooks.rules.shared.rule import Needs, On, RuleFinding, rules_for, run_study_rules
from trc_hooks.rules.shared.submission import Submission, open_study_folder, open_submission
from trc_hooks.selection.entries import Skipped, SkipReason, Target, other_region, stopped_by
from trc_hooks.selection.scope import Scope
from trc_hooks.selection.sequences import find_duplicate_number
from trc_hooks.settings.request import Request
from trc_hooks.sources.base import Source
from trc_hooks.support.errors import UsageError
from trc_hooks.support.file_names import is_trial_summary
from trc_hooks.support.paths import parent


class TargetResult(NamedTuple):
    target: Target
    submission: Submission
    report: SequenceReport
    findings: tuple[RuleFinding, ...]
    notes: tuple[str, ...]


_Outcomes = Iterator[TargetResult | Skipped]


def judge_targets(scope: Scope, targets: list[Target]) -> _Outcomes:
    """One outcome for each entry."""
    sequences = [entry for entry in targets if entry.study is None]
    if scope.request.final:
        scope.tree.source.to_be_sent = {entry.path for entry in sequences}
    announce(scope.finder, (entry.path for entry in sequences))
    for application, group in groupby(sequences, lambda entry: parent(entry.path)):
        entries = list(group)
        yield from _guarded(_of_application(scope, entries), application, entries)
    for entry in targets:
        if entry.study:
            yield from _guarded(_of_study_folder(scope, entry, entry.study), entry.path, [entry])


def _guarded(job: _Outcomes, path: str, entries: list[Target]) -> _Outcomes:
    """What cannot be finished is unchecked, and the rest is still judged."""
    pending = dict.fromkeys(entry.path for entry in entries)
    try:
        for outcome in job:
            del pending[outcome.path if isinstance(outcome, Skipped) else outcome.target.path]
            yield outcome
    except UsageError:
        raise
    except Exception as error:
        if os.environ.get("TRC_HOOKS_DEBUG"):
            raise
        yield from (stopped_by(each, crashed(path, error)) for each in pending)


def _of_application(scope: Scope, entries: list[Target]) -> _Outcomes:
    by_path, sequences_with_history = {entry.path: entry for entry in entries}, []
    for with_history in read_with_history(scope.finder, list(by_path)):
        folder = with_history.sequence.folder
        if region := with_history.sequence.region:
            yield other_region(folder, scope.shown(folder), region)
        else:
            sequences_with_history.append(with_history)
    if scope.request.checksums:
        inspections = inspect_files(scope.tree.source, sequences_with_history, scope.request)
    else:
        inspections = list(map(inspection_without_checksums, sequences_with_history))
    for with_history, inspection in zip(sequences_with_history, inspections, strict=True):
        folder = with_history.sequence.folder
        config = scope.configs.governing(folder)
        settings, duplicate_number = config.application(parent(folder)), find_duplicate_number(scope, folder)
        submission = open_submission(
            with_history, inspection, duplicate_number, config, settings, scope.request, scope.here
        )
        yield _judged(scope, by_path[folder], submission)


def _of_study_folder(scope: Scope, entry: Target, study: FoundStudy) -> _Outcomes:
    config = scope.configs.governing(study.packages[0])
    with_history = read_study_folder(scope.studies.packages, study, entry.settings)
    submission = open_study_folder(
        with_history, config, entry.settings, scope.request, scope.here, scope.tree.source.root
    )
    submission = submission._replace(waivers=config.waivers_for(*study.names))
    if study.only:
        is_ts = is_trial_summary(study.only)
        fitting = rules_that(lambda rule: On.LONE_TS in rule.runs_on) if is_ts else (dataset.RULE.id,)
        submission = submission._replace(rules=submission.rules.intersection(fitting))
    yield _judged(scope, entry, submission)


def _judged(scope: Scope, entry: Target, submission: Submission) -> TargetResult | Skipped:
    rules = rules_for(submission)
    if submission.rules.isdisjoint(rule.id for rule in rules):
        why = f"Not judged: {scope.shown(entry.path)}, since none of the selected rules applies to it in this run."
        return Skipped(entry.path, SkipReason.NO_RULE, why, entry.findings)
    notes = tuple(note for rule in rules if rule.notes for note in rule.notes(submission))
    report, findings = judge(submission, entry.findings, scope)
    return TargetResult(entry, submission, report, findings, notes)


def judge(
    submission: Submission, known: Iterable[RuleFinding], scope: Scope
) -> tuple[SequenceReport, tuple[RuleFinding, ...]]:
    """Rules that are not selected run too: what they cannot read may keep a selected one from passing."""
    sequence, version, tree = submission.sequence, submission.version, scope.tree
    rules = submission.rules.intersection(rule.id for rule in rules_for(submission))
    assessments = (Assessment(study, submission) for study in submission.studies)
    evidence = [Evidence(assessment, *run_study_rules(assessment)) for assessment in assessments]
    raw = [*known, *(finding for each in evidence for finding in each.findings)]
    for rule in rules_for(submission):
        if rule.check and (rule.needs is Needs.NOTHING or not sequence.failure):
            raw += rule.check(submission)
    path = tree.reported(sequence.folder)
    placed = (f._replace(sequence=path, place=f.place._replace(path=tree.reported(f.place.path))) for f in raw)
    stamped = (_with_codes(finding, version) for finding in placed)
    if submission.is_study_folder:  # its section is not chosen yet
        stamped = (finding._replace(section=None) for finding in stamped)
    every = in_order(applied(stamped, rules, submission.waivers))
    findings = unsilenced(every, scope.silenced(sequence.folder))

    keys = [(None if submission.is_study_folder else s.section, s.id) for s in submission.studies]
    outcomes = Outcomes(findings, set(keys), rules)
    studies = []
    for key, each in zip(keys, evidence, strict=True):
        study, start_day, own = each.assessment.study, each.assessment.start_day, outcomes.of_study(key, each.skipped)
        studies.append(
            StudyReport(study.id, key[0] or "", study.title, start_day, own, each if scope.request.worksheet else None)
        )
    return SequenceReport(
        path=path,
        ectd_version=version.number,
        application_type=submission.application_type,
        center=submission.center,
        assumptions=submission.assumptions,
        verdict=verdict_of(findings),
        studies=tuple(studies),
        outcomes=outcomes.of_sequence(),
        rules=rules,
        silenced=len(every) - len(findings),
        is_named=scope.names(sequence.folder),
        may_be_sent=not submission.is_study_folder and may_be_sent(scope, sequence.folder),
        digests=digests_of(submission.with_history, tree.source),
        application_number=sequence.envelope.own.number.text if sequence.envelope.own else "",
        archive=submission.packaging.archive,
        hashed=len(submission.inspection.hashed.paths) if checksum.RULE.id in rules else 0,
        files=len({leaf.path for leaf in sequence.leaves if leaf.present and leaf.checksum is not None})
        + bool(version.backbone),
    ), findings


def _with_codes(finding: RuleFinding, version: EctdVersion) -> RuleFinding:
    rule = all_rules()[finding.rule]
    if version is V4:
        code = finding.v4_code or rule.v4_code
        return finding._replace(v4_code=code, fda_code=code)
    return finding._replace(v4_code=None, fda_code=rule.id if rule.is_fdas else finding.fda_code)


def inspect_files(
    source: Source, sequences_with_history: list[SequenceWithHistory], request: Request
) -> list[Inspection]:
    source.prefetch(
        leaf.path for with_history in sequences_with_history for leaf in with_history.sequence.leaves if leaf.present
    )
    beside = ThreadPoolExecutor(1)
    try:
        reading = [
            beside.submit(read_contents, source, with_history)
            for with_history in sequences_with_history
            if request.final
        ]
        if checksum.RULE.id in request.skipped_rules:
            hashes = [with_history.checksums_of_files_read for with_history in sequences_with_history]
        else:
            hashes = hash_every_file(source, sequences_with_history, request.progress)
        if not request.final:
            return [Inspection(hashed, None, {}) for hashed in hashes]
        unsound = [
            unsound_files(source, each.sequence, hashed)
            for each, hashed in zip(sequences_with_history, hashes, strict=True)
        ]
        return list(map(Inspection, hashes, (future.result() for future in reading), unsound))
    finally:
        beside.shutdown(cancel_futures=True)
