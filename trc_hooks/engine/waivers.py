"""Applies waivers and the selection of rules to findings, without ever hiding that something went unchecked."""

from collections.abc import Iterable, Iterator

from trc_hooks.engine.report import SequenceReport
from trc_hooks.rules import all_rules, unavailable
from trc_hooks.rules.config import unused_waiver_finding
from trc_hooks.rules.shared.rule import Findings, RuleFinding
from trc_hooks.selection.entries import Target
from trc_hooks.selection.scope import Scope
from trc_hooks.settings.config import Waiver
from trc_hooks.settings.request import Request
from trc_hooks.support.paths import parent


def apply_waivers(findings: Iterable[RuleFinding], selected_rules: frozenset[str], waivers: list[Waiver]) -> Findings:
    """Yields the findings of the selected rules, marked as waived where a waiver covers them.

    A finding that is waived or not selected, but keeps another selected rule from running, is also yielded as
    unchecked. An unchecked finding is never waived.
    """
    for finding in findings:
        is_selected = finding.rule in selected_rules
        blocked_rules = finding.blocks & selected_rules
        if finding.severity == "unchecked":
            if is_selected or blocked_rules:
                yield finding
            continue
        waiver = next((waiver for waiver in waivers if waiver.covers(finding.rule, finding.study)), None)
        if is_selected:
            yield _mark_as_waived(finding, waiver) if waiver else finding
        if blocked_rules - {finding.rule} and (waiver or not is_selected):
            yield finding._replace(rule=unavailable.RULE.id, severity="unchecked", v4_code=None, fda_code=None)


def _mark_as_waived(finding: RuleFinding, waiver: Waiver) -> RuleFinding:
    """Returns a waived copy of the finding, which records the waiver's reason and the severity that it had."""
    return finding._replace(severity="waived", waiver=waiver.reason, waived_as=finding.severity, blocks=frozenset())


def is_ignored_warning(finding: RuleFinding, ignored: frozenset[str]) -> bool:
    """Returns whether the finding is a warning whose rule or reason is `ignored`, and that blocks no other rule."""
    return (
        finding.severity == "warning" and not finding.blocks and not ignored.isdisjoint((finding.rule, finding.reason))
    )


def find_unused_waivers(
    scope: Scope, targets: list[Target], reports: list[SequenceReport], findings: list[RuleFinding]
) -> Findings:
    """Yields a warning for each waiver that matches no finding, although its rule ran on everything that it covers.

    `reports` holds the report of each of the `targets`, in the same order.
    """
    by_sequence: dict[str | None, list[RuleFinding]] = {}
    for finding in findings:
        by_sequence.setdefault(finding.sequence, []).append(finding)
    is_needed: dict[tuple[str, Waiver], bool] = {}  # by settings file and waiver
    for target, report in zip(targets, reports, strict=True):
        config = scope.configs.config_for(target.path)
        target_findings = by_sequence.get(report.path, [])
        for waiver in config.waivers_for(*target.waiver_paths):
            key = (config.path or "", waiver)
            is_needed[key] = (
                is_needed.get(key)
                or any(waiver.covers(f.rule, f.study) for f in target_findings if f.severity != "unchecked")
                or _was_rule_cut_short(waiver, report, target_findings, scope.request)
            )
    judged_paths = {path for target in targets for path in target.waiver_paths}
    for config_path, waiver in (key for key, needed in is_needed.items() if not needed):
        unjudged = (path for path in _find_checkable_paths(scope, parent(config_path)) if path not in judged_paths)
        if not any(waiver in scope.configs.config_for(path).waivers_for(path) for path in unjudged):
            yield unused_waiver_finding(config_path, waiver)


def _was_rule_cut_short(waiver: Waiver, report: SequenceReport, findings: list[RuleFinding], request: Request) -> bool:
    """Returns whether the waiver's rule did not run in full on a target, so that the waiver may yet be needed."""
    rule = all_rules()[waiver.rule]
    if rule.id not in report.rules or not rule.runs_in_full(request):
        return True
    for study in report.studies:
        if waiver.covers(waiver.rule, study.id):
            # A study that fails one of FDA's rules is not taken through the later ones.
            was_skipped = {outcome.status for outcome in study.outcomes if outcome.rule == waiver.rule} == {"skipped"}
            if was_skipped and any(outcome.status in ("failed", "unchecked") for outcome in study.outcomes):
                return True
    return any(waiver.rule in finding.blocks for finding in findings)


def _find_checkable_paths(scope: Scope, top: str) -> Iterator[str]:
    """Yields the paths of the sequences and study folders that a check of everything below `top` would judge."""
    for folder in scope.finder.sequences_below(top):
        is_set_aside = scope.configs.excludes(folder) or scope.is_submitted(folder)
        if not (is_set_aside or scope.finder.list_for(folder).is_working_copy(folder)):
            yield folder
    for study in scope.study_finder.find_studies_at(top):
        yield from study.waiver_paths
