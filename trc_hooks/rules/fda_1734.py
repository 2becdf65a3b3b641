"""Rule 1734 checks that a study has a ts.xpt that gives its id and its start date."""

from collections.abc import Iterator

from trc_hooks.ectd.contents.trial_summary import START_PARAMETERS
from trc_hooks.ectd.lifecycle.owners import are_similar_ids
from trc_hooks.ectd.model import CurrentStudy, Leaf
from trc_hooks.ectd.vocabulary import tags
from trc_hooks.ectd.vocabulary.sections import STUDY_TYPE_BY_MODULE
from trc_hooks.ectd.vocabulary.tags import standard_tag_for
from trc_hooks.rules.shared.assessment import Assessment, NotApplied, StudyTrialSummary
from trc_hooks.rules.shared.cut_offs import CUT_OFFS, SECTIONS, STUDY_DATA_RULES
from trc_hooks.rules.shared.findings import (
    STUDY_FOLDER_ADVICE,
    adapt_to_study_folder,
    explain_file_lost_with_stf,
    missing_history_finding,
    possibly_withdrawn_finding,
    unavailable_finding,
)
from trc_hooks.rules.shared.rule import (
    TRC_TEXT,
    Explanation,
    Findings,
    Needs,
    RejectionGround,
    Rule,
    RuleFinding,
    RunsOn,
    Shown,
)
from trc_hooks.rules.shared.submission import Submission
from trc_hooks.rules.shared.trial_summary import (
    TsFault,
    TsFaultKind,
    describe_id_mismatch,
    describe_numeric_variables,
    find_trial_summary_faults,
    has_only_analysis_data,
    require_start_date,
)
from trc_hooks.settings.request import NA_ALLOWED
from trc_hooks.support.errors import Unavailable, Unreadable
from trc_hooks.support.file_names import DEFINE, DM, TS, is_trial_summary, key_file_name, looks_like_trial_summary
from trc_hooks.support.paths import Place, relative
from trc_hooks.support.shell import format_option
from trc_hooks.support.text import quoted


def check_study(assessment: Assessment) -> Findings:
    """Reports each fault in the study's trial summary, and raises NotApplied if no start date can be taken from it."""
    if assessment.is_judged:
        for fault in find_trial_summary_faults(assessment):
            yield _finding_for_fault(fault, assessment)
    require_start_date(assessment)


def _finding_for_fault(fault: TsFault, assessment: Assessment) -> RuleFinding:
    """Returns the finding that puts one fault of the study's trial summary into words."""
    study, submission = assessment.study, assessment.submission
    if fault.leaf is None:
        return _no_ts_finding(assessment)
    if fault.kind is TsFaultKind.POSSIBLY_WITHDRAWN:
        return possibly_withdrawn_finding(submission, study, fault.leaf, STUDY_DATA_RULES)
    if fault.ts is None:
        return _unreadable_ts_finding(fault.leaf, study, submission)
    if fault.kind is TsFaultKind.ID_MISMATCH:
        message, fix = describe_id_mismatch(fault.ts, study, submission)
        return RULE.error("study-id-mismatch", study.place, message, fix, submission.display_path(fault.leaf))
    return _bad_start_date_finding(fault, fault.ts, study, submission)


def _make_ts_command(study: CurrentStudy) -> str:
    """Returns the `trc-hooks make-ts` command line that writes a simplified ts.xpt for the study."""
    study_id = format_option("--study-id", study.id if study.has_id else "STUDY-ID", "STUDY-ID")
    return f"trc-hooks make-ts {study_id} --{STUDY_TYPE_BY_MODULE[study.module]} --start-date YYYY-MM-DD"


def start_date_option(study: CurrentStudy) -> str:
    """Returns the `--start-date` option of `trc-hooks fix` for the study, with a placeholder for the date."""
    return format_option("--start-date", f"{study.id}=YYYY-MM-DD", "STUDY=YYYY-MM-DD")


