"""Builds FDA's simplified trial summary (Technical Rejection Criteria, Appendix 2)."""

import re
import unicodedata
from typing import NamedTuple

from trc_hooks.ectd.contents.trial_summary import REFERENCE_ID, START_PARAMETERS
from trc_hooks.formats.xpt_rows import reads_back
from trc_hooks.formats.xpt_writer import Variable, write_xpt
from trc_hooks.rules.shared.assessment import NOT_APPLICABLE
from trc_hooks.rules.shared.cut_offs import CUT_OFFS
from trc_hooks.support.errors import UsageError
from trc_hooks.support.text import quoted

_LONGEST_VALUE = 200


class SimplifiedTs(NamedTuple):
    """The values of one study's simplified ts.xpt."""

    study_id: str
    module: str  # "4" or "5"
    start_date: str | None  # None stands for NA
    reference_id: str | None  # for an SPREFID row

    def to_xpt(self) -> bytes:
        """Returns the content of the ts.xpt. Raises UsageError if it does not read back as written."""
        start = (self.start_date, "") if self.start_date else ("", NOT_APPLICABLE)
        rows = [(self.study_id, START_PARAMETERS[self.module], *start)]
        if self.reference_id:
            rows.append((self.study_id, REFERENCE_ID, self.reference_id, ""))
        variables = (
            Variable("STUDYID", "Study Identifier", len(self.study_id)),
            Variable("TSPARMCD", "Trial Summary Parameter Short Name", 8),
            # Full width: where rows are shorter than an 80-byte record, readers confuse blanks with padding.
            Variable("TSVAL", "Parameter Value", _LONGEST_VALUE),
            Variable("TSVALNF", "Parameter Null Flavor", len(NOT_APPLICABLE)),
        )
        data = write_xpt("TS", "Trial Summary", variables, rows)
        if not reads_back(data, [variable.name for variable in variables], rows):
            raise UsageError(
                f"The ts.xpt for study {quoted(self.study_id)} did not read back as written, so it was not saved. "
                "This is a defect in trc-hooks: please report it."
            )
        return data

    def full_ts_warning(self) -> str | None:
        """Returns a warning that lists the applications for which this start date requires a full TS, or None."""
        centers_by_cut_off: dict[tuple[str, str], list[str]] = {}
        for (application, module, center), day in CUT_OFFS.items():
            if module == self.module and (self.start_date or "") > day:
                centers_by_cut_off.setdefault((application, day), []).append(center.upper())
        cases = [
            f"{application} at {' or '.join(centers)} (after {day})"
            for (application, day), centers in centers_by_cut_off.items()
        ]
        start = f"study {self.study_id} started on {self.start_date}, so a full TS with standardized data is due for:"
        return f"{start} {'; '.join(cases)}." if cases else None


def build_simplified_ts(
    study_id: str, module: str, start_day: str | None, reference_id: str | None = None
) -> SimplifiedTs:
    """Returns a simplified TS for a day written as YYYY-MM-DD, or None for NA. Raises UsageError for an unfit id."""
    return SimplifiedTs(
        _validate_id(study_id, "study id"),
        module,
        start_day,
        None if reference_id is None else _validate_id(reference_id, "SPREFID"),
    )


def _validate_id(value: str, label: str) -> str:
    """Returns the id without outer spaces. Raises UsageError, calling it `label`, if XPORT cannot hold it."""
    value = value.strip()
    if odd := next((character for character in value if not (character.isascii() and character.isprintable())), None):
        name = unicodedata.name(odd, "control character").lower()
        raise UsageError(
            f"XPORT version 5 cannot hold the {label} {quoted(value)}, because character {value.index(odd) + 1} of it "
            f"is not printable ASCII: {name} (U+{ord(odd):04X}). Type the id again by hand."
        )
    if not 0 < len(value) <= _LONGEST_VALUE:
        limit = f"1 to {_LONGEST_VALUE} printable ASCII characters"
        raise UsageError(f"XPORT version 5 cannot hold the {label} {quoted(value)}: it takes {limit}.")
    return value


def study_folder_name(study_id: str) -> str:
    """Returns a folder name made from the study's id, in the characters that eCTD allows."""
    return re.sub("[^a-z0-9]+", "-", study_id.lower())[:60].strip("-") or "study"
