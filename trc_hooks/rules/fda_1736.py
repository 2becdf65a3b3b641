"""1736: each standard that the study uses has its key dataset and its define.xml."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from trc_hooks.ectd import tags
from trc_hooks.ectd.model import DEFINE, TS, Study, StudyFile
from trc_hooks.findings import Finding
from trc_hooks.rules import history, stf
from trc_hooks.rules.case import Case, on_study
from trc_hooks.rules.kinds import fitting_tags

_STANDARDS = {
    "SEND": (("dm.xpt", tags.SEND), (DEFINE, tags.TABULATION_DEFINE)),
    "SDTM": (("dm.xpt", tags.SDTM), (DEFINE, tags.TABULATION_DEFINE)),
    "ADaM": (("adsl.xpt", tags.ADAM), (DEFINE, tags.ANALYSIS_DEFINE)),
}


class Need(NamedTuple):
    """A file that a standard calls for, and what the study has toward it."""

    standard: str
    name: str
    tag: str
    candidates: list[StudyFile]  # of that name, and of a kind that may bear the tag

    @property
    def met_by(self) -> StudyFile | None:
        return next((file for file in self.candidates if self.tag in file.tags and file.leaf.present), None)


def _ts_tags(study: Study) -> set[str]:
    return {tag for file in study.named(TS) for tag in file.tags}


def needs(study: Study) -> list[Need]:
    standards = ["SEND"]
    if study.module == "5":
        adam = tags.ADAM in study.dataset_tags | _ts_tags(study)
        standards = ["SDTM"] * (tags.SDTM in study.dataset_tags or not adam) + ["ADaM"] * adam
    return [
        Need(standard, name, tag, [file for file in study.named(name) if tag in fitting_tags(file.leaf)])
        for standard in standards
        for name, tag in _STANDARDS[standard]
    ]


def check(study: Study, case: Case, needed: list[Need]) -> Iterator[Finding]:
    for need in needed:
        if need.met_by is None:
            yield _unmet(need, study, case)
    if all(need.standard == "ADaM" for need in needed) and tags.SDTM in _ts_tags(study):
        message = (
            f"The study has ADaM data only, yet its {TS} is tagged as SDTM. FDA's example 9 suggests that this passes."
        )
        fix = f"If the study has SDTM data, submit it with dm.xpt and {DEFINE}."
        yield on_study(study, "1736", "adam-only", "warning", study.place, message, fix)


def _unmet(need: Need, study: Study, case: Case) -> Finding:
    words, what = case.dialect, f"{need.name} for {need.standard}"
    tag = f"the {words.tag} {words.spell(need.tag)}"
    tagged = [file for file in need.candidates if need.tag in file.tags]
    gap = next((file.leaf.location.gap for file in tagged if file.leaf.location.gap), None if tagged else study.gap)
    if gap:
        question = f"No {what} with {tag} is here for the study, whose lifecycle points to"
        return history.absent(case, gap, study.place, question, ["1736"])._replace(
            study=study.id, section=study.section
        )
    # A define.xml that serves the other standard is not mistagged.
    mistagged = [file for file in need.candidates if not set(file.tags) & set(fitting_tags(file.leaf))]
    place, message = study.place, f"The study needs standardized data, but has no {what}."
    fix = f"Submit {need.name} with {tag}: {words.attach}."
    if tagged:
        message = f"The study's {what}, {case.name(tagged[0].leaf)}, is missing."
        fix = "Restore the file, and `git add` it if it is on disk."
    elif lapsed := stf.lapsed([file for file in study.lapsed if file.leaf.name == need.name and need.tag in file.tags]):
        message, fix = f"{message} {lapsed[0]}", lapsed[1]
    elif mistagged:
        file = mistagged[-1]
        message = f"{case.name(file.leaf)} does not count as the study's {what}, because it lacks {tag}."
        if file.leaf.backbone == case.sequence.backbone:
            place, fix = file.tag_place, f"Give it {tag}."
        else:
            fix = f"Submit it again with {tag}, in a {words.leaf} with {words.supersede}."
    reason = "define-missing" if need.name == DEFINE else f"{need.name.removesuffix('.xpt')}-missing"
    return on_study(study, "1736", reason, "error", place, message, fix, what)
