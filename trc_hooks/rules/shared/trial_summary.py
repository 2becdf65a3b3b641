"""Finds what is wrong with a study's trial summary, and so how far FDA takes the study through its flow chart.

Rule 1734 puts these faults into words. The rules that come after it run only if there is no fault.
"""

from collections.abc import Iterator
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

from trc_hooks.ectd.model import CurrentStudy, Leaf, TrialSummaryRow
from trc_hooks.ectd.vocabulary import tags
from trc_hooks.rules.shared.assessment import NOT_APPLICABLE, Assessment, NotApplied, StudyTrialSummary, parse_date
from trc_hooks.rules.shared.findings import missing_history_severity
from trc_hooks.rules.shared.rule import Explanation, Findings, Severity, describe_sending_a_copy
from trc_hooks.rules.shared.submission import Submission
from trc_hooks.support.errors import Unavailable, Unreadable
from trc_hooks.support.file_names import TS, is_dataset, is_trial_summary
from trc_hooks.support.text import normalize_id, quoted

_MAX_IDS_SHOWN = 3


class TsFaultKind(Enum):
    """The ways in which a study can fail 1734."""

    NO_TS = auto()  # the study has no ts.xpt
    NOT_READ = auto()  # its file is absent, is malformed, or cannot be read here
    POSSIBLY_WITHDRAWN = auto()  # by a later sequence that was not read
    ID_MISMATCH = auto()
    NO_START_ROW = auto()
    OTHER_NULL_FLAVOR = auto()  # TSVALNF is neither blank nor NA
    BLANK_DATE = auto()
    INVALID_DATE = auto()


class TsFault(NamedTuple):
    """One fault in a study's trial summary (TS), before it is put into words."""

    kind: TsFaultKind
    severity: Severity
    leaf: Leaf | None = None  # None where the study has no trial summary
    ts: StudyTrialSummary | None = None  # None where the file could not be read
    row: TrialSummaryRow | None = None  # for a fault in one start date


class _StartDateUnknown(NotApplied):
    """Raised if the study has no start date but goes on past 1734, because that was waived, skipped or only warned."""


def has_only_analysis_data(assessment: Assessment) -> bool:
    """Returns whether this is a study folder with ADaM alone, whose trial summary may well be kept elsewhere."""
    standards = assessment.study.dataset_tags & tags.STANDARD_DATASETS
    return assessment.submission.is_study_folder and standards == {tags.ADAM}


@lru_cache(maxsize=1)  # each rule after 1734 asks again
def find_trial_summary_faults(assessment: Assessment) -> list[TsFault]:
    """Returns what is wrong with the study's ts.xpt files: absent, unreadable, another id, or no valid start date."""
    study, submission = assessment.study, assessment.submission
    if not study.trial_summaries:
        if study.missing_history:
            return [TsFault(TsFaultKind.NO_TS, missing_history_severity(submission, study.missing_history))]
        is_excused = submission.is_draft or has_only_analysis_data(assessment)
        return [TsFault(TsFaultKind.NO_TS, "warning" if is_excused else "error")]
    leaf = study.trial_summaries[0].leaf
    if leaf.key in study.possibly_withdrawn:  # then a fault in this file may well have been corrected
        return [TsFault(TsFaultKind.POSSIBLY_WITHDRAWN, "warning" if submission.partial_history else "unchecked", leaf)]
    faults = [fault for file in study.trial_summaries for fault in _find_read_faults(file.leaf, submission)]
    for ts in assessment.summaries:
        if not ts.id_matches and submission.id_mismatch_rejects:
            faults.append(TsFault(TsFaultKind.ID_MISMATCH, "error", ts.file.leaf, ts))
        if not ts.start_rows:
            faults.append(TsFault(TsFaultKind.NO_START_ROW, "error", ts.file.leaf, ts))
        for row in ts.start_rows:
            if kind := _find_start_row_fault(row):
                faults.append(TsFault(kind, "error", ts.file.leaf, ts, row))
    return faults


def _find_read_faults(leaf: Leaf, submission: Submission) -> Iterator[TsFault]:
    """Yields a NOT_READ fault if the leaf's ts.xpt is absent, malformed, or cannot be read here."""
    if leaf.location.missing_history:
        yield TsFault(TsFaultKind.NOT_READ, missing_history_severity(submission, leaf.location.missing_history), leaf)
    elif not leaf.has_file:
        yield TsFault(TsFaultKind.NOT_READ, "error", leaf)
    elif isinstance(content := submission.with_history.trial_summaries[leaf.path], Unavailable):
        yield TsFault(TsFaultKind.NOT_READ, "unchecked", leaf)
    elif isinstance(content, Unreadable):
        yield TsFault(TsFaultKind.NOT_READ, "error", leaf)


