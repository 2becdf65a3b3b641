"""What the rules need of a ts.xpt."""

import re
from collections.abc import Iterator

from trc_hooks.ectd.model import Row, TrialSummary
from trc_hooks.formats.xpt import Column, Dataset, not_xport, read_dataset
from trc_hooks.support.errors import Malformed
from trc_hooks.support.text import folded

TS_LIMIT = 64 << 20
SIMPLIFIED_VARIABLES = ("STUDYID", "TSPARMCD", "TSVAL", "TSVALNF")
START_PARAMETERS = {"4": "STSTDTC", "5": "SSTDTC"}  # by module
REFERENCE_ID = "SPREFID"

_NO_VALUE = ("", "na", "nav", "ni", "none", "notapplicable", "notavailable", "null", "tbd", "unk", "unknown")
_KEPT = frozenset((*START_PARAMETERS.values(), REFERENCE_ID))
# Some letters outside ASCII have their upper case inside it.
_MAY_BE_KEPT = re.compile("|".join((*sorted(_KEPT), r"[\x80-\xff]")).encode())


def is_an_id(value: str) -> bool:
    """People fill a required field that they have no value for."""
    return folded(value) not in _NO_VALUE


def _telling_rows(dataset: Dataset, study: Column, parameter: Column) -> Iterator[bytes]:
    """Those that may add a study id or a kept parameter. Most add neither, and xport is slow to read them."""
    id_at, code_at = slice(study.start, study.end), slice(parameter.start, parameter.end)
    last_id = last_row = None
    for row in dataset.rows():
        if row[id_at] != last_id or (_MAY_BE_KEPT.search(row[code_at].upper()) and row != last_row):
            last_id, last_row = row[id_at], row
            yield row


def read_trial_summary(data: bytes) -> TrialSummary:
    """Raises Malformed."""
    from trc_hooks.formats.xpt_rows import read_rows

    dataset = read_dataset(data)
    if lacking := [name for name in SIMPLIFIED_VARIABLES[:3] if name not in dataset.columns]:
        cause = f"lacks {' and '.join(lacking)}; an XPORT version 5 dataset with STUDYID, TSPARMCD and TSVAL is due"
        raise Malformed("variable-missing", cause, "Export the Trial Summary dataset again, with these variables.")
    study_ids: dict[str, None] = {}
    rows: dict[Row, None] = {}
    columns = [dataset.columns.get(name) for name in SIMPLIFIED_VARIABLES]
    telling = _telling_rows(dataset, dataset.columns["STUDYID"], dataset.columns["TSPARMCD"])
    for study, code, value, null_flavor in read_rows(telling, dataset.width, columns):
        study_ids[study] = None
        if code.upper() in _KEPT:
            rows[Row(code, value, null_flavor)] = None
    if not study_ids:
        raise not_xport("is empty: it has no rows")
    numeric = tuple(name for name in SIMPLIFIED_VARIABLES if name in dataset.columns and dataset.columns[name].numeric)
    return TrialSummary(tuple(study_ids), tuple(rows), dataset.columns.keys() <= set(SIMPLIFIED_VARIABLES), numeric)
