"""Turns findings into one outcome for each rule and study, including the rules that passed."""

from collections.abc import Iterable, Mapping

from trc_hooks.engine.report import Outcome, Status
from trc_hooks.rules import RULE_IDS, rule_ids_where
from trc_hooks.rules.shared.rule import RuleFinding, SectionAndStudy, Severity, Shown

_STUDY_RULES = rule_ids_where(lambda rule: Shown.FOR_STUDY in rule.shown)
_SEQUENCE_RULES = rule_ids_where(lambda rule: Shown.FOR_SEQUENCE in rule.shown)
STATUS_BY_SEVERITY: dict[Severity, Status] = {  # the worst comes first
    "error": "failed",
    "unchecked": "unchecked",
    "warning": "warning",
    "waived": "waived",
}

# In a key, None stands for the whole sequence.
_FindingsByStudyAndRule = dict[tuple[SectionAndStudy | None, str], list[RuleFinding]]


class Outcomes:
    """Groups the findings of one sequence by study and rule, in order to tell how each rule went."""

    def __init__(self, findings: Iterable[RuleFinding], studies: set[SectionAndStudy], rules: frozenset[str]) -> None:
        """Files each finding under the rule that reported it, and under each of the selected `rules` that it blocks."""
        self._rules = rules
        self._reported: _FindingsByStudyAndRule = {}
        self._blocking: _FindingsByStudyAndRule = {}
        for finding in findings:
            study = (finding.section, finding.study) if (finding.section, finding.study) in studies else None
            blocked_rules = finding.blocks & rules
            for rule in blocked_rules:
                key = (study if rule in _STUDY_RULES else None, rule)
                self._blocking.setdefault(key, []).append(finding)
            # What could not be read is shown only under the rules that needed it, if there are any.
            if not (finding.severity == "unchecked" and blocked_rules):
                key = (study if finding.rule in _STUDY_RULES else None, finding.rule)
                self._reported.setdefault(key, []).append(finding)

    def for_study(self, study: SectionAndStudy, skip_reasons: Mapping[str, str]) -> tuple[Outcome, ...]:
        """Returns the study's outcome for each selected study rule. `skip_reasons` says why a rule did not apply."""
        rules = (rule for rule in _STUDY_RULES if rule in self._rules)
        return tuple(self._decide_outcome(study, rule, skip_reasons.get(rule)) for rule in rules)

    def for_sequence(self) -> tuple[Outcome, ...]:
        """Returns the outcome of each selected sequence rule, and of any other rule with a finding in no study."""
        rules_with_findings = {rule for study, rule in (*self._reported, *self._blocking) if study is None}
        rules = rules_with_findings | (self._rules & set(_SEQUENCE_RULES))
        return tuple(self._decide_outcome(None, rule, None) for rule in RULE_IDS if rule in rules)

    def _decide_outcome(self, study: SectionAndStudy | None, rule: str, skip_reason: str | None) -> Outcome:
        """Returns a rule's outcome for a study, or for the sequence if `study` is None. The worst finding decides."""
        reported = self._reported.get((study, rule), ())
        blocking = self._blocking.get((study, rule), ())
        if not reported and not blocking:
            return Outcome(rule, "skipped", note=skip_reason) if skip_reason else Outcome(rule, "passed")
        severities = {finding.severity for finding in reported}
        if blocking:
            severities.add("unchecked")
        status = next(status for severity, status in STATUS_BY_SEVERITY.items() if severity in severities)
        return Outcome(rule, status, findings=tuple(dict.fromkeys((*reported, *blocking))))
