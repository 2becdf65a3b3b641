"""Folders that are only a part of a package, such as its split datasets or a define.xml that lies apart."""

from itertools import islice

from trc_hooks.ectd.study_folders import layout
from trc_hooks.ectd.study_folders.packages import Packages
from trc_hooks.support.file_names import DEFINE
from trc_hooks.support.paths import basename, parent, upward


class Parts:
    def __init__(self, packages: Packages) -> None:
        self._packages, self._root = packages, packages.root
        self._siblings: dict[str, list[str]] = {}

    def of(self, package: str) -> list[str]:
        """Itself first."""
        packages = self._packages
        beside = () if self._has_define(package) or package == self._root else self._beside(package)
        below = (each for folder in packages.subfolders(package) for each in (folder, *packages.subfolders(folder)))
        others = (each for each in (*beside, *below) if each != package and packages.counts(each))
        return [package, *dict.fromkeys(each for each in others if self.whole(each) == package)]

    def whole(self, folder: str) -> str:
        """The package that the folder is a part of; else itself."""
        packages = self._packages
        if not packages.datasets(folder):
            return self._described_by(folder) or folder
        if packages.has_key_file(folder) and basename(folder).lower() != "split":
            return folder
        if layout.standard_named(folder, self._root) and not layout.is_container(basename(folder)):
            return folder
        above = filter(packages.counts, islice(upward(folder, self._root), 1, 3))
        return next((each for each in above if packages.datasets(each) and packages.has_key_file(each)), folder)

    def _described_by(self, folder: str) -> str | None:
        """A define.xml may lie above its datasets, or in a folder of its own beside them."""
        packages, is_apart = self._packages, _is_for_define(folder) and folder != self._root
        near = self._beside(folder) if is_apart else filter(_is_plain, packages.subfolders(folder))
        lacking = [each for each in near if packages.counts(each) and not self._has_define(each)]
        listed = packages.read(folder).listed_names if lacking else set()
        keyed = filter(packages.has_key_file, lacking)
        return next((each for each in keyed if listed & set(map(str.lower, packages.datasets(each)))), None)

    def _beside(self, folder: str) -> list[str]:
        """The folder above it, and those of its siblings that are named for a define.xml or for datasets."""
        above = parent(folder)
        if above not in self._siblings:
            siblings = self._packages.subfolders(above)
            self._siblings[above] = [each for each in siblings if _is_for_define(each) or _is_plain(each)]
        return [above, *self._siblings[above]]

    def _has_define(self, folder: str) -> bool:
        return DEFINE in map(str.lower, self._packages.files(folder))


def _is_for_define(folder: str) -> bool:
    return basename(folder).lower().startswith("define")


def _is_plain(folder: str) -> bool:
    return not layout.qualifiers(basename(folder))
