"""Writes docs/rules.md from the rules themselves. Run: python -m tests.rules_page"""

from tests.support import PROJECT
from trc_hooks.reports.rule_help import markdown
from trc_hooks.rules import all_rules

PAGE = PROJECT / "docs/rules.md"
HEAD = """<!-- Written from the files in trc_hooks/rules/ by: python -m tests.rules_page -->
# Rules

The numbered rules are FDA's, as we read them, and the named rules are our own. Every finding gives its rule and one of
the reasons that are listed here. [The scope page](scope.md) says which studies are judged, and
[the glossary](glossary.md) explains the terms.

| Rule | Severity | What it asks |
|---|---|---|
"""


def page():
    index = "".join(f"| [{rule.id}](#{rule.id}) | {rule.severity} | {rule.title} |\n" for rule in all_rules().values())
    return HEAD + index + "".join(f"\n## {rule.id}\n\n{markdown(rule)}" for rule in all_rules().values())


if __name__ == "__main__":
    PAGE.write_bytes(page().encode())
