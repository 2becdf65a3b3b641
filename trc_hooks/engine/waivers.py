"""Narrowing findings to the selected rules, and setting waived ones aside, without ever hiding a gap in the check."""

from collections.abc import Iterable, Iterator

from trc_hooks.engine.report import SequenceReport
from trc_hooks.rules import all_rules, unavailable
from trc_hooks.rules.config import unused_waiver
from trc_hooks.rules.shared.rule import Findings, RuleFinding
from trc_hooks.selection.entries import Target
from trc_hooks.selection.scope import Scope
from trc_hooks.settings.config import Waiver
from trc_hooks.settings.request import Request
from trc_hooks.support.paths import parent


def applied(findings: Iterable[RuleFinding], rules: frozenset[str], waivers: list[Waiver]) -> Findings:
    for finding in findings:
        selected, blocked = finding.rule in rules, finding.blocks & rules
        waiver = next((waiver for waiver in waivers if waiver.covers(finding.rule, finding.study)), None)
        if finding.severity == "unchecked":
            if selected or blocked:
                yield finding
            continue
        if selected:
            yield _waived(finding, waiver) if waiver else finding
        if blocked - {finding.rule} and (waiver or not selected):
            yield finding._replace(rule=unavailable.RULE.id, severity="unchecked", v4_code=None, fda_code=None)


def _waived(finding: RuleFinding, waiver: Waiver) -> RuleFinding:
    return finding._replace(severity="waived", waiver=waiver.reason, waived_as=finding.severity, blocks=frozenset())


def unsilenced(findings: Iterable[RuleFinding], silenced: frozenset[str]) -> tuple[RuleFinding, ...]:
    """Only a warning is silenced, and not one that keeps other rules from running."""
    return tuple(f for f in findings if f.severity != "warning" or f.blocks or silenced.isdisjoint((f.rule, f.reason)))


def unused_waivers(
    scope: Scope, judged: list[Target], reports: list[SequenceReport], findings: list[RuleFinding]
) -> Findings:
    """Only a waiver whose rule has run, on everything that the waiver covers, can be known to be unused."""
    by_sequence: dict[str | None, list[RuleFinding]] = {}
    for finding in findings:
        by_sequence.setdefault(finding.sequence, []).append(finding)
    used: dict[tuple[str, Waiver], bool] = {}
    for entry, report in zip(judged, reports, strict=True):
        config, own = scope.configs.governing(entry.path), by_sequence.get(report.path, [])
        for waiver in config.waivers_for(*entry.names):
            key = (config.path or "", waiver)
            matches = any(waiver.covers(f.rule, f.study) for f in own if f.severity != "unchecked")
            used[key] = used.get(key) or matches or _is_undecided(waiver, report, own, scope.request)
    paths = {name for entry in judged for name in entry.names}
    for path, waiver in (key for key, in_use in used.items() if not in_use):
        others = (other for other in _in_a_full_check(scope, parent(path)) if other not in paths)
        if not any(waiver in scope.configs.governing(other).waivers_for(other) for other in others):
            yield unused_waiver(path, waiver)


def _is_undecided(waiver: Waiver, report: SequenceReport, findings: list[RuleFinding], request: Request) -> bool:
    # A study that fails one of FDA's rules is not taken through the later ones.
    stopped = (
        {outcome.status for outcome in study.outcomes if outcome.rule == waiver.rule} == {"skipped"}
        and any(outcome.status in ("failed", "unchecked") for outcome in study.outcomes)
        for study in report.studies
        if waiver.covers(waiver.rule, study.id)
    )
    rule = all_rules()[waiver.rule]
    has_run = rule.id in report.rules and rule.runs_in_full(request)
    return not has_run or any(stopped) or any(waiver.rule in finding.blocks for finding in findings)


def _in_a_full_check(scope: Scope, top: str) -> Iterator[str]:
    for folder in scope.finder.below(top):
        is_set_aside = scope.configs.excludes(folder) or scope.configs.governing(folder).is_submitted(folder)
        if not (is_set_aside or scope.finder.is_copy(folder)):
            yield folder
    yield from (name for study in scope.studies.below(top) for name in study.names)
