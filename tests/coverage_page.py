"""Writes docs/coverage.md from the rules themselves. Run: python -m tests.coverage_page"""

from tests.support import PROJECT
from trc_hooks.ectd.v4.code_lists import FDA_VERSION, ICH_VERSION
from trc_hooks.rules import all_rules
from trc_hooks.rules.message import CRITERIA
from trc_hooks.rules.shared.not_checked import V3_NOT_CHECKED, V4_NOT_CHECKED, V4_PARTLY_CHECKED
from trc_hooks.rules.shared.rule import V4_CRITERIA, v4_code
from trc_hooks.rules.shared.v3_codes import V3_CODES

PAGE = PROJECT / "docs/coverage.md"
GROUNDS = [(rule.id, ground) for rule in all_rules().values() for ground in rule.grounds]
CHECKED = sorted({criterion for _, ground in GROUNDS for criterion in ground.v4.split()})
ONLY_WARN = sorted({c for _, ground in GROUNDS for c in ground.v4.split() if ground.v4_treatment.startswith("warning")})
LEFT_OUT = {**V4_PARTLY_CHECKED, **{each.number: each.unchecked for each in CRITERIA if each.unchecked}}


def left_out(criteria):
    return " ".join(f"{c}: " * (len(criteria) > 1) + LEFT_OUT[c] for c in criteria if c in LEFT_OUT)


def table(*rows):
    return "".join(f"| {' | '.join(row)} |\n" for row in (rows[0], ["---"] * len(rows[0]), *rows[1:]))


def page():
    v3 = [(g.what, f"[{rule}](rules.md#{rule})", g.v3, g.evidence) for rule, g in GROUNDS if g.v3]
    numbered = " ".join(row[0] for row in v3)
    v3 += [
        (
            f"{code.what[0].upper()}{code.what[1:]} ({number})",
            f"[{code.rule}](rules.md#{code.rule})",
            treated,
            "Two accounts",
        )
        for number, code in V3_CODES.items()
        for treated in ["no verdict" if code.rule == "unavailable" else "error"]
        if f"({number})" not in numbered
    ]
    v4 = [
        (
            ", ".join(map(v4_code, g.v4.split())),
            g.what,
            f"[{rule}](rules.md#{rule})",
            g.v4_treatment,
            left_out(g.v4.split()),
        )
        for rule, g in GROUNDS
        if g.v4
    ]
    return f"""<!-- Written from the files in trc_hooks/rules/ by: python -m tests.coverage_page -->
# What a pass covers

This page lists every ground on which we know FDA to reject a sequence, and what trc-hooks does about it. An error needs
FDA's own text or two independent accounts. Anything less is a warning. A pass is a prediction: it means that none of
the grounds that we check was found, and not that FDA will accept the sequence.

## eCTD v3.2.2

**We do not hold FDA's current list of validation criteria for v3.2.2** (version 4.7, October 2026). FDA may reject for
grounds that are not on this page.

{table(("Ground", "Rule", "Treated as", "Evidence"), *v3)}
These grounds are not checked:

{table(("Ground", "Why not"), *V3_NOT_CHECKED.items())}
## eCTD v4.0

The evidence for every row is {V4_CRITERIA}. It has
{len(CHECKED) + len(V4_NOT_CHECKED)} criteria of High severity. We check {len(CHECKED)} of them,
of which {len(ONLY_WARN)} only warn and {len(LEFT_OUT)} are checked only in part. The last column says what is left out.

Codes are held against {ICH_VERSION} and {FDA_VERSION}. We have both at
second hand, so a code of the wrong form is an error, and a well-formed one that they lack is a warning.

{table(("Criterion", "What it is about", "Rule", "Treated as", "Not checked"), *sorted(v4))}
These criteria are not checked:

{table(("Criterion", "What it is about", "Why not"), *((v4_code(c), *said) for c, said in V4_NOT_CHECKED.items()))}
FDA's criteria of lower severity, such as those on fonts, bookmarks and links, do not reject and are not checked. The
exceptions are [1737](rules.md#1737) and [1738](rules.md#1738), which concern study data.
"""


if __name__ == "__main__":
    PAGE.write_bytes(page().encode())
