"""The study that a leaf left out of every STF must belong to, where only one can be meant."""

import re
from collections.abc import Iterable
from functools import cache

from trc_hooks.ectd.model import CurrentStudy, Leaf, ParsedSequence
from trc_hooks.support.paths import parent
from trc_hooks.support.text import folded

_DATASET_FOLDER = re.compile(r"m[45]/datasets/([^/]+)/", re.IGNORECASE)


def dataset_folder(leaf: Leaf) -> str | None:
    found = _DATASET_FOLDER.match(leaf.inner)
    return found[1] if found else None


def may_be_meant(study: CurrentStudy, section: str, other_id: str) -> bool:
    """Whether a slip in the study's id or section could have parted it from the other study."""
    if section != study.section:
        return other_id == study.id
    own, other = folded(study.id), folded(other_id)
    in_its_folder = folded(dataset_folder(study.submitted[0].leaf) or "") == other
    return other_id != study.id and (in_its_folder or _one_slip_apart(own, other))


def _one_slip_apart(first: str, second: str) -> bool:
    """Equal but for one character that is wrong, missing, or swapped with the next."""
    start = next(
        (i for i, pair in enumerate(zip(first, second, strict=False)) if pair[0] != pair[1]),
        min(len(first), len(second)),
    )
    first, second = first[start:], second[start:]
    swapped = first[:2] == second[:2][::-1] and first[2:] == second[2:]
    return swapped or first[1:] in (second, second[1:]) or first == second[1:]


class Owners:
    def __init__(
        self, sequence: ParsedSequence, studies: Iterable[CurrentStudy], known: Iterable[tuple[str, str]]
    ) -> None:
        """`known` holds the section and id of every study so far; `studies` are those with an STF in this sequence."""
        self._broken = {leaf.section for leaf, _ in sequence.unread}
        self._by_name: dict[tuple[str, str], set[str]] = {}
        for section, study_id in known:
            self._by_name.setdefault((section, folded(study_id)), set()).add(study_id)
        self._here: dict[str, dict[str, set[str]]] = {}
        for study in studies:
            files = (*study.submitted, *study.key_files)
            folders = {folder for file in files if (folder := dataset_folder(file.leaf))}
            self._here.setdefault(study.section, {})[study.id] = folders
        self._named = cache(self._named_by_path)

    def of(self, leaf: Leaf, predecessor_owners: set[str]) -> str | None:
        if leaf.section in self._broken:
            return None
        candidates = predecessor_owners or self._named(leaf.section, parent(leaf.inner))
        if not candidates:
            here, folder = self._here.get(leaf.section, {}), dataset_folder(leaf)
            # A dataset folder of its own marks another study, unless this one has none yet.
            candidates = {study for study, folders in here.items() if folder is None or folder in folders}
            if not candidates and len(here) == 1 and not any(here.values()):
                candidates = set(here)
        return min(candidates) if len(candidates) == 1 else None

    def _named_by_path(self, section: str, folder: str) -> set[str]:
        names = {name for step in folder.split("/")[1:] for name in (folded(step), folded(step).removeprefix("study"))}
        return {study for name in names for study in self._by_name.get((section, name), ())}
