"""The rule `ts-content` warns of a ts.xpt that passes 1734, but that a reviewer may question."""

from trc_hooks.ectd.vocabulary import tags
from trc_hooks.rules.shared.assessment import Assessment, StudyTrialSummary, parse_date
from trc_hooks.rules.shared.rule import Findings, Rule, RuleFinding, RunsOn, Shown
from trc_hooks.rules.shared.trial_summary import require_start_date
from trc_hooks.support.file_names import TS
from trc_hooks.support.paths import Place
from trc_hooks.support.text import quoted


def check_study(assessment: Assessment) -> Findings:
    """Warns of a start date with a time, a simplified ts.xpt that will not do, a doubtful NA, and differing dates."""
    require_start_date(assessment)
    study, submission = assessment.study, assessment.submission
    summaries = assessment.summaries
    start_date, cut_off_date = assessment.start_date, assessment.cut_off_date

    def warning(ts: StudyTrialSummary, reason: str, message: str, fix: str) -> RuleFinding:
        leaf = ts.file.leaf
        return RULE.warning(reason, Place(leaf.path), message, fix, submission.display_path(leaf))

    for ts in summaries:
        for name in ts.summary.with_leading_blank:
            message = f"The value of {name} in {submission.display_path(ts.file.leaf)} begins with a blank. "
            message += "We do not know whether FDA trims it."
            yield warning(
                ts, "leading-blank", message, f"Remove the blanks before the value of {name}, and export it again."
            )
        for row in ts.start_rows:
            if row.value and row.value != parse_date(row.value):
                message = f"The start date in {submission.display_path(ts.file.leaf)}, {quoted(row.value)}, has a time."
                fix = "Give the date alone, as YYYY-MM-DD: FDA shows no other form."
                yield warning(ts, "time-in-date", message, fix)
    is_simplified = all(ts.summary.is_simplified for ts in summaries)
    if is_simplified and start_date and start_date > cut_off_date:
        message = f"The study started on {start_date}, after {cut_off_date}, but its {TS} is a simplified one."
        yield warning(summaries[0], "simplified-ts", message, "Submit the full Trial Summary dataset.")
    elif is_simplified and submission.is_study_folder and tags.SEND in study.dataset_tags:
        message = f"A simplified {TS} lies beside SEND datasets, which FDA then cannot load."
        yield warning(summaries[0], "simplified-ts", message, "Export the full Trial Summary dataset with the others.")
    if start_date is None and study.dataset_tags & tags.STANDARD_DATASETS:
        message = "The start date is given as NA, which ends FDA's checks, yet the study has standardized datasets."
        yield warning(summaries[0], "no-date-with-data", message, "Give the study's start date in TSVAL.")
    dates = sorted({parse_date(row.value) or "NA" for ts in summaries for row in ts.start_rows})
    if len(dates) > 1:
        message = f"The study has several start dates ({', '.join(dates[:5])}); the latest, {start_date}, was used."
        yield warning(
            summaries[0],
            "several-dates",
            message,
            f"Give the start date in one row, with the same date in every {TS} of the study.",
        )


RULE = Rule(
    id="ts-content",
    title="The ts.xpt says what reviewers expect",
    severity="warning",
    what="A `ts.xpt` should give one start date, without a time of day. Its study id and start date should not "
    "begin with a blank. A study with standardized data should have a full trial summary with a real start date.",
    applies_to="It applies to a study that passes 1734.",
    why="The gateway is not known to reject a sequence for these faults, but they depart from FDA's guidance.",
    reasons={
        "time-in-date": "The start date in the `ts.xpt` is followed by a time of day.",
        "leading-blank": "The STUDYID or the start date in the `ts.xpt` begins with a blank. We do not know whether "
        "FDA ignores the blank.",
        "simplified-ts": "The study has a simplified `ts.xpt` where it needs a full one. Either it started after "
        "its cut-off date, or its study folder has SEND datasets.",
        "no-date-with-data": "The `ts.xpt` gives the start date as `NA`, although the study has standardized datasets.",
        "several-dates": "The study's `ts.xpt` files, or several rows in one of them, give different start dates. "
        "The latest date is used.",
    },
    fix="Correct the `ts.xpt`, and export it again.",
    more_advice={
        "time-in-date": "Give the date alone, as YYYY-MM-DD, and export the `ts.xpt` again.",
        "leading-blank": "Remove the blanks before the value, and export the `ts.xpt` again.",
        "simplified-ts": "Submit the full trial summary, from whoever made the study's datasets.",
        "no-date-with-data": "Give the study's start date in TSVAL, and export the `ts.xpt` again.",
        "several-dates": "Give the same start date in every `ts.xpt` of the study.",
    },
    check_study=check_study,
    runs_on=RunsOn.SEQUENCE | RunsOn.STUDY_FOLDER | RunsOn.LONE_TS,
    shown=Shown.FOR_STUDY,
)
