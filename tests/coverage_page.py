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


def group_by_key(pairs):
    """Returns a dict from criterion key in the (key, item) pairs to the list of its items."""
    groups = {}
    for key, item in pairs:
        groups.setdefault(key, []).append(item)
    return groups


def describe_v3_ground(what, rule):
    """Returns a ground for rejection as a sentence that links to its rule."""
    if f"({rule})" in what:
        return what.replace(f"({rule})", f"({link(rule)})") + "."
    return f"{what} ({link(rule)})."


def render_v3_table():
    """Returns the table of v3.2.2 grounds, in which those with the same treatment and evidence share a row."""
    rows = [
        (ground.what, rule, ground.v3_treatment, ground.evidence) for rule, ground in GROUNDS if ground.v3_treatment
    ]
    described = " ".join(what for what, *_ in rows)
    for number, code in V3_CODES.items():
        if f"({number})" not in described:
            treatment = "no verdict" if code.rule == "unavailable" else "error"
            rows.append((f"{code.what[0].upper()}{code.what[1:]} ({number})", code.rule, treatment, "Two accounts"))
    groups = group_by_key(
        ((treatment, evidence), describe_v3_ground(what, rule)) for what, rule, treatment, evidence in rows
    )
    lines = ["| Grounds | Treated as | Evidence |", "|---|---|---|"]
    for (treatment, evidence), sentences in groups.items():
        lines.append(f"| {' '.join(sentences)} | {treatment} | {evidence} |")
    return "\n".join(lines)


def describe_v4_ground(rule, ground):
    """Returns the heading under which a v4.0 ground for rejection is listed, and its line in that list."""
    criteria = ground.v4_criteria.split()
    treatment = ground.v4_treatment
    what = re.sub(r" \(\d+\)$", "", ground.what)  # drops the v3.2.2 code
    rule_link = "" if rule == "message" else f" ({link(rule)})"
    line = f"- {', '.join(map(format_v4_code, criteria))}: {what}{rule_link}."
    if treatment not in HEADINGS:
        line += f" It is {'an' if treatment.startswith('error') else 'a'} {treatment}."
        treatment = "warning" if treatment.startswith("warning") else "mixed"
    unchecked_parts = [
        f"{number}: {UNCHECKED_PARTS[number]}" if len(criteria) > 1 else UNCHECKED_PARTS[number]
        for number in criteria
        if number in UNCHECKED_PARTS
    ]
    if unchecked_parts:
        line += f" *Unchecked:* {' '.join(unchecked_parts)}"
    return HEADINGS[treatment], line


def merge_by_subject(lines):
    """Yields the lines, with those that say only "X must ..." of the same X merged into one."""
    matches = {line: re.fullmatch(r"- (\S+): ([^.]+?) must ([^.(]+)\.", line) for line in sorted(lines)}
    plain_lines = (match.groups() for match in matches.values() if match)
    by_subject = group_by_key((subject, f"{demand} ({code})") for code, subject, demand in plain_lines)
    yield from (f"- {subject} must {'; '.join(demands)}." for subject, demands in by_subject.items())
    yield from (line for line, match in matches.items() if not match)


def render_v4_sections():
    """Returns the lists of v4.0 grounds, with one section for criterion way of treating them."""
    groups = group_by_key(describe_v4_ground(rule, ground) for rule, ground in GROUNDS if ground.v4_criteria)
    return "\n\n".join(f"### {title}\n\n" + "\n".join(merge_by_subject(groups[title])) for title in HEADINGS.values())


def render_page():
    """Returns the text of docs/coverage.md."""
    v3_unchecked = "\n".join(f"- {what}. {why}" for what, why in V3_NOT_CHECKED.items())
    v4_unchecked = "\n".join(
        f"- {format_v4_code(number)}: {what}. {why}" for number, (what, why) in V4_NOT_CHECKED.items()
    )
    return f"""<!-- Written by: python -m tests.coverage_page -->
# What a pass covers

These are all the grounds on which we know FDA to reject a sequence. An error needs FDA's own text or two independent
accounts, and anything less is a warning. A pass means only that none of those that we check was found.

## eCTD v3.2.2

**We do not hold FDA's current list of validation criteria for v3.2.2** (version 4.7, October 2026). FDA may reject for
grounds that are not on this page.

{render_v3_table()}

These grounds are not checked:

{v3_unchecked}

## eCTD v4.0

The evidence is {V4_CRITERIA}. Of its
{len(CHECKED) + len(V4_NOT_CHECKED)} criteria of High severity we check {len(CHECKED)}, of which {len(ONLY_WARN)} only
warn and {len(UNCHECKED_PARTS)} are checked only in part. *Unchecked* says what is left out. \
The rule is {link("message")}
unless another is named.

Codes are held against {ICH_VERSION} and {FDA_VERSION}, which we have at
second hand.

{render_v4_sections()}

### Not checked

{v4_unchecked}

FDA's criteria of lower severity, such as those on fonts, bookmarks and links, do not reject and are not checked. The
exceptions are [1737](rules.md#1737) and [1738](rules.md#1738), which concern study data.
"""


if __name__ == "__main__":
    PAGE.write_bytes(render_page().encode())
