"""1734: the study has a ts.xpt that gives its start date."""

from collections.abc import Iterator

from trc_hooks.ectd.contents.trial_summary import START_PARAMETERS
from trc_hooks.ectd.lifecycle.owners import are_alike
from trc_hooks.ectd.model import CurrentStudy, Leaf
from trc_hooks.rules.shared.assessment import (
    Assessment,
    NotApplied,
    StudyTs,
    numeric_remark,
    why_lapsed,
)
from trc_hooks.rules.shared.cut_offs import CUT_OFFS, MARKETING, SECTIONS, STUDY_DATA_RULES
from trc_hooks.rules.shared.findings import cannot_check, if_not_yet_due, missing_history_finding
from trc_hooks.rules.shared.rule import TRC_TEXT, Findings, Needs, On, RejectionGround, Rule, RuleFinding, Shown
from trc_hooks.rules.shared.submission import Submission
from trc_hooks.rules.shared.trial_summary import (
    TsFault,
    TsFaultKind,
    describe_id_mismatch,
    has_only_analysis_data,
    require_start_date,
    trial_summary_faults,
)
from trc_hooks.settings.request import NA_ALLOWED
from trc_hooks.support.errors import Unavailable, Unreadable
from trc_hooks.support.file_names import TS, is_trial_summary, key_file_name, looks_like_trial_summary
from trc_hooks.support.paths import Place, in_words
from trc_hooks.support.shell import option
from trc_hooks.support.text import quoted

_CLINICAL = {"4": "nonclinical", "5": "clinical"}


def check_study(assessment: Assessment) -> Findings:
    if assessment.is_judged:
        yield from (_finding(fault, assessment) for fault in trial_summary_faults(assessment))
    require_start_date(assessment)


def _finding(fault: TsFault, assessment: Assessment) -> RuleFinding:
    if fault.leaf is None:
        return _no_ts(assessment)
    if fault.ts is None:
        return _unread(fault.leaf, assessment.study, assessment.submission)
    if fault.kind is TsFaultKind.ID_MISMATCH:
        message, fix = describe_id_mismatch(fault.ts, assessment.study, assessment.submission)
        return RULE.error(
            "study-id-mismatch", assessment.study.place, message, fix, assessment.submission.name(fault.leaf)
        )
    return _bad_start_date(fault, fault.ts, assessment.study, assessment.submission)


def make_ts_command(study: CurrentStudy) -> str:
    study_id = option("--study-id", study.id if study.has_id else "STUDY-ID", "STUDY-ID")
    return f"trc-hooks make-ts {study_id} --{_CLINICAL[study.module]} --start-date YYYY-MM-DD"


def start_date_option(study: CurrentStudy) -> str:
    return option("--start-date", f"{study.id}=YYYY-MM-DD", "STUDY=YYYY-MM-DD")


def _no_ts(assessment: Assessment) -> RuleFinding:
    study, submission, cut_off = assessment.study, assessment.submission, assessment.cut_off
    if study.missing_history:
        question = f"No {TS} is here for the study, whose lifecycle points to"
        return missing_history_finding(submission, study.missing_history, study.place, question, STUDY_DATA_RULES)
    if has_only_analysis_data(assessment):
        message = (
            f"The folder holds ADaM data and no tabulations, so the study's {TS} and its start date were not checked."
        )
        fix = f"FDA needs a {TS} for the study. If it is kept elsewhere, check that folder too."
        return RULE.warning("ts-missing", study.place, message, fix)
    message = f"The study has no {TS}, so FDA cannot tell when it started."
    fix = f"A study that started after {cut_off} needs its full {TS}. For an older one, fill in the date and run "
    if submission.is_repairable:
        fix += f"`{submission.fix_command} {start_date_option(study)}`. To add the file yourself instead, make it with "
    fix += f"`{make_ts_command(study)}`. Then {submission.version.attach}."
    if lapsed := why_lapsed([file for file in study.lapsed if is_trial_summary(file.leaf.name)]):
        return RULE.error("ts-missing", study.place, f"{message} {lapsed[0]}", lapsed[1])
    if near_miss := _near_miss(study, submission):
        message, fix = f"{message} {near_miss[0]}", f"{near_miss[1]} {fix}"
    return if_not_yet_due(RULE.error("ts-missing", study.place, message, fix), submission)


