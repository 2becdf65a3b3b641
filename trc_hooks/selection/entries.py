"""Defines what selection decides for a sequence, a study folder or a PATH: it is a Target, or it is Skipped."""

from enum import Enum
from typing import NamedTuple

from trc_hooks.ectd.study_folders.discovery import FoundStudy
from trc_hooks.rules import EVERY_RULE
from trc_hooks.rules.config import check_config_is_usable
from trc_hooks.rules.shared.findings import unavailable_finding, unfinished_run_finding
from trc_hooks.rules.shared.rule import RuleFinding
from trc_hooks.settings.config import Config
from trc_hooks.settings.studies import StudySettings
from trc_hooks.support.errors import Unavailable
from trc_hooks.support.paths import Place, basename


class Target(NamedTuple):
    """A sequence or a study folder that the rules are to read."""

    path: str
    study: FoundStudy | None = None  # None for a sequence
    findings: tuple[RuleFinding, ...] = ()  # about a change to it or its settings, which the rules cannot see
    settings: StudySettings = StudySettings()  # of a study folder

    @property
    def waiver_paths(self) -> tuple[str, ...]:
        """Returns the paths by which a waiver may name this target."""
        return self.study.waiver_paths if self.study else (self.path,)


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
    """A sequence, a study folder or a PATH that the rules do not read, and why.

    It counts as unchecked if one of its findings is unchecked. Otherwise it is only set aside.
    """

    path: str
    reason: SkipReason
    message: str
    findings: tuple[RuleFinding, ...] = ()
    fix: str = ""  # what the user can do, unless the message already says so
    explains_a_path: bool = False  # it explains why nothing was judged at a PATH that the user gave
    stop_reason: str | None = None  # with STOPPED, the reason of the finding that stopped it
    note: str = ""  # a remark that the report gives even where it only counts such entries

    @property
    def reported_reason(self) -> str:
        """Returns the reason as the JSON report gives it."""
        return self.stop_reason or self.reason.value

    @property
    def is_unchecked(self) -> bool:
        """Returns whether this should have been checked and could not be, rather than being only set aside."""
        return any(finding.severity == "unchecked" for finding in self.findings)


Entry = Target | Skipped


def skip_as_unchecked(path: str, reason: SkipReason, message: str, fix: str) -> Skipped:
    """Returns an entry with an unchecked finding, so that the run cannot pass."""
    return Skipped(path, reason, message, findings=(unfinished_run_finding(path, reason.value, message, fix),))


def skip_for_finding(path: str, finding: RuleFinding) -> Skipped:
    """Returns the entry for a path whose check the finding prevented, with that finding's message and reason."""
    return Skipped(path, SkipReason.STOPPED, finding.message, findings=(finding,), stop_reason=finding.reason)


def skip_unreadable(path: str, problem: Unavailable) -> Skipped:
    """Returns the entry for a path that cannot be read, with a finding that blocks every rule."""
    return skip_for_finding(path, unavailable_finding(Place(path), basename(path), problem, EVERY_RULE))


def skip_for_bad_settings(path: str, config: Config) -> Skipped:
    """Returns the entry for a path that is not judged because the settings file that governs it cannot be used."""
    finding = next(check_config_is_usable(config))
    return Skipped(path, SkipReason.SETTINGS, finding.message, findings=(finding,))


def skip_other_region(path: str, display_path: str, region: str) -> Skipped:
    """Returns the entry that sets aside a sequence which is for another regulator than FDA."""
    message = f"Skipped {display_path}: it is for another region ({region}), not for FDA."
    return Skipped(path, SkipReason.OTHER_REGION, message)
