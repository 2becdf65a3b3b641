"""Writes docs/coverage.md from the rules themselves. Run: python -m tests.coverage_page"""

import re

from tests.support import PROJECT
from trc_hooks.ectd.v4.code_lists import FDA_VERSION, ICH_VERSION
from trc_hooks.rules import all_rules
from trc_hooks.rules.message import CRITERIA
from trc_hooks.rules.shared.coverage import V3_CODES, V3_NOT_CHECKED, V4_NOT_CHECKED, V4_PARTLY_CHECKED
from trc_hooks.rules.shared.rule import V4_CRITERIA, format_v4_code

PAGE = PROJECT / "docs/coverage.md"
GROUNDS = [(rule.id, ground) for rule in all_rules().values() for ground in rule.grounds]
CHECKED = sorted({criterion for _, ground in GROUNDS for criterion in ground.v4_criteria.split()})
ONLY_WARN = sorted(
    {
        number
        for _, ground in GROUNDS
        for number in ground.v4_criteria.split()
        if ground.v4_treatment.startswith("warning")
    }
)
UNCHECKED_PARTS = {
    **V4_PARTLY_CHECKED,
    **{criterion.number: criterion.unchecked for criterion in CRITERIA if criterion.unchecked},
}
HEADINGS = {
    "error": "Errors",
    "error, with `--final`": "Errors of the final check",
    "error if malformed; otherwise a warning if our list lacks it": "Errors if malformed, warnings if not in our list",
    "mixed": "Errors in some cases",
    "warning": "Warnings",
}


def link(rule):
    """Returns a Markdown link to the rule's section of the manual."""
    return f"[{rule}](rules.md#{rule})"


def table(columns, rows):
    """Returns a Markdown table, without the columns that are blank in every row."""
    kept = [column for column in zip(columns, *rows, strict=True) if any(column[1:])]
    head, *body = (f"| {' | '.join(row)} |" for row in zip(*kept, strict=True))
    return "\n".join([head, "|---" * len(kept) + "|", *body])


def split_v3_code(what):
    """Returns a ground for rejection without the v3.2.2 code in brackets at its end, and that code or ""."""
    return re.fullmatch(r"(.+?)(?: \((\d+)\))?", what).groups("")


def render_v3_table():
    """Returns the table of the v3.2.2 grounds, with the warnings last."""
    rows = [
        (*split_v3_code(ground.what), link(rule), ground.v3_treatment, ground.evidence)
        for rule, ground in GROUNDS
        if ground.v3_treatment
    ]
    listed_codes = {code for _, code, *_ in rows}
    for number, code in V3_CODES.items():
        if number not in listed_codes:
            treatment = "no verdict" if code.rule == "unavailable" else "error"
            rows.append((code.what[0].upper() + code.what[1:], number, link(code.rule), treatment, "Two accounts"))
    rows.sort(key=lambda row: row[3].startswith("warning"))
    return table(("What is wrong", "FDA's code", "Rule", "Result", "Evidence"), rows)


def describe_v4_ground(rule, ground):
    """Returns the heading under which a v4.0 ground for rejection is listed, and its row in that table."""
    criteria = ground.v4_criteria.split()
    treatment, result = ground.v4_treatment, ""
    if treatment not in HEADINGS:
        result = f"It is {'an' if treatment.startswith('error') else 'a'} {treatment}."
        treatment = "warning" if treatment.startswith("warning") else "mixed"
    left_out = " ".join(
        f"For {format_v4_code(number)}: {UNCHECKED_PARTS[number]}" if len(criteria) > 1 else UNCHECKED_PARTS[number]
        for number in criteria
        if number in UNCHECKED_PARTS
    )
    what, _ = split_v3_code(ground.what)
    return HEADINGS[treatment], (", ".join(map(format_v4_code, criteria)), what, link(rule), result, left_out)


