"""The public form of a report. The JSON report holds the same fields."""

from dataclasses import dataclass
from typing import Literal

from trc_hooks.engine.report import Report, SequenceReport, Verdict
from trc_hooks.rules.shared.rule import RuleFinding, Severity
from trc_hooks.support.paths import absolute, relative


@dataclass(frozen=True, kw_only=True)
class Finding:
    """One problem. `path` and `line` are where to mend it."""

    rule: str
    reason: str
    severity: Severity
    sequence: str | None
    study: str | None
    section: str | None
    path: str
    line: int | None
    message: str
    fix: str
    v4_code: str | None
    waiver: str | None
    fda_code: str | None = None


@dataclass(frozen=True, kw_only=True)
class Study:
    id: str
    section: str
    start_date: str | None


@dataclass(frozen=True, kw_only=True)
class Sequence:
    """A sequence that was judged."""

    path: str
    ectd_version: str
    application_type: str
    center: str
    verdict: Verdict
    assumptions: tuple[str, ...]
    studies: tuple[Study, ...]


@dataclass(frozen=True, kw_only=True)
class StudyFolder:
    """Datasets in no sequence that were judged."""

    path: str
    id: str
    start_date: str | None
    verdict: Verdict
    assumptions: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class NotJudged:
    """A sequence, a study folder or a named path that the rules did not read."""

    path: str
    outcome: Literal["set-aside", "unchecked"]
    reason: str
    message: str


@dataclass(frozen=True, kw_only=True)
class Result:
    """Paths use `/` and are relative to the current folder."""

    verdict: Verdict
    exit_code: int
    sequences: tuple[Sequence, ...]
    findings: tuple[Finding, ...]
    notes: tuple[str, ...]
    study_folders: tuple[StudyFolder, ...] = ()
    not_judged: tuple[NotJudged, ...] = ()


def published(report: Report) -> Result:
    here = absolute(".")
    folders = {each.path for each in report.sequences if each.is_study_folder}
    findings = (f._replace(sequence=None) if f.sequence in folders else f for f in report.findings)
    return Result(
        verdict=report.verdict,
        exit_code=report.exit_code,
        sequences=tuple(_sequence(sequence, here) for sequence in report.sequences if not sequence.is_study_folder),
        findings=tuple(_finding(finding, here) for finding in findings),
        notes=report.notes,
        study_folders=tuple(_study_folder(each, here) for each in report.sequences if each.is_study_folder),
        not_judged=tuple(
            NotJudged(
                path=relative(entry.path, here),
                outcome="unchecked" if entry.is_unchecked else "set-aside",
                reason=entry.reported_reason,
                message=entry.message,
            )
            for entry in report.not_judged
        ),
    )


def _study_folder(folder: SequenceReport, here: str) -> StudyFolder:
    path, study = relative(folder.path, here), folder.studies[0]
    return StudyFolder(
        path=path, id=study.id, start_date=study.start_date, verdict=folder.verdict, assumptions=folder.assumptions
    )


def _sequence(sequence: SequenceReport, here: str) -> Sequence:
    return Sequence(
        path=relative(sequence.path, here),
        ectd_version=sequence.ectd_version,
        application_type=sequence.application_type,
        center=sequence.center,
        verdict=sequence.verdict,
        assumptions=sequence.assumptions,
        studies=tuple(Study(id=s.id, section=s.section, start_date=s.start_date) for s in sequence.studies),
    )


def _finding(finding: RuleFinding, here: str) -> Finding:
    return Finding(
        rule=finding.rule,
        reason=finding.reason,
        severity=finding.severity,
        sequence=None if finding.sequence is None else relative(finding.sequence, here),
        study=finding.study,
        section=finding.section,
        path=relative(finding.place.path, here),
        line=finding.place.line,
        message=finding.message,
        fix=finding.fix,
        v4_code=finding.v4_code,
        waiver=finding.waiver,
        fda_code=finding.fda_code,
    )
