"""Tells what the names of folders say about study data. They only break ties, except within FDA's own layout.

A layout name, such as sdtm or xpt, tells what kind of data a folder holds, and not which study it belongs to.
"""

import re
from functools import lru_cache
from typing import NamedTuple

from trc_hooks.support.paths import basename, parent, relative, within

STANDARDS = {"sdtm": "SDTM", "send": "SEND", "adam": "ADaM"}
_NOT_STANDARDIZED = frozenset(("legacy", "listings", "misc", "profiles"))
# These only say that a folder holds data.
_CONTAINERS = frozenset(("data", "dataset", "datasets", "split", "transport", "xport", "xpt", "xpts"))
_KINDS = frozenset((*STANDARDS, "analysis", "tabulation", "tabulations"))
_LAYOUT_NAMES = _KINDS | _CONTAINERS | _NOT_STANDARDIZED
_MAX_LAYOUT_LEVELS = 4  # FDA's own layout has three: analysis/adam/datasets


class FdaStudyFolder(NamedTuple):
    """A study's folder in FDA's layout."""

    folder: str  # datasets/<study>
    module: str | None  # None unless it lies in m4 or m5


def _split_words(name: str) -> set[str]:
    """Returns the runs of letters in a name, in lower case."""
    return set(re.findall("[a-z]+", name.lower()))


def is_layout_name(name: str) -> bool:
    """Returns whether a folder's name tells the kind of data and not the study, like sdtm_xpt but not abc-201."""
    return name.lower() in _LAYOUT_NAMES or not _split_words(name).isdisjoint((*_KINDS, "xpt"))


def is_container_name(name: str) -> bool:
    """Returns whether a folder's name says only that it holds data, such as xpt or datasets."""
    return name.lower() in _CONTAINERS


def nearest_study_folder(folder: str, root: str | None) -> str:
    """Returns the nearest folder, from this one upward, whose name may be a study's: s1 for s1/analysis/adam."""
    for _ in range(_MAX_LAYOUT_LEVELS):
        if folder == root or not parent(folder) or not is_layout_name(basename(folder)):
            break
        folder = parent(folder)
    return folder


def folders_around(folder: str, root: str | None) -> list[str]:
    """Returns the two nearest folders, from this one upward, whose names may be a study's. There may be only one."""
    first = nearest_study_folder(folder, root)
    if first == root or not parent(first):
        return [first]
    return [first, nearest_study_folder(parent(first), root)]


def skip_containers(folder: str, root: str | None) -> str:
    """Returns the nearest folder, from this one upward, whose name says more than "data": sdtm for sdtm/xpt."""
    while folder != root and parent(folder) and is_container_name(basename(folder)):
        folder = parent(folder)
    return folder


def names_a_standard(folder: str, root: str | None) -> bool:
    """Returns whether the package's folder has sdtm, send or adam as a word in its name."""
    return not _split_words(basename(skip_containers(folder, root))).isdisjoint(STANDARDS)


def standard_from_folder_name(folder: str, root: str | None) -> str | None:
    """Returns SDTM, SEND or ADaM if the package's folder is named for exactly one of them, and otherwise None."""
    words = _split_words(basename(skip_containers(folder, root)))
    standards = {standard for word, standard in STANDARDS.items() if word in words}
    if not standards and "analysis" in words:
        return "ADaM"
    return standards.pop() if len(standards) == 1 else None


@lru_cache(maxsize=4096)
def study_path_key(folder: str) -> tuple[str, ...]:
    """Returns the names in a path without their layout words, which gives the folders of one study the same key.

    The key is equal for s1/sdtm and s1/adam, for sdtm/s1 and adam/s1, and for s1_sdtm and s1_adam.
    """
    names = (
        " ".join(sorted(non_layout_words(name))) if is_layout_name(name) else name.lower() for name in folder.split("/")
    )
    return tuple(filter(None, names))


def paths_suggest_one_study(first: str, second: str, root: str | None) -> bool:
    """Returns whether two packages' paths, or those of their parents, are equal but for layout words such as sdtm.

    `root` is the top of the repository, above which no folder's name is skipped.
    """
    first_keys = {study_path_key(first), study_path_key(parent(skip_containers(first, root)))}
    second_keys = {study_path_key(second), study_path_key(parent(skip_containers(second, root)))}
    return not first_keys.isdisjoint(second_keys)


def _folder_names(folder: str, root: str | None) -> list[str]:
    """Returns the names in a folder's path in lower case, beginning with the repository's name if it is in one.

    Folders above the repository are no part of its layout.
    """
    path = relative(folder, parent(root)) if root and within(folder, root) else folder
    return path.lower().split("/")


def module_from_path(folder: str, root: str | None) -> str | None:
    """Returns "4" or "5" for the nearest m4/datasets or m5/datasets in the path, or None if there is neither."""
    modules = re.findall(r"(?:^|(?<=/))m([45])/datasets(?=/|$)", "/".join(_folder_names(folder, root)))
    return modules[-1] if modules else None


def find_fda_study_folder(folder: str, root: str | None) -> FdaStudyFolder | None:
    """Returns the datasets/<study> folder of FDA's layout that the folder lies in, or None.

    Without m4 or m5 above it, datasets/<study> counts only where FDA's own names lead from it to the folder.
    """
    names = _folder_names(folder, root)
    for position in range(len(names) - 2, -1, -1):
        if names[position] != "datasets" or names[position + 1] in _LAYOUT_NAMES:
            continue
        below = names[position + 2 :]
        above = names[position - 1] if position else ""
        study = folder.rsplit("/", len(below))[0]
        if above in ("m4", "m5"):
            return FdaStudyFolder(study, above[1])
        if (
            _LAYOUT_NAMES.issuperset(below)
            and not is_layout_name(names[position + 1])
            and not module_from_path(folder, root)
        ):
            return FdaStudyFolder(study, None)
    return None


def is_not_standardized(folder: str, root: str | None) -> bool:
    """Returns whether the folder lies in one for data that follows no standard, such as legacy or listings.

    Only names below datasets/<study> count, and the nearest one that names a standard or such data decides.
    """
    study = find_fda_study_folder(folder, root)
    names = relative(folder, study.folder).lower().split("/") if study else []
    for name in reversed(names):
        if name in STANDARDS or name in _NOT_STANDARDIZED:
            return name in _NOT_STANDARDIZED
    return False


def non_layout_words(path: str) -> set[str]:
    """Returns the words and numbers in a path that are not layout names: old for sdtm_old/xpt."""
    return set(re.findall("[a-z]+|[0-9]+", path.lower())) - _LAYOUT_NAMES
