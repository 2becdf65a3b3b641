"""Finds the packages near a folder, with an index, so that a thousand siblings cost no more each than ten."""

from collections.abc import Iterator
from typing import NamedTuple

from trc_hooks.ectd.study_folders import layout
from trc_hooks.ectd.study_folders.packages import PackageFinder, PackageParts


class _Index(NamedTuple):
    """The packages below one folder, with lookups by STUDYID and by `layout.study_path_key`."""

    packages: list[str]
    by_id: dict[str, list[str]]  # empty where there is only one package, which then need not be read
    by_path_key: dict[tuple[str, ...], list[str]]


class Neighbours:
    """Finds the packages near a folder. It leaves out those in FDA's layout and those that are part of another."""

    def __init__(self, packages: PackageFinder, parts: PackageParts) -> None:
        self._packages = packages
        self._parts = parts
        self._root = packages.root
        self._indexes: dict[str, _Index] = {}

    def of_same_study(self, package: str) -> list[str]:
        """Returns the nearby packages that have this package's STUDYID, which may include the package itself.

        Where one of two packages has no STUDYID that can be read, the names of their folders decide.
        """
        matches: set[str] = set()
        for index in self._indexes_around(package):
            if len(index.packages) <= 1:
                continue
            study_ids = self._packages.study_ids(package)
            for study_id in study_ids:
                matches.update(index.by_id.get(study_id, ()))
            for other in index.by_path_key.get(layout.study_path_key(package), ()):
                if not (study_ids and self._packages.study_ids(other)):
                    matches.add(other)
        return sorted(other for other in matches if layout.paths_suggest_one_study(package, other, self._root))

    def with_same_path_key(self, folder: str) -> list[str]:
        """Returns the nearby packages whose paths differ from the folder's only in layout names, such as sdtm."""
        key = layout.study_path_key(folder)
        return [package for index in self._indexes_around(folder) for package in index.by_path_key.get(key, ())]

    def below(self, top: str) -> list[str]:
        """Returns the packages that are reached from `top` through layout names and at most one other name."""
        return self._index_below(top).packages

    def _indexes_around(self, folder: str) -> Iterator[_Index]:
        """Returns the indexes for the two nearest folders, from this one upward, whose names may be a study's."""
        return map(self._index_below, layout.folders_around(folder, self._root))

    def _index_below(self, top: str) -> _Index:
        """Returns the index of the packages below `top`, building it the first time."""
        if top not in self._indexes:
            packages = sorted(filter(self._is_standalone_package, self._packages.walk_nearby(top)))
            index = self._indexes[top] = _Index(packages, by_id={}, by_path_key={})
            for package in packages:
                index.by_path_key.setdefault(layout.study_path_key(package), []).append(package)
                if len(packages) > 1:
                    for study_id in self._packages.study_ids(package):
                        index.by_id.setdefault(study_id, []).append(package)
        return self._indexes[top]

    def _is_standalone_package(self, folder: str) -> bool:
        """Returns whether the folder is an included package that is outside FDA's layout and not part of another."""
        return (
            self._packages.is_included_package(folder)
            and not layout.find_fda_study_folder(folder, self._root)
            and self._parts.main_folder(folder) == folder
        )