def _no_ts_finding(assessment: Assessment) -> RuleFinding:
    """Returns the finding for a study that has no ts.xpt, with the likely cause if one can be found."""
    study, submission = assessment.study, assessment.submission
    if study.missing_history:
        message_start = f"No {TS} is here for the study, whose lifecycle points to"
        return missing_history_finding(submission, study.missing_history, study.place, message_start, STUDY_DATA_RULES)
    if has_only_analysis_data(assessment):
        message = (
            f"The folder holds ADaM data and no tabulations, so the study's {TS} and its start date were not checked."
        )
        fix = f"FDA needs a {TS} for the study. If it is kept elsewhere, put both folders in one folder for the study."
        return RULE.warning("ts-missing", study.place, message, fix)
    message = f"The study has no {TS}, so FDA cannot tell when it started."
    if lost := explain_file_lost_with_stf([file for file in study.lapsed if is_trial_summary(file.leaf.file_name)]):
        return RULE.error("ts-missing", study.place, f"{message} {lost.message}", lost.fix)
    fix = _advise_adding_ts(assessment)
    if near_miss := _explain_near_miss(study, submission):
        message, fix = f"{message} {near_miss.message}", near_miss.fix
    return adapt_to_study_folder(RULE.error("ts-missing", study.place, message, fix), submission)


def _advise_adding_ts(assessment: Assessment) -> str:
    """Returns the likeliest way to give the study a ts.xpt: the full one, or else a simplified one."""
    study, submission = assessment.study, assessment.submission
    if study.dataset_tags & tags.STANDARD_DATASETS:
        tag = submission.version.spell_tag(standard_tag_for(tags.TABULATION, is_define=False, module=study.module))
        with_tag = "" if submission.is_study_folder else f", with the {submission.version.tag_term} {tag}"
        return f"Export the study's full {TS}. Then {submission.version.how_to_attach}{with_tag}."
    condition = f"If the study started on or before {assessment.cut_off_date}, fill in its date and run"
    otherwise = f"A later study needs its full {TS}, {DM} and {DEFINE}."
    if submission.is_repairable:
        return f"{condition} `{submission.fix_command} {start_date_option(study)}`. {otherwise}"
    if submission.is_study_folder:
        folder = relative(study.place.path, submission.working_folder)
        return f"{condition} `{_make_ts_command(study)} {format_option('--output', f'{folder}/{TS}', TS)}`."
    return f"{condition} `{_make_ts_command(study)}`. Then {submission.version.how_to_attach}. {otherwise}"


def _explain_near_miss(study: CurrentStudy, submission: Submission) -> Explanation | None:
    """Points out a file that the user may have taken for the study's ts.xpt, or returns None if there is none.

    Such a file has a slightly different name, is in no STF, has no leaf, or belongs to a similar study.
    """
    version = submission.version
    rename = f"Submit it as SAS XPORT version 5 under the exact name {TS}."
    for file in study.key_files:
        if looks_like_trial_summary(file.leaf.file_name):
            return Explanation(f"It has {submission.display_path(file.leaf)}, but FDA takes no other name.", rename)
    for leaf, owner, _ in submission.lifecycle.unreferenced_leaves:
        if looks_like_trial_summary(leaf.file_name) and owner in (None, study.id):
            message = f"There is {submission.display_path(leaf)}, but no {version.stf_term} references it."
            add_reference = f"Reference its {version.leaf_term} from the study's {version.stf_term}."
            return Explanation(message, add_reference if is_trial_summary(leaf.file_name) else rename)
    for relative_path in submission.sequence.files_without_leaf:
        if looks_like_trial_summary(relative_path):
            message = f"There is {relative_path}, but it has no {version.leaf_term}."
            return Explanation(message, f"If it is this study's, {version.how_to_attach}.")
    merge_studies = f"If that is this study, give both the same section and {version.stf_term} id."
    if study.similar_studies:
        section, other_id = study.similar_studies[0]
        return Explanation(f"A {TS} belongs to study {quoted(other_id)} in section {section}.", merge_studies)
    for other in submission.studies:
        if not _may_be_same_study(study, other):
            continue
        for file in other.trial_summaries:
            if file.leaf.backbone == submission.sequence.backbone:
                message = (
                    f"{submission.display_path(file.leaf)} belongs to study {quoted(other.id)} in section "
                    f"{other.section}."
                )
                return Explanation(message, merge_studies)
    return None


def _may_be_same_study(study: CurrentStudy, other: CurrentStudy) -> bool:
    """Returns whether `other` may be this study under a mistyped id or section.

    That is so if their ids are alike, or if `other` is new and has only a ts.xpt, which is no study by itself.
    """
    other_files = {key_file_name(file.leaf.file_name) for file in other.submitted}
    has_only_ts = other.module == study.module and other_files == {TS}
    return (has_only_ts and other.is_first_submission) or are_similar_ids(study.id, other.id)


