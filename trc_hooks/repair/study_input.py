"""Reads what the user says about studies: start dates, and the CSV file of studies that make-ts takes."""

import csv
import io
import re
from contextlib import suppress
from datetime import date
from typing import NamedTuple

from trc_hooks.repair.simplified_ts import SimplifiedTs, build_simplified_ts, study_folder_name
from trc_hooks.settings.request import NA_ALLOWED
from trc_hooks.support.errors import UsageError
from trc_hooks.support.text import decode, normalize_id, quoted

_COLUMNS = {
    **dict.fromkeys(("studyid", "study", "id"), "study-id"),
    **dict.fromkeys(("startdate", "studystartdate", "date"), "start-date"),
    **dict.fromkeys(("type", "studytype", "kind", "module"), "type"),
    "sprefid": "sprefid",
}
_MODULES = {"clinical": "5", "m5": "5", "5": "5", "nonclinical": "4", "m4": "4", "4": "4"}
_MAX_FAULTS_SHOWN = 10
_MONTHS = "january february march april may june july august september october november december".split()  # noqa: SIM905
_TIME_OF_DAY = re.compile(r"[T ]\s*\d\d?:\d\d(:\d\d(\.\d+)?)?(\s*[AP]M|Z)?$", re.IGNORECASE)


class _Row(NamedTuple):
    number: int  # as a spreadsheet shows it
    cells: list[str]


def read_study_table(path: str, module: str | None) -> dict[str, SimplifiedTs]:
    """Returns a simplified TS for each row of a CSV file, by the name of the folder to write it to.

    `module` is the one that the command line gives. Raises UsageError, naming the bad rows, unless all rows are good.
    """
    header, rows = _read_csv(path)
    if "type" not in header and module is None:
        raise UsageError(f"{path} has no type column. Add one, or give --clinical or --nonclinical for all its rows.")
    studies: dict[str, SimplifiedTs] = {}
    faults = []
    for number, cells in rows:
        try:
            if any(cells[len(header) :]):
                raise UsageError("it has more cells than the header. Quote a value that holds the separator.")
            study = _parse_row(dict(zip(header, cells, strict=False)), module)
            folder = study_folder_name(study.study_id)
            if studies.setdefault(folder, study) is not study:
                raise UsageError(f"an earlier row is also written to the folder {folder}. Keep one of the two.")
        except UsageError as fault:
            faults.append(f"Row {number}: {fault}")
    if faults or not studies:
        details = " ".join(faults[:_MAX_FAULTS_SHOWN]) or "It has no row below its header."
        raise UsageError(f"nothing was written from {path}. {details}")
    return studies


def _read_csv(path: str) -> tuple[list[str], list[_Row]]:
    """Returns the column names and the non-empty rows below the header of a CSV file, as Excel saves it.

    The separator is guessed, and an unknown column's name is blank. Raises UsageError if there is no usable header.
    """
    try:
        with open(path, "rb") as file:
            data = file.read()
    except OSError as error:
        raise UsageError(f"{path} cannot be read ({error.strerror}). Name a CSV file.") from None
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):  # .xlsx and .xls
        raise UsageError(f"{path} is an Excel workbook. Save it as CSV.")
    text = decode(data).rstrip("\x1a")
    for separator in ",;\t|":
        try:
            table = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)
            rows = [_Row(number, [cell.strip() for cell in cells]) for number, cells in enumerate(table, start=1)]
        except csv.Error as error:
            raise UsageError(f"{path} is not a CSV file ({error}). Save it as CSV.") from None
        for number, cells in rows:  # a title may stand above the header
            header = [_COLUMNS.get(normalize_id(cell), "") for cell in cells]
            if {"study-id", "start-date"} <= set(header):
                if repeated := [name for name in header if name and header.count(name) > 1]:
                    raise UsageError(f"row {number} of {path} has two columns for the {repeated[0]}. Rename one.")
                return header, [row for row in rows[number:] if any(row.cells)]
    raise UsageError(f"{path} has no header row with the columns study-id and start-date. Add one.")


def _parse_row(row: dict[str, str], module: str | None) -> SimplifiedTs:
    """Returns the simplified TS that one row describes. Raises UsageError if a cell is missing or wrong."""
    kind = row.get("type", "")
    start = row.get("start-date", "")
    study_id = row.get("study-id", "")
    row_module = _MODULES.get(normalize_id(kind)) if kind else module
    if row_module is None:
        raise UsageError(f"the type {quoted(kind)} is neither clinical nor nonclinical.")
    if module not in (None, row_module):
        raise UsageError(f"the type {quoted(kind)} contradicts the command line.")
    if re.fullmatch(r"\d([.,]\d+)?E\+\d+", study_id):
        raise UsageError(f"the study id {quoted(study_id)} was turned into a number. Format its column as text.")
    if not start:
        raise UsageError(f"the start date is blank. Write it as YYYY-MM-DD, or NA. {NA_ALLOWED}")
    return build_simplified_ts(study_id, row_module, parse_start_date(start), row.get("sprefid") or None)


def parse_start_date(value: str) -> str | None:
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
