"""Narrowing findings to the selected rules, and setting waived ones aside, without ever hiding a gap in the check."""

from collections.abc import Callable, Iterable

from trc_hooks.rules import rules_that, unavailable
from trc_hooks.rules.config import unused_waiver
from trc_hooks.rules.shared.rule import Findings, RuleFinding
from trc_hooks.settings.config import Waiver
from trc_hooks.settings.lookup import Configs
from trc_hooks.support.paths import parent

WAIVABLE = rules_that(lambda rule: rule.waivable)


def applied(findings: Iterable[RuleFinding], rules: frozenset[str], waivers: list[Waiver]) -> Findings:
    for finding in findings:
        selected, blocked = finding.rule in rules, finding.blocks & rules
        if finding.severity == "unchecked":
            if selected or blocked:
                yield finding
            continue
        waiver = (
            next((waiver for waiver in waivers if waiver.covers(finding.rule, finding.study)), None)
            if selected
            else None
        )
        if selected:
            yield finding._replace(severity="waived", waiver=waiver.reason, blocks=frozenset()) if waiver else finding
        if blocked - {finding.rule} and (waiver or not selected):
            yield finding._replace(rule=unavailable.RULE.id, severity="unchecked", v4_code=None, fda_code=None)


def unused_waivers(
    configs: Configs,
    judged: list[str],
    findings: list[RuleFinding],
    rules: frozenset[str],
    others: Callable[[str], Iterable[str]],
) -> Findings:
    """`others` gives the sequences below a folder that only a full check would judge. A waiver may be for them."""
    by_sequence: dict[str | None, list[RuleFinding]] = {}
    for finding in findings:
        by_sequence.setdefault(finding.sequence, []).append(finding)
    used: dict[tuple[str, Waiver], bool] = {}
    for sequence in judged:
        config, own = configs.governing(sequence), by_sequence.get(sequence, [])
        for waiver in config.waivers_for(sequence):
            undecided = waiver.rule not in rules or any(waiver.rule in finding.blocks for finding in own)
            key = (config.path or "", waiver)
            used[key] = (
                used.get(key)
                or undecided
                or any(waiver.covers(f.rule, f.study) for f in own if f.severity != "unchecked")
            )
    for (path, waiver), in_use in used.items():
        if not (in_use or any(waiver in configs.governing(other).waivers_for(other) for other in others(parent(path)))):
            yield unused_waiver(path, waiver)
