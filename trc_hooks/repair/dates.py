"""Parses dates as people and spreadsheets write them, and refuses any that can be read in two ways."""

import re
from contextlib import suppress
from datetime import date

from trc_hooks.support.errors import UsageError
from trc_hooks.support.text import quoted

_MONTHS = "january february march april may june july august september october november december".split()  # noqa: SIM905
_TIME_OF_DAY = re.compile(r"[T ]\s*\d\d?:\d\d(:\d\d(\.\d+)?)?(\s*[AP]M|Z)?$", re.IGNORECASE)


def start_date(value: str) -> str | None:
    """Returns a written date as YYYY-MM-DD, or None for NA. Raises UsageError if it is invalid or ambiguous."""
    value = value.strip()
    if value.upper() in ("NA", "N/A"):
        return None
    parts = re.findall("[0-9]+|[a-z]+", _TIME_OF_DAY.sub("", value).lower())
    if len(parts) == 1 and len(parts[0]) == 8 and parts[0].startswith(("19", "20")):
        parts = [parts[0][:4], parts[0][4:6], parts[0][6:]]
    readings = []  # each way to read the parts as year, month and day
    if len(parts) == 3 and len(parts[0]) == 4 and parts[0].isdigit():
        readings = [parts]
    elif len(parts) == 3 and len(parts[2]) == 4:
        readings = [[parts[2], parts[0], parts[1]], [parts[2], parts[1], parts[0]]]
    days = set()
    for year, month, day in readings:
        with suppress(ValueError, OverflowError):
            days.add(date(int(year), _parse_month(month), int(day)).isoformat())
    if len(days) > 1:
        raise UsageError(f"the date {quoted(value)} is ambiguous: {' or '.join(sorted(days))}. Write it as YYYY-MM-DD.")
    if not days:
        raise UsageError(f"{quoted(value)} is no real date with a four-digit year. Write it as YYYY-MM-DD.")
    return days.pop()


def _parse_month(text: str) -> int:
    """Returns the number of a month that is written in digits, or as at least three letters of its English name."""
    for number, name in enumerate(_MONTHS, start=1):
        if len(text) >= 3 and name.startswith(text):
            return number
    return int(text)
