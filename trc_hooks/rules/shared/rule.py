"""Defines `Rule`, with which each rule declares itself, and `RuleFinding`, which its check yields.

A rule's module has a check function and a constant `RULE`. See "Add a rule" in docs/architecture.md.
"""

from collections.abc import Callable, Iterator, Mapping
from enum import Enum, Flag, auto
from functools import cache
from typing import Literal, NamedTuple

from trc_hooks.ectd.model import Leaf
from trc_hooks.rules import all_rules
from trc_hooks.rules.shared.assessment import Assessment, NotApplied
from trc_hooks.rules.shared.submission import Submission
from trc_hooks.settings.request import Request
from trc_hooks.support.paths import Place


class RunsOn(Flag):
    """The kinds of submission that a rule can run on."""

    SEQUENCE_WITH_STFS = auto()  # v3.2.2
    SEQUENCE_WITH_MESSAGE = auto()  # v4.0
    STUDY_FOLDER = auto()
    LONE_TS = auto()  # a ts.xpt that is named alone, which is read as a study folder of one file
    SEQUENCE = SEQUENCE_WITH_STFS | SEQUENCE_WITH_MESSAGE


class RunsWhen(Enum):
    """Says which runs perform all of a rule's checks on a sequence.

    Only such a run can tell that a waiver of the rule is unused.
    """

    ALWAYS = auto()
    ONLY_IF_FINAL = auto()  # runs on a sequence only with --final; a study folder does not wait for that
    IN_FULL_IF_FINAL = auto()  # always runs, but checks more with --final
    IN_FULL_WITH_CHECKSUMS = auto()  # always runs, but checks more with --checksums
    IN_FULL_WITH_GIT = auto()  # always runs, but checks more with a git option


class Needs(Enum):
    """Says what must be readable for a rule to give a verdict."""

    NOTHING = auto()
    BACKBONE = auto()  # index.xml or submissionunit.xml
    REGIONAL = auto()  # the backbone, and the application's type or the leaves of us-regional.xml


class Shown(Flag):
    """Says where the reports list a rule even when it passes."""

    NOWHERE = 0
    FOR_SEQUENCE = auto()
    FOR_STUDY = auto()
    IN_FLOW_CHART = auto()  # as one of the steps that FDA's flow chart takes a study through


Severity = Literal["error", "warning", "unchecked", "waived"]
MAX_SEPARATE_FINDINGS = 2  # if more files in one folder have the same fault, they share one finding
MAY_REJECT = "FDA may reject this."
# FDA's documents, which the rules cite as evidence.
TRC_TEXT = "FDA's Technical Rejection Criteria for Study Data, August 2021"
V4_CRITERIA = "FDA's Specifications for eCTD v4.0 Validation Criteria, version 1.5"
FEDERAL_REGISTER = "FDA's notice, Federal Register document 2021-18303"


def format_v4_code(criterion: str) -> str:
    """Returns FDA's full code for the three digits of a v4.0 criterion, such as "eCTD4-064" or "US-eCTD4-516"."""
    is_us_only = criterion > "500"  # FDA's own criteria begin at 501
    return f"US-eCTD4-{criterion}" if is_us_only else f"eCTD4-{criterion}"


class RejectionGround(NamedTuple):
    """One of FDA's grounds for rejecting a sequence, as the manual's coverage page lists it."""

    what: str
    v3_treatment: str = ""  # how we treat it in v3.2.2; blank if it does not exist there
    evidence: str = ""  # the source for that treatment
    v4_criteria: str = ""  # the v4.0 criteria by their three digits, such as "060 062"
    v4_treatment: str = "error"


class Explanation(NamedTuple):
    """The two texts of a finding: what is wrong, and what to do about it."""

    message: str
    fix: str


class RuleFinding(NamedTuple):
    """A problem that a rule reports. Make one with `Rule.error` or `Rule.warning`.

    `trc_hooks.Finding` is its form in the public API.
    """

    rule: str
    reason: str  # a key of the rule's `reasons`
    severity: Severity
    place: Place
    message: str
    fix: str
    study: str | None = None
    section: str | None = None
    subject: str = ""  # such as a file name; it tells similar findings apart without a line number
    blocks: frozenset[str] = frozenset()  # the ids of the rules that could not be checked because of this problem
    sequence: str | None = None
    v4_code: str | None = None
    fda_code: str | None = None  # FDA's v3.2.2 code, if the rule's id is not that code; the engine sets the final value
    is_about_absent_file: bool = False  # then the engine adds advice on git, which may be hiding the file
    waiver: str | None = None
    waived_as: Severity | None = None  # the severity that it had before it was waived

    def as_warning(self, remark: str) -> "RuleFinding":
        """Returns the finding as a warning, with a `remark` added to its message that says why it is no error."""
        return self._replace(severity="warning", message=f"{self.message} {remark}")

    def with_fda_codes(self, criterion: str, v3_code: str | None = None) -> "RuleFinding":
        """Returns a copy of the finding with FDA's codes: a v4.0 criterion such as "064", and any v3.2.2 code.

        The engine later keeps only the code for the sequence's eCTD version.
        """
        return self._replace(v4_code=format_v4_code(criterion), fda_code=v3_code)


Findings = Iterator[RuleFinding]
SectionAndStudy = tuple[str | None, str | None]  # as a finding gives them, which may lack either


