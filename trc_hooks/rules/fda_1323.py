"""1323: a leaf's file is absent."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from posixpath import splitext

from trc_hooks.findings import Finding
from trc_hooks.paths import basename, parent
from trc_hooks.rules.case import Case, on_leaf
from trc_hooks.rules.stf import hidden_by


def check(case: Case) -> Iterator[Finding]:
    words = case.dialect
    absent = [leaf for leaf in case.sequence.leaves if leaf.location.state == "absent" and leaf.operation != "delete"]
    moved = _moved([leaf.inner for leaf in absent if leaf.home == case.sequence.folder], case.sequence.strays)
    for leaf in absent:
        fix = f"Add the file (`git add` it if it is on disk), correct the {words.href}, or remove the {words.leaf}."
        if not leaf.href:
            message = f"The {words.leaf} {leaf.id} names no file."
        else:
            message = f"{leaf.href} {leaf.location.detail or 'is missing'}, but a {words.leaf} names it."
            if leaf.inner in moved:
                message += f" It may have been renamed to {moved[leaf.inner]}, which has no {words.leaf}."
                fix = f"If it is the same file, rename it back or correct the {words.href}. If not, add the file."
        yield on_leaf(leaf, "1323", "file-missing", "error", message, fix)._replace(blocks=hidden_by(leaf, case))


def _moved(missing: list[str], strays: tuple[str, ...]) -> dict[str, str]:
    """Pairs a missing file with the one stray that is like it. No file is opened, so this is only a guess."""
    pairs: dict[str, str] = {}
    for likeness in _LIKENESSES if missing else ():
        groups: dict[object, tuple[list[str], list[str]]] = {}
        for side, paths in enumerate((set(missing) - pairs.keys(), set(strays) - set(pairs.values()))):
            for path in paths:
                groups.setdefault(likeness(path.lower()), ([], []))[side].append(path)
        pairs.update((lost[0], found[0]) for lost, found in groups.values() if len(lost) == len(found) == 1)
    return pairs


_LIKENESSES: tuple[Callable[[str], object], ...] = (
    basename,
    lambda path: (parent(path), splitext(path)[1]),
    lambda path: splitext(path)[0],
    lambda path: splitext(path)[1],
)