def _near_miss(study: CurrentStudy, submission: Submission) -> tuple[str, str] | None:
    """What the user may have taken for the study's ts.xpt, and how to mend that."""
    words = submission.version
    rename = f"Submit it as SAS XPORT version 5 under the exact name {TS}."
    for file in study.key_files:
        if looks_like_trial_summary(file.leaf.name):
            return f"It has {submission.name(file.leaf)}, but FDA takes no other name.", rename
    for leaf, owner, _ in submission.lifecycle.unreferenced:
        if looks_like_trial_summary(leaf.name) and owner in (None, study.id):
            fix = f"Reference its {words.leaf} from the study's {words.stf}." if is_trial_summary(leaf.name) else rename
            return f"There is {submission.name(leaf)}, but no {words.stf} references it.", fix
    for relative_path in submission.sequence.files_without_leaf:
        if looks_like_trial_summary(relative_path):
            return f"There is {relative_path}, but it has no {words.leaf}.", f"If it is this study's, {words.attach}."
    for section, other_id in study.lookalikes:
        fix = f"If that is this study, give both the same section and {words.stf} id."
        return f"A {TS} belongs to study {quoted(other_id)} in section {section}.", fix
    for other in submission.studies:
        for file in other.trial_summaries if _may_be_one(study, other) else ():
            if file.leaf.backbone == submission.sequence.backbone:
                owner = f"study {quoted(other.id)} in section {other.section}"
                fix = f"If that is this study, give both the same section and {words.stf} id."
                return f"{submission.name(file.leaf)} belongs to {owner}.", fix
    return None


def _may_be_one(study: CurrentStudy, other: CurrentStudy) -> bool:
    """By their ids, or because the other has a ts.xpt and nothing else, which is no study by itself."""
    is_bare = other.module == study.module and {key_file_name(file.leaf.name) for file in other.submitted} == {TS}
    return (is_bare and other.first_time) or are_alike(study.id, other.id)


def _unread(leaf: Leaf, study: CurrentStudy, submission: Submission) -> RuleFinding:
    name = submission.name(leaf)
    if leaf.location.missing_history:
        question = f"The study's {TS} lies in"
        return missing_history_finding(
            submission, leaf.location.missing_history, study.place, question, STUDY_DATA_RULES
        )
    if not leaf.present:
        place = leaf.place if leaf.backbone == submission.sequence.backbone else study.place
        message = f"The study's {TS} has a {submission.version.leaf}, but its file {name} is missing."
        fix = "Restore the file. If it is on disk but not in git, add it with `git add`."
        return RULE.error("ts-missing", place, message, fix, name)
    problem = submission.with_history.trial_summaries[leaf.path]
    assert isinstance(problem, Unreadable)
    if isinstance(problem, Unavailable):
        return cannot_check(Place(leaf.path), name, problem, (*STUDY_DATA_RULES, "1738"))
    return RULE.error("ts-unreadable", Place(leaf.path), f"{name} {problem.cause}.", problem.fix, name)


