"""What the names of folders say about study data. They only break ties, except within FDA's own layout."""

import re
from functools import lru_cache
from typing import NamedTuple

from trc_hooks.support.paths import basename, parent, relative, within

STANDARDS = {"sdtm": "SDTM", "send": "SEND", "adam": "ADaM"}
_NOT_STANDARDIZED = frozenset(("legacy", "listings", "misc", "profiles"))
# These only say that a folder holds data.
_CONTAINERS = frozenset(("data", "dataset", "datasets", "split", "transport", "xport", "xpt", "xpts"))
_KINDS = frozenset((*STANDARDS, "analysis", "tabulation", "tabulations"))
_LAYOUT = _KINDS | _CONTAINERS | _NOT_STANDARDIZED
_DEEPEST = 4  # FDA's own is three: analysis/adam/datasets


class FdaStudy(NamedTuple):
    folder: str  # datasets/<study>
    module: str | None


def _words(name: str) -> set[str]:
    return set(re.findall("[a-z]+", name.lower()))


def is_layout(name: str) -> bool:
    """Whether the name tells what kind of data a folder holds, and not of which study: sdtm_xpt, but not abc-201."""
    return name.lower() in _LAYOUT or not _words(name).isdisjoint((*_KINDS, "xpt"))


def is_container(name: str) -> bool:
    return name.lower() in _CONTAINERS


def climbed(folder: str, root: str | None) -> str:
    """The nearest folder, from this one upward, whose name may be a study's."""
    for _ in range(_DEEPEST):
        if folder == root or not parent(folder) or not is_layout(basename(folder)):
            break
        folder = parent(folder)
    return folder


def own_folder(folder: str, root: str | None) -> str:
    """The one whose name is the package's: sdtm for sdtm/xpt."""
    while folder != root and parent(folder) and is_container(basename(folder)):
        folder = parent(folder)
    return folder


def standard_named(folder: str, root: str | None) -> str | None:
    words = _words(basename(own_folder(folder, root)))
    named = {standard for word, standard in STANDARDS.items() if word in words}
    if not named and "analysis" in words:
        return "ADaM"
    return named.pop() if len(named) == 1 else None


@lru_cache(maxsize=4096)
def home(folder: str) -> tuple[str, ...]:
    """Equal for the folders of one study: s1/sdtm and s1/adam, sdtm/s1 and adam/s1, or s1_sdtm and s1_adam."""
    names = (" ".join(sorted(qualifiers(name))) if is_layout(name) else name.lower() for name in folder.split("/"))
    return tuple(filter(None, names))


def are_near(first: str, second: str, root: str | None) -> bool:
    """They have one home, or would have but for their own names."""
    homes = ({home(each), home(parent(own_folder(each, root)))} for each in (first, second))
    return bool(set.intersection(*homes))


def _steps(folder: str, root: str | None) -> list[str]:
    """Folders above the repository are no part of its layout, but for the repository's own name."""
    inner = relative(folder, parent(root)) if root and within(folder, root) else folder
    return inner.lower().split("/")


def module_of(folder: str, root: str | None) -> str | None:
    """That of the nearest m4/datasets or m5/datasets."""
    found = re.findall(r"(?:^|(?<=/))m([45])/datasets(?=/|$)", "/".join(_steps(folder, root)))
    return found[-1] if found else None


def fda_study(folder: str, root: str | None) -> FdaStudy | None:
    """Without its module, datasets/<study> counts only where FDA's own names lead on from it."""
    steps = _steps(folder, root)
    for position in range(len(steps) - 2, -1, -1):
        if steps[position] != "datasets" or steps[position + 1] in _LAYOUT:
            continue
        below, above = steps[position + 2 :], steps[position - 1] if position else ""
        study = folder.rsplit("/", len(below))[0]
        if above in ("m4", "m5"):
            return FdaStudy(study, above[1])
        if _LAYOUT.issuperset(below) and not is_layout(steps[position + 1]) and not module_of(folder, root):
            return FdaStudy(study, None)
    return None


def is_not_standardized(folder: str, root: str | None) -> bool:
    """The nearest folder that says so decides, and only below datasets/<study>."""
    study = fda_study(folder, root)
    steps = relative(folder, study.folder).lower().split("/") if study else []
    return next(
        (step in _NOT_STANDARDIZED for step in reversed(steps) if step in (*STANDARDS, *_NOT_STANDARDIZED)), False
    )


def qualifiers(path: str) -> set[str]:
    """What is left of a path without the names of the layout: old for sdtm_old/xpt."""
    return set(re.findall("[a-z]+|[0-9]+", path.lower())) - _LAYOUT