class Rule(NamedTuple):
    """Declares one rule. The engine, the reports, `explain` and the manual know a rule only through this."""

    # The texts for `explain` and the manual:
    id: str  # FDA's number for the rule, or a name of our own
    title: str
    what: str  # what must be true for the rule to pass
    why: str  # why that matters
    # Each reason that a finding can have, with its meaning. Begin the meaning with "(warning) ", "(error) " or
    # "(no verdict) " if the reason's severity is not the rule's usual one.
    reasons: dict[str, str]
    fix: str  # the general advice; each finding also has its own
    more_advice: Mapping[str, str] = {}  # by reason: the advice that `explain REASON` gives instead of `fix`
    applies_to: str = "It applies to every sequence."
    severity: str = "error"  # the usual severity of its findings
    open_points: tuple[str, ...] = ()  # what we decided where FDA's texts leave room for doubt
    v4_code: str | None = None  # set it only if all of the rule's findings have the same code
    grounds: tuple[RejectionGround, ...] = ()

    # The functions that the engine calls:
    check: Callable[[Submission], Findings] | None = None  # once for each submission
    # Once for each study. It may raise NotApplied. The engine adds the study's id and section to each finding.
    check_study: Callable[[Assessment], Findings] | None = None
    notes: Callable[[Submission], Iterator[str]] | None = None  # yields sentences on what the verdict does not cover

    # When the rule runs, and how it is reported:
    runs_on: RunsOn = RunsOn.SEQUENCE
    runs_when: RunsWhen = RunsWhen.ALWAYS
    needs: Needs = Needs.BACKBONE
    shown: Shown = Shown.NOWHERE
    waivable: bool = True

    @property
    def has_fda_number(self) -> bool:
        """Returns whether the rule's id is one of FDA's numbers, such as 1734, and not a name of our own."""
        return self.id.isdigit()

    def runs_in_full(self, request: Request) -> bool:
        """Returns False if the rule leaves out some of its checks for lack of an option, such as --checksums."""
        return {
            RunsWhen.IN_FULL_IF_FINAL: request.final,
            RunsWhen.IN_FULL_WITH_CHECKSUMS: request.checksums,
            RunsWhen.IN_FULL_WITH_GIT: request.uses_git,
        }.get(self.runs_when, True)

    def error(self, reason: str, at: Place | Leaf, message: str, fix: str, subject: str = "") -> RuleFinding:
        """Returns an error of this rule, located at a place in a file or at a leaf.

        A leaf also gives the finding its section and, unless `subject` is given, its href or ID as the subject.
        """
        if isinstance(at, Place):
            return RuleFinding(self.id, reason, "error", at, message, fix, subject=subject)
        subject = subject or at.href or at.id
        return RuleFinding(
            self.id, reason, "error", at.place, message, fix, section=at.section or None, subject=subject
        )

    def warning(self, reason: str, at: Place | Leaf, message: str, fix: str, subject: str = "") -> RuleFinding:
        """Returns a warning of this rule, located at a place in a file or at a leaf, in the same way as `error`."""
        return self.error(reason, at, message, fix, subject)._replace(severity="warning")


def rules_for(submission: Submission) -> tuple[Rule, ...]:
    """Returns the rules that run on this kind of submission in this run, whether or not the user selected them."""
    if submission.is_study_folder:
        return _rules_running_on(RunsOn.STUDY_FOLDER, include_final_only=True)
    kind = RunsOn.SEQUENCE_WITH_STFS if submission.version.has_stfs else RunsOn.SEQUENCE_WITH_MESSAGE
    return _rules_running_on(kind, submission.is_final)


@cache
def _rules_running_on(kind: RunsOn, include_final_only: bool) -> tuple[Rule, ...]:
    """Returns the rules for a kind of submission, with or without those that run only in the final check."""
    return tuple(
        rule
        for rule in all_rules().values()
        if kind in rule.runs_on and (include_final_only or rule.runs_when is not RunsWhen.ONLY_IF_FINAL)
    )


def run_study_rules(assessment: Assessment) -> tuple[list[RuleFinding], dict[str, str]]:
    """Runs each rule's `check_study` on one study.

    Returns the findings, and a dict from the id of each rule that did not apply to the explanation that it gave.
    """
    findings = []
    why_skipped = {}
    for rule in rules_for(assessment.submission):
        if rule.check_study is None:
            continue
        try:
            for finding in rule.check_study(assessment):  # what it yields before it raises NotApplied is kept
                findings.append(_attach_to_study(finding, assessment))
        except NotApplied as why:
            why_skipped[rule.id] = str(why)
    return findings, why_skipped


def describe_sending_a_copy(submission: Submission) -> str:
    """Returns the clause that tells how to correct a file which lies in an earlier sequence."""
    return f"send a corrected copy in this sequence, with a {submission.version.leaf_term} that replaces the old one"


def _attach_to_study(finding: RuleFinding, assessment: Assessment) -> RuleFinding:
    """Returns the finding with its study, and keeps it from sending the user to edit a file that FDA already has."""
    study, submission = assessment.study, assessment.submission
    finding = finding._replace(study=study.id, section=study.section)
    at_fault = (file.leaf for file in study.key_files if file.leaf.path == finding.place.path)
    if finding.severity == "unchecked" or not any(map(submission.is_in_earlier_sequence, at_fault)):
        return finding
    fix = f"FDA has this file, so {describe_sending_a_copy(submission)}. {finding.fix}"
    return finding._replace(place=study.place, fix=fix)
