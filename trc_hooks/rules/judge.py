"""Runs every rule on one submission."""

from __future__ import annotations

from trc_hooks.findings import Finding, SequenceReport, StudyReport, in_order, verdict_of
from trc_hooks.request import Request
from trc_hooks.rules import backbone, checksum, fda_1306, fda_1323, fda_1789, file_name, history, stf
from trc_hooks.rules.case import Case
from trc_hooks.rules.flow import assess
from trc_hooks.rules.outcomes import Outcomes, StudyKey, ending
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
    ), findings
