"""Writes docs/rules.md from the catalog. Run: python -m tests.rules_page"""

from tests.support import PROJECT
from trc_hooks.reports.rule_help import markdown
from trc_hooks.rules.catalog import CATALOG

PAGE = PROJECT / "docs/rules.md"
HEAD = """<!-- Written from trc_hooks/rules/catalog.py by: python -m tests.rules_page -->
# Rules

Numbered rules are FDA's, as we read them. Named rules are our own. [Scope](scope.md) says which studies are judged.

| Rule | Severity | What it asks |
|---|---|---|
"""


def page():
    index = "".join(f"| [{rule.id}](#{rule.id}) | {rule.severity} | {rule.title} |\n" for rule in CATALOG.values())
    return HEAD + index + "".join(f"\n## {rule.id}\n\n{markdown(rule)}" for rule in CATALOG.values())


if __name__ == "__main__":
    PAGE.write_bytes(page().encode())
