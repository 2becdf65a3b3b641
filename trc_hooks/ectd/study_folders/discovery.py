"""Which folders hold a study's datasets."""

import re
from itertools import islice
from typing import NamedTuple

from trc_hooks.ectd.discovery import Finder
from trc_hooks.ectd.model import DEFINE, TS
from trc_hooks.support.paths import basename, parent, upward, within

STANDARDS = {"sdtm": "SDTM", "send": "SEND", "adam": "ADaM"}
NOT_STANDARDIZED = frozenset(("legacy", "listings", "misc", "profiles"))
_LAYOUT = frozenset((*STANDARDS, *NOT_STANDARDIZED, "tabulations", "analysis", "datasets", "split"))
_KEY_NAMES = frozenset((DEFINE, TS, "dm.xpt", "adsl.xpt"))
_IN_MODULE = re.compile(r"(.*?/m([45])/datasets)(/[^/]+)?(?:/|$)", re.IGNORECASE)
_HOMES = ("home", "users")


class FoundStudy(NamedTuple):
    path: str
    packages: tuple[str, ...]
    only: str | None = None  # the name of the one dataset that was asked about


def module_of(folder: str) -> str | None:
    found = _IN_MODULE.match(folder)
    return found[2] if found else None


class StudyFinder:
    def __init__(self, finder: Finder) -> None:
        self.finder = finder
        self._root = finder.source.root
        self._at: dict[str, list[FoundStudy]] = {}

    def files(self, folder: str) -> list[str]:
        return [name for name, kind in self.finder.children(folder).items() if kind in ("file", "link")]

    def named_kind(self, folder: str) -> str | None:
        """The standard, or other kind of data, that the folder or one just above it is named after."""
        for above in islice(upward(folder, self._root), 3):
            name = basename(above).lower()
            if name in (*STANDARDS, *NOT_STANDARDIZED) and basename(parent(above)).lower() not in _HOMES:
                return name
        return None

    def is_package(self, folder: str) -> bool:
        names = {name for name in map(str.lower, self.files(folder)) if name.endswith(".xpt") or name == DEFINE}
        if not names or self.finder.enclosing(folder):
            return False
        return bool(names & _KEY_NAMES or self.named_kind(folder) in STANDARDS or module_of(folder))

    def below(self, top: str) -> list[FoundStudy]:
        """Those with a package at or below `top`; else the one that it lies in."""
        packages = [folder for folder in self.finder.walk(top) if self.is_package(folder)]
        if packages:
            return sorted({study for folder in packages for study in self.around(folder) if folder in study.packages})
        nearby = islice(upward(top, self._root), 5)
        return next(([study] for folder in nearby for study in self.around(folder) if self._has(study, top)), [])

    def _has(self, study: FoundStudy, path: str) -> bool:
        """Outside FDA's layout, a study's folder may hold anything else too, such as an application."""
        is_beside_its_datasets = self.finder.kind(path) != "folder" and parent(path) in (study.path, *study.packages)
        return is_beside_its_datasets or bool(module_of(study.path) and within(path, study.path))

    def around(self, folder: str) -> list[FoundStudy]:
        """Those that the folder would be part of, if it were a package."""
        top = self._top(folder)
        if top not in self._at:
            self._at[top] = self._grouped(top)
        return self._at[top]

    def _top(self, folder: str) -> str:
        found = _IN_MODULE.match(folder)
        if found and found[3] and found[3][1:].lower() not in _LAYOUT and within(found[1] + found[3], self._root or ""):
            return found[1] + found[3]
        while folder != self._root and basename(folder).lower() in _LAYOUT and not (found and folder == found[1]):
            folder = parent(folder)
        return folder

    def _grouped(self, top: str) -> list[FoundStudy]:
        packages, pending = [], [top]
        while pending:
            folder = pending.pop()
            packages += [folder] * self.is_package(folder)
            inner = (f"{folder}/{name}" for name, kind in self.finder.children(folder).items() if kind == "folder")
            pending += (child for child in inner if self._top(child) == top)
        if module_of(top) or basename(parent(top)).lower() == "datasets":
            return [FoundStudy(top, tuple(sorted(packages)))] if packages else []
        # SEND is of another study than SDTM or ADaM beside it.
        groups = (sorted(p for p in packages if (self.named_kind(p) == "send") == is_send) for is_send in (False, True))
        return [FoundStudy(g[0] if all(within(p, g[0]) for p in g) else top, tuple(g)) for g in groups if g]
