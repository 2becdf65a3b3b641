"""checksum: a file is not the one whose checksum the sequence states."""

from __future__ import annotations

from collections.abc import Iterator

from trc_hooks.findings import Finding, unavailable
from trc_hooks.paths import basename
from trc_hooks.rules.case import Case


def check(case: Case) -> Iterator[Finding]:
    algorithm = case.dialect.algorithm.upper()
    for place, name, stated, actual, line_endings in dict.fromkeys(case.submission.mismatches):
        reason = "wrong-checksum"
        message = f"The {algorithm} of {name} is {actual}, but {basename(place.path)} gives {stated[:64] or 'none'}."
        fix = "If the file is as it should be, state its checksum or publish the sequence again; if not, restore it."
        if line_endings:
            reason = "line-endings"
            message = f"The {algorithm} of {name} is wrong because its line endings were converted."
            fix = (
                "Put the line `* -text` in a .gitattributes in the application's folder, "
                "then restore the file as it was published and add it again."
            )
        yield Finding("checksum", reason, "warning", place, message, fix, subject=name)
    for leaf, problem in case.submission.unhashed:
        yield unavailable(leaf.place, leaf.href, problem, ["checksum"])
