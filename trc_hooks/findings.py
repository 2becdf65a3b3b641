"""What a run found: the types that rules fill and reports read."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Literal, NamedTuple

from trc_hooks.errors import Unreadable
from trc_hooks.request import RULE_IDS

Severity = Literal["error", "warning", "unchecked", "waived"]
Verdict = Literal["pass", "reject", "unchecked"]
Status = Literal["failed", "unchecked", "warning", "waived", "skipped", "passed"]

EVERY_RULE = frozenset(RULE_IDS)
SEVERITIES: tuple[Severity, ...] = ("error", "unchecked", "warning", "waived")


class Place(NamedTuple):
    path: str
    line: int | None = None


class Finding(NamedTuple):
    rule: str
    reason: str
    severity: Severity
    place: Place
    message: str
    fix: str
    study: str | None = None
    section: str | None = None
    subject: str = ""  # tells like findings apart without a line number
    blocks: frozenset[str] = frozenset()  # rules that could not be checked because of this
    sequence: str | None = None
    v4_code: str | None = None
    waiver: str | None = None


class Outcome(NamedTuple):
    """How one rule went for one study, or for a sequence as a whole."""

    rule: str
    status: Status
    note: str = ""
    findings: tuple[Finding, ...] = ()


class Answer(NamedTuple):
    question: str
    answer: str
    evidence: str = ""
    failed: bool = False


class Part(NamedTuple):
    """One of the self-check worksheet's five sections."""

    title: str
    answers: tuple[Answer, ...]


class StudyReport(NamedTuple):
    id: str
    section: str
    title: str
    start_date: str | None
    outcomes: tuple[Outcome, ...]
    ending: str = ""  # the step at which the study failed or left the checks, and why
    worksheet: tuple[Part, ...] = ()


class SequenceReport(NamedTuple):
    path: str
    ectd_version: str
    application_type: str
    center: str
    assumptions: tuple[str, ...]
    verdict: Verdict
    studies: tuple[StudyReport, ...]
    outcomes: tuple[Outcome, ...]
    hashed: int = 0  # files that were compared with their checksums
    files: int = 0  # that have one


class Report(NamedTuple):
    root: str  # the repository's, else the current folder
    sequences: tuple[SequenceReport, ...] = ()
    findings: tuple[Finding, ...] = ()
    notes: tuple[str, ...] = ()
    judged: str = "the files on disk"
    strict: bool = False
    rules: frozenset[str] = EVERY_RULE

    @property
    def verdict(self) -> Verdict:
        return verdict_of(self.findings)

    @property
    def exit_code(self) -> int:
        if self.verdict == "reject" or (self.strict and self.total("warning")):
            return 1
        return 2 if self.verdict == "unchecked" else 0

    def total(self, severity: Severity) -> int:
        return sum(finding.severity == severity for finding in self.findings)


def verdict_of(findings: Iterable[Finding]) -> Verdict:
    severities = {finding.severity for finding in findings}
    return "reject" if "error" in severities else "unchecked" if "unchecked" in severities else "pass"


def in_order(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    def key(finding: Finding) -> tuple[object, ...]:
        return (
            finding.section or "",
            finding.study or "",
            SEVERITIES.index(finding.severity),
            RULE_IDS.index(finding.rule),
            finding.place.path,
            finding.place.line or 0,
            finding.message,
        )

    return tuple(sorted(dict.fromkeys(findings), key=key))


def unavailable(place: Place, name: str, problem: Unreadable, blocks: Iterable[str]) -> Finding:
    message = f"{name} {problem.cause}."
    return Finding(
        "unavailable", problem.reason, "unchecked", place, message, problem.fix, subject=name, blocks=frozenset(blocks)
    )


def unfinished(path: str, reason: str, message: str, fix: str) -> Finding:
    """The run itself stopped short."""
    return Finding("unavailable", reason, "unchecked", Place(path), message, fix, blocks=EVERY_RULE)


def crashed(path: str, error: Exception) -> Finding:
    if isinstance(error, MemoryError):
        return unfinished(path, "past-limit", "The check ran out of memory.", "Check again with more memory.")
    return unfinished(
        path,
        "internal-error",
        f"The check stopped on an unexpected {type(error).__name__}: {error}",
        "This is a fault in trc-hooks, not a verdict. Run again with TRC_HOOKS_DEBUG=1 and report the output.",
    )
