"""Reads each sequence and study folder that was selected, and runs every rule on it."""

import os
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import groupby
from typing import NamedTuple

from trc_hooks.ectd.checksums.every_file import hash_every_file
from trc_hooks.ectd.checksums.fingerprints import collect_fingerprints
from trc_hooks.ectd.contents.final_check import find_unsendable_files, read_contents
from trc_hooks.ectd.model import CurrentStudy
from trc_hooks.ectd.reading.application import prefetch_sequences
from trc_hooks.ectd.reading.history import read_with_history
from trc_hooks.ectd.stages import Inspection, SequenceWithHistory, inspection_without_checksums
from trc_hooks.ectd.study_folders.discovery import FoundStudy
from trc_hooks.ectd.study_folders.reader import read_study_folder
from trc_hooks.ectd.vocabulary.versions import V4
from trc_hooks.engine.advice import advise_on_absent_files, may_have_been_submitted, mention_assumed_center
from trc_hooks.engine.outcomes import Outcomes
from trc_hooks.engine.report import Evidence, SequenceReport, StudyReport, decide_verdict, sort_findings
from trc_hooks.engine.waivers import apply_waivers, is_ignored_warning
from trc_hooks.rules import all_rules, checksum, dataset, history, rule_ids_where
from trc_hooks.rules.shared.assessment import Assessment
from trc_hooks.rules.shared.findings import crash_finding
from trc_hooks.rules.shared.rule import Needs, RuleFinding, RunsOn, rules_for, run_study_rules
from trc_hooks.rules.shared.submission import Submission, build_study_folder_submission, build_submission
from trc_hooks.selection.entries import Skipped, SkipReason, Target, skip_for_finding, skip_other_region
from trc_hooks.selection.scope import Scope
from trc_hooks.selection.trees import CheckedTree
from trc_hooks.settings.request import Request
from trc_hooks.sources.base import Source
from trc_hooks.support.errors import UsageError
from trc_hooks.support.file_names import is_trial_summary
from trc_hooks.support.paths import parent


class TargetResult(NamedTuple):
    """A sequence or study folder that was judged: what was read of it, and what the rules found."""

    target: Target
    submission: Submission
    report: SequenceReport
    findings: tuple[RuleFinding, ...]
    notes: tuple[str, ...]


_Results = Iterator[TargetResult | Skipped]


def judge_targets(scope: Scope, targets: list[Target]) -> _Results:
    """Reads and judges the targets. Yields one result for each, or a Skipped if it could not be judged after all."""
    sequences = [target for target in targets if target.study is None]
    if scope.request.final:
        scope.tree.source.set_sequences_to_be_sent({target.path for target in sequences})
    prefetch_sequences(scope.finder, (target.path for target in sequences))
    for application, group in groupby(sequences, lambda target: parent(target.path)):
        application_targets = list(group)
        yield from _catch_crash(_judge_application(scope, application_targets), application, application_targets)
    for target in targets:
        if target.study:
            yield from _catch_crash(_judge_study_folder(scope, target, target.study), target.path, [target])


def _catch_crash(results: _Results, folder: str, targets: list[Target]) -> _Results:
    """Yields the `results`, and after an unexpected exception an unchecked entry for each target that has none yet.

    A crash in one application or study `folder` thus does not keep the others from being judged.
    """
    pending = dict.fromkeys(target.path for target in targets)
    try:
        for result in results:
            del pending[result.path if isinstance(result, Skipped) else result.target.path]
            yield result
    except UsageError:
        raise
    except Exception as error:
        if os.environ.get("TRC_HOOKS_DEBUG"):
            raise
        yield from (skip_for_finding(path, crash_finding(folder, error)) for path in pending)


def _judge_application(scope: Scope, targets: list[Target]) -> _Results:
    """Reads the target sequences of one application with their history, and yields the result for each."""
    by_path = {target.path: target for target in targets}
    sequences = []
    for sequence_with_history in read_with_history(scope.finder, list(by_path)):
        folder = sequence_with_history.sequence.folder
        if region := sequence_with_history.sequence.other_region:
            yield skip_other_region(folder, scope.display_path(folder), region)
        else:
            sequences.append(sequence_with_history)
    if scope.request.checksums:
        inspections = _inspect_files(scope.tree.source, sequences, scope.request)
    else:
        inspections = list(map(inspection_without_checksums, sequences))
    for sequence_with_history, inspection in zip(sequences, inspections, strict=True):
        folder = sequence_with_history.sequence.folder
        config = scope.configs.config_for(folder)
        settings = config.application_settings(parent(folder))
        submission = build_submission(
            sequence_with_history,
            inspection,
            duplicate_number=scope.find_duplicate_number(folder),
            is_submitted=scope.is_submitted(folder),
            config=config,
            settings=settings,
            request=scope.request,
            here=scope.current_folder,
        )
        yield _judge_or_skip(scope, by_path[folder], submission)


