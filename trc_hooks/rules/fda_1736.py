"""Rule 1736 checks that each standard that a study uses has its key dataset (DM or ADSL) and its define.xml."""

from collections import Counter
from typing import NamedTuple

from trc_hooks.ectd.model import CurrentStudy, StudyFile
from trc_hooks.ectd.vocabulary import tags
from trc_hooks.rules.shared.assessment import Assessment
from trc_hooks.rules.shared.cut_offs import describe_cut_offs
from trc_hooks.rules.shared.file_tags import acceptable_tags
from trc_hooks.rules.shared.findings import (
    STUDY_FOLDER_ADVICE,
    adapt_to_study_folder,
    explain_file_lost_with_stf,
    missing_history_finding,
    possibly_withdrawn_finding,
)
from trc_hooks.rules.shared.rule import TRC_TEXT, Findings, Needs, RejectionGround, Rule, RuleFinding, RunsOn, Shown
from trc_hooks.rules.shared.submission import Submission
from trc_hooks.rules.shared.trial_summary import report_if_standards_are_due
from trc_hooks.support.file_names import ADSL, DEFINE, DM, TS, dataset_name, key_file_name
from trc_hooks.support.paths import Place, name_path, parent

# The name and the file-tag of each file that a standard requires.
_FILES_BY_STANDARD = {
    "SEND": ((DM, tags.SEND), (DEFINE, tags.TABULATION_DEFINE)),
    "SDTM": ((DM, tags.SDTM), (DEFINE, tags.TABULATION_DEFINE)),
    "ADaM": ((ADSL, tags.ADAM), (DEFINE, tags.ANALYSIS_DEFINE)),
}


class RequiredFile(NamedTuple):
    """A file that a standard requires, with the study's files that might be it."""

    standard: str
    name: str
    tag: str
    candidates: list[StudyFile]  # the study's files of that name whose folder does not rule out the tag

    @property
    def matching_file(self) -> StudyFile | None:
        """Returns the newest candidate that has the required tag and whose file is present, or None."""
        return next((file for file in reversed(self.candidates) if self.tag in file.tags and file.leaf.has_file), None)


def _tags_of_ts(study: CurrentStudy) -> set[str]:
    """Returns all the file-tags on the study's ts.xpt files."""
    return {tag for file in study.key_files_named(TS) for tag in file.tags}


def _standards_used(study: CurrentStudy) -> list[str]:
    """Returns the standards that the study is held to: SEND in module 4, and SDTM, ADaM or both in module 5."""
    if study.module != "5":
        return ["SEND"]
    if tags.ADAM not in study.dataset_tags | _tags_of_ts(study):
        return ["SDTM"]
    return ["SDTM", "ADaM"] if tags.SDTM in study.dataset_tags else ["ADaM"]


def find_required_files(study: CurrentStudy) -> list[RequiredFile]:
    """Returns the files that the study must have: the key dataset and the define.xml of each of its standards."""
    return [
        RequiredFile(
            standard, name, tag, [file for file in study.key_files_named(name) if tag in acceptable_tags(file.leaf)]
        )
        for standard in _standards_used(study)
        for name, tag in _FILES_BY_STANDARD[standard]
    ]


def check_study(assessment: Assessment) -> Findings:
    """Reports each missing DM, ADSL or define.xml, if the study must have standardized data."""
    return report_if_standards_are_due(assessment, _check_required_files(assessment.study, assessment.submission))


def _check_required_files(study: CurrentStudy, submission: Submission) -> Findings:
    """Reports each required file that the study lacks, and warns of an ADaM-only study whose ts.xpt is tagged SDTM."""
    required_files = find_required_files(study)
    for required in required_files:
        if required.matching_file is None:
            yield _missing_file_finding(required, study, submission)
        elif required.matching_file.leaf.key in study.possibly_withdrawn:
            yield possibly_withdrawn_finding(submission, study, required.matching_file.leaf, [RULE.id])
    adam_only = all(required.standard == "ADaM" for required in required_files)
    if adam_only and tags.SDTM in _tags_of_ts(study) and not submission.is_study_folder:
        message = (
            f"The study has ADaM data only, yet its {TS} is tagged as SDTM. FDA's example 9 suggests that this passes."
        )
        fix = f"If the study has SDTM data, submit it with dm.xpt and {DEFINE}."
        yield RULE.warning("adam-only", study.place, message, fix)


def _place_of_standard(standard: str, study: CurrentStudy) -> Place:
    """Returns the folder that holds most of a study folder's datasets of this standard."""
    (_, dataset_tag), _ = _FILES_BY_STANDARD[standard]
    folders = Counter(parent(file.leaf.path) for file in study.submitted if dataset_tag in file.tags)
    return Place(max(folders, key=folders.__getitem__, default=parent(study.submitted[0].leaf.path)))


