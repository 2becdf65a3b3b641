"""Defines the internal report of a run, from which every output format is rendered."""

from collections.abc import Iterable
from typing import Literal, NamedTuple

from trc_hooks.rules import EVERY_RULE, RULE_IDS
from trc_hooks.rules.shared.assessment import Assessment
from trc_hooks.rules.shared.rule import RuleFinding, Severity
from trc_hooks.selection.entries import Skipped

Verdict = Literal["pass", "reject", "unchecked"]
Status = Literal["failed", "unchecked", "warning", "waived", "skipped", "passed"]

SEVERITIES: tuple[Severity, ...] = ("error", "unchecked", "warning", "waived")  # the worst comes first


class Outcome(NamedTuple):
    """How one rule went for one study, or for a sequence as a whole."""

    rule: str
    status: Status
    note: str = ""  # why the rule was skipped
    findings: tuple[RuleFinding, ...] = ()


class Evidence(NamedTuple):
    """What the rules saw of a study, before any finding was waived or left out."""

    assessment: Assessment
    findings: list[RuleFinding]
    skip_reasons: dict[str, str]  # for each rule that did not apply, the reason


class StudyReport(NamedTuple):
    """One study of a sequence, with the outcome of each rule for it."""

    id: str
    section: str
    title: str
    start_date: str | None
    outcomes: tuple[Outcome, ...]
    evidence: Evidence | None = None  # kept only for the worksheet, since it holds the whole model


class SequenceReport(NamedTuple):
    """The verdict on one sequence or study folder, with what the reports say about it."""

    path: str
    ectd_version: str  # empty for a study folder
    application_type: str
    center: str
    assumptions: tuple[str, ...]
    verdict: Verdict
    studies: tuple[StudyReport, ...]
    outcomes: tuple[Outcome, ...]
    hashed_file_count: int = 0  # how many files were compared with their checksums
    files_with_checksum_count: int = 0  # how many files have a checksum
    archive: str | None = None  # the archive, or the folder outside its application, that it was read from
    application_number: str = ""
    depends_on_center: bool = False  # CDER was assumed, and CBER would give another verdict
    is_judged_alone: bool = False  # it is not its application's first sequence, but no earlier one was seen
    earlier_read_count: int = 0  # how many earlier sequences of its application were read
    earlier_not_read: tuple[str, ...] = ()  # the numbers of those that were not
    ignored_warning_count: int = 0  # how many warnings were ignored
    may_already_be_submitted: bool = False  # FDA may already have it, although the settings do not say so
    is_named_by_a_path: bool = False  # a PATH is this folder, or lies in it
    rules: frozenset[str] = frozenset()  # the ids of the rules that were applied to it
    digests: tuple[tuple[str, str], ...] = ()  # for the worksheet: the path and SHA-256 of its archive and backbones

    @property
    def is_study_folder(self) -> bool:
        return not self.ectd_version


class Report(NamedTuple):
    """Everything that a run found, with the options that the output formats need to know."""

    root: str  # the root of the repository, or else the current folder
    sequences: tuple[SequenceReport, ...] = ()
    findings: tuple[RuleFinding, ...] = ()
    notes: tuple[str, ...] = ()
    not_judged: tuple[Skipped, ...] = ()
    source_description: str = "the files on disk"  # which version of the files was checked
    strict: bool = False
    rules: frozenset[str] = EVERY_RULE
    checksums: bool = False
    final: bool = False
    verbose: bool = False
    ignored_warning_count: int = 0  # how many warnings were ignored
    mark_as_sent_notes: tuple[str, ...] = ()  # those of the notes which say that FDA may already have what fails
    final_check_options: tuple[str, ...] = ()  # for the command that the closing line advises

    @property
    def verdict(self) -> Verdict:
        """Returns the worst verdict among everything that was judged or skipped."""
        verdicts = {sequence.verdict for sequence in self.sequences}
        verdicts.update(decide_verdict(entry.findings) for entry in self.not_judged)
        if "reject" in verdicts:
            return "reject"
        return "unchecked" if "unchecked" in verdicts else "pass"

    @property
    def exit_code(self) -> int:
        """Returns 1 for a rejection or a warning under --strict, 2 if something is unchecked, and otherwise 0."""
        if self.verdict == "reject" or (self.strict and self.count_findings("warning")):
            return 1
        return 2 if self.verdict == "unchecked" else 0

    def count_findings(self, severity: Severity) -> int:
        """Returns how many findings have this severity."""
        return sum(finding.severity == severity for finding in self.findings)


def decide_verdict(findings: Iterable[RuleFinding]) -> Verdict:
    """Returns "reject" if any finding is an error, else "unchecked" if any is unchecked, and otherwise "pass"."""
    severities = {finding.severity for finding in findings}
    if "error" in severities:
        return "reject"
    return "unchecked" if "unchecked" in severities else "pass"


def sort_findings(findings: Iterable[RuleFinding]) -> tuple[RuleFinding, ...]:
    """Returns the findings without duplicates, sorted by section, study, severity, rule and place."""

    def sort_key(finding: RuleFinding) -> tuple[object, ...]:
        return (
            finding.section or "",
            finding.study or "",
            SEVERITIES.index(finding.severity),
            RULE_IDS.index(finding.rule),
            finding.place.path,
            finding.place.line or 0,
            finding.message,
        )

    return tuple(sorted(dict.fromkeys(findings), key=sort_key))
