"""config: the settings are valid and in use. The engine reports it, since it belongs to no sequence."""

from trc_hooks.rules import EVERY_RULE
from trc_hooks.rules.shared.rule import Findings, Rule, RuleFinding
from trc_hooks.settings.config import Config, Waiver
from trc_hooks.support.paths import Place, basename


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


RULE = Rule(
    id="config",
    title="The settings are valid and in use",
    severity="warning",
    what="`.trc.yaml` is valid, and each waiver for a judged sequence matches a finding.",
    applies_to="It applies to every run that finds a `.trc.yaml`.",
    why="A mistyped setting must not pass unseen, and a stale waiver can hide a later fault.",
    causes={
        "invalid": "(no verdict) bad YAML, or an unknown key or value",
        "unreadable": "(no verdict) the file cannot be read",
        "unused-waiver": "a waiver matches nothing",
    },
    fix="Correct or remove the line that the finding names.",
    waivable=False,
    on_study_folders=True,
)
