"""1736: each standard that the study uses has its key dataset and its define.xml."""

from typing import NamedTuple

from trc_hooks.ectd.model import CurrentStudy, StudyFile
from trc_hooks.ectd.vocabulary import tags
from trc_hooks.rules.shared.assessment import Assessment, why_lapsed
from trc_hooks.rules.shared.file_tags import fitting_tags
from trc_hooks.rules.shared.findings import if_not_yet_due, missing_history_finding
from trc_hooks.rules.shared.rule import TRC_TEXT, Findings, Needs, On, RejectionGround, Rule, RuleFinding, Shown
from trc_hooks.rules.shared.submission import Submission
from trc_hooks.rules.shared.trial_summary import if_standards_are_due
from trc_hooks.support.file_names import ADSL, DEFINE, DM, TS, dataset_name, key_file_name

_STANDARDS = {
    "SEND": ((DM, tags.SEND), (DEFINE, tags.TABULATION_DEFINE)),
    "SDTM": ((DM, tags.SDTM), (DEFINE, tags.TABULATION_DEFINE)),
    "ADaM": ((ADSL, tags.ADAM), (DEFINE, tags.ANALYSIS_DEFINE)),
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


def _ts_tags(study: CurrentStudy) -> set[str]:
    return {tag for file in study.named(TS) for tag in file.tags}


def needs(study: CurrentStudy) -> list[Need]:
    standards = ["SEND"]
    if study.module == "5":
        adam = tags.ADAM in study.dataset_tags | _ts_tags(study)
        standards = ["SDTM"] * (tags.SDTM in study.dataset_tags or not adam) + ["ADaM"] * adam
    return [
        Need(standard, name, tag, [file for file in study.named(name) if tag in fitting_tags(file.leaf)])
        for standard in standards
        for name, tag in _STANDARDS[standard]
    ]


def check_study(assessment: Assessment) -> Findings:
    return if_standards_are_due(assessment, _missing(assessment.study, assessment.submission))


def _missing(study: CurrentStudy, submission: Submission) -> Findings:
    needed = needs(study)
    for need in needed:
        if need.met_by is None:
            yield _unmet(need, study, submission)
    adam_only = all(need.standard == "ADaM" for need in needed)
    if adam_only and tags.SDTM in _ts_tags(study) and not submission.is_study_folder:
        message = (
            f"The study has ADaM data only, yet its {TS} is tagged as SDTM. FDA's example 9 suggests that this passes."
        )
        fix = f"If the study has SDTM data, submit it with dm.xpt and {DEFINE}."
        yield RULE.warning("adam-only", study.place, message, fix)


def _unmet(need: Need, study: CurrentStudy, submission: Submission) -> RuleFinding:
    words, what = submission.version, f"{need.name} for {need.standard}"
    tag = f"the {words.tag} {words.spell(need.tag)}"
    tagged = [file for file in need.candidates if need.tag in file.tags]
    missing_history = next(
        (file.leaf.location.missing_history for file in tagged if file.leaf.location.missing_history),
        None if tagged else study.missing_history,
    )
    if missing_history:
        question = f"No {what} with {tag} is here for the study, whose lifecycle points to"
        return missing_history_finding(submission, missing_history, study.place, question, [RULE.id])
    # A define.xml that serves the other standard is not mistagged.
    mistagged = [file for file in need.candidates if not set(file.tags) & set(fitting_tags(file.leaf))]
    place, message = study.place, f"The study needs standardized data, but has no {what}."
    fix = f"Submit {need.name} with {tag}: {words.attach}."
    if submission.is_study_folder:
        fix = f"Export {need.name} to the folder of the study's {need.standard} datasets."
        if need.name == DEFINE and study.named(DEFINE):
            fix += " Each standard needs its own, so keep the two standards in separate folders."
    elif tagged:
        message = f"The study's {what}, {submission.name(tagged[0].leaf)}, is missing."
        fix = "Restore the file. If it is on disk but not in git, add it with `git add`."
    elif lapsed := why_lapsed(
        [file for file in study.lapsed if key_file_name(file.leaf.name) == need.name and need.tag in file.tags]
    ):
        message, fix = f"{message} {lapsed[0]}", lapsed[1]
    elif mistagged:
        file = mistagged[-1]
        message = f"{submission.name(file.leaf)} does not count as the study's {what}, because it lacks {tag}."
        if file.leaf.backbone == submission.sequence.backbone:
            place, fix = file.tag_place, f"Give it {tag}."
        else:
            fix = f"Submit it again with {tag}, in a {words.leaf} with {words.supersede}."
    reason = "define-missing" if need.name == DEFINE else f"{dataset_name(need.name)}-missing"
    return if_not_yet_due(RULE.error(reason, place, message, fix, what), submission)


RULE = Rule(
    id="1736",
    title="The study has DM or ADSL, and define.xml",
    what="SEND and SDTM data must include `dm.xpt` and a `define.xml`. ADaM data must include `adsl.xpt` and its own "
    "`define.xml`. Each of these needs the right file-tag, and may have come in an earlier sequence. A study in module "
    "4 needs the SEND files. A study in module 5 needs the ADaM files if any dataset is tagged as ADaM. It needs the "
    "SDTM files unless all of its standardized datasets, apart from `ts.xpt`, are ADaM.",
    applies_to="It applies to a study that passes 1734 with a start date after its cut-off.",
    why="Without the subjects and the metadata, FDA cannot load the rest.",
    reasons={
        "dm-missing": "there is no `dm.xpt` with the standard's tag",
        "adsl-missing": "there is no `adsl.xpt` tagged as ADaM",
        "define-missing": "the standard has no `define.xml` with its tag; a mistagged one also fails 1735",
        "adam-only": "(warning) the study has only ADaM data, and a `ts.xpt` tagged as SDTM",
    },
    fix="Submit the missing file, or correct its tag.",
    open_points=("An ADaM-only study whose `ts.xpt` is tagged SDTM passes, as FDA's example 9 suggests.",),
    check_study=check_study,
    runs_on=On.SEQUENCE | On.STUDY_FOLDER,
    needs=Needs.REGIONAL,
    shown=Shown.FOR_STUDY | Shown.IN_FLOW_CHART,
    v4_code="US-eCTD4-518",
    grounds=(RejectionGround("A study lacks DM, ADSL or `define.xml` (1736)", "error", TRC_TEXT, "518"),),
)
