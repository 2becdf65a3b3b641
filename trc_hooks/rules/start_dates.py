"""Reading a study's id and start date out of its trial summaries."""

from __future__ import annotations

import re
from datetime import date
from typing import NamedTuple

from trc_hooks.ectd.model import Row, Study, StudyFile, TrialSummary
from trc_hooks.ectd.trial_summary import REFERENCE_ID, START_PARAMETERS
from trc_hooks.rules.case import Case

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


class Reading(NamedTuple):
    """One readable ts.xpt, from its study's point of view."""

    file: StudyFile
    summary: TrialSummary
    reference_ids: tuple[str, ...]
    id_matches: bool
    start_rows: tuple[Row, ...]

    @property
    def days(self) -> list[str]:
        return [day for row in self.start_rows if (day := day_of(row.value))]


def readings(study: Study, case: Case) -> list[Reading]:
    parameter, found = START_PARAMETERS.get(study.module), []
    for file in study.trial_summaries:
        summary = case.submission.summaries.get(file.leaf.path) if file.leaf.present else None
        if isinstance(summary, TrialSummary):
            reference_ids = tuple(row.value for row in summary.rows if row.parameter == REFERENCE_ID)
            rows = tuple(row for row in summary.rows if row.parameter == parameter)
            found.append(Reading(file, summary, reference_ids, study.id in (*summary.study_ids, *reference_ids), rows))
    return found


def start_day(found: list[Reading]) -> str | None:
    return max((day for reading in found for day in reading.days), default=None)


def numeric_remark(reading: Reading) -> str:
    """A sentence to add to a fault that a variable of the wrong type may explain."""
    names = " and ".join(reading.summary.numeric)
    return f" The file stores {names} as numeric; FDA reads text, so export it as character." if names else ""
