"""Reads what the rules need to know of a ts.xpt, the Trial Summary dataset."""

import re
from collections.abc import Iterator

from trc_hooks.ectd.model import TrialSummary, TrialSummaryRow
from trc_hooks.formats.xpt import Column, Dataset, not_xport_error, read_dataset
from trc_hooks.formats.xpt_rows import read_rows
from trc_hooks.support.errors import Malformed
from trc_hooks.support.text import normalize_id

TS_LIMIT = 64 << 20  # the largest ts.xpt that is read, in bytes
SIMPLIFIED_VARIABLES = ("STUDYID", "TSPARMCD", "TSVAL", "TSVALNF")
START_PARAMETERS = {"4": "STSTDTC", "5": "SSTDTC"}  # by module
REFERENCE_ID = "SPREFID"

_PLACEHOLDERS = ("", "na", "nav", "ni", "none", "notapplicable", "notavailable", "null", "tbd", "unk", "unknown")
_KEPT_PARAMETERS = frozenset((*START_PARAMETERS.values(), REFERENCE_ID))
# Some letters outside ASCII have their upper case inside it.
_MAY_BE_KEPT = re.compile("|".join((*sorted(_KEPT_PARAMETERS), r"[\x80-\xff]")).encode())


def is_an_id(value: str) -> bool:
    """Returns whether the value is a real id, and not a blank or a placeholder such as "NA".

    People fill in a required field even when they have no value for it.
    """
    return normalize_id(value) not in _PLACEHOLDERS


def _select_relevant_rows(dataset: Dataset, study: Column, parameter: Column) -> Iterator[bytes]:
    """Yields the raw rows that may give a new study id, a start date or the sponsor's reference id.

    Most rows give none of these, and xport is slow to read them.
    """
    id_bytes, code_bytes = slice(study.start, study.end), slice(parameter.start, parameter.end)
    last_id = last_row = None
    for row in dataset.rows():
        if row[id_bytes] != last_id or (_MAY_BE_KEPT.search(row[code_bytes].upper()) and row != last_row):
            last_id, last_row = row[id_bytes], row
            yield row


def read_trial_summary(data: bytes) -> TrialSummary:
    """Returns the study ids, start dates and reference ids in the bytes of a ts.xpt.

    Raises Malformed if it is not XPORT version 5, has no rows, or lacks STUDYID, TSPARMCD or TSVAL.
    """
    dataset = read_dataset(data)
    if lacking := [name for name in SIMPLIFIED_VARIABLES[:3] if name not in dataset.columns]:
        cause = f"lacks {' and '.join(lacking)}; an XPORT version 5 dataset with STUDYID, TSPARMCD and TSVAL is due"
        raise Malformed("variable-missing", cause, "Export the Trial Summary dataset again, with these variables.")
    study_ids: dict[str, None] = {}
    rows: dict[TrialSummaryRow, None] = {}
    columns = [dataset.columns.get(name) for name in SIMPLIFIED_VARIABLES]
    relevant_rows = list(_select_relevant_rows(dataset, dataset.columns["STUDYID"], dataset.columns["TSPARMCD"]))
    with_leading_blank: dict[str, None] = {}
    values = read_rows(relevant_rows, dataset.width, columns)
    for raw_row, (study, code, value, null_flavor) in zip(relevant_rows, values, strict=True):
        study_ids[study] = None
        if code.upper() in _KEPT_PARAMETERS:
            rows[TrialSummaryRow(code, value, null_flavor)] = None
        if study and _begins_with_blank(raw_row, dataset.columns["STUDYID"]):
            with_leading_blank["STUDYID"] = None
        if value and code in START_PARAMETERS.values() and _begins_with_blank(raw_row, dataset.columns["TSVAL"]):
            with_leading_blank[code] = None
    if not study_ids:
        raise not_xport_error("is empty: it has no rows")
    numeric = tuple(name for name in SIMPLIFIED_VARIABLES if name in dataset.columns and dataset.columns[name].numeric)
    return TrialSummary(
        study_ids=tuple(study_ids),
        rows=tuple(rows),
        is_simplified=dataset.columns.keys() <= set(SIMPLIFIED_VARIABLES),
        numeric_variables=numeric,
        with_leading_blank=tuple(with_leading_blank),
    )


def _begins_with_blank(raw_row: bytes, column: Column) -> bool:
    return not column.numeric and raw_row[column.start : column.end].startswith(b" ")
