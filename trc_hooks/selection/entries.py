"""The entries of the one list. Each is a sequence, a study folder or a named path, and has one outcome."""

from typing import NamedTuple

from trc_hooks.ectd.study_folders.discovery import FoundStudy
from trc_hooks.rules import EVERY_RULE
from trc_hooks.rules.config import unusable
from trc_hooks.rules.shared.rule import RuleFinding
from trc_hooks.rules.unavailable import cannot_check, unfinished
from trc_hooks.settings.config import Config
from trc_hooks.settings.studies import StudySettings
from trc_hooks.support.errors import Unavailable
from trc_hooks.support.paths import Place, basename


class Chosen(NamedTuple):
    """A sequence or a study folder that the rules are to read."""

    path: str
    study: FoundStudy | None = None
    findings: tuple[RuleFinding, ...] = ()  # on a change to it, which the rules cannot see
    settings: StudySettings = StudySettings()  # of a study folder

    @property
    def names(self) -> tuple[str, ...]:
        """The paths by which a waiver may name it."""
        return self.study.names if self.study else (self.path,)


class NotJudged(NamedTuple):
    """It is unchecked if one of its findings is, and else set aside."""

    path: str
    reason: str
    message: str
    findings: tuple[RuleFinding, ...] = ()
    fix: str = ""  # where the message has none
    is_named: bool = False  # it is the answer to a PATH

    @property
    def is_unchecked(self) -> bool:
        return any(finding.severity == "unchecked" for finding in self.findings)


Entry = Chosen | NotJudged


def unchecked(path: str, reason: str, message: str, fix: str) -> NotJudged:
    return stopped_by(path, unfinished(path, reason, message, fix))


def stopped_by(path: str, finding: RuleFinding) -> NotJudged:
    return NotJudged(path, finding.reason, finding.message, (finding,))


def unreadable(path: str, problem: Unavailable) -> NotJudged:
    return stopped_by(path, cannot_check(Place(path), basename(path), problem, EVERY_RULE))


def without_settings(path: str, config: Config) -> NotJudged:
    """Nothing is judged that a faulty settings file governs."""
    return stopped_by(path, next(unusable(config)))._replace(reason="settings")


def other_region(path: str, shown: str, region: str) -> NotJudged:
    return NotJudged(path, "other-region", f"Skipped {shown}: it is for another region ({region}), not for FDA.")
