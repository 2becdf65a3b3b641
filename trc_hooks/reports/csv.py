"""Every finding, one to a row, for Excel."""

import csv
import io
import re

from trc_hooks.engine.public import published
from trc_hooks.engine.report import Report
from trc_hooks.support.text import printable

_COLUMNS = (
    *("severity", "rule", "reason", "fda_code", "sequence", "study", "section"),
    *("path", "line", "message", "fix", "waiver"),
)
# Where the list separator is a semicolon, Excel begins a new cell after each one, whatever the quotes say.
_FORMULA = re.compile(r"""(^|;)(?=[\s"]*[=+@\uff1d\uff0b\uff0d\uff20-])""")


def render(report: Report) -> str:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(_COLUMNS)
    writer.writerows([_cell(getattr(finding, name)) for name in _COLUMNS] for finding in published(report).findings)
    return f"\ufeff{text.getvalue()}"  # without the mark, Excel takes UTF-8 for the local code page


def _cell(value: object) -> str:
    return "" if value is None else _FORMULA.sub(r"\1'", printable(str(value)))
