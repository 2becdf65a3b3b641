"""The rule `config` checks that the settings are valid and in use.

Its findings belong to no sequence, so it has no `check`. The selection and the engine call these functions instead.
"""

from collections.abc import Iterable
from itertools import islice

from trc_hooks.rules import EVERY_RULE
from trc_hooks.rules.shared.rule import Findings, Rule, RuleFinding, RunsOn
from trc_hooks.settings.config import Config, Waiver
from trc_hooks.settings.studies import Disagreement, StudyEntry, StudySettings
from trc_hooks.support.paths import Place, basename
from trc_hooks.support.text import quoted, suggest_closest

_MAX_FOLDERS_TO_COMPARE = 100


def check_config_is_usable(config: Config) -> Findings:
    """Yields an "unchecked" finding that blocks every rule if the settings file is invalid or cannot be read."""
    if config.path and (fault := config.fault):
        place = Place(config.path, fault.line)
        message = f"{basename(config.path)} {fault.cause}."
        yield RULE.error(fault.reason, place, message, fault.fix)._replace(severity="unchecked", blocks=EVERY_RULE)


def unused_waiver_finding(path: str, waiver: Waiver) -> RuleFinding:
    """Returns the warning for a waiver, in the settings file at `path`, that matches no finding."""
    subject = waiver.rule
    if waiver.sequence:
        subject += f" in {waiver.sequence}"
    if waiver.study:
        subject += f" for study {waiver.study}"
    message = f"The waiver of {subject} matches no finding."
    fix = "Remove it, or correct its rule, sequence or study."
    return RULE.warning("unused-waiver", Place(path, waiver.line), message, fix, subject)


def unmatched_study_finding(entry: StudyEntry, folders: Iterable[str]) -> RuleFinding:
    """Returns the warning for an entry of `studies` that matches no folder, and suggests the closest of `folders`."""
    message = f"The entry {quoted(entry.pattern)} under studies matches no folder outside the sequences."
    advice = "Write the folder's path as seen from this file, or remove the entry."
    fix = suggest_closest(entry.pattern, islice(folders, _MAX_FOLDERS_TO_COMPARE), advice)
    return RULE.warning("unused-study", Place(entry.file, entry.line), message, fix, entry.pattern)


def overridden_study_finding(entry: StudyEntry, nearer_config: str) -> RuleFinding:
    """Returns the warning for an entry of `studies` that has no effect because a nearer .trc.yaml governs it."""
    message = (
        f"The entry {quoted(entry.pattern)} under studies has no effect, because {nearer_config} governs that folder."
    )
    fix = (
        "Move the entry to that file, with its path as seen from there, or remove that file. "
        "Settings from several files are not merged."
    )
    return RULE.warning("unused-study", Place(entry.file, entry.line), message, fix, entry.pattern)


def disagreement_finding(conflict: Disagreement, study: str, settings_used: StudySettings) -> RuleFinding:
    """Returns the warning for two entries of `studies` that give one study different values for a setting."""
    first, second = (f"{quoted(entry.pattern)} on line {entry.line}" for entry in (conflict.first, conflict.second))
    value = getattr(settings_used, conflict.setting)
    outcome = "without that setting" if value is None else f"with the value {quoted(str(value))}"
    message = (
        f"The entries {first} and {second} both cover the study in {study}, but they differ in the setting "
        f"{conflict.setting}. The study was judged {outcome}."
    )
    fix = f"Give `{conflict.setting}` in only one of them, or the same value in both."
    place = Place(conflict.second.file, conflict.second.line)
    return RULE.warning("entries-disagree", place, message, fix, f"{conflict.second.pattern} {conflict.setting}")


RULE = Rule(
    id="config",
    title="The settings are valid and in use",
    severity="warning",
    what="The settings file `.trc.yaml` must be valid. Each entry under `studies` must match a folder. Each waiver "
    "for a sequence that is judged must match a finding.",
    applies_to="It applies to every check that finds a `.trc.yaml`.",
    why="A mistyped setting could change the verdict without anyone noticing. A waiver that is left over could hide "
    "a later fault.",
    reasons={
        "invalid": "(no verdict) The settings file is not valid YAML, or has a key or value that trc-hooks does not "
        "know.",
        "unreadable": "(no verdict) The settings file cannot be read.",
        "entries-disagree": "Two entries under `studies` cover the same study, and give it different values for one "
        "setting.",
        "unused-study": "An entry under `studies` has no effect. Either it matches no folder, or a `.trc.yaml` that "
        "is nearer to the folder applies instead.",
        "unused-waiver": "A waiver in the settings does not match any finding.",
    },
    fix="Correct or remove the line of `.trc.yaml` that the finding names.",
    more_advice={
        "invalid": "Correct the settings file at the line that the finding names.",
        "unreadable": "Make sure that the settings file is a plain text file that you are allowed to open.",
        "entries-disagree": "Give the setting in only one of the two entries, or give it the same value in both.",
        "unused-study": "Write the folder's path as seen from the settings file, move the entry to the nearer "
        "`.trc.yaml`, or remove it.",
        "unused-waiver": "Remove the waiver, or correct its rule, sequence or study.",
    },
    waivable=False,
    runs_on=RunsOn.SEQUENCE | RunsOn.STUDY_FOLDER,
)
