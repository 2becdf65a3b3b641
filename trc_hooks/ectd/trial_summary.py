"""What the rules need of a ts.xpt."""

from trc_hooks.ectd.model import Row, TrialSummary
from trc_hooks.formats.xpt import cell, not_xport, read_dataset
from trc_hooks.support.errors import Malformed
from trc_hooks.support.text import folded

TS_LIMIT = 64 << 20
SIMPLIFIED_VARIABLES = ("STUDYID", "TSPARMCD", "TSVAL", "TSVALNF")
START_PARAMETERS = {"4": "STSTDTC", "5": "SSTDTC"}  # by module
REFERENCE_ID = "SPREFID"

_NO_VALUE = ("", "na", "nav", "ni", "none", "notapplicable", "notavailable", "null", "tbd", "unk", "unknown")
_KEPT = frozenset((*START_PARAMETERS.values(), REFERENCE_ID))


def is_an_id(value: str) -> bool:
    """People fill a required field that they have no value for."""
    return folded(value) not in _NO_VALUE


def read_trial_summary(data: bytes) -> TrialSummary:
    """Raises Malformed."""
    dataset = read_dataset(data)
    study, parameter, value, null_flavor = map(dataset.columns.get, SIMPLIFIED_VARIABLES)
    if lacking := [name for name in SIMPLIFIED_VARIABLES[:3] if name not in dataset.columns]:
        cause = f"lacks {' and '.join(lacking)}; an XPORT version 5 dataset with STUDYID, TSPARMCD and TSVAL is due"
        raise Malformed("variable-missing", cause, "Export the Trial Summary dataset again, with these variables.")
    study_ids: dict[str, None] = {}
    rows: dict[Row, None] = {}
    for row in dataset.rows():
        study_ids[cell(row, study)] = None
        code = cell(row, parameter)
        if code.upper() in _KEPT:
            rows[Row(code, cell(row, value), cell(row, null_flavor))] = None
    if not study_ids:
        raise not_xport("is empty: it has no rows")
    numeric = tuple(name for name in SIMPLIFIED_VARIABLES if name in dataset.columns and dataset.columns[name].numeric)
    return TrialSummary(tuple(study_ids), tuple(rows), dataset.columns.keys() <= set(SIMPLIFIED_VARIABLES), numeric)
