"""What a rule declares about itself, and what it gives."""

from collections.abc import Callable, Iterator
from typing import Literal, NamedTuple

from trc_hooks.ectd.model import Leaf
from trc_hooks.rules import all_rules
from trc_hooks.rules.shared.assessment import Assessment, NotApplied
from trc_hooks.rules.shared.submission import Submission
from trc_hooks.support.paths import Place

Severity = Literal["error", "warning", "unchecked", "waived"]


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
    waiver: str | None = None


Findings = Iterator[RuleFinding]


class Rule(NamedTuple):
    """`explain`, the manual, the reports and the engine all go by this."""

    id: str
    title: str
    what: str
    why: str
    causes: dict[str, str]  # by reason
    fix: str
    applies_to: str = "Every sequence."
    severity: str = "error"  # the usual one
    open_points: tuple[str, ...] = ()
    v4_code: str | None = None
    check: Callable[[Submission], Findings] | None = None
    check_study: Callable[[Assessment], Findings] | None = None  # may raise NotApplied; the engine adds the study
    notes: Callable[[Submission], Iterator[str]] | None = None  # on what the verdict does not cover
    shown_for: tuple[Literal["sequence", "study"], ...] = ()  # where reports list it even when it passes
    in_flow_chart: bool = False  # one of the steps that FDA's flow chart takes a study through
    on_study_folders: bool = False
    on_a_lone_ts: bool = False
    needs_packages: bool = False  # the headers of datasets, which an ordinary check of a sequence does not read
    needs_stfs: bool = False
    needs_backbone: bool = True
    needs_regional: bool = False  # the application's type or the leaves of us-regional.xml
    waivable: bool = True

    @property
    def is_fdas(self) -> bool:
        return self.id.isdigit()

    def error(self, reason: str, at: Place | Leaf, message: str, fix: str, subject: str = "") -> RuleFinding:
        if isinstance(at, Place):
            return RuleFinding(self.id, reason, "error", at, message, fix, subject=subject)
        subject = subject or at.href or at.id
        return RuleFinding(self.id, reason, "error", at.place, message, fix, None, at.section or None, subject)

    def warning(self, reason: str, at: Place | Leaf, message: str, fix: str, subject: str = "") -> RuleFinding:
        return self.error(reason, at, message, fix, subject)._replace(severity="warning")


def rules_for(submission: Submission) -> list[Rule]:
    """Those that exist for this kind of submission, selected or not."""
    if submission.is_study_folder:
        return [rule for rule in all_rules().values() if rule.on_study_folders]
    has_stfs = submission.version.has_stfs
    return [rule for rule in all_rules().values() if (has_stfs or not rule.needs_stfs) and not rule.needs_packages]


def run_study_rules(assessed: Assessment) -> tuple[list[RuleFinding], dict[str, str]]:
    """The findings, and why each rule that did not apply did not."""
    findings, skipped, study = [], {}, assessed.study
    for rule in rules_for(assessed.submission):
        try:
            for finding in rule.check_study(assessed) if rule.check_study else ():
                findings.append(finding._replace(study=study.id, section=study.section))
        except NotApplied as why:
            skipped[rule.id] = str(why)
    return findings, skipped