def _find_start_row_fault(row: TrialSummaryRow) -> TsFaultKind | None:
    """Returns what is wrong with a start date row, or None if it has a valid date or the null flavor NA."""
    if row.null_flavor not in ("", NOT_APPLICABLE):
        return TsFaultKind.OTHER_NULL_FLAVOR
    if not row.value:
        return None if row.null_flavor else TsFaultKind.BLANK_DATE
    return None if parse_date(row.value) else TsFaultKind.INVALID_DATE


def explain_why_checks_stop(assessment: Assessment) -> str | None:
    """Returns why the rules after 1734 cannot run for the study, or None if they can."""
    severities = {fault.severity for fault in find_trial_summary_faults(assessment)}
    if "error" in severities and not assessment.submission.is_waived_or_skipped("1734", assessment.study.id):
        return "FDA stops at a study that fails 1734"
    return "the study's start date could not be read here" if "unchecked" in severities else None


def require_start_date(assessment: Assessment) -> None:
    """Raises NotApplied unless FDA judges the study, and its start date is known or given as NA."""
    assessment.require_judged()
    if why := explain_why_checks_stop(assessment):
        raise NotApplied(why)
    null_flavors = (row.null_flavor for ts in assessment.summaries for row in ts.start_rows)
    if assessment.start_date is None and NOT_APPLICABLE not in null_flavors:
        raise _StartDateUnknown("the study's start date is not known")


def report_if_standards_are_due(assessment: Assessment, findings: Findings) -> Findings:
    """Yields the findings if the study started after its cut-off date, and otherwise raises NotApplied.

    If the start date is unknown because 1734 was waived, skipped or only warned, a study with datasets gets the
    findings as warnings before NotApplied is raised.
    """
    study = assessment.study
    start_date, cut_off_date = assessment.start_date, assessment.cut_off_date
    try:
        require_start_date(assessment)
    except _StartDateUnknown:
        caveat = f"The study's start date is not known; FDA rejects this if it is after {cut_off_date}."
        names = (file.leaf.file_name for file in study.submitted)
        if study.dataset_tags or any(is_dataset(name) and not is_trial_summary(name) for name in names):
            for finding in findings:
                if finding.rule != "history":  # 1734 has already mentioned the missing history
                    yield finding.as_warning(caveat)
        raise
    not_required = "so standardized data is not required"
    if start_date is None:
        raise NotApplied(f"the study has no start date (NA), {not_required}")
    if start_date <= cut_off_date:
        raise NotApplied(f"the study started on {start_date}, not after {cut_off_date}, {not_required}")
    yield from findings


def describe_id_mismatch(ts: StudyTrialSummary, study: CurrentStudy, submission: Submission) -> Explanation:
    """Returns the message and the fix for a trial summary that does not have the study's id."""
    name = submission.display_path(ts.file.leaf)
    ids = (("STUDYID", ts.summary.study_ids), ("SPREFID", ts.reference_ids))
    ids_in_words = " and ".join(
        f"{label} {', '.join(map(quoted, values[:_MAX_IDS_SHOWN]))}" for label, values in ids if values
    )
    is_nearly_equal = normalize_id(study.id) in {normalize_id(value) for _, values in ids for value in values}
    message = f"The {submission.version.stf_term} gives the study id {quoted(study.id)}, but {name} has {ids_in_words}."
    if is_nearly_equal:
        message += " They differ only in case or punctuation, and FDA wants an exact match."
    message += describe_numeric_variables(ts)
    fix = f"Make the two the same, or add a row to {TS} with TSPARMCD SPREFID and TSVAL {quoted(study.id)}."
    if submission.is_in_earlier_sequence(ts.file.leaf):
        fix = f"Correct the study id in the {submission.version.stf_term}. If that id is right, "
        fix += f"{describe_sending_a_copy(submission)}, with the STUDYID {quoted(study.id)}."
    return Explanation(message, fix)


def describe_numeric_variables(ts: StudyTrialSummary) -> str:
    """Returns a sentence to append to a message if the ts.xpt stores text variables as numbers, and otherwise ""."""
    names = " and ".join(ts.summary.numeric_variables)
    return f" The file stores {names} as numeric; FDA reads text, so export it as character." if names else ""
