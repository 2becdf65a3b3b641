"""Renders a report as CSV for Excel."""

import csv
import io
import re

from trc_hooks.engine.public import to_public_result
from trc_hooks.engine.report import Report
from trc_hooks.support.text import printable

_COLUMNS = (
    *("severity", "rule", "reason", "fda_code", "sequence", "study", "section"),
    *("path", "line", "message", "fix", "waiver"),
)
# Where the list separator is a semicolon, Excel begins a new cell after each one, whatever the quotes say.
_FORMULA_START = re.compile(r"""(^|;)(?=[\s"]*[=+@\uff1d\uff0b\uff0d\uff20-])""")


def render(report: Report) -> str:
    """Returns CSV text with a row of headings, and then one row for each finding."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(_COLUMNS)
    for finding in to_public_result(report).findings:
        writer.writerow([_format_cell(getattr(finding, column)) for column in _COLUMNS])
    return f"\ufeff{text.getvalue()}"  # without this mark, Excel reads the file in the local code page


def _format_cell(value: object) -> str:
    """Returns a value as a cell's text, with an apostrophe before anything that Excel would run as a formula."""
    return "" if value is None else _FORMULA_START.sub(r"\1'", printable(str(value)))
