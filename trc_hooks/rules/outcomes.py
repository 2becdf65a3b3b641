"""From findings to one outcome for each rule and study, passes included."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from trc_hooks.findings import Finding, Outcome, Severity, Status
from trc_hooks.request import RULE_IDS

STUDY_RULES = ("1789", "1734", "1735", "1736", "1737", "1738", "ts-content")
SEQUENCE_RULES = ("1789", "1306", "1323", "backbone", "stf", "file-name", "checksum")
FLOW = STUDY_RULES[:4]
_STATUSES: dict[Severity, Status] = {
    "error": "failed",
    "unchecked": "unchecked",
    "warning": "warning",
    "waived": "waived",
}

StudyKey = tuple[str | None, str | None]  # section and id


class Outcomes:
    def __init__(self, findings: Iterable[Finding], studies: set[StudyKey], rules: frozenset[str]) -> None:
        self._rules = rules
        self._own: dict[tuple[StudyKey | None, str], list[Finding]] = {}
        self._blocking: dict[tuple[StudyKey | None, str], list[Finding]] = {}
        for finding in findings:
            study = (finding.section, finding.study) if (finding.section, finding.study) in studies else None
            blocked = finding.blocks & rules
            for rule in blocked:
                self._blocking.setdefault((study if rule in STUDY_RULES else None, rule), []).append(finding)
            if not (finding.severity == "unchecked" and blocked):
                self._own.setdefault((study if finding.rule in STUDY_RULES else None, finding.rule), []).append(finding)

    def of_study(self, study: StudyKey, skipped: Mapping[str, str]) -> tuple[Outcome, ...]:
        return tuple([self._outcome(study, rule, skipped.get(rule)) for rule in STUDY_RULES if rule in self._rules])

    def of_sequence(self) -> tuple[Outcome, ...]:
        with_findings = {rule for study, rule in (*self._own, *self._blocking) if study is None}
        listed = with_findings | (self._rules & set(SEQUENCE_RULES))
        return tuple(self._outcome(None, rule, None) for rule in RULE_IDS if rule in listed)

    def _outcome(self, study: StudyKey | None, rule: str, skipped: str | None) -> Outcome:
        own, blocking = self._own.get((study, rule), ()), self._blocking.get((study, rule), ())
        if not own and not blocking:
            return Outcome(rule, "skipped", skipped) if skipped else Outcome(rule, "passed")
        severities = {finding.severity for finding in own} | ({"unchecked"} if blocking else set())
        status = next(status for severity, status in _STATUSES.items() if severity in severities)
        return Outcome(rule, status, findings=tuple(dict.fromkeys((*own, *blocking))))


def ending(outcomes: tuple[Outcome, ...]) -> str:
    """The step of FDA's flow at which a study failed or left the checks."""
    steps = [outcome for outcome in outcomes if outcome.rule in FLOW]
    for status, verb in (("failed", "Fails"), ("unchecked", "No verdict at"), ("waived", "Waived at")):
        for outcome in steps:
            if outcome.status == status:
                cause = next((f for f in outcome.findings if _STATUSES[f.severity] == status), outcome.findings[0])
                return f"{verb} {outcome.rule}: {cause.message}"
    for outcome in steps:
        if outcome.status == "skipped":
            return f"Leaves the checks before {outcome.rule}: {outcome.note}."
    return (
        f"Passes {', '.join(outcome.rule for outcome in steps)}." if steps else "None of FDA's four steps was selected."
    )
