"""Runs every rule on one submission."""

from __future__ import annotations

from collections.abc import Iterator

from trc_hooks.findings import Finding, SequenceReport, StudyReport, in_order, verdict_of
from trc_hooks.paths import in_words
from trc_hooks.request import Request
from trc_hooks.rules import backbone, checksum, fda_1306, fda_1323, fda_1789, file_name, history, stf
from trc_hooks.rules.case import Case
from trc_hooks.rules.flow import assess
from trc_hooks.rules.outcomes import Outcomes, StudyKey, ending
from trc_hooks.rules.scope import STUDY_DATA_RULES, cut_off
from trc_hooks.rules.waivers import applied

_SEQUENCE_RULES = (backbone, stf, fda_1789, fda_1323, fda_1306, file_name, checksum, history)


def judge(case: Case, request: Request) -> tuple[SequenceReport, tuple[Finding, ...]]:
    sequence, dialect = case.sequence, case.dialect
    rules = request.rules - dialect.lacks
    assessments = [assess(study, case) for study in case.submission.studies]
    raw = [*case.submission.defects, *(finding for assessment in assessments for finding in assessment.findings)]
    if sequence.failure is None:
        raw += (finding for rule in _SEQUENCE_RULES for finding in rule.check(case))
    stamped = (f._replace(sequence=sequence.folder, v4_code=dialect.rule_codes.get(f.rule)) for f in raw)
    findings = in_order(applied(stamped, rules, case.waivers))

    keys: set[StudyKey] = {(study.section, study.id) for study in case.submission.studies}
    outcomes = Outcomes(findings, keys, rules)
    studies = []
    for assessment in assessments:
        study = assessment.study
        own = outcomes.of_study((study.section, study.id), assessment.skipped)
        report = StudyReport(study.id, study.section, study.title, assessment.start_day, own)
        if request.worksheet:
            from trc_hooks.rules.worksheet import worksheet

            report = report._replace(ending=ending(own), worksheet=worksheet(assessment, case))
        studies.append(report)
    return SequenceReport(
        path=sequence.folder,
        ectd_version=dialect.version,
        application_type=case.application_type,
        center=case.center,
        assumptions=case.assumptions,
        verdict=verdict_of(findings),
        studies=tuple(studies),
        outcomes=outcomes.of_sequence(),
        hashed=len(case.submission.hashed) if "checksum" in rules else 0,
        files=len({leaf.path for leaf in sequence.leaves if leaf.present and leaf.checksum is not None}) + 1,
    ), findings


def limits(case: Case, here: str) -> Iterator[str]:
    """Notes on what the verdict does not cover."""
    for folder in case.submission.unread_history:
        yield f"{in_words(folder, here)} could not be read, so its changes to studies are not known. Check it first."
    if case.rules.isdisjoint(STUDY_DATA_RULES):
        return
    for finding in fda_1789.check(case):
        section = finding.section or ""
        may_trigger = section.startswith("4") or finding.subject.lower().endswith(".xpt")
        if may_trigger and case.sets_aside(finding) and cut_off(case, section):
            where = f"section {finding.section} of {in_words(case.sequence.folder, here)}"
            yield f"Files in {where} are in no study, so 1734, 1735 and 1736 did not see them. Add them to an STF."