def _missing_file_finding(required: RequiredFile, study: CurrentStudy, submission: Submission) -> RuleFinding:
    """Returns the finding for a required file that the study lacks, worded for the likely cause.

    The file may lie in an absent sequence, be missing from disk, have been lost with its STF, or be mistagged.
    """
    version = submission.version
    subject = f"{required.name} for {required.standard}"
    tag = f"the {version.tag_term} {version.spell_tag(required.tag)}"
    tagged = [file for file in required.candidates if required.tag in file.tags]
    missing_history = study.missing_history
    if tagged:  # the study has a leaf for the file, so only the history that this leaf points to matters
        missing_history = next(filter(None, (file.leaf.location.missing_history for file in tagged)), None)
    if missing_history:
        message_start = f"No {subject} with {tag} is here for the study, whose lifecycle points to"
        return missing_history_finding(submission, missing_history, study.place, message_start, [RULE.id])
    # A define.xml that serves the other standard is not mistagged.
    mistagged = [file for file in required.candidates if not set(file.tags) & set(acceptable_tags(file.leaf))]
    place = study.place
    message = f"The study needs standardized data, but has no {subject}."
    fix = f"Submit {required.name} with {tag}: {version.how_to_attach}."
    if submission.is_study_folder:
        place = _place_of_standard(required.standard, study)
        folder = name_path(place.path, submission.working_folder)
        message = f"The study needs standardized data, but {folder} has no {subject}."
        fix = f"Export {required.name} to that folder."
        if required.name == DEFINE and study.key_files_named(DEFINE):
            fix += " Each standard needs its own, so keep the two standards in separate folders."
    elif tagged:
        message = f"The study's {subject}, {submission.display_path(tagged[0].leaf)}, is missing."
        fix = "Restore the file."
    elif lost := explain_file_lost_with_stf(
        [
            file
            for file in study.lapsed
            if key_file_name(file.leaf.file_name) == required.name and required.tag in file.tags
        ]
    ):
        message += f" {lost.message}"
        fix = lost.fix
    elif mistagged:
        file = mistagged[-1]
        message = (
            f"{submission.display_path(file.leaf)} does not count as the study's {subject}, because it lacks {tag}."
        )
        if file.leaf.backbone == submission.sequence.backbone:
            place = file.tag_place
            fix = f"Give it {tag}."
        else:
            fix = f"Submit it again with {tag}, in a {version.leaf_term} with {version.how_to_replace}."
    reason = "define-missing" if required.name == DEFINE else f"{dataset_name(required.name)}-missing"
    return adapt_to_study_folder(
        RULE.error(reason, place, message, fix, subject)._replace(is_about_absent_file=bool(tagged)), submission
    )


RULE = Rule(
    id="1736",
    title="The study has DM or ADSL, and define.xml",
    what="SEND and SDTM data must include `dm.xpt` and a `define.xml`. ADaM data must include `adsl.xpt` and its "
    "own `define.xml`. Each of these files needs the right file-tag, and may have been sent in an earlier sequence. "
    "A study in module 4 needs the SEND files. A study in module 5 needs the ADaM files if any of its datasets is "
    "tagged as ADaM. It also needs the SDTM files, unless all of its standardized datasets apart from `ts.xpt` are "
    "ADaM.",
    applies_to=f"It applies to a study that passes 1734 and that started after its cut-off date. {describe_cut_offs()}",
    why="FDA cannot load a study's data without the list of its subjects (DM or ADSL) and the description of its "
    "datasets (`define.xml`).",
    reasons={
        "dm-missing": "The study has no `dm.xpt` that is tagged as SEND data (module 4) or SDTM data (module 5).",
        "adsl-missing": "The study has ADaM data, but no `adsl.xpt` that is tagged as ADaM data.",
        "define-missing": "The study's SEND, SDTM or ADaM data has no `define.xml` with the right file-tag. A "
        "`define.xml` with the wrong file-tag fails both this rule and 1735.",
        "adam-only": "(warning) The study has only ADaM data, but its `ts.xpt` is tagged as SDTM data.",
    },
    fix="Submit the missing file. If the file is already there, correct its file-tag.",
    more_advice={
        "dm-missing": "Add the study's `dm.xpt`. If the file is already there, correct its file-tag. "
        f"{STUDY_FOLDER_ADVICE}",
        "adsl-missing": "Add the study's `adsl.xpt`. If the file is already there, correct its file-tag. "
        f"{STUDY_FOLDER_ADVICE}",
        "define-missing": "Add the `define.xml` that describes those datasets. If the file is already there, "
        f"correct its file-tag. {STUDY_FOLDER_ADVICE}",
        "adam-only": "If the study has SDTM data, submit it with its `dm.xpt` and `define.xml`.",
    },
    open_points=(
        "A study that has only ADaM data passes even if its `ts.xpt` is tagged as SDTM data, as FDA's example 9 "
        "suggests.",
    ),
    check_study=check_study,
    runs_on=RunsOn.SEQUENCE | RunsOn.STUDY_FOLDER,
    needs=Needs.REGIONAL,
    shown=Shown.FOR_STUDY | Shown.IN_FLOW_CHART,
    v4_code="US-eCTD4-518",
    grounds=(
        RejectionGround(
            "A study lacks DM, ADSL or `define.xml` (1736)", v3_treatment="error", evidence=TRC_TEXT, v4_criteria="518"
        ),
    ),
)
