"""Writes docs/rules.md, and the table of cut-offs in docs/scope.md, from the code. Run: python -m tests.rules_page"""

import re

from tests.support import PROJECT
from trc_hooks.rules import all_rules
from trc_hooks.rules.shared.cut_offs import CUT_OFFS

PAGE = PROJECT / "docs/rules.md"
SCOPE = PROJECT / "docs/scope.md"
HEAD = """<!-- Written by: python -m tests.rules_page -->
# Rules

The numbered rules are FDA's, as we read them, and the named rules are our own. [The coverage page](coverage.md) gives
FDA's codes and the evidence. A rule applies to every sequence unless it says otherwise. Every finding gives one of the
reasons below, and says how to mend it, as does `trc-hooks explain RULE`. *Our reading* marks the points that FDA's text
leaves open.

"""
LEADS = {"error": "Errors", "warning": "Warnings", "no verdict": "No verdict"}
SAID_IN_THE_HEAD = "It applies to every sequence."


def reasons(rule):
    """By severity. A cause begins with its severity in brackets where that is not the rule's usual one."""
    groups = {rule.severity: []}
    for reason, cause in rule.reasons.items():
        severity, clause = cause[1:].split(") ", 1) if cause.startswith("(") else (rule.severity, cause)
        groups.setdefault(severity, []).append(f"- `{reason}`: {clause}.")
    for severity, lines in groups.items():
        yield f"**{LEADS.get(severity, severity.capitalize())}:**"
        yield "\n".join(lines)


def section(rule):
    scope = [rule.applies_to] * (rule.applies_to != SAID_IN_THE_HEAD)
    if rule.v4_code and not rule.grounds:  # the coverage page gives the others
        scope.append(f"Its v4.0 code is {rule.v4_code}.")
    parts = [f"## {rule.id}", " ".join([rule.what, *scope]), rule.why, *reasons(rule)]
    if rule.open_points:
        parts += ["**Our reading:**", "\n".join(f"- {point}" for point in rule.open_points)]
    return "\n\n".join(parts)


def page():
    index = ", ".join(f"[{rule}](#{rule})" for rule in all_rules())
    return HEAD + "\n\n".join([index, *map(section, all_rules().values())]) + "\n"


def scope_page():
    """Returns the scope page with today's cut-offs in its table."""
    rows = ["| Application | Module | Center | Cut-off |", "|---|---|---|---|"]
    rows += (f"| {who} | {module} | {center.upper()} | {day} |" for (who, module, center), day in CUT_OFFS.items())
    return re.sub(r"\| Application \| Module (.+\n)+", "\n".join([*rows, ""]), SCOPE.read_text("utf-8"))


if __name__ == "__main__":
    PAGE.write_bytes(page().encode())
    SCOPE.write_bytes(scope_page().encode())