def _unreadable_ts_finding(leaf: Leaf, study: CurrentStudy, submission: Submission) -> RuleFinding:
    """Returns the finding for a ts.xpt that has a leaf, but whose file is absent, malformed or unavailable here."""
    name = submission.display_path(leaf)
    if leaf.location.missing_history:
        message_start = f"The study's {TS} lies in"
        return missing_history_finding(
            submission, leaf.location.missing_history, study.place, message_start, STUDY_DATA_RULES
        )
    if not leaf.has_file:
        place = leaf.place if leaf.backbone == submission.sequence.backbone else study.place
        message = f"The study's {TS} has a {submission.version.leaf_term}, but its file {name} is missing."
        return RULE.error("ts-missing", place, message, "Restore the file.", name)._replace(is_about_absent_file=True)
    problem = submission.with_history.trial_summaries[leaf.path]
    assert isinstance(problem, Unreadable)
    if isinstance(problem, Unavailable):
        return unavailable_finding(Place(leaf.path), name, problem, (*STUDY_DATA_RULES, "1738"))
    return RULE.error("ts-unreadable", Place(leaf.path), f"{name} {problem.cause}.", problem.fix, name)


def _bad_start_date_finding(
    fault: TsFault, ts: StudyTrialSummary, study: CurrentStudy, submission: Submission
) -> RuleFinding:
    """Returns the error for a ts.xpt whose start date row is missing, blank or invalid."""
    name = submission.display_path(ts.file.leaf)
    parameter = START_PARAMETERS[study.module]
    reason = "start-date-missing"
    message = f"The {parameter} row of {name} "
    if fault.row is None:
        message = f"{name} has no {parameter} row."
        others = (row.parameter for row in ts.summary.rows if row.parameter.upper() in START_PARAMETERS.values())
        if wrong_parameter := next(others, None):
            study_type = STUDY_TYPE_BY_MODULE[study.module]
            message += f" It has {wrong_parameter}, but a {study_type} study needs {parameter}."
    elif fault.kind is TsFaultKind.OTHER_NULL_FLAVOR:
        message += f"has TSVALNF {quoted(fault.row.null_flavor)}, where FDA takes only NA."
    elif fault.kind is TsFaultKind.BLANK_DATE:
        message += "has no date, and TSVALNF is not NA."
    else:
        reason = "start-date-invalid"
        message += f"has {quoted(fault.row.value)}, which is no real date in the form YYYY-MM-DD."
    if fault.row is None:
        fix = f"Give it a row with TSPARMCD {parameter} and the date in TSVAL as YYYY-MM-DD."
    else:
        fix = "In that row, put the date in TSVAL as YYYY-MM-DD, and leave TSVALNF blank."
    fix += f" For a study without a start date, see `trc-hooks explain {reason}`."
    return RULE.error(reason, Place(ts.file.leaf.path), message + describe_numeric_variables(ts), fix, name)


def notes(submission: Submission) -> Iterator[str]:
    """Yields a note that says why 1734 and 1736 were not applied, if this is a study folder that they skipped."""
    if submission.is_study_folder:
        try:
            Assessment(submission.studies[0], submission).require_judged()
        except NotApplied as why:
            yield f"1734 and 1736 were not applied to {submission.display_folder}: {why}."


_CBER_CUT_OFFS = sorted({day for (_, module, center), day in CUT_OFFS.items() if (module, center) == ("4", "cber")})
_MAKE_TS = "trc-hooks make-ts --study-id ID --nonclinical --start-date YYYY-MM-DD"
_START_DATE_ADVICE = (
    "If there is no start date, leave TSVAL blank and set TSVALNF to NA. "
    f"{NA_ALLOWED} If a simplified {TS} is all that "
    f"the study needs, make a new one with `{_MAKE_TS}`. For a study in module 5, write `--clinical` instead."
)

