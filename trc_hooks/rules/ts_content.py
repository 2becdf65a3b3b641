"""ts-content: a ts.xpt that passes, but that a reviewer may question."""

from trc_hooks.ectd.vocabulary import tags
from trc_hooks.rules.shared.assessment import Assessment, StudyTs, day_of
from trc_hooks.rules.shared.rule import Findings, On, Rule, RuleFinding, Shown
from trc_hooks.rules.shared.trial_summary import require_start_date
from trc_hooks.support.file_names import TS
from trc_hooks.support.paths import Place
from trc_hooks.support.text import quoted


def check_study(assessment: Assessment) -> Findings:
    require_start_date(assessment)
    study, submission, found = assessment.study, assessment.submission, assessment.summaries

    def warning(ts: StudyTs, reason: str, message: str, fix: str) -> RuleFinding:
        leaf = ts.file.leaf
        return RULE.warning(reason, Place(leaf.path), message, fix, submission.name(leaf))

    day, cut_off = assessment.start_day, assessment.cut_off
    for ts in found:
        name = submission.name(ts.file.leaf)
        for value in (row.value for row in ts.start_rows if row.value and row.value != day_of(row.value)):
            message = f"The start date in {name}, {quoted(value)}, has a time."
            yield warning(ts, "time-in-date", message, "Give the date alone, as YYYY-MM-DD: FDA shows no other form.")
    if day and day > cut_off and all(ts.summary.simplified for ts in found):
        message = f"The study started on {day}, after {cut_off}, but its {TS} is a simplified one."
        yield warning(found[0], "simplified-ts", message, "Submit the full Trial Summary dataset.")
    elif submission.is_study_folder and tags.SEND in study.dataset_tags and all(ts.summary.simplified for ts in found):
        message = f"A simplified {TS} lies beside SEND datasets, which FDA then cannot load."
        yield warning(found[0], "simplified-ts", message, "Export the full Trial Summary dataset with the others.")
    if day is None and study.dataset_tags & tags.STANDARD_DATASETS:
        message = "The start date is given as NA, which ends FDA's checks, yet the study has standardized datasets."
        yield warning(found[0], "no-date-with-data", message, "Give the study's start date in TSVAL.")
    dates = sorted({day_of(row.value) or "NA" for ts in found for row in ts.start_rows})
    if len(dates) > 1:
        message = f"The study has several start dates ({', '.join(dates[:5])}); the latest, {day}, was used."
        yield warning(found[0], "several-dates", message, f"Give the same date in every {TS} of the study.")


RULE = Rule(
    id="ts-content",
    title="The ts.xpt raises no questions",
    severity="warning",
    what="A `ts.xpt` that passes 1734 also says what a reviewer expects.",
    applies_to="It applies to a study that passes 1734.",
    why="The gateway is not known to reject these, but they depart from FDA's guidance.",
    reasons={
        "time-in-date": "the start date has a time",
        "simplified-ts": "the TS is a simplified one, but a full one is due, or it lies beside SEND datasets",
        "no-date-with-data": "the start date is `NA`, yet the study has standardized datasets",
        "several-dates": "the study's TS files or rows give different dates",
    },
    fix="Correct the dataset and export it again.",
    check_study=check_study,
    runs_on=On.SEQUENCE | On.STUDY_FOLDER,
    shown=Shown.FOR_STUDY,
)