def _bad_start_date(fault: TsFault, ts: StudyTs, study: CurrentStudy, submission: Submission) -> RuleFinding:
    name, parameter = submission.name(ts.file.leaf), START_PARAMETERS[study.module]
    reason, message = "start-date-missing", f"The {parameter} row of {name} "
    if fault.row is None:
        message = f"{name} has no {parameter} row."
        others = (row.parameter for row in ts.summary.rows if row.parameter.upper() in START_PARAMETERS.values())
        if used := next(others, None):
            message += f" It has {used}, but a {_CLINICAL[study.module]} study needs {parameter}."
    elif fault.kind is TsFaultKind.OTHER_NULL_FLAVOR:
        message += f"has TSVALNF {quoted(fault.row.null_flavor)}, where FDA takes only NA."
    elif fault.kind is TsFaultKind.BLANK_DATE:
        message += "has no date, and TSVALNF is not NA."
    else:
        reason = "start-date-invalid"
        message += f"has {quoted(fault.row.value)}, which is no real date in the form YYYY-MM-DD."
    fix = (
        f"Give it a row with TSPARMCD {parameter} and the date in TSVAL as YYYY-MM-DD. If there is no start date, "
        f"leave TSVAL blank and set TSVALNF to NA. {NA_ALLOWED} "
        f"If a simplified {TS} is all that the study needs, make one with `{make_ts_command(study)}`."
    )
    return RULE.error(reason, Place(ts.file.leaf.path), message + numeric_remark(ts), fix, name)


def notes(submission: Submission) -> Iterator[str]:
    if submission.is_study_folder:
        try:
            Assessment(submission.studies[0], submission).require_judged()
        except NotApplied as why:
            yield f"1734 and 1736 were not applied to {in_words(submission.sequence.folder, submission.here)}: {why}."


RULE = Rule(
    id="1734",
    title="The study has a ts.xpt with its start date",
    what="The study has a current `ts.xpt`, from this or an earlier sequence, that carries its id and its start date.",
    applies_to="It applies to NDAs, ANDAs and BLAs, and to module 4 of a commercial IND. A study is judged when the "
    "sequence submits an `.xpt` file for it or, in module 4, a study report. The sections are "
    f"{', '.join(SECTIONS)}.",
    why="The start date decides whether standardized data is due. Even an old study sent as a PDF needs one.",
    reasons={
        "ts-missing": "no file named `ts.xpt` is among the study's, or its file is absent",
        "ts-unreadable": "it is not XPORT version 5, is truncated or empty, or lacks STUDYID, TSPARMCD or TSVAL",
        "study-id-mismatch": "the study id is neither its STUDYID nor the value of a SPREFID row",
        "start-date-missing": "there is no STSTDTC (module 4) or SSTDTC (module 5) row, or its date is blank "
        "and its TSVALNF is not `NA`, or its TSVALNF holds something other than `NA`",
        "start-date-invalid": "the value is not a real date written `YYYY-MM-DD`",
    },
    fix="Submit the study's `ts.xpt`. For a study that started by the cut-off, a simplified one is enough. To add "
    "it to the sequence, run `trc-hooks fix SEQUENCE --write --start-date STUDY=YYYY-MM-DD`.",
    open_points=(
        "Only a study for which the sequence submits a dataset or a nonclinical report is judged. "
        "That follows FDA's flow chart; its prose is broader.",
        f"Module 4 at CBER is judged, with the cut-off {CUT_OFFS[MARKETING, '4', 'cber']}. "
        "FDA's August 2021 text exempts CBER; "
        "its May 2021 webinar says that the exemption ends on that day.",
        "Of several `ts.xpt`, those of the newest sequence count. All must pass, and the latest date decides. "
        "Several start-date rows are treated alike.",
        "A `ts.xpt` in XPORT version 8 fails.",
        "A time after the date passes, with a `ts-content` warning.",
        "A date together with TSVALNF `NA` counts as the date, since FDA's sample script writes both.",
        "A study id that does not match fails this rule, although FDA later gave that fault a rule of medium severity, "
        "1738. The setting `study-id-mismatch: warning` turns it into that warning.",
    ),
    check_study=check_study,
    notes=notes,
    runs_on=On.SEQUENCE | On.STUDY_FOLDER | On.LONE_TS,
    needs=Needs.REGIONAL,
    shown=Shown.FOR_STUDY | Shown.IN_FLOW_CHART,
    v4_code="US-eCTD4-516",
    grounds=(RejectionGround("A study has no `ts.xpt` with its start date (1734)", "error", TRC_TEXT, "516"),),
)
