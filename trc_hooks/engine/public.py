"""Defines the result that the public API returns. The JSON report holds the same fields."""

from dataclasses import dataclass, field
from typing import Literal

from trc_hooks.engine.report import Report, SequenceReport, Verdict
from trc_hooks.rules.shared.rule import RuleFinding, Severity
from trc_hooks.support.paths import absolute, relative


@dataclass(frozen=True, kw_only=True)
class Finding:
    """One problem that a rule found. `path` and `line` say where to fix it."""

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
    """A study in a sequence that was judged."""

    id: str
    section: str
    start_date: str | None


@dataclass(frozen=True, kw_only=True)
class History:
    """How many of a sequence's earlier sequences were read, and the numbers of those that were not."""

    read: int = 0
    not_read: tuple[str, ...] = ()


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
    history: History = field(default_factory=History)


@dataclass(frozen=True, kw_only=True)
class StudyFolder:
    """A folder of a study's datasets that was judged, and that is in no sequence."""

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
    """The verdict and findings of a check. Paths use `/` and are relative to the current folder."""

    verdict: Verdict
    exit_code: int
    sequences: tuple[Sequence, ...]
    findings: tuple[Finding, ...]
    notes: tuple[str, ...]
    study_folders: tuple[StudyFolder, ...] = ()
    not_judged: tuple[NotJudged, ...] = ()


def to_public_result(report: Report) -> Result:
    """Converts the internal report to the public result, with paths relative to the current folder."""
    current_folder = absolute(".")
    sequences = [sequence for sequence in report.sequences if not sequence.is_study_folder]
    folders = [folder for folder in report.sequences if folder.is_study_folder]
    folder_paths = {folder.path for folder in folders}
    findings = (f._replace(sequence=None) if f.sequence in folder_paths else f for f in report.findings)
    return Result(
        verdict=report.verdict,
        exit_code=report.exit_code,
        sequences=tuple(_to_public_sequence(sequence, current_folder) for sequence in sequences),
        findings=tuple(_to_public_finding(finding, current_folder) for finding in findings),
        notes=report.notes,
        study_folders=tuple(_to_public_study_folder(folder, current_folder) for folder in folders),
        not_judged=tuple(
            NotJudged(
                path=relative(entry.path, current_folder),
                outcome="unchecked" if entry.is_unchecked else "set-aside",
                reason=entry.reported_reason,
                message=entry.message,
            )
            for entry in report.not_judged
        ),
    )


def _to_public_study_folder(folder: SequenceReport, current_folder: str) -> StudyFolder:
    study = folder.studies[0]
    return StudyFolder(
        path=relative(folder.path, current_folder),
        id=study.id,
        start_date=study.start_date,
        verdict=folder.verdict,
        assumptions=folder.assumptions,
    )


def _to_public_sequence(sequence: SequenceReport, current_folder: str) -> Sequence:
    return Sequence(
        path=relative(sequence.path, current_folder),
        ectd_version=sequence.ectd_version,
        application_type=sequence.application_type,
        center=sequence.center,
        verdict=sequence.verdict,
        assumptions=sequence.assumptions,
        studies=tuple(
            Study(id=study.id, section=study.section, start_date=study.start_date) for study in sequence.studies
        ),
        history=History(read=sequence.earlier_read_count, not_read=sequence.earlier_not_read),
    )


def _to_public_finding(finding: RuleFinding, current_folder: str) -> Finding:
    return Finding(
        rule=finding.rule,
        reason=finding.reason,
        severity=finding.severity,
        sequence=None if finding.sequence is None else relative(finding.sequence, current_folder),
        study=finding.study,
        section=finding.section,
        path=relative(finding.place.path, current_folder),
        line=finding.place.line,
        message=finding.message,
        fix=finding.fix,
        v4_code=finding.v4_code,
        waiver=finding.waiver,
        fda_code=finding.fda_code,
    )
