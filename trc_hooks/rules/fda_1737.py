"""1737: a dataset is submitted as new beside a current one of the same name and title."""

from __future__ import annotations

from collections.abc import Iterator

from trc_hooks.ectd.model import Study
from trc_hooks.findings import Finding
from trc_hooks.rules.case import Case, on_study
from trc_hooks.text import quoted


def check(study: Study, case: Case) -> Iterator[Finding]:
    words = case.dialect
    fix = f"If it takes the other's place, give its {words.leaf} {words.supersede}. If not, give it another title."
    told: set[tuple[str, str]] = set()
    for leaf, twin in reversed(study.twins):
        if leaf.operation == "new" and leaf.key not in told:
            told.add(twin.key)  # a pair within one sequence is one problem
            name = case.name(leaf)
            message = (
                f"{name} is new, but the study already has {case.name(twin)} under the title {quoted(leaf.title)}."
            )
            yield on_study(study, "1737", "duplicate-dataset", "warning", leaf.place, message, fix, name)
