"""config: the settings are valid and in use. The engine reports it, since it belongs to no sequence."""

from collections.abc import Iterable
from itertools import islice

from trc_hooks.rules import EVERY_RULE
from trc_hooks.rules.shared.rule import Findings, On, Rule, RuleFinding
from trc_hooks.settings.config import Config, Waiver
from trc_hooks.settings.studies import Disagreement, StudyEntry, StudySettings
from trc_hooks.support.paths import Place, basename
from trc_hooks.support.text import nearest, quoted

_MOST_GUESSES = 100


def unusable(config: Config) -> Findings:
    if config.path and (fault := config.fault):
        place, message = Place(config.path, fault.line), f"{basename(config.path)} {fault.cause}."
        yield RULE.error(fault.reason, place, message, fault.fix)._replace(severity="unchecked", blocks=EVERY_RULE)


def unused_waiver(path: str, waiver: Waiver) -> RuleFinding:
    what = (
        waiver.rule
        + f" in {waiver.sequence}" * bool(waiver.sequence)
        + f" for study {waiver.study}" * bool(waiver.study)
    )
    message, fix = f"The waiver of {what} matches no finding.", "Remove it, or correct its rule, sequence or study."
    return RULE.warning("unused-waiver", Place(path, waiver.line), message, fix, what)


def unmatched_study(entry: StudyEntry, folders: Iterable[str]) -> RuleFinding:
    """`folders` are those that it may have been meant for."""
    guess = nearest(entry.pattern, islice(folders, _MOST_GUESSES))
    message = f"The entry {quoted(entry.pattern)} under studies matches no folder outside the sequences."
    fix = f"Did you mean {quoted(guess)}? " if guess else ""
    fix += "Write the folder's path as seen from this file, or remove the entry."
    return RULE.warning("unused-study", Place(entry.file, entry.line), message, fix, entry.pattern)


def overridden_study(entry: StudyEntry, nearer: str) -> RuleFinding:
    message = f"The entry {quoted(entry.pattern)} under studies has no effect, because {nearer} governs that folder."
    fix = "Move the entry to that file, or remove that file. Settings from several files are not merged."
    return RULE.warning("unused-study", Place(entry.file, entry.line), message, fix, entry.pattern)


def disagreement(found: Disagreement, study: str, used: StudySettings) -> RuleFinding:
    first, second = (f"{quoted(entry.pattern)} on line {entry.line}" for entry in (found.first, found.second))
    value = getattr(used, found.setting)
    outcome = "without that setting" if value is None else f"with the value {quoted(str(value))}"
    message = (
        f"The entries {first} and {second} both cover the study in {study}, but they differ in the setting "
        f"{found.setting}. The study was judged {outcome}."
    )
    fix = f"Give `{found.setting}` in only one of them, or the same value in both."
    place = Place(found.second.file, found.second.line)
    return RULE.warning("entries-disagree", place, message, fix, f"{found.second.pattern} {found.setting}")


RULE = Rule(
    id="config",
    title="The settings are valid and in use",
    severity="warning",
    what="`.trc.yaml` is valid, each entry of `studies` matches a folder, and each waiver for a judged sequence "
    "matches a finding.",
    applies_to="It applies to every run that finds a `.trc.yaml`.",
    why="A mistyped setting must not pass unseen, and a stale waiver can hide a later fault.",
    reasons={
        "invalid": "(no verdict) bad YAML, or an unknown key or value",
        "unreadable": "(no verdict) the file cannot be read",
        "entries-disagree": "two entries of `studies` give one study different values for a setting",
        "unused-study": "an entry of `studies` matches no folder, or one that a nearer `.trc.yaml` governs",
        "unused-waiver": "a waiver matches nothing",
    },
    fix="Correct or remove the line that the finding names.",
    waivable=False,
    runs_on=On.SEQUENCE | On.STUDY_FOLDER,
)
