"""From findings to one outcome for each rule and study, passes included."""

from collections.abc import Iterable, Mapping

from trc_hooks.engine.report import Outcome, Status
from trc_hooks.rules import RULE_IDS, rules_that
from trc_hooks.rules.shared.rule import RuleFinding, Severity, Shown

_STUDY_RULES = rules_that(lambda rule: Shown.FOR_STUDY in rule.shown)
_SEQUENCE_RULES = rules_that(lambda rule: Shown.FOR_SEQUENCE in rule.shown)
STATUSES: dict[Severity, Status] = {
    "error": "failed",
    "unchecked": "unchecked",
    "warning": "warning",
    "waived": "waived",
}

StudyKey = tuple[str | None, str | None]  # section and id


class Outcomes:
    def __init__(self, findings: Iterable[RuleFinding], studies: set[StudyKey], rules: frozenset[str]) -> None:
        self._rules = rules
        self._own: dict[tuple[StudyKey | None, str], list[RuleFinding]] = {}
        self._blocking: dict[tuple[StudyKey | None, str], list[RuleFinding]] = {}
        for finding in findings:
            study = (finding.section, finding.study) if (finding.section, finding.study) in studies else None
            blocked = finding.blocks & rules
            for rule in blocked:
                self._blocking.setdefault((study if rule in _STUDY_RULES else None, rule), []).append(finding)
            if not (finding.severity == "unchecked" and blocked):
                self._own.setdefault((study if finding.rule in _STUDY_RULES else None, finding.rule), []).append(
                    finding
                )

    def of_study(self, study: StudyKey, skipped: Mapping[str, str]) -> tuple[Outcome, ...]:
        return tuple([self._outcome(study, rule, skipped.get(rule)) for rule in _STUDY_RULES if rule in self._rules])

    def of_sequence(self) -> tuple[Outcome, ...]:
        with_findings = {rule for study, rule in (*self._own, *self._blocking) if study is None}
        listed = with_findings | (self._rules & set(_SEQUENCE_RULES))
        return tuple(self._outcome(None, rule, None) for rule in RULE_IDS if rule in listed)

    def _outcome(self, study: StudyKey | None, rule: str, skipped: str | None) -> Outcome:
        own, blocking = self._own.get((study, rule), ()), self._blocking.get((study, rule), ())
        if not own and not blocking:
            return Outcome(rule, "skipped", skipped) if skipped else Outcome(rule, "passed")
        severities = {finding.severity for finding in own} | ({"unchecked"} if blocking else set())
        status = next(status for severity, status in STATUSES.items() if severity in severities)
        return Outcome(rule, status, findings=tuple(dict.fromkeys((*own, *blocking))))