def render_v4_sections():
    """Returns the tables of the v4.0 grounds, with one section for each way of treating them."""
    grounds = sorted((entry for entry in GROUNDS if entry[1].v4_criteria), key=lambda entry: entry[1].v4_criteria)
    described = [describe_v4_ground(rule, ground) for rule, ground in grounds]
    columns = ("FDA's code", "Requirement or fault", "Rule", "Result", "What is not checked")
    return "\n\n".join(
        f"### {title}\n\n" + table(columns, [row for heading, row in described if heading == title])
        for title in HEADINGS.values()
    )


def render_page():
    """Returns the text of docs/coverage.md."""
    v3_unchecked = table(("Ground for rejection", "Why it is not checked"), V3_NOT_CHECKED.items())
    v4_unchecked = table(
        ("FDA's code", "Requirement", "Why it is not checked"),
        [(format_v4_code(number), what, why) for number, (what, why) in V4_NOT_CHECKED.items()],
    )
    return f"""<!-- Written by: python -m tests.coverage_page -->
# What a pass covers

This page lists every ground on which we know that FDA rejects a sequence, and says whether trc-hooks checks it. A pass
means that trc-hooks found none of the faults that it checks for. It does not promise that FDA will accept the sequence.

A fault is an error only if FDA's own text, or two independent accounts, say that FDA rejects a sequence for it. If the
evidence is weaker than that, the fault is a warning.

## Limits of the evidence

We have not read every source ourselves. These are the gaps:

- **We do not hold FDA's current list of validation criteria for v3.2.2** (version 4.7, October 2026). FDA may reject a
  sequence on grounds that are not on this page.
- We have the numbers of FDA's v3.2.2 codes 1 to 7 only at second hand, from two accounts.
- We know FDA's Module 1 specification only through quotations. The errors on the form of the sequence number and the
  application number in v3.2.2 rest on it.
- We know FDA's Study Data Technical Conformance Guide only through quotations of version 6.3. The rules
  {link("dataset")} and {link("define")} rest on it, and give only warnings.
- We do not hold FDA's list of the submission types and sub-types that may be combined. Our list comes from recollection
  and from accounts by others, so a combination that it lacks is only a warning.
- We have the v4.0 code lists at second hand: {ICH_VERSION} and {FDA_VERSION}.
  Such lists also grow, so a well-formed code that our copies lack is only a warning.
- We also have ICH's table of the keywords for each heading, and the v4.0 codes for file-tags, at second hand. A finding
  that depends on them is only a warning, unless the study keyword or the document type is missing.
- Where the evidence below is "Our belief", we have no source that says that FDA rejects a sequence for the fault. Such
  a fault is always a warning.

## eCTD v3.2.2

{render_v3_table()}

If FDA's rejection notice gives one of these codes, you can look it up with a command such as `trc-hooks explain 1551`.
The reports give FDA's code in a finding's `fda_code` field, except for the codes 1 to 6. Recognize those findings by
their rule and reason instead.

These grounds for rejection are not checked:

{v3_unchecked}

## eCTD v4.0

The source is {V4_CRITERIA}. It has {len(CHECKED) + len(V4_NOT_CHECKED)} criteria of High severity,
which are those for which FDA rejects a sequence. trc-hooks checks {len(CHECKED)} of them. For {len(ONLY_WARN)} of \
those it gives only a
warning, and it checks {len(UNCHECKED_PARTS)} only in part. The tables say what is left out.

FDA's name for a v4.0 sequence is a "submission unit", or "unit" for short. A sequence is "not here" if trc-hooks cannot
find it among the application's earlier sequences.

{render_v4_sections()}

### Not checked

{v4_unchecked}

FDA does not reject a sequence for its criteria of lower severity, such as those on fonts, bookmarks and links.
trc-hooks checks only two of those, {link("1737")} and {link("1738")}, which concern study data.
"""


if __name__ == "__main__":
    PAGE.write_bytes(render_page().encode())
