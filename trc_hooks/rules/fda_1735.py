"""Rule 1735 checks that standardized datasets and define.xml files have the right file-tags."""

from trc_hooks.ectd.model import CurrentStudy, StudyFile
from trc_hooks.ectd.vocabulary import tags
from trc_hooks.rules.shared.assessment import Assessment
from trc_hooks.rules.shared.file_tags import (
    KIND_BY_KEY_DATASET,
    acceptable_tags,
    data_kind_from_path,
    find_correct_tags,
    is_study_data,
)
from trc_hooks.rules.shared.rule import TRC_TEXT, Findings, Needs, RejectionGround, Rule, RuleFinding, Severity, Shown
from trc_hooks.rules.shared.submission import Submission
from trc_hooks.rules.shared.trial_summary import explain_why_checks_stop, report_if_standards_are_due
from trc_hooks.support.file_names import DEFINE, key_file_name


def check_study(assessment: Assessment) -> Findings:
    """Reports mistagged datasets and define.xml files, if the study must have standardized data."""
    findings = _check_tags(assessment.study, assessment.submission)
    # FDA's flow chart lets a mistagged define.xml through when no dataset comes with it; its prose does not.
    if (
        _submits_only_define(assessment)
        and _started_after_cut_off(assessment)
        and not explain_why_checks_stop(assessment)
    ):
        yield from (finding._replace(severity="warning") for finding in findings)
    yield from report_if_standards_are_due(assessment, findings)


def _submits_only_define(assessment: Assessment) -> bool:
    """Returns whether the sequence submits a define.xml for the study, but no file that makes FDA check the study."""
    return not assessment.triggering_file and any(file.leaf.file_name == DEFINE for file in assessment.study.submitted)


def _started_after_cut_off(assessment: Assessment) -> bool:
    """Returns whether the study has a cut-off date, and is known to have started after it."""
    return bool(assessment.cut_off_date and assessment.start_date and assessment.start_date > assessment.cut_off_date)


def _check_tags(study: CurrentStudy, submission: Submission) -> Findings:
    """Yields a finding for each submitted dataset or define.xml whose file-tag is wrong or doubtful."""
    version = submission.version
    has_standard_package = any(
        find_correct_tags(file) and file.leaf.has_file
        for file in study.key_files
        if key_file_name(file.leaf.file_name) in KIND_BY_KEY_DATASET
    )
    for file in study.submitted:
        if not is_study_data(file.leaf):
            continue
        correct = find_correct_tags(file)
        if not correct and has_standard_package and _is_extra_legacy_data(file):
            remark = "That passes here as extra data beside a standard package, but FDA's text is not explicit."
            fix = f"If it is standardized data, change its {version.tag_term}. If not, nothing needs to change."
            yield _tag_finding(file, submission, "legacy-beside-standard", "warning", remark, fix)
        elif not correct:
            choices = acceptable_tags(file.leaf)
            expected = " or ".join(map(version.spell_tag, choices))
            fix = f"Set its {version.tag_term} to {expected}"
            if submission.is_repairable and len(choices) == 1:
                fix += f", or run `{submission.fix_command}`"
            yield _tag_finding(file, submission, "wrong-tag", "error", f"FDA expects {expected}.", f"{fix}.")
        elif study.module == "4" and correct == (tags.ADAM,):
            remark = "FDA's worksheet allows only SEND in module 4."
            fix = "Make sure that FDA expects ADaM data for this nonclinical study. If not, publish again without it."
            yield _tag_finding(file, submission, "adam-in-module-4", "warning", remark, fix)


def _is_extra_legacy_data(file: StudyFile) -> bool:
    """Returns whether the file is tagged as legacy or listing data, and lies outside any sdtm, send or adam folder."""
    has_legacy_tag = any(tag.endswith("-legacy") or tag.startswith("data-listing-") for tag in file.tags)
    return has_legacy_tag and data_kind_from_path(file.leaf) is None


def _tag_finding(
    file: StudyFile, submission: Submission, reason: str, severity: Severity, remark: str, fix: str
) -> RuleFinding:
    """Returns a finding at the file's tag, whose message names the tags that the file has and then adds `remark`."""
    version = submission.version
    name = submission.display_path(file.leaf)
    if file.tags:
        message = f"{name} has the {version.tag_term} {' and '.join(map(version.spell_tag, file.tags))}. {remark}"
    else:
        message = f"{name} has no {version.tag_term}. {remark}"
    return RULE.error(reason, file.tag_place, message, fix, name)._replace(severity=severity)


RULE = Rule(
    id="1735",
    title="Datasets and define.xml have the right file-tags",
    what="Each dataset and each `define.xml` must have the file-tag for its kind of data. A tabulation dataset "
    "needs `data-tabulation-dataset-send` in module 4 and `data-tabulation-dataset-sdtm` in module 5. The "
    "`define.xml` of the tabulations needs `data-tabulation-data-definition`. An analysis dataset needs "
    "`analysis-dataset-adam`, and its `define.xml` needs `analysis-data-definition`.",
    applies_to="It applies to a study that passes 1734 and that started after its cut-off date.",
    why="FDA uses only the file-tag to tell tabulation data from analysis data, and a dataset from its `define.xml`.",
    reasons={
        "wrong-tag": "A dataset or `define.xml` has no file-tag, or has the wrong one. Most often, `define.xml` was "
        "given the same file-tag as the datasets.",
        "legacy-beside-standard": "(warning) A file is tagged as legacy or listing data in a study that also has "
        "standardized data. FDA's text does not say whether that passes.",
        "adam-in-module-4": "(warning) A study in module 4 has ADaM data, but FDA's worksheet allows only SEND data "
        "there.",
    },
    fix="Change the file-tag in the STF to the one that the finding names. `trc-hooks fix` can do this if it can "
    "tell which kind of data the file holds.",
    more_advice={
        "legacy-beside-standard": "If the file is standardized data, change its file-tag. If it is not, nothing "
        "needs to change.",
        "adam-in-module-4": "Make sure that FDA expects ADaM data for this nonclinical study.",
    },
    open_points=(
        "The nearest folder named `sdtm`, `send` or `adam` shows which kind of data a file holds. If there is no "
        "such folder, the names `dm.xpt` and `adsl.xpt` show it. If neither does, the file-tags of both kinds are "
        "accepted.",
        "A file outside those folders may be tagged as legacy or listing data. That is only a warning, provided "
        "that the study has a `dm.xpt` or `adsl.xpt` with the right file-tag.",
        "If the sequence submits a `define.xml` but no dataset, a wrong file-tag on it is only a warning.",
    ),
    check_study=check_study,
    needs=Needs.REGIONAL,
    shown=Shown.FOR_STUDY | Shown.IN_FLOW_CHART,
    v4_code="US-eCTD4-517",
    grounds=(
        RejectionGround(
            "A dataset or `define.xml` has the wrong file-tag (1735)",
            v3_treatment="error",
            evidence=TRC_TEXT,
            v4_criteria="517",
        ),
    ),
)
