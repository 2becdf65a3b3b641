"""FDA's table of who must pass 1734, 1735 and 1736, and from which day standardized data is due."""

from __future__ import annotations

from functools import cache

from trc_hooks.ectd import tags
from trc_hooks.ectd.model import Study, StudyFile
from trc_hooks.ectd.sections import under
from trc_hooks.rules.case import Case

STUDY_DATA_RULES = ("1734", "1735", "1736")
SECTIONS = (
    *("4.2.3.1", "4.2.3.2", "4.2.3.4"),
    *("5.3.1.1", "5.3.1.2", "5.3.3.1", "5.3.3.2", "5.3.3.3", "5.3.3.4", "5.3.4", "5.3.5.1", "5.3.5.2"),
)
_MARKETING, _COMMERCIAL_IND = "NDA, ANDA or BLA", "commercial IND"
# By application, module and center. Standardized data is due for a study that started after the day.
CUT_OFFS = {
    (_MARKETING, "4", "cder"): "2016-12-17",
    (_MARKETING, "4", "cber"): "2023-03-15",
    (_MARKETING, "5", "cder"): "2016-12-17",
    (_MARKETING, "5", "cber"): "2016-12-17",
    (_COMMERCIAL_IND, "4", "cder"): "2017-12-17",
    (_COMMERCIAL_IND, "4", "cber"): "2023-03-15",
}


@cache
def _in_sections(section: str) -> bool:
    return under(section, SECTIONS)


def _application(case: Case) -> str:
    if case.application_type == "ind":
        return _COMMERCIAL_IND if case.commercial else "research IND"
    return _MARKETING if case.application_type in ("nda", "anda", "bla") else case.application_type.upper()


def cut_off(case: Case, section: str) -> str | None:
    """None where the rules are not applied."""
    return CUT_OFFS.get((_application(case), section[:1], case.center)) if _in_sections(section) else None


def why_not_applied(case: Case, section: str) -> str:
    if not _in_sections(section):
        return f"FDA does not apply it to section {section}"
    return f"FDA does not apply it to module {section[:1]} of this {_application(case)}"


def trigger(study: Study) -> StudyFile | None:
    """The first file of this sequence that makes FDA look at the study."""
    nonclinical = study.module == "4"
    for file in study.submitted:
        if file.leaf.name.endswith(".xpt") or (nonclinical and any(tag in tags.REPORTS for tag in file.tags)):
            return file
    return None


def why_not_triggered(study: Study) -> str:
    return f"this sequence submits no dataset{' and no study report' if study.module == '4' else ''} for the study"
