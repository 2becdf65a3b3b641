"""Writes docs/coverage.md from the rules themselves. Run: python -m tests.coverage_page"""

import re

from tests.support import PROJECT
from trc_hooks.ectd.v4.code_lists import FDA_VERSION, ICH_VERSION
from trc_hooks.rules import all_rules
from trc_hooks.rules.message import CRITERIA
from trc_hooks.rules.shared.coverage import V3_CODES, V3_NOT_CHECKED, V4_NOT_CHECKED, V4_PARTLY_CHECKED
from trc_hooks.rules.shared.rule import V4_CRITERIA, v4_code

PAGE = PROJECT / "docs/coverage.md"
GROUNDS = [(rule.id, ground) for rule in all_rules().values() for ground in rule.grounds]
CHECKED = sorted({criterion for _, ground in GROUNDS for criterion in ground.v4.split()})
ONLY_WARN = sorted({c for _, ground in GROUNDS for c in ground.v4.split() if ground.v4_treatment.startswith("warning")})
LEFT_OUT = {**V4_PARTLY_CHECKED, **{each.number: each.unchecked for each in CRITERIA if each.unchecked}}
HEADINGS = {
    "error": "Errors",
    "error, with `--final`": "Errors of the final check",
    "error if malformed; otherwise a warning if our list lacks it": "Errors if malformed, warnings if not in our list",
    "mixed": "Errors in some cases",
    "warning": "Warnings",
}


def link(rule):
    return f"[{rule}](rules.md#{rule})"


def grouped(rows):
    groups = {}
    for key, item in rows:
        groups.setdefault(key, []).append(item)
    return groups


def v3_grounds():
    rows = [(g.what, rule, g.v3, g.evidence) for rule, g in GROUNDS if g.v3]
    numbered = " ".join(row[0] for row in rows)
    for number, code in V3_CODES.items():
        if f"({number})" not in numbered:
            treated = "no verdict" if code.rule == "unavailable" else "error"
            rows.append((f"{code.what[0].upper()}{code.what[1:]} ({number})", code.rule, treated, "Two accounts"))
    groups = grouped(((treated, evidence), (what, rule)) for what, rule, treated, evidence in rows)
    lines = ["| Grounds | Treated as | Evidence |", "|---|---|---|"]
    for (treated, evidence), grounds in groups.items():
        said = (
            f"{what.replace(f'({rule})', f'({link(rule)})')}." if f"({rule})" in what else f"{what} ({link(rule)})."
            for what, rule in grounds
        )
        lines.append(f"| {' '.join(said)} | {treated} | {evidence} |")
    return "\n".join(lines)


def v4_item(rule, ground):
    """The heading that it stands under, and its line."""
    criteria, treated = ground.v4.split(), ground.v4_treatment
    what = re.sub(r" \(\d+\)$", "", ground.what)  # the v3.2.2 code
    line = f"- {', '.join(map(v4_code, criteria))}: {what}{f' ({link(rule)})' * (rule != 'message')}."
    if treated not in HEADINGS:
        line += f" It is {'an' if treated.startswith('error') else 'a'} {treated}."
        treated = "warning" if treated.startswith("warning") else "mixed"
    if gaps := [f"{c}: " * (len(criteria) > 1) + LEFT_OUT[c] for c in criteria if c in LEFT_OUT]:
        line += f" *Unchecked:* {' '.join(gaps)}"
    return HEADINGS[treated], line


def by_subject(lines):
    """Demands on one subject that need no remark share a line."""
    demands = {line: re.fullmatch(r"- (\S+): ([^.]+?) must ([^.(]+)\.", line) for line in sorted(lines)}
    subjects = grouped((found[2], f"{found[3]} ({found[1]})") for found in demands.values() if found)
    yield from (f"- {subject} must {'; '.join(said)}." for subject, said in subjects.items())
    yield from (line for line, found in demands.items() if not found)


def v4_grounds():
    groups = grouped(v4_item(rule, ground) for rule, ground in GROUNDS if ground.v4)
    return "\n\n".join(f"### {title}\n\n" + "\n".join(by_subject(groups[title])) for title in HEADINGS.values())


def page():
    v3_gaps = "\n".join(f"- {what}. {why}" for what, why in V3_NOT_CHECKED.items())
    v4_gaps = "\n".join(f"- {v4_code(c)}: {what}. {why}" for c, (what, why) in V4_NOT_CHECKED.items())
    return f"""<!-- Written by: python -m tests.coverage_page -->
# What a pass covers

These are all the grounds on which we know FDA to reject a sequence. An error needs FDA's own text or two independent
accounts, and anything less is a warning. A pass means only that none of those that we check was found.

## eCTD v3.2.2

**We do not hold FDA's current list of validation criteria for v3.2.2** (version 4.7, October 2026). FDA may reject for
grounds that are not on this page.

{v3_grounds()}

These grounds are not checked:

{v3_gaps}

## eCTD v4.0

The evidence is {V4_CRITERIA}. Of its
{len(CHECKED) + len(V4_NOT_CHECKED)} criteria of High severity we check {len(CHECKED)}, of which {len(ONLY_WARN)} only
warn and {len(LEFT_OUT)} are checked only in part. *Unchecked* says what is left out. The rule is {link("message")}
unless another is named.

Codes are held against {ICH_VERSION} and {FDA_VERSION}, which we have at
second hand.

{v4_grounds()}

### Not checked

{v4_gaps}

FDA's criteria of lower severity, such as those on fonts, bookmarks and links, do not reject and are not checked. The
exceptions are [1737](rules.md#1737) and [1738](rules.md#1738), which concern study data.
"""


if __name__ == "__main__":
    PAGE.write_bytes(page().encode())
