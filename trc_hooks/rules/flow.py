"""FDA's flow chart for one study: which rules run, in what order, and why the others do not."""

from __future__ import annotations

from typing import NamedTuple

from trc_hooks.ectd.model import DEFINE, TS, Study, StudyFile
from trc_hooks.findings import EVERY_RULE, Finding
from trc_hooks.rules import fda_1734, fda_1735, fda_1736, fda_1737, fda_1738, scope, ts_content
from trc_hooks.rules.case import Case, on_study
from trc_hooks.rules.start_dates import NOT_APPLICABLE, Reading, readings, start_day
from trc_hooks.text import quoted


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
    if study.if_separate:
        result.findings.append(_id_corrected(study, study.if_separate, case))
    if any(file.leaf.name.endswith(".xpt") for file in study.submitted):
        result.findings.extend(fda_1737.check(study, case))
    else:
        result.skipped["1737"] = "this sequence submits no dataset for the study"
    if result.judged_by_1734 or fda_1738.submits_ts(study, case):
        result.findings.extend(fda_1738.check(study, case, found, result.judged_by_1734))
    if not found or not (result.judged_by_1734 or fda_1738.submits_ts(study, case)):
        result.skipped["1738"] = f"this sequence submits no readable {TS} for the study"
    elif result.judged_by_1734 and fda_1738.left_to_1734(case) and not all(reading.id_matches for reading in found):
        result.skipped["1738"] = "1734 reports the mismatch"
    return result


def _study_data_rules(result: Assessment, case: Case, cut_off: str) -> None:
    study, day = result.study, result.start_day
    faults = list(fda_1734.check(study, case, result.readings, cut_off))
    result.findings.extend(faults)
    if stops := [f for f in faults if f.severity == "unchecked" or (f.severity == "error" and not case.sets_aside(f))]:
        failed = any(fault.severity == "error" for fault in stops)
        why = "FDA stops at a study that fails 1734" if failed else "the study's start date could not be read here"
        result.skipped.update(dict.fromkeys((*scope.STUDY_DATA_RULES, "ts-content"), why))
    elif (
        faults
        and day is None
        and not any(row.null_flavor == NOT_APPLICABLE for r in result.readings for row in r.start_rows)
    ):
        _without_start_date(result, case)
    else:
        result.findings.extend(ts_content.check(study, case, result.readings, cut_off))
        if day is None or day <= cut_off:
            why = f"the study started on {day}, not after {cut_off}" if day else "the study has no start date (NA)"
            result.skipped.update(dict.fromkeys(("1735", "1736"), f"{why}, so standardized data is not required"))
            return
        result.needs.extend(fda_1736.needs(study))
        result.findings.extend(fda_1735.check(study, case))
        result.findings.extend(fda_1736.check(study, case, result.needs))


def _without_start_date(result: Assessment, case: Case) -> None:
    """1734 was set aside or taken on trust, and nothing says whether standardized data is due."""
    study = result.study
    result.skipped.update(dict.fromkeys((*scope.STUDY_DATA_RULES, "ts-content"), "the study's start date is not known"))
    if study.dataset_tags or any(file.leaf.name.endswith(".xpt") and file.leaf.name != TS for file in study.submitted):
        doubt = f"The study's start date is not known; FDA rejects this if it is after {result.cut_off}."
        for finding in (*fda_1735.check(study, case), *fda_1736.check(study, case, fda_1736.needs(study))):
            if finding.rule != "history":
                result.findings.append(finding._replace(severity="warning", message=f"{finding.message} {doubt}"))


def _id_corrected(study: Study, separate: Study, case: Case) -> Finding:
    strict = case._replace(rules=EVERY_RULE, waivers=[])
    failed = sorted({finding.rule for finding in assess(separate, strict).findings if finding.severity == "error"})
    otherwise = f"the new one would fail {' and '.join(failed)}" if failed else "the new one would pass by itself"
    message = (
        f"This STF appends to study {quoted(study.former_id or '')}, and so changes its id to {quoted(study.id)}. "
        f"FDA may see two studies instead, and then {otherwise}."
    )
    fix = 'For another study, give the STF\'s leaf operation="new". For a correction, ts.xpt must match the new id.'
    return on_study(study, "stf", "id-corrected", "warning", study.place, message, fix, study.former_id or "")


def _define_alone(result: Assessment, case: Case, cut_off: str) -> None:
    """FDA's flow chart lets a mistagged define.xml through when no dataset comes with it; its prose does not."""
    study = result.study
    if not any(file.leaf.name == DEFINE for file in study.submitted) or (result.start_day or "") <= cut_off:
        return
    if all(map(case.sets_aside, fda_1734.check(study, case, result.readings, cut_off))):
        result.findings.extend(finding._replace(severity="warning") for finding in fda_1735.check(study, case))
