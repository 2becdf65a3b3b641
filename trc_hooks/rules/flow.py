"""FDA's flow chart for one study: which rules run, in what order, and why the others do not."""

from __future__ import annotations

from typing import NamedTuple

from trc_hooks.ectd.model import DEFINE, TS, Study, StudyFile
from trc_hooks.findings import Finding
from trc_hooks.rules import fda_1734, fda_1735, fda_1736, fda_1737, fda_1738, scope, ts_content
from trc_hooks.rules.case import Case
from trc_hooks.rules.start_dates import Reading, readings, start_day


class Assessment(NamedTuple):
    study: Study
    cut_off: str | None
    trigger: StudyFile | None
    readings: list[Reading]
    start_day: str | None
    needs: list[fda_1736.Need]  # empty unless 1735 and 1736 ran
    findings: list[Finding]
    skipped: dict[str, str]  # why, by rule

    @property
    def judged_by_1734(self) -> bool:
        return self.cut_off is not None and self.trigger is not None


def assess(study: Study, case: Case) -> Assessment:
    found = readings(study, case)
    cut_off, trigger = scope.cut_off(case, study.section), scope.trigger(study)
    result = Assessment(study, cut_off, trigger, found, start_day(found), [], [], {})
    if cut_off and trigger:
        _study_data_rules(result, case, cut_off)
    else:
        why = scope.why_not_triggered(study) if cut_off else scope.why_not_applied(case, study.section)
        result.skipped.update(dict.fromkeys((*scope.STUDY_DATA_RULES, "ts-content"), why))
        if cut_off:
            _define_alone(result, case, cut_off)
    if any(file.leaf.name.endswith(".xpt") for file in study.submitted):
        result.findings.extend(fda_1737.check(study, case))
    else:
        result.skipped["1737"] = "this sequence submits no dataset for the study"
    if result.judged_by_1734 or fda_1738.submits_ts(study, case):
        result.findings.extend(fda_1738.check(study, case, found, result.judged_by_1734))
    if not found or not (result.judged_by_1734 or fda_1738.submits_ts(study, case)):
        result.skipped["1738"] = f"this sequence submits no readable {TS} for the study"
    elif result.judged_by_1734 and case.id_mismatch_rejects and not all(reading.id_matches for reading in found):
        result.skipped["1738"] = "1734 reports the mismatch"
    return result


def _study_data_rules(result: Assessment, case: Case, cut_off: str) -> None:
    study, day = result.study, result.start_day
    if faults := list(fda_1734.check(study, case, result.readings, cut_off)):
        result.findings.extend(faults)
        failed = any(fault.severity == "error" for fault in faults)
        why = "FDA stops at a study that fails 1734" if failed else "the study's start date could not be read here"
        result.skipped.update(dict.fromkeys((*scope.STUDY_DATA_RULES, "ts-content"), why))
        return
    result.findings.extend(ts_content.check(study, case, result.readings, cut_off))
    if day is None or day <= cut_off:
        why = f"the study started on {day}, not after {cut_off}" if day else "the study has no start date (NA)"
        result.skipped.update(dict.fromkeys(("1735", "1736"), f"{why}, so standardized data is not required"))
        return
    result.needs.extend(fda_1736.needs(study))
    result.findings.extend(fda_1735.check(study, case))
    result.findings.extend(fda_1736.check(study, case, result.needs))


def _define_alone(result: Assessment, case: Case, cut_off: str) -> None:
    """FDA's flow chart lets a mistagged define.xml through when no dataset comes with it; its prose does not."""
    study = result.study
    if not any(file.leaf.name == DEFINE for file in study.submitted) or (result.start_day or "") <= cut_off:
        return
    if not any(fda_1734.check(study, case, result.readings, cut_off)):
        result.findings.extend(finding._replace(severity="warning") for finding in fda_1735.check(study, case))
