"""Writes docs/rules.md, and the table of cut-offs in docs/scope.md, from the code. Run: python -m tests.rules_page"""

import re
import textwrap

from tests.support import PROJECT
from trc_hooks.reports.rule_help import OPEN_POINTS_HEADING, format_reason_table
from trc_hooks.rules import all_rules
from trc_hooks.rules.shared.cut_offs import CUT_OFFS

PAGE = PROJECT / "docs/rules.md"
SCOPE = PROJECT / "docs/scope.md"
HEAD = """<!-- Written by: python -m tests.rules_page -->
# Rules

Every finding names a rule and a reason, such as `1734` and `ts-missing`. This page says what each rule requires and
what each reason means. For advice on one reason, run `trc-hooks explain REASON`.

The numbered rules are FDA's. The other rules have names that we chose, and some of them also check faults for which FDA
rejects a sequence. [The coverage page](coverage.md) lists FDA's codes, and says
[how sure we are of the evidence](coverage.md#limits-of-the-evidence).

An *error* predicts that FDA would reject the sequence. A *warning* is worth a look, but does not predict a rejection.
*No verdict* means that something could not be checked.

"""


def wrap(text, hanging=""):
    return textwrap.fill(text, 120, subsequent_indent=hanging, break_long_words=False, break_on_hyphens=False)


def section(rule):
    code = f" FDA's code for it in eCTD v4.0 is {rule.v4_code}." if rule.v4_code else ""
    parts = [
        f"## {rule.id}",
        wrap(f"**{rule.title}.** {rule.what}"),
        wrap(rule.applies_to + code),
        wrap(f"**Why it matters:** {rule.why}"),
        format_reason_table(rule),
        wrap(f"**How to mend it:** {rule.fix}"),
    ]
    if rule.open_points:
        parts += [f"**{OPEN_POINTS_HEADING}**", "\n".join(wrap(f"- {point}", "  ") for point in rule.open_points)]
    return "\n\n".join(parts)


def page():
    rows = (f"| [{rule.id}](#{rule.id}) | {rule.title} | {rule.severity} |" for rule in all_rules().values())
    index = "\n".join(["| Rule | What it checks | Usual result |", "|---|---|---|", *rows])
    return HEAD + "\n\n".join([index, *map(section, all_rules().values())]) + "\n"


def scope_page():
    """Returns the scope page with today's cut-offs in its table."""
    rows = ["| Application | Module | Center | Cut-off |", "|---|---|---|---|"]
    rows += (f"| {who} | {module} | {center.upper()} | {day} |" for (who, module, center), day in CUT_OFFS.items())
    return re.sub(r"\| Application \| Module (.+\n)+", "\n".join([*rows, ""]), SCOPE.read_text("utf-8"))


if __name__ == "__main__":
    PAGE.write_bytes(page().encode())
    SCOPE.write_bytes(scope_page().encode())
