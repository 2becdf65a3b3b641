"""What is wrong with a study's trial summary, and so how far FDA takes the study through its flow chart.

Rule 1734 puts these faults into words. The rules that come after it run only if there is none.
"""

from collections.abc import Iterator
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

from trc_hooks.ectd.model import CurrentStudy, Leaf, Row
from trc_hooks.ectd.vocabulary import tags
from trc_hooks.rules.shared.assessment import NOT_APPLICABLE, Assessment, NotApplied, StudyTs, day_of, numeric_remark
from trc_hooks.rules.shared.findings import missing_history_severity
from trc_hooks.rules.shared.rule import Findings, Severity
from trc_hooks.rules.shared.submission import Submission
from trc_hooks.support.errors import Unavailable, Unreadable
from trc_hooks.support.file_names import TS, is_dataset, is_trial_summary
from trc_hooks.support.text import folded, quoted


class TsFaultKind(Enum):
    NO_TS = auto()  # the study has none
    NOT_READ = auto()  # its file is absent, is malformed, or cannot be read here
    ID_MISMATCH = auto()
    NO_START_ROW = auto()
    OTHER_NULL_FLAVOR = auto()  # TSVALNF is neither blank nor NA
    BLANK_DATE = auto()
    INVALID_DATE = auto()


class TsFault(NamedTuple):
    kind: TsFaultKind
    severity: Severity
    leaf: Leaf | None = None  # None where the study has no trial summary
    ts: StudyTs | None = None  # None where the file could not be read
    row: Row | None = None  # for a fault in one start date


class _StartDateUnknown(NotApplied):
    """1734 was set aside or taken on trust, and nothing says whether standardized data is due."""


def has_only_analysis_data(assessment: Assessment) -> bool:
    """Returns whether this is a study folder with ADaM alone, whose trial summary may well be kept elsewhere."""
    standards = assessment.study.dataset_tags & tags.STANDARD_DATASETS
    return assessment.submission.is_study_folder and standards == {tags.ADAM}


@lru_cache(maxsize=1)  # each rule after 1734 asks again
def trial_summary_faults(assessment: Assessment) -> list[TsFault]:
    study, submission = assessment.study, assessment.submission
    if not study.trial_summaries:
        if study.missing_history:
            return [TsFault(TsFaultKind.NO_TS, missing_history_severity(submission, study.missing_history))]
        is_draft = submission.study_folder_entry is not None and submission.study_folder_entry.is_draft
        return [TsFault(TsFaultKind.NO_TS, "warning" if is_draft or has_only_analysis_data(assessment) else "error")]
    faults = [fault for file in study.trial_summaries for fault in _faults_of_file(file.leaf, submission)]
    for ts in assessment.summaries:
        if not ts.id_matches and submission.id_mismatch_rejects:
            faults.append(TsFault(TsFaultKind.ID_MISMATCH, "error", ts.file.leaf, ts))
        if not ts.start_rows:
            faults.append(TsFault(TsFaultKind.NO_START_ROW, "error", ts.file.leaf, ts))
        faults += (TsFault(kind, "error", ts.file.leaf, ts, row) for row in ts.start_rows if (kind := _row_fault(row)))
    return faults


def _faults_of_file(leaf: Leaf, submission: Submission) -> Iterator[TsFault]:
    if leaf.location.missing_history:
        yield TsFault(TsFaultKind.NOT_READ, missing_history_severity(submission, leaf.location.missing_history), leaf)
    elif not leaf.present:
        yield TsFault(TsFaultKind.NOT_READ, "error", leaf)
    elif isinstance(content := submission.with_history.trial_summaries[leaf.path], Unavailable):
        yield TsFault(TsFaultKind.NOT_READ, "unchecked", leaf)
    elif isinstance(content, Unreadable):
        yield TsFault(TsFaultKind.NOT_READ, "error", leaf)


def _row_fault(row: Row) -> TsFaultKind | None:
    if row.null_flavor not in ("", NOT_APPLICABLE):
        return TsFaultKind.OTHER_NULL_FLAVOR
    if not row.value:
        return None if row.null_flavor else TsFaultKind.BLANK_DATE
    return None if day_of(row.value) else TsFaultKind.INVALID_DATE


def why_checks_stop(assessment: Assessment) -> str | None:
    """Returns why the rules after 1734 cannot run for the study, or None if they can."""
    severities = {fault.severity for fault in trial_summary_faults(assessment)}
    if "error" in severities and not assessment.submission.is_waived_or_skipped("1734", assessment.study.id):
        return "FDA stops at a study that fails 1734"
    return "the study's start date could not be read here" if "unchecked" in severities else None


def require_start_date(assessment: Assessment) -> None:
    """Raises NotApplied unless FDA judges the study, and its start date is known or given as NA."""
    assessment.require_judged()
    if why := why_checks_stop(assessment):
        raise NotApplied(why)
    null_flavors = (row.null_flavor for ts in assessment.summaries for row in ts.start_rows)
    if assessment.start_day is None and NOT_APPLICABLE not in null_flavors:
        raise _StartDateUnknown("the study's start date is not known")


def if_standards_are_due(assessment: Assessment, findings: Findings) -> Findings:
    """Passes the findings on if the study started after its cut-off, and raises NotApplied if it did not.

    If the start date is unknown because 1734 was set aside, the findings become warnings.
    """
    study, day, cut_off = assessment.study, assessment.start_day, assessment.cut_off
    try:
        require_start_date(assessment)
    except _StartDateUnknown:
        doubt = f"The study's start date is not known; FDA rejects this if it is after {cut_off}."
        names = (file.leaf.name for file in study.submitted)
        if study.dataset_tags or any(is_dataset(name) and not is_trial_summary(name) for name in names):
            own = (finding for finding in findings if finding.rule != "history")
            yield from (finding._replace(severity="warning", message=f"{finding.message} {doubt}") for finding in own)
        raise
    if day is None or day <= cut_off:
        why = f"the study started on {day}, not after {cut_off}" if day else "the study has no start date (NA)"
        raise NotApplied(f"{why}, so standardized data is not required")
    yield from findings


_MOST_IDS_SHOWN = 3


def describe_id_mismatch(ts: StudyTs, study: CurrentStudy, submission: Submission) -> tuple[str, str]:
    """Returns the message and the fix for a trial summary that does not have the study's id."""
    name, stf = submission.name(ts.file.leaf), submission.version.stf
    ids = (("STUDYID", ts.summary.study_ids), ("SPREFID", ts.reference_ids))
    shown = " and ".join(
        f"{label} {', '.join(map(quoted, values[:_MOST_IDS_SHOWN]))}" for label, values in ids if values
    )
    alike = folded(study.id) in {folded(value) for _, values in ids for value in values}
    message = f"The {stf} gives the study id {quoted(study.id)}, but {name} has {shown}."
    if alike:
        message += " They differ only in case or punctuation, and FDA wants an exact match."
    message += numeric_remark(ts)
    fix = f"Make the two the same, or add a row to {TS} with TSPARMCD SPREFID and TSVAL {quoted(study.id)}."
    return message, fix
