"""What a run found, as the reports read it."""

from collections.abc import Iterable
from typing import Literal, NamedTuple

from trc_hooks.rules import EVERY_RULE, RULE_IDS
from trc_hooks.rules.shared.assessment import Assessment
from trc_hooks.rules.shared.rule import RuleFinding, Severity
from trc_hooks.selection.entries import Skipped

Verdict = Literal["pass", "reject", "unchecked"]
Status = Literal["failed", "unchecked", "warning", "waived", "skipped", "passed"]

SEVERITIES: tuple[Severity, ...] = ("error", "unchecked", "warning", "waived")


class Outcome(NamedTuple):
    """How one rule went for one study, or for a sequence as a whole."""

    rule: str
    status: Status
    note: str = ""
    findings: tuple[RuleFinding, ...] = ()


class Evidence(NamedTuple):
    """What the rules saw of a study, before any finding was waived or left out."""

    assessment: Assessment
    findings: list[RuleFinding]
    skipped: dict[str, str]  # why a rule did not apply


class StudyReport(NamedTuple):
    id: str
    section: str
    title: str
    start_date: str | None
    outcomes: tuple[Outcome, ...]
    evidence: Evidence | None = None  # kept only for the worksheet, since it holds the whole model


class SequenceReport(NamedTuple):
    """Of a sequence, or of a study folder."""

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
    archive: str | None = None  # the archive, or the folder outside its application, that it was read from
    application_number: str = ""
    silenced: int = 0  # warnings
    may_be_sent: bool = False  # although the settings do not say so
    is_named: bool = False  # by a PATH
    rules: frozenset[str] = frozenset()  # that were applied to it
    digests: tuple[tuple[str, str], ...] = ()  # for the worksheet: the path and SHA-256 of its archive and backbones

    @property
    def is_study_folder(self) -> bool:
        return not self.ectd_version


class Report(NamedTuple):
    root: str  # the repository's, else the current folder
    sequences: tuple[SequenceReport, ...] = ()
    findings: tuple[RuleFinding, ...] = ()
    notes: tuple[str, ...] = ()
    not_judged: tuple[Skipped, ...] = ()
    judged: str = "the files on disk"
    strict: bool = False
    rules: frozenset[str] = EVERY_RULE
    checksums: bool = False
    final: bool = False
    verbose: bool = False
    silenced: int = 0  # warnings
    adoption: tuple[str, ...] = ()  # those of the notes which say that FDA may already have what fails
    final_options: tuple[str, ...] = ()  # for the command that the closing line advises

    @property
    def verdict(self) -> Verdict:
        """Folded from the one list: what was judged, and what was not."""
        verdicts = {each.verdict for each in self.sequences} | {verdict_of(each.findings) for each in self.not_judged}
        return "reject" if "reject" in verdicts else "unchecked" if "unchecked" in verdicts else "pass"

    @property
    def exit_code(self) -> int:
        if self.verdict == "reject" or (self.strict and self.total("warning")):
            return 1
        return 2 if self.verdict == "unchecked" else 0

    def total(self, severity: Severity) -> int:
        return sum(finding.severity == severity for finding in self.findings)


def verdict_of(findings: Iterable[RuleFinding]) -> Verdict:
    severities = {finding.severity for finding in findings}
    return "reject" if "error" in severities else "unchecked" if "unchecked" in severities else "pass"


def in_order(findings: Iterable[RuleFinding]) -> tuple[RuleFinding, ...]:
    def key(finding: RuleFinding) -> tuple[object, ...]:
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
