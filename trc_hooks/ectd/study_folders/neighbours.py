"""The packages near a folder, indexed so that a thousand siblings cost no more each than ten."""

from collections.abc import Iterator
from typing import NamedTuple

from trc_hooks.ectd.study_folders import layout
from trc_hooks.ectd.study_folders.packages import Packages
from trc_hooks.ectd.study_folders.parts import Parts
from trc_hooks.support.paths import basename, parent

_DEEPEST = 6


class _Index(NamedTuple):
    packages: list[str]
    by_id: dict[str, list[str]]  # empty where there is only one package, which then need not be read
    by_home: dict[tuple[str, ...], list[str]]


class Neighbours:
    """Of whole packages outside FDA's layout."""

    def __init__(self, packages: Packages, parts: Parts) -> None:
        self._packages, self._parts, self._root = packages, parts, packages.root
        self._indexes: dict[str, _Index] = {}

    def of(self, package: str) -> list[str]:
        """Those near it with its STUDYID. Where one of the two has none that can be read, the names decide."""
        found: set[str] = set()
        for index in (each for each in self._around(package) if len(each.packages) > 1):
            ids = self._packages.study_ids(package)
            found.update(each for own in ids for each in index.by_id.get(own, ()))
            at_home = index.by_home.get(layout.home(package), ())
            found.update(each for each in at_home if not (ids and self._packages.study_ids(each)))
        return sorted(each for each in found if layout.are_near(package, each, self._root))

    def at_home(self, folder: str) -> list[str]:
        """Those whose paths differ from the folder's only in names of the layout."""
        return [each for index in self._around(folder) for each in index.by_home.get(layout.home(folder), ())]

    def below(self, top: str) -> list[str]:
        """Those reached from `top` through names of the layout, and at most one other."""
        return self._index(top).packages

    def _around(self, folder: str) -> Iterator[_Index]:
        first = layout.climbed(folder, self._root)
        second = first if first == self._root or not parent(first) else layout.climbed(parent(first), self._root)
        return map(self._index, dict.fromkeys((first, second)))

    def _index(self, top: str) -> _Index:
        if top not in self._indexes:
            index = self._indexes[top] = _Index(sorted(filter(self._stands_alone, self._reached(top))), {}, {})
            for package in index.packages:
                index.by_home.setdefault(layout.home(package), []).append(package)
                for study_id in self._packages.study_ids(package) if len(index.packages) > 1 else ():
                    index.by_id.setdefault(study_id, []).append(package)
        return self._indexes[top]

    def _reached(self, top: str) -> Iterator[str]:
        pending = [(top, 0, False)]
        while pending:
            folder, depth, is_named = pending.pop()
            yield folder
            for child in self._packages.subfolders(folder) if depth < _DEEPEST else ():
                is_other = not layout.is_layout(basename(child))
                if not (is_named and is_other) and not self._packages.finder.version(child):
                    pending.append((child, depth + 1, is_named or is_other))

    def _stands_alone(self, folder: str) -> bool:
        is_outside = self._packages.counts(folder) and not layout.fda_study(folder, self._root)
        return is_outside and self._parts.whole(folder) == folder
