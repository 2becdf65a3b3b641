"""A rule's explanation: Markdown for the docs and SARIF, plain text for the terminal."""

import textwrap

from trc_hooks.rules.shared.rule import Rule

_WIDTH = 100


def _facts(rule: Rule) -> str:
    owner = "FDA's rule" if rule.is_fdas else "A rule of trc-hooks, not FDA's"
    return f"{owner}{f' ({rule.v4_code} in eCTD v4.0)' if rule.v4_code else ''}. Severity: {rule.severity}."


def markdown(rule: Rule) -> str:
    causes = "\n".join(f"| `{reason}` | {cause} |" for reason, cause in rule.causes.items())
    parts = [
        f"**{rule.title}.** {_facts(rule)}",
        rule.what,
        f"**Applies to:** {rule.applies_to}",
        f"**Why:** {rule.why}",
        f"| Reason | Cause |\n|---|---|\n{causes}",
        f"**Fix:** {rule.fix}",
    ]
    if rule.open_points:
        parts += ["**Our reading, where FDA's text leaves it open:**", "\n".join(f"- {p}" for p in rule.open_points)]
    return "\n\n".join(parts) + "\n"


def plain(rule: Rule) -> str:
    def wrapped(text: str, bullet: str = "") -> str:
        indent = " " * len(bullet)
        return textwrap.fill(text, _WIDTH, initial_indent=bullet, subsequent_indent=indent, break_on_hyphens=False)

    parts = [
        f"{rule.id}: {rule.title}\n{_facts(rule)}",
        wrapped(rule.what),
        wrapped(f"Applies to: {rule.applies_to}"),
        wrapped(f"Why: {rule.why}"),
        "\n".join(["Usual causes:", *(wrapped(f"{reason}: {cause}", "  - ") for reason, cause in rule.causes.items())]),
        wrapped(f"Fix: {rule.fix}"),
    ]
    if rule.open_points:
        points = (wrapped(point, "  - ") for point in rule.open_points)
        parts.append("\n".join(["Our reading, where FDA's text leaves it open:", *points]))
    return "\n\n".join(parts) + "\n"
