"""1306: a file in the sequence has no leaf."""

from __future__ import annotations

from collections.abc import Iterator

from trc_hooks.findings import Finding, Place
from trc_hooks.paths import basename
from trc_hooks.rules.case import Case

_GIT_FILES = (".gitattributes", ".gitignore", ".gitkeep", ".gitmodules")


def check(case: Case) -> Iterator[Finding]:
    words = case.dialect
    for inner in case.sequence.strays:
        place = Place(f"{case.sequence.folder}/{inner}")
        if basename(inner) in _GIT_FILES:
            message = f"{inner} is git's own file, and FDA would reject a sequence that holds it."
            fix = "Move it above the sequence, or leave it out of the copy that you send."
            yield Finding("1306", "git-file", "warning", place, message, fix, subject=inner)
        else:
            message = f"{inner} is in the sequence, but no {words.leaf} names it."
            fix = f"Take the file out of the sequence, or give it a {words.leaf} in {words.backbone}."
            yield Finding("1306", "stray-file", "error", place, message, fix, subject=inner)
    for inner in case.submission.uncommitted:
        message = (
            f"{inner} lies in the sequence's folder, but is not in git. FDA would reject the folder as it is on disk."
        )
        fix = f"Delete or move it before you send the folder. If it belongs there, give it a {words.leaf} and add it."
        yield Finding(
            "1306", "not-in-git", "warning", Place(f"{case.sequence.folder}/{inner}"), message, fix, subject=inner
        )
