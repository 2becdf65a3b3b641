"""backbone: faults of the table of contents that are not already the reader's to name."""

from __future__ import annotations

from collections.abc import Iterator

from trc_hooks.findings import Finding, Place
from trc_hooks.rules.case import Case, on_leaf
from trc_hooks.rules.stf import hidden_by
from trc_hooks.text import quoted


def check(case: Case) -> Iterator[Finding]:
    sequence, href = case.sequence, case.dialect.href
    for leaf in sequence.leaves:
        if leaf.location.state == "escapes":
            message = f"The {href} {quoted(leaf.href)} {leaf.location.detail}, so it was not followed."
            fix = f"Put the file itself in the sequence, and write the {href} relative to the sequence's folder."
            yield on_leaf(leaf, "backbone", "escapes", "error", message, fix)._replace(blocks=hidden_by(leaf, case))
    if case.type_from is None:
        yield Finding(
            "backbone",
            "type-assumed",
            "warning",
            sequence.envelope.place or Place(sequence.backbone),
            "Nothing gives the application's type, so it was judged as an NDA.",
            "State the type in the sequence, or set `type` for the application in .trc.yaml.",
        )
