"""Defines `Assessment`, which a rule's `check_study` is given, and `NotApplied`, which it may raise."""

import re
from collections.abc import Iterable
from datetime import date
from functools import cached_property
from typing import NamedTuple

from trc_hooks.ectd.contents.trial_summary import REFERENCE_ID, START_PARAMETERS
from trc_hooks.ectd.model import CurrentStudy, StudyFile, TrialSummary, TrialSummaryRow
from trc_hooks.rules.shared.content import Expectation
from trc_hooks.rules.shared.cut_offs import explain_exemption, find_cut_off
from trc_hooks.rules.shared.submission import Submission
from trc_hooks.support.errors import Unreadable, needs_download
from trc_hooks.support.file_names import is_dataset

NOT_APPLICABLE = "NA"
_TIME = r"[T ](?:[01]\d|2[0-4])(?::[0-5]\d(?::[0-6]\d(?:[.,]\d+)?)?)?(?:Z|[+-]\d\d(?::?\d\d)?)?"
_DATE = re.compile(rf"(\d{{4}}-\d\d-\d\d)(?:{_TIME})?", re.ASCII)


def parse_date(value: str) -> str | None:
    """Returns the date in an ISO 8601 value as YYYY-MM-DD, without any time, or None if there is no real date."""
    match = _DATE.fullmatch(value)
    try:
        return date.fromisoformat(match[1]).isoformat() if match else None
    except ValueError:
        return None


class NotApplied(Exception):
    """Ends a rule's check of a study. The message says why the rule does not apply, and the reports show it."""


class StudyTrialSummary(NamedTuple):
    """One readable ts.xpt, with the parts of it that matter for the study that it belongs to."""

    file: StudyFile
    summary: TrialSummary
    reference_ids: tuple[str, ...]  # the values of its SPREFID rows
    id_matches: bool  # also true if there is no study id to compare with
    start_rows: tuple[TrialSummaryRow, ...]  # its STSTDTC rows in module 4, or its SSTDTC rows in module 5

    @property
    def start_dates(self) -> list[str]:
        """Returns the valid dates in the start date rows, as YYYY-MM-DD."""
        return [start_date for row in self.start_rows if (start_date := parse_date(row.value))]


class Assessment:
    """One study of a submission, with whether FDA applies 1734, 1735 and 1736 to it, and when it started."""

    def __init__(self, study: CurrentStudy, submission: Submission) -> None:
        self.study = study
        self.submission = submission
        # Standardized data is due if the study started after this date. It is blank if FDA exempts the study.
        self.cut_off_date = find_cut_off(submission, study.section) or ""
        self.triggering_file = _find_triggering_file(study)
        self.is_judged = bool(self.cut_off_date and self.triggering_file)
        self.summaries = _collect_trial_summaries(study, submission)
        # If the trial summaries give several dates, the latest one counts.
        self.start_date = max((start_date for ts in self.summaries for start_date in ts.start_dates), default=None)

    @cached_property
    def study_ids(self) -> frozenset[str]:
        """Returns the STUDYIDs that the study's data should have: those of its ts.xpt, or else the study's own id."""
        in_summaries = frozenset(study_id for ts in self.summaries for study_id in ts.summary.study_ids) - {""}
        has_only_its_id = not self.study.trial_summaries and self.submission.has_study_id
        return frozenset([self.study.id]) if has_only_its_id else in_summaries

    @cached_property
    def _tags_by_path(self) -> dict[str, tuple[str, ...]]:
        return {file.leaf.path: file.tags for file in self.study.submitted}

    def expectation_for(self, path: str) -> Expectation:
        """Returns what a file that the sequence submits for the study is taken to be."""
        return Expectation(self.study_ids, self.study.section, self._tags_by_path.get(path, ()))

    def require_judged(self) -> None:
        """Raises NotApplied if FDA exempts the study, or if the sequence submits nothing that makes FDA check it."""
        if not self.cut_off_date:
            raise NotApplied(explain_exemption(self.submission, self.study.section))
        if not self.triggering_file:
            no_report = " and no study report" if self.study.module == "4" else ""
            raise NotApplied(f"this sequence submits no dataset{no_report} for the study")


def _collect_trial_summaries(study: CurrentStudy, submission: Submission) -> list[StudyTrialSummary]:
    """Returns each ts.xpt that counts for the study and could be read, with its ids and start date rows."""
    start_parameter = START_PARAMETERS.get(study.module)
    summaries = []
    for file in study.trial_summaries:
        summary = submission.with_history.trial_summaries.get(file.leaf.path) if file.leaf.has_file else None
        if isinstance(summary, TrialSummary):
            reference_ids = tuple(row.value for row in summary.rows if row.parameter == REFERENCE_ID)
            start_rows = tuple(row for row in summary.rows if row.parameter == start_parameter)
            id_matches = not submission.has_study_id or study.id in (*summary.study_ids, *reference_ids)
            summaries.append(StudyTrialSummary(file, summary, reference_ids, id_matches, start_rows))
    return summaries


def _find_triggering_file(study: CurrentStudy) -> StudyFile | None:
    """Returns the first submitted file that makes FDA check the study: a dataset, or a study report in module 4."""
    is_nonclinical = study.module == "4"
    for file in study.submitted:
        if is_dataset(file.leaf.file_name) or (is_nonclinical and file.is_report):
            return file
    return None


def require_downloaded(read_results: Iterable[object]) -> None:
    """Raises NotApplied if any of the files was not read because it is in Git LFS or not in this clone.

    Without this, a rule would show as passed for files that it never saw.
    """
    if any(isinstance(result, Unreadable) and needs_download(result) for result in read_results):
        raise NotApplied("some of the files are in Git LFS or not in this clone, and were not read")