def _inspect_files(source: Source, sequences: list[SequenceWithHistory], request: Request) -> list[Inspection]:
    """Returns an inspection of each sequence for a run with --checksums, which hashes every file.

    The final check also reads the files' contents, on a second thread, and finds the files that cannot be sent.
    """
    source.prefetch(leaf.path for item in sequences for leaf in item.sequence.leaves if leaf.has_file)
    background = ThreadPoolExecutor(1)
    try:
        contents = [background.submit(read_contents, source, item) for item in sequences] if request.final else []
        if checksum.RULE.id in request.skipped_rules:
            checksums = [item.checksums_of_files_read for item in sequences]
        else:
            checksums = hash_every_file(source, sequences, request.progress)
        if not request.final:
            return [Inspection(results, contents=None, unsendable_files=None) for results in checksums]
        unsendable = [
            find_unsendable_files(source, item.sequence, results)
            for item, results in zip(sequences, checksums, strict=True)
        ]
        return list(map(Inspection, checksums, (future.result() for future in contents), unsendable))
    finally:
        background.shutdown(cancel_futures=True)


def _judge_study_folder(scope: Scope, target: Target, study: FoundStudy) -> _Results:
    """Reads a study folder and yields its one result. A single dataset gets only the rules that can judge it alone."""
    config = scope.configs.config_for(study.packages[0])
    as_sequence = read_study_folder(scope.study_finder.packages, study, target.settings)
    submission = build_study_folder_submission(
        as_sequence, config, target.settings, scope.request, scope.current_folder
    )
    submission = submission._replace(waivers=config.waivers_for(*study.waiver_paths))
    if study.single_dataset:
        is_ts = is_trial_summary(study.single_dataset)
        rule_ids = rule_ids_where(lambda rule: RunsOn.LONE_TS in rule.runs_on) if is_ts else (dataset.RULE.id,)
        submission = submission._replace(selected_rules=submission.selected_rules.intersection(rule_ids))
    yield _judge_or_skip(scope, target, submission)


def _judge_or_skip(scope: Scope, target: Target, submission: Submission) -> TargetResult | Skipped:
    """Returns the result of judging a target that has been read, or a Skipped if no selected rule applies to it."""
    rules = rules_for(submission)
    if submission.selected_rules.isdisjoint(rule.id for rule in rules):
        shown = scope.display_path(target.path)
        message = f"Not judged: {shown}, since none of the selected rules applies to it in this run."
        return Skipped(target.path, SkipReason.NO_RULE, message, target.findings)
    notes = tuple(note for rule in rules if rule.notes for note in rule.notes(submission))
    report, findings = judge(submission, target.findings, scope)
    return TargetResult(target=target, submission=submission, report=report, findings=findings, notes=notes)


def judge(
    submission: Submission, selection_findings: Iterable[RuleFinding], scope: Scope
) -> tuple[SequenceReport, tuple[RuleFinding, ...]]:
    """Runs the rules on a sequence or study folder, applies the waivers, and returns its report and its findings.

    `selection_findings` were made while the target was selected, and are treated like those of the rules.
    """
    sequence = submission.sequence
    selected_rules = submission.selected_rules.intersection(rule.id for rule in rules_for(submission))
    evidence, rule_findings = _run_rules(submission)
    rule_findings, depends_on_center = _compare_with_cber(submission, rule_findings, selected_rules)
    raw_findings = [*selection_findings, *advise_on_absent_files(rule_findings, scope, sequence.folder)]

    path = scope.tree.path_in_report(sequence.folder)
    completed = (_complete_finding(finding, submission, path, scope.tree) for finding in raw_findings)
    all_findings = sort_findings(apply_waivers(completed, selected_rules, submission.waivers))
    ignored = scope.ignored_warnings(sequence.folder)
    findings = tuple(finding for finding in all_findings if not is_ignored_warning(finding, ignored))

    outcomes = Outcomes(findings, {_key_in_findings(study, submission) for study in submission.studies}, selected_rules)
    studies = tuple(_build_study_report(each, outcomes, keep_evidence=scope.request.worksheet) for each in evidence)
    application = sequence.envelope.primary_application
    hashed_paths = submission.inspection.checksums.hashed_paths
    report = SequenceReport(
        path=path,
        ectd_version=submission.version.number,
        application_type=submission.application_type,
        center=submission.center,
        assumptions=submission.assumptions,
        verdict=decide_verdict(findings),
        studies=studies,
        outcomes=outcomes.for_sequence(),
        rules=selected_rules,
        ignored_warning_count=len(all_findings) - len(findings),
        is_named_by_a_path=scope.has_path_inside(sequence.folder),
        may_already_be_submitted=not submission.is_study_folder and may_have_been_submitted(scope, sequence.folder),
        digests=collect_fingerprints(submission.with_history, scope.tree.source),
        application_number=application.number.text if application else "",
        archive=submission.packaging.archive,
        depends_on_center=depends_on_center,
        is_judged_alone=history.is_judged_alone(submission),
        earlier_read_count=submission.earlier.read_count,
        earlier_not_read=submission.lifecycle.sequences_not_read,
        hashed_file_count=len(hashed_paths) if checksum.RULE.id in selected_rules else 0,
        files_with_checksum_count=_count_files_with_checksums(submission),
    )
    return report, findings


