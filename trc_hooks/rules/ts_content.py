"""ts-content: a ts.xpt that passes, but that a reviewer may question."""

from __future__ import annotations

from collections.abc import Iterator

from trc_hooks.ectd import tags
from trc_hooks.ectd.model import TS, Study
from trc_hooks.findings import Finding, Place
from trc_hooks.rules.case import Case, on_study
from trc_hooks.rules.start_dates import Reading, day_of, start_day
from trc_hooks.text import quoted


def check(study: Study, case: Case, found: list[Reading], cut_off: str) -> Iterator[Finding]:
    """For a study that has passed 1734."""

    def warning(reading: Reading, reason: str, message: str, fix: str) -> Finding:
        leaf = reading.file.leaf
        return on_study(study, "ts-content", reason, "warning", Place(leaf.path), message, fix, case.name(leaf))

    day = start_day(found)
    for reading in found:
        name = case.name(reading.file.leaf)
        for value in (row.value for row in reading.start_rows if row.value and row.value != day_of(row.value)):
            message = f"The start date in {name}, {quoted(value)}, has a time."
            yield warning(
                reading, "time-in-date", message, "Give the date alone, as YYYY-MM-DD: FDA shows no other form."
            )
    if day and day > cut_off and all(reading.summary.simplified for reading in found):
        message = f"The study started on {day}, after {cut_off}, but its {TS} is a simplified one."
        yield warning(found[0], "simplified-ts", message, "Submit the full Trial Summary dataset.")
    if day is None and study.dataset_tags & tags.STANDARD_DATASETS:
        message = "The start date is given as NA, which ends FDA's checks, yet the study has standardized datasets."
        yield warning(found[0], "no-date-with-data", message, "Give the study's start date in TSVAL.")
    dates = sorted({day_of(row.value) or "NA" for reading in found for row in reading.start_rows})
    if len(dates) > 1:
        message = f"The study has several start dates ({', '.join(dates[:5])}); the latest, {day}, was used."
        yield warning(found[0], "several-dates", message, f"Give the same date in every {TS} of the study.")
