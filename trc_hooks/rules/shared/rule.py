"""What a rule declares about itself, and the findings that it gives."""

from collections.abc import Callable, Iterator
from enum import Enum, Flag, auto
from functools import cache
from typing import Literal, NamedTuple

from trc_hooks.ectd.model import Leaf
from trc_hooks.rules import all_rules
from trc_hooks.rules.shared.assessment import Assessment, NotApplied
from trc_hooks.rules.shared.submission import Submission
from trc_hooks.settings.request import Request
from trc_hooks.support.paths import Place


class On(Flag):
    """What a rule is given to judge."""

    SEQUENCE_WITH_STFS = auto()  # v3.2.2
    SEQUENCE_WITH_MESSAGE = auto()  # v4.0
    STUDY_FOLDER = auto()
    LONE_TS = auto()  # a ts.xpt that is named alone, which is read as a study folder of one file
    SEQUENCE = SEQUENCE_WITH_STFS | SEQUENCE_WITH_MESSAGE


class When(Enum):
    """Which runs take a sequence through all of a rule. Only those can tell that a waiver of it is unused."""

    ALWAYS = auto()
    ONLY_IF_FINAL = auto()  # a study folder does not wait for --final
    IN_FULL_IF_FINAL = auto()
    IN_FULL_WITH_CHECKSUMS = auto()
    IN_FULL_WITH_GIT = auto()


class Needs(Enum):
    """What must be readable for a rule to give a verdict."""

    NOTHING = auto()
    BACKBONE = auto()
    REGIONAL = auto()  # the backbone, and the application's type or the leaves of us-regional.xml


class Shown(Flag):
    """Where reports list a rule even when it passes."""

    NOWHERE = 0
    FOR_SEQUENCE = auto()
    FOR_STUDY = auto()
    IN_FLOW_CHART = auto()  # as one of the steps that FDA's flow chart takes a study through


Severity = Literal["error", "warning", "unchecked", "waived"]
MOST_SAID_APART = 2  # what is true of more files in one folder is said once
MAY_REJECT = "FDA may reject this."
TRC_TEXT = "FDA's Technical Rejection Criteria for Study Data, August 2021"
V4_CRITERIA = "FDA's Specifications for eCTD v4.0 Validation Criteria, version 1.5"
FEDERAL_REGISTER = "FDA's notice, Federal Register document 2021-18303"


def v4_code(criterion: str) -> str:
    """As FDA spells it: its own criteria begin at 501."""
    return f"{'US-' * (criterion > '500')}eCTD4-{criterion}"


class RejectionGround(NamedTuple):
    """One of FDA's grounds for rejection, for the coverage page."""

    what: str
    v3: str = ""  # how we treat it in v3.2.2, if it exists there
    evidence: str = ""  # for that
    v4: str = ""  # the criteria, by their three digits
    v4_treatment: str = "error"


class RuleFinding(NamedTuple):
    """A finding as a rule gives it. `trc_hooks.Finding` is its published form."""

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
    fda_code: str | None = None  # the v3.2.2 number of a ground under one of our own rules; the engine settles it
    waiver: str | None = None
    waived_as: Severity | None = None  # what it was before

    def coded(self, criterion: str, v3_code: str | None = None) -> "RuleFinding":
        """With the three digits of a v4.0 criterion. The engine keeps only the code of the sequence's version."""
        return self._replace(v4_code=v4_code(criterion), fda_code=v3_code)


Findings = Iterator[RuleFinding]


class Rule(NamedTuple):
    """`explain`, the manual, the reports and the engine all go by this."""

    id: str
    title: str
    what: str
    why: str
    reasons: dict[str, str]  # by reason
    fix: str
    applies_to: str = "It applies to every sequence."
    severity: str = "error"  # the usual one
    open_points: tuple[str, ...] = ()
    v4_code: str | None = None  # where all of its findings have one
    grounds: tuple[RejectionGround, ...] = ()
    check: Callable[[Submission], Findings] | None = None
    check_study: Callable[[Assessment], Findings] | None = None  # may raise NotApplied; the engine adds the study
    notes: Callable[[Submission], Iterator[str]] | None = None  # on what the verdict does not cover
    runs_on: On = On.SEQUENCE
    runs_when: When = When.ALWAYS
    needs: Needs = Needs.BACKBONE
    shown: Shown = Shown.NOWHERE
    waivable: bool = True

    @property
    def is_fdas(self) -> bool:
        return self.id.isdigit()

    def runs_in_full(self, request: Request) -> bool:
        """Given that it runs at all."""
        return {
            When.IN_FULL_IF_FINAL: request.final,
            When.IN_FULL_WITH_CHECKSUMS: request.checksums,
            When.IN_FULL_WITH_GIT: request.uses_git,
        }.get(self.runs_when, True)

    def error(self, reason: str, at: Place | Leaf, message: str, fix: str, subject: str = "") -> RuleFinding:
        if isinstance(at, Place):
            return RuleFinding(self.id, reason, "error", at, message, fix, subject=subject)
        subject = subject or at.href or at.id
        return RuleFinding(self.id, reason, "error", at.place, message, fix, None, at.section or None, subject)

    def warning(self, reason: str, at: Place | Leaf, message: str, fix: str, subject: str = "") -> RuleFinding:
        return self.error(reason, at, message, fix, subject)._replace(severity="warning")


def rules_for(submission: Submission) -> tuple[Rule, ...]:
    """Those that exist for this kind of submission, selected or not."""
    if submission.is_study_folder:
        return _rules_on(On.STUDY_FOLDER, with_final_ones=True)
    kind = On.SEQUENCE_WITH_STFS if submission.version.has_stfs else On.SEQUENCE_WITH_MESSAGE
    return _rules_on(kind, submission.is_final)


@cache
def _rules_on(kind: On, with_final_ones: bool) -> tuple[Rule, ...]:
    return tuple(
        rule
        for rule in all_rules().values()
        if kind in rule.runs_on and (with_final_ones or rule.runs_when is not When.ONLY_IF_FINAL)
    )


def run_study_rules(assessment: Assessment) -> tuple[list[RuleFinding], dict[str, str]]:
    """The findings, and why each rule that did not apply did not."""
    findings, skipped, study = [], {}, assessment.study
    for rule in rules_for(assessment.submission):
        try:
            for finding in rule.check_study(assessment) if rule.check_study else ():
                findings.append(finding._replace(study=study.id, section=study.section))
        except NotApplied as why:
            skipped[rule.id] = str(why)
    return findings, skipped
