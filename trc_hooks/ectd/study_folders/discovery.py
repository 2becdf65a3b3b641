"""Which packages are one study. The answer is the same from whichever folder it is asked."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from trc_hooks.ectd.discovery.finder import Finder
from trc_hooks.ectd.model import DEFINE, TS
from trc_hooks.ectd.study_folders import layout
from trc_hooks.ectd.study_folders.packages import Packages
from trc_hooks.ectd.study_folders.standards import is_analysis_only, kinds
from trc_hooks.settings.lookup import Configs
from trc_hooks.support.paths import basename, parent, upward, within

_DEEPEST = 6


class FoundStudy(NamedTuple):
    path: str
    packages: tuple[str, ...]
    only: str | None = None  # the name of the one dataset that was asked about

    @property
    def names(self) -> tuple[str, ...]:
        """The folders by which a waiver may name it. Its own path depends on which packages it has so far."""
        return tuple(dict.fromkeys((self.path, *self.packages, layout.climbed(self.path, None))))


class _Neighbourhood(NamedTuple):
    """The packages that may be near one another, indexed so that a thousand siblings cost no more each than ten."""

    size: int
    by_id: dict[str, list[str]]  # empty where there is only one package, which then need not be read
    by_home: dict[tuple[str, ...], list[str]]


class StudyFinder:
    def __init__(self, finder: Finder, configs: Configs) -> None:
        self.finder = finder
        self.packages = Packages(finder, configs)
        self._root = finder.source.root
        self._studies: dict[str, FoundStudy] = {}
        self._in_layout: dict[str, tuple[str, ...]] = {}
        self._nearby: dict[str, list[str]] = {}
        self._neighbourhoods: dict[str, _Neighbourhood] = {}
        self._choices: dict[str, str | None] = {}
        self._pairs: dict[str, int] = {}
        self._siblings: dict[str, list[str]] = {}

    def below(self, top: str) -> list[FoundStudy]:
        """Those with a package at or below `top`; else the one that it lies in."""
        if found := {self.of(folder) for folder in self.finder.walk(top) if self.packages.counts(folder)}:
            return sorted(found)
        if study := self._in_fdas_layout(top):
            return [study]
        if self.finder.kind(top) == "folder":
            return []
        if self.packages.counts(parent(top)):
            return [self.of(parent(top))]
        nearby = filter(self.packages.counts, self._near(parent(top)))
        return sorted({study for study in map(self.of, nearby) if study.path == parent(top)})

    def affected_by(self, folder: str) -> set[FoundStudy]:
        """Its own study, and those that it may have been a part of before it changed."""
        if study := self._in_fdas_layout(folder):
            return {study}
        own = {self.of(folder)} if self.packages.counts(folder) else set()
        near = self._neighbours(folder) if self.packages.counts(folder) else ()
        at_home = (each for index in self._around(folder) for each in index.by_home.get(layout.home(folder), ()))
        left = {self.of(each) for each in (*near, *at_home)}
        is_gone = not self.packages.datasets(folder) or not own
        return own | {study for study in left if is_gone or all(map(self._is_analysis, study.packages))}

    def of(self, package: str) -> FoundStudy:
        if package not in self._studies:
            self._studies[package] = self._in_fdas_layout(package) or self._by_content(self._whole(package))
        return self._studies[package]

    def _in_fdas_layout(self, path: str) -> FoundStudy | None:
        found = layout.fda_study(path, self._root)
        if found is None or not within(found.folder, self._root or found.folder):
            return None
        if found.folder not in self._in_layout:
            packages = filter(self.packages.counts, self.finder.walk(found.folder))
            own = (each for each in packages if layout.fda_study(each, self._root) == found)
            self._in_layout[found.folder] = tuple(sorted(own))
        every = self._in_layout[found.folder]
        main = tuple(each for each in every if not any(self._is_filed_apart(each, other) for other in every))
        if path in every and path not in main:
            return FoundStudy(path, (path,))
        return FoundStudy(found.folder, main) if main else None

    def _is_filed_apart(self, package: str, other: str) -> bool:
        """The section of pooled or site-level data must not exempt the tabulations that lie beside it."""
        own, theirs = (
            {name.lower() for name in self.packages.datasets(each)} & {TS, "dm.xpt"} for each in (package, other)
        )
        return bool(theirs and not own) and self.packages.has_section(package) and not self.packages.has_section(other)

    def _by_content(self, package: str) -> FoundStudy:
        pair = self._pair(package)
        parts = [part for each in pair for part in self._parts(each)]
        top = _common(parts)
        if top not in parts and (self.packages.counts(top) or self._pairs_at(top) > 1 or not _is_home(top, parts)):
            top = pair[0]  # several studies would bear one name
        return FoundStudy(top, tuple(parts))

    def _pair(self, package: str) -> tuple[str, ...]:
        """Tabulations first. Each of the two is the other's first choice."""
        other = self._choice(package)
        if other is None or self._choice(other) != package:
            return (package,)
        return (other, package) if self._is_analysis(package) else (package, other)

    def _pairs_at(self, top: str) -> int:
        if top not in self._pairs:
            pairs = {self._pair(each) for each in self._near(top) if self._stands_alone(each)}
            self._pairs[top] = sum(len(pair) == 2 and _common(pair) == top for pair in pairs)
        return self._pairs[top]

    def _choice(self, package: str) -> str | None:
        if package not in self._choices:
            others = [each for each in self._neighbours(package) if each != package]
            fitting = (each for each in others if self._is_analysis(each) != self._is_analysis(package))
            fitting = (e for e in fitting if not (self._is_filed_apart(e, package) or self._is_filed_apart(package, e)))
            self._choices[package] = min(fitting, key=lambda each: _distance(package, each), default=None)
        return self._choices[package]

    def _neighbours(self, package: str) -> list[str]:
        """Those near it with its STUDYID. Where one of the two has none that can be read, the names decide."""
        found: set[str] = set()
        for index in (each for each in self._around(package) if each.size > 1):
            ids = self.packages.study_ids(package)
            found.update(each for own in ids for each in index.by_id.get(own, ()))
            at_home = index.by_home.get(layout.home(package), ())
            found.update(each for each in at_home if not (ids and self.packages.study_ids(each)))
        return sorted(each for each in found if layout.are_near(package, each, self._root))

    def _around(self, folder: str) -> Iterator[_Neighbourhood]:
        first = layout.climbed(folder, self._root)
        second = first if first == self._root or not parent(first) else layout.climbed(parent(first), self._root)
        for top in dict.fromkeys((first, second)):
            if top not in self._neighbourhoods:
                self._neighbourhoods[top] = self._indexed(list(filter(self._stands_alone, self._near(top))))
            yield self._neighbourhoods[top]

    def _indexed(self, packages: list[str]) -> _Neighbourhood:
        index = _Neighbourhood(len(packages), {}, {})
        for package in packages:
            index.by_home.setdefault(layout.home(package), []).append(package)
            for study_id in self.packages.study_ids(package) if len(packages) > 1 else ():
                index.by_id.setdefault(study_id, []).append(package)
        return index

    def _near(self, top: str) -> list[str]:
        """The folders reached from `top` through names of the layout, and at most one other."""
        if top not in self._nearby:
            found, pending = [], [(top, 0, False)]
            while pending:
                folder, depth, is_named = pending.pop()
                found.append(folder)
                for child in self.packages.subfolders(folder) if depth < _DEEPEST else ():
                    is_other = not layout.is_layout(basename(child))
                    if not (is_named and is_other) and not self.finder.version(child):
                        pending.append((child, depth + 1, is_named or is_other))
            self._nearby[top] = sorted(found)
        return self._nearby[top]

    def _stands_alone(self, folder: str) -> bool:
        return (
            self.packages.counts(folder) and not layout.fda_study(folder, self._root) and self._whole(folder) == folder
        )

    def _is_analysis(self, package: str) -> bool:
        parts = (self.packages.read(part) for part in self._parts(package)[::-1])
        by_folder = layout.standard_named(package, self._root)
        found = {name: kind for part in parts for name, kind in kinds(part, by_folder).items() if kind}
        return is_analysis_only(found)

    def _parts(self, package: str) -> list[str]:
        beside = () if self._has_define(package) or package == self._root else self._beside(package)
        below = (
            each for folder in self.packages.subfolders(package) for each in (folder, *self.packages.subfolders(folder))
        )
        others = (each for each in (*beside, *below) if each != package and self.packages.counts(each))
        return [package, *dict.fromkeys(each for each in others if self._whole(each) == package)]

    def _beside(self, folder: str) -> list[str]:
        """The folder above it, and those of its siblings that are named for a define.xml or for datasets."""
        above = parent(folder)
        if above not in self._siblings:
            siblings = self.packages.subfolders(above)
            self._siblings[above] = [each for each in siblings if _is_for_define(each) or _is_plain(each)]
        return [above, *self._siblings[above]]

    def _has_define(self, folder: str) -> bool:
        return DEFINE in map(str.lower, self.packages.files(folder))

    def _whole(self, folder: str) -> str:
        """The package that a folder is only a part of, such as its split datasets or its define.xml; else itself."""
        packages = self.packages
        if not packages.datasets(folder):
            return self._described_by(folder) or folder
        if packages.has_key_file(folder) and basename(folder).lower() != "split":
            return folder
        if layout.standard_named(folder, self._root) and not layout.is_container(basename(folder)):
            return folder
        above = islice(upward(folder, self._root), 1, 3)
        return next(
            (
                each
                for each in above
                if packages.counts(each) and packages.datasets(each) and packages.has_key_file(each)
            ),
            folder,
        )

    def _described_by(self, folder: str) -> str | None:
        """A define.xml may lie above its datasets, or in a folder of its own beside them."""
        is_apart = _is_for_define(folder) and folder != self._root
        near = self._beside(folder) if is_apart else filter(_is_plain, self.packages.subfolders(folder))
        lacking = [each for each in near if self.packages.counts(each) and not self._has_define(each)]
        listed = self.packages.read(folder).listed_names if lacking else set()
        keyed = filter(self.packages.has_key_file, lacking)
        return next((each for each in keyed if listed & set(map(str.lower, self.packages.datasets(each)))), None)


def _is_for_define(folder: str) -> bool:
    return basename(folder).lower().startswith("define")


def _is_plain(folder: str) -> bool:
    return not layout.qualifiers(basename(folder))


def _common(folders: Iterable[str]) -> str:
    first, *others = folders
    return next(above for above in upward(first) if all(within(other, above) for other in others))


def _is_home(top: str, packages: list[str]) -> bool:
    """Not so the folder that holds sdtm/s1 and adam/s1, which is that of other studies too."""
    return layout.home(top) == layout.home(packages[0]) or parent(layout.own_folder(packages[0], None)) == top


def _distance(package: str, other: str) -> tuple[bool, int, bool, int, str]:
    """Nearest first; then a plain name before one such as sdtm_old, unless both have such a name."""
    top = _common((package, other))
    ours, theirs = (each[len(top) :].lower() for each in (package, other))
    unlike = layout.qualifiers(ours) ^ layout.qualifiers(theirs)
    return layout.home(package) != layout.home(other), -len(top), bool(unlike), len(theirs), other