RULE = Rule(
    id="1734",
    title="The study has a ts.xpt with its start date",
    what="The study must have a trial summary (`ts.xpt`) that gives the study's id and its start date. The file may "
    "be in this sequence. It may also be in an earlier one, as long as it has not been replaced or deleted since.",
    applies_to="It applies to NDAs, ANDAs and BLAs, and to module 4 of a commercial IND. A study is judged when the "
    "sequence submits an `.xpt` file for it. A study in module 4 is also judged when the sequence submits its "
    f"report. The study must be in one of these sections: {', '.join(SECTIONS)}.",
    why="FDA reads the start date to decide whether the study must have standardized data. So even an old "
    "nonclinical study that is sent only as a PDF report needs a `ts.xpt`.",
    reasons={
        "ts-missing": "The study has no file named `ts.xpt`, or the leaf for it points to a file that is not there. "
        "This is only a warning for a study folder that holds nothing but ADaM data.",
        "ts-unreadable": "The `ts.xpt` cannot be read. It is empty or cut short, is not in SAS XPORT version 5 "
        "format, or lacks one of the variables STUDYID, TSPARMCD and TSVAL.",
        "study-id-mismatch": "The `ts.xpt` does not give the study's id, either as its STUDYID or in a SPREFID row.",
        "start-date-missing": "The `ts.xpt` gives no start date. It needs a row whose TSPARMCD is STSTDTC (module "
        "4) or SSTDTC (module 5). That row must have a date in TSVAL or `NA` in TSVALNF, and TSVALNF must hold "
        "nothing else.",
        "start-date-invalid": "The start date in the `ts.xpt` is not a real date in the form `YYYY-MM-DD`.",
    },
    fix="Submit the study's `ts.xpt`. If the study started on or before its cut-off date, a simplified one is "
    "enough. To add a simplified one to the sequence, run `trc-hooks fix SEQUENCE --write --start-date "
    "STUDY=YYYY-MM-DD`.",
    more_advice={
        "ts-missing": f"Add the study's {TS}. A study that started after its cut-off date needs its full {TS}, from "
        f"whoever made its datasets. For an older study, you can make a simplified one with `{_MAKE_TS}`. For a "
        "study in module 5, write `--clinical` instead. In a sequence, the new file needs a leaf and an entry in "
        f"the study's STF. {STUDY_FOLDER_ADVICE}",
        "ts-unreadable": f"Export the {TS} again in SAS XPORT version 5 format, with the variables STUDYID, TSPARMCD "
        "and TSVAL.",
        "study-id-mismatch": "Correct whichever id is wrong. If both are right, as when a contract lab uses its own "
        f"id, add a SPREFID row with the study's id to the {TS}. To correct the id in the STFs, run `trc-hooks fix "
        "SEQUENCE --write --study-id OLD=NEW`.",
        "start-date-missing": "Give the start date in TSVAL, in a row whose TSPARMCD is STSTDTC (module 4) or "
        f"SSTDTC (module 5). {_START_DATE_ADVICE}",
        "start-date-invalid": "Write the whole date in TSVAL, such as 2014-10-26, and export the file again. "
        f"{_START_DATE_ADVICE}",
    },
    open_points=(
        "A study is judged only if the sequence submits a dataset or a nonclinical report for it. This follows "
        "FDA's flow chart. FDA's prose would cover more studies.",
        f"Nonclinical studies at CBER are judged, with the cut-off date {' or '.join(_CBER_CUT_OFFS)}. FDA's "
        "text of August 2021 exempts them, but its webinar of May 2021 says that the exemption ends on 15 March "
        "2023.",
        "If a study has several `ts.xpt` files, only those in the newest sequence count. All of them must pass, and "
        "the latest start date is used. The same goes for several start-date rows in one file.",
        "A `ts.xpt` in XPORT version 8 format fails.",
        "A start date that is followed by a time of day passes, with a warning from the rule `ts-content`.",
        "If a row has both a date and `NA` in TSVALNF, the date is used, because FDA's sample script writes both.",
        "A study id that does not match fails this rule, although FDA later gave that fault its own rule of medium "
        "severity, 1738. To get only the warning of 1738, put `study-id-mismatch: warning` in the settings.",
    ),
    check_study=check_study,
    notes=notes,
    runs_on=RunsOn.SEQUENCE | RunsOn.STUDY_FOLDER | RunsOn.LONE_TS,
    needs=Needs.REGIONAL,
    shown=Shown.FOR_STUDY | Shown.IN_FLOW_CHART,
    v4_code="US-eCTD4-516",
    grounds=(
        RejectionGround(
            "A study has no `ts.xpt` with its start date (1734)",
            v3_treatment="error",
            evidence=TRC_TEXT,
            v4_criteria="516",
        ),
    ),
)
