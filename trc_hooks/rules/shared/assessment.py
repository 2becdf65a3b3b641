"""What several rules ask of a study: whether FDA looks at it, and what its trial summaries say."""

import re
from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

from trc_hooks.ectd.contents.trial_summary import REFERENCE_ID, START_PARAMETERS
from trc_hooks.ectd.model import CurrentStudy, Row, StudyFile, TrialSummary
from trc_hooks.ectd.vocabulary import tags
from trc_hooks.rules.shared.cut_offs import cut_off, why_not_applied
from trc_hooks.rules.shared.submission import Submission
from trc_hooks.support.errors import Unreadable, is_elsewhere
from trc_hooks.support.file_names import is_dataset
from trc_hooks.support.paths import basename, parent

NOT_APPLICABLE = "NA"
_TIME = r"[T ](?:[01]\d|2[0-4])(?::[0-5]\d(?::[0-6]\d(?:[.,]\d+)?)?)?(?:Z|[+-]\d\d(?::?\d\d)?)?"
_DATE = re.compile(rf"(\d{{4}}-\d\d-\d\d)(?:{_TIME})?", re.ASCII)


def day_of(value: str) -> str | None:
    """The real day, YYYY-MM-DD, that a value gives with or without a time."""
    found = _DATE.fullmatch(value)
    try:
        return date.fromisoformat(found[1]).isoformat() if found else None
    except ValueError:
        return None


class StudyTs(NamedTuple):
    """One readable ts.xpt, from its study's point of view."""

    file: StudyFile
    summary: TrialSummary
    reference_ids: tuple[str, ...]
    id_matches: bool
    start_rows: tuple[Row, ...]

    @property
    def days(self) -> list[str]:
        return [day for row in self.start_rows if (day := day_of(row.value))]


def _summaries(study: CurrentStudy, submission: Submission) -> list[StudyTs]:
    parameter, found = START_PARAMETERS.get(study.module), []
    for file in study.trial_summaries:
        summary = submission.with_history.trial_summaries.get(file.leaf.path) if file.leaf.present else None
        if isinstance(summary, TrialSummary):
            reference_ids = tuple(row.value for row in summary.rows if row.parameter == REFERENCE_ID)
            rows = tuple(row for row in summary.rows if row.parameter == parameter)
            matches = not submission.compares_ids or study.id in (*summary.study_ids, *reference_ids)
            found.append(StudyTs(file, summary, reference_ids, matches, rows))
    return found


def _trigger(study: CurrentStudy) -> StudyFile | None:
    """The first file of this sequence that makes FDA look at the study."""
    nonclinical = study.module == "4"
    for file in study.submitted:
        if is_dataset(file.leaf.name) or (nonclinical and any(tag in tags.REPORTS for tag in file.tags)):
            return file
    return None


class NotApplied(Exception):
    """Ends a rule's check of a study. The message says why the rule does not apply."""


def require_at_hand(results: Iterable[object]) -> None:
    """What was not read must not show as a pass."""
    if any(isinstance(result, Unreadable) and is_elsewhere(result) for result in results):
        raise NotApplied("some of the files are in Git LFS or not in this clone, and were not read")


class Assessment:
    def __init__(self, study: CurrentStudy, submission: Submission) -> None:
        self.study = study
        self.submission = submission
        self.cut_off = cut_off(submission, study.section) or ""  # none where FDA does not apply its rules
        self.trigger = _trigger(study)
        self.is_judged = bool(self.cut_off and self.trigger)
        self.summaries = _summaries(study, submission)
        self.start_day = max((day for ts in self.summaries for day in ts.days), default=None)

    def require_judged(self) -> None:
        if not self.cut_off:
            raise NotApplied(why_not_applied(self.submission, self.study.section))
        if not self.trigger:
            no_report = " and no study report" if self.study.module == "4" else ""
            raise NotApplied(f"this sequence submits no dataset{no_report} for the study")


def numeric_remark(ts: StudyTs) -> str:
    """A sentence to add to a fault that a variable of the wrong type may explain."""
    names = " and ".join(ts.summary.numeric)
    return f" The file stores {names} as numeric; FDA reads text, so export it as character." if names else ""


def why_lapsed(files: list[StudyFile]) -> tuple[str, str] | None:
    """The cause and the fix, where a file left the study only because its STF was replaced or deleted."""
    if not files:
        return None
    sent, tagged = (basename(parent(key[0])) for key in (files[-1].leaf.key, files[-1].stf.key))
    return (
        f"Sequence {sent} sent one, but the STF of sequence {tagged} that referenced it was replaced or deleted.",
        f'Give the new STF\'s leaf operation="append", not "replace". Or reference each file of sequence {sent} again.',
    )
