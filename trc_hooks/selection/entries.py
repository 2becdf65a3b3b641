"""The entries of the one list. Each is a sequence, a study folder or a named path, and has one outcome."""

from enum import Enum
from typing import NamedTuple

from trc_hooks.ectd.study_folders.discovery import FoundStudy
from trc_hooks.rules import EVERY_RULE
from trc_hooks.rules.config import unusable
from trc_hooks.rules.shared.findings import cannot_check, unfinished
from trc_hooks.rules.shared.rule import RuleFinding
from trc_hooks.settings.config import Config
from trc_hooks.settings.studies import StudySettings
from trc_hooks.support.errors import Unavailable
from trc_hooks.support.paths import Place, basename


class Target(NamedTuple):
    """A sequence or a study folder that the rules are to read."""

    path: str
    study: FoundStudy | None = None
    findings: tuple[RuleFinding, ...] = ()  # on a change to it, which the rules cannot see
    settings: StudySettings = StudySettings()  # of a study folder

    @property
    def names(self) -> tuple[str, ...]:
        """The paths by which a waiver may name it."""
        return self.study.names if self.study else (self.path,)


class SkipReason(Enum):
    """Why the rules did not read something. The values are those of `not_judged` in the JSON report."""

    SUBMITTED = "submitted"  # FDA has it, according to the settings
    EXCLUDED = "excluded"
    EXCLUDED_STUDY = "excluded-study"
    EXCLUDED_PATH = "excluded-path"
    OTHER_REGION = "other-region"
    NO_RULE = "no-rule"  # none of the selected rules applies to it
    NOT_LISTED = "not-listed"  # study data beside sequences, which the settings do not list
    ALL_SET_ASIDE = "all-set-aside"  # everything below a PATH was skipped for one of the reasons above
    UNCHANGED = "unchanged"
    ELSEWHERE = "elsewhere"  # the change touches it, but it is outside the PATH
    ARCHIVE = "archive"
    COPY = "copy"
    LINK = "link"
    SUBMODULE = "submodule"
    TOO_DEEP = "too-deep"
    RAW_DATA = "raw-data"
    NO_BACKBONE = "no-backbone"
    NO_DATASETS = "no-datasets"
    NO_SEQUENCE = "no-sequence"
    NO_SUCH_STUDY = "no-such-study"
    NOT_IN_GIT = "not-in-git"
    SETTINGS = "settings"  # the settings file that governs it cannot be used
    STOPPED = "stopped"  # by a problem, whose own reason is reported instead of this value


class Skipped(NamedTuple):
    """It is unchecked if one of its findings is, and else set aside."""

    path: str
    reason: SkipReason
    message: str
    findings: tuple[RuleFinding, ...] = ()
    fix: str = ""  # where the message has none
    is_named: bool = False  # it is the answer to a PATH
    problem: str | None = None  # with STOPPED, the reason of the finding that stopped it

    @property
    def reported_reason(self) -> str:
        return self.problem or self.reason.value

    @property
    def is_unchecked(self) -> bool:
        return any(finding.severity == "unchecked" for finding in self.findings)


Entry = Target | Skipped


def unchecked(path: str, reason: SkipReason, message: str, fix: str) -> Skipped:
    return Skipped(path, reason, message, (unfinished(path, reason.value, message, fix),))


def stopped_by(path: str, finding: RuleFinding) -> Skipped:
    return Skipped(path, SkipReason.STOPPED, finding.message, (finding,), problem=finding.reason)


def unreadable(path: str, problem: Unavailable) -> Skipped:
    return stopped_by(path, cannot_check(Place(path), basename(path), problem, EVERY_RULE))


def without_settings(path: str, config: Config) -> Skipped:
    """Nothing is judged that a faulty settings file governs."""
    finding = next(unusable(config))
    return Skipped(path, SkipReason.SETTINGS, finding.message, (finding,))


def other_region(path: str, shown: str, region: str) -> Skipped:
    return Skipped(path, SkipReason.OTHER_REGION, f"Skipped {shown}: it is for another region ({region}), not for FDA.")