def _compare_with_cber(
    submission: Submission, findings: list[RuleFinding], selected_rules: frozenset[str]
) -> tuple[list[RuleFinding], bool]:
    """Runs the rules again for CBER, if the submission does not pass and CDER was only assumed.

    Returns the findings, with a remark on each error that CBER would not give, and whether its verdict would differ.
    """
    if submission.center_source is not None or decide_verdict(findings) == "pass":
        return findings, False
    _, for_cber = _run_rules(submission._replace(center="cber"))
    cder_verdict = decide_verdict(apply_waivers(findings, selected_rules, submission.waivers))
    cber_verdict = decide_verdict(apply_waivers(for_cber, selected_rules, submission.waivers))
    return mention_assumed_center(findings, for_cber), cder_verdict != cber_verdict


def _key_in_findings(study: CurrentStudy, submission: Submission) -> tuple[str | None, str]:
    """Returns the section and id by which findings name the study. Those of a study folder give no section."""
    return None if submission.is_study_folder else study.section, study.id


def _build_study_report(evidence: Evidence, outcomes: Outcomes, *, keep_evidence: bool) -> StudyReport:
    """Returns what the reports say of one study."""
    assessment = evidence.assessment
    section, study_id = _key_in_findings(assessment.study, assessment.submission)
    return StudyReport(
        id=study_id,
        section=section or "",
        title=assessment.study.title,
        start_date=assessment.start_date,
        outcomes=outcomes.for_study((section, study_id), evidence.skip_reasons),
        evidence=evidence if keep_evidence else None,
    )


def _run_rules(submission: Submission) -> tuple[list[Evidence], list[RuleFinding]]:
    """Returns what the rules saw of each study, and all their findings.

    Rules that are not selected run too, since what they cannot read may keep a selected one from passing.
    """
    assessments = (Assessment(study, submission) for study in submission.studies)
    evidence = [Evidence(assessment, *run_study_rules(assessment)) for assessment in assessments]
    findings = [finding for study in evidence for finding in study.findings]
    for rule in rules_for(submission):
        if rule.check and (rule.needs is Needs.NOTHING or not submission.sequence.backbone_failure):
            findings += rule.check(submission)
    return evidence, findings


def _complete_finding(finding: RuleFinding, submission: Submission, sequence: str, tree: CheckedTree) -> RuleFinding:
    """Returns the finding with its sequence, the path that reports show, and FDA's code for this eCTD version."""
    rule = all_rules()[finding.rule]
    if submission.version is V4:
        v4_code = fda_code = finding.v4_code or rule.v4_code
        is_an_edit = finding.place.path == submission.sequence.backbone and finding.severity != "unchecked"
        if is_an_edit and not rule.check_study and "publish" not in finding.fix.lower():
            # An edit by hand would leave sha256.txt wrong, which is an error in v4.0.
            finding = finding._replace(fix=f"{finding.fix} Then publish the unit again.")
    else:
        v4_code = None
        fda_code = rule.id if rule.has_fda_number else finding.fda_code
    return finding._replace(
        sequence=sequence,
        place=finding.place._replace(path=tree.path_in_report(finding.place.path)),
        section=None if submission.is_study_folder else finding.section,  # a study folder's is not chosen yet
        v4_code=v4_code,
        fda_code=fda_code,
    )


def _count_files_with_checksums(submission: Submission) -> int:
    """Returns how many existing files have a checksum in the submission, counting the backbone as one."""
    paths = {leaf.path for leaf in submission.sequence.leaves if leaf.has_file and leaf.checksum is not None}
    return len(paths) + (1 if submission.version.backbone_name else 0)
