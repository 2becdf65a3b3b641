"""1323: a leaf's file is absent."""

from __future__ import annotations

from collections.abc import Iterator

from trc_hooks.findings import Finding
from trc_hooks.rules.case import Case, on_leaf
from trc_hooks.rules.stf import hidden_by


def check(case: Case) -> Iterator[Finding]:
    words = case.dialect
    fix = f"Add the file (`git add` it if it is on disk), correct the {words.href}, or remove the {words.leaf}."
    for leaf in case.sequence.leaves:
        if leaf.location.state == "absent" and leaf.operation != "delete":
            if leaf.href:
                message = f"{leaf.href} {leaf.location.detail or 'is missing'}, but a {words.leaf} names it."
            else:
                message = f"The {words.leaf} {leaf.id} names no file."
            yield on_leaf(leaf, "1323", "file-missing", "error", message, fix)._replace(blocks=hidden_by(leaf, case))
