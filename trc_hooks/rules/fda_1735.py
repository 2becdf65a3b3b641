"""1735: standardized datasets and define.xml files carry the right tags."""

from trc_hooks.ectd.model import CurrentStudy, StudyFile
from trc_hooks.ectd.vocabulary import tags
from trc_hooks.rules.shared.assessment import Assessment
from trc_hooks.rules.shared.file_tags import KEY_DATASETS, fitting_tags, is_study_data, kind_by_folder, right_tags
from trc_hooks.rules.shared.rule import TRC_TEXT, Findings, Needs, RejectionGround, Rule, RuleFinding, Severity, Shown
from trc_hooks.rules.shared.submission import Submission
from trc_hooks.rules.shared.trial_summary import if_standards_are_due, why_checks_stop
from trc_hooks.support.file_names import DEFINE, key_file_name


def check_study(assessment: Assessment) -> Findings:
    study, findings = assessment.study, _wrong_tags(assessment.study, assessment.submission)
    # FDA's flow chart lets a mistagged define.xml through when no dataset comes with it; its prose does not.
    define_alone = not assessment.trigger and any(file.leaf.name == DEFINE for file in study.submitted)
    if define_alone and "" < assessment.cut_off < (assessment.start_day or "") and not why_checks_stop(assessment):
        yield from (finding._replace(severity="warning") for finding in findings)
    yield from if_standards_are_due(assessment, findings)


def _wrong_tags(study: CurrentStudy, submission: Submission) -> Findings:
    words, nonclinical = submission.version, study.module == "4"
    has_package = any(
        right_tags(f) and f.leaf.present for f in study.key_files if key_file_name(f.leaf.name) in KEY_DATASETS
    )
    for file in study.submitted:
        if not is_study_data(file.leaf):
            continue
        right = right_tags(file)
        if not right and has_package and _is_extra_legacy(file):
            remark = "That passes here as extra data beside a standard package, but FDA's text is not explicit."
            fix = f"If it is standardized data, change its {words.tag}. If not, nothing needs to change."
            yield _finding(file, submission, "legacy-beside-standard", "warning", remark, fix)
        elif not right:
            wanted = " or ".join(map(words.spell, fitting_tags(file.leaf)))
            helper = (
                f", or run `{submission.fix_command}`"
                if submission.is_repairable and len(fitting_tags(file.leaf)) == 1
                else ""
            )
            fix = f"Set its {words.tag} to {wanted}{helper}."
            yield _finding(file, submission, "wrong-tag", "error", f"FDA expects {wanted}.", fix)
        elif nonclinical and right == (tags.ADAM,):
            fix = "Make sure that FDA expects ADaM data for this nonclinical study."
            remark = "FDA's worksheet allows only SEND in module 4."
            yield _finding(file, submission, "adam-in-module-4", "warning", remark, fix)


def _is_extra_legacy(file: StudyFile) -> bool:
    legacy = any(tag.endswith("-legacy") or tag.startswith("data-listing-") for tag in file.tags)
    return legacy and kind_by_folder(file.leaf) is None


def _finding(
    file: StudyFile, submission: Submission, reason: str, severity: Severity, remark: str, fix: str
) -> RuleFinding:
    words, name = submission.version, submission.name(file.leaf)
    has = f"the {words.tag} {' and '.join(map(words.spell, file.tags))}" if file.tags else f"no {words.tag}"
    return RULE.error(reason, file.tag_place, f"{name} has {has}. {remark}", fix, name)._replace(severity=severity)


RULE = Rule(
    id="1735",
    title="Datasets and define.xml have the right file-tags",
    what="A tabulation dataset is tagged `data-tabulation-dataset-send` (module 4) or `data-tabulation-dataset-sdtm` "
    "(module 5), and its define.xml `data-tabulation-data-definition`. An analysis dataset is tagged "
    "`analysis-dataset-adam`, and its define.xml `analysis-data-definition`.",
    applies_to="It applies to a study that passes 1734 with a start date after its cut-off.",
    why="FDA tells tabulation from analysis data, and datasets from their definitions, by the tag alone.",
    reasons={
        "wrong-tag": "the file has no fitting tag; most often define.xml has the datasets' tag",
        "legacy-beside-standard": "(warning) legacy or listing data lies beside a standard package",
        "adam-in-module-4": "(warning) module 4 has ADaM data, where FDA's worksheet allows only SEND",
    },
    fix="Change the `file-tag` in the STF. `trc-hooks fix` does it where the file's kind is known.",
    open_points=(
        "A file's kind comes from the nearest folder named `sdtm`, `send` or `adam`, else from the names "
        "`dm.xpt` and `adsl.xpt`. If neither tells, the tags of either kind fit.",
        "Outside those folders, a legacy or listing tag gives only a warning if the study has a rightly tagged "
        "`dm.xpt` or `adsl.xpt`.",
        "A mistagged define.xml that comes without a dataset only warns.",
    ),
    check_study=check_study,
    needs=Needs.REGIONAL,
    shown=Shown.FOR_STUDY | Shown.IN_FLOW_CHART,
    v4_code="US-eCTD4-517",
    grounds=(RejectionGround("A dataset or `define.xml` has the wrong tag (1735)", "error", TRC_TEXT, "517"),),
)
