"""Which packages are one study. The answer is the same from whichever folder it is asked."""

from collections.abc import Iterable
from typing import NamedTuple

from trc_hooks.ectd.discovery.finder import Finder
from trc_hooks.ectd.study_folders import layout
from trc_hooks.ectd.study_folders.neighbours import Neighbours
from trc_hooks.ectd.study_folders.packages import Packages
from trc_hooks.ectd.study_folders.parts import Parts
from trc_hooks.ectd.study_folders.standards import is_analysis_only, kinds
from trc_hooks.settings.lookup import Configs
from trc_hooks.support.file_names import DM, TS, key_file_name
from trc_hooks.support.paths import parent, upward, within


class FoundStudy(NamedTuple):
    path: str
    packages: tuple[str, ...]
    only: str | None = None  # the name of the one dataset that was asked about

    @property
    def names(self) -> tuple[str, ...]:
        """The folders by which a waiver may name it. Its own path depends on which packages it has so far."""
        return tuple(dict.fromkeys((self.path, *self.packages, layout.climbed(self.path, None))))


class StudyFinder:
    def __init__(self, finder: Finder, configs: Configs) -> None:
        self.finder = finder
        self.packages = Packages(finder, configs)
        self._root = finder.source.root
        self._studies: dict[str, FoundStudy] = {}
        self._parts = Parts(self.packages)
        self._neighbours = Neighbours(self.packages, self._parts)
        self._in_layout: dict[str, tuple[str, ...]] = {}
        self._choices: dict[str, str | None] = {}
        self._pairs: dict[str, int] = {}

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
        nearby = self._neighbours.below(parent(top))
        return sorted({study for study in map(self.of, nearby) if study.path == parent(top)})

    def affected_by(self, folder: str) -> set[FoundStudy]:
        """Its own study, and those that it may have been a part of before it changed."""
        if study := self._in_fdas_layout(folder):
            return {study}
        own = {self.of(folder)} if self.packages.counts(folder) else set()
        near = self._neighbours.of(folder) if own else ()
        left = {self.of(each) for each in (*near, *self._neighbours.at_home(folder))}
        is_gone = not self.packages.datasets(folder) or not own
        return own | {study for study in left if is_gone or all(map(self._is_analysis, study.packages))}

    def of(self, package: str) -> FoundStudy:
        if package not in self._studies:
            self._studies[package] = self._in_fdas_layout(package) or self._by_content(self._parts.whole(package))
        return self._studies[package]

    def _in_fdas_layout(self, path: str) -> FoundStudy | None:
        found = layout.fda_study(path, self._root)
        if found is None or not within(found.folder, self._root or found.folder):
            return None
        if found.folder not in self._in_layout:
            packages = filter(self.packages.counts, self.finder.walk(found.folder))
            own = sorted(each for each in packages if layout.fda_study(each, self._root) == found)
            kept = (each for each in own if not any(self._is_filed_apart(each, other) for other in own))
            self._in_layout[found.folder] = tuple(kept)
        main = self._in_layout[found.folder]
        if path not in main and self.packages.counts(path):
            return FoundStudy(path, (path,))
        return FoundStudy(found.folder, main) if main else None

    def _is_filed_apart(self, package: str, other: str) -> bool:
        """The section of pooled or site-level data must not exempt the tabulations that lie beside it."""
        has_its_own = self.packages.section(package) not in (None, self.packages.section(other))
        return has_its_own and self._has_ts_or_dm(other) and not self._has_ts_or_dm(package)

    def _has_ts_or_dm(self, package: str) -> bool:
        return not {TS, DM}.isdisjoint(map(key_file_name, self.packages.datasets(package)))

    def _by_content(self, package: str) -> FoundStudy:
        pair = self._pair(package)
        parts = [part for each in pair for part in self._parts.of(each)]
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
            pairs = set(map(self._pair, self._neighbours.below(top)))
            self._pairs[top] = sum(len(pair) == 2 and _common(pair) == top for pair in pairs)
        return self._pairs[top]

    def _choice(self, package: str) -> str | None:
        if package not in self._choices:
            others = [each for each in self._neighbours.of(package) if each != package]
            fitting = (each for each in others if self._is_analysis(each) != self._is_analysis(package))
            fitting = (e for e in fitting if not (self._is_filed_apart(e, package) or self._is_filed_apart(package, e)))
            self._choices[package] = min(fitting, key=lambda each: _distance(package, each), default=None)
        return self._choices[package]

    def _is_analysis(self, package: str) -> bool:
        parts = (self.packages.read(part) for part in self._parts.of(package)[::-1])
        by_folder = layout.standard_named(package, self._root)
        found = {name: kind for part in parts for name, kind in kinds(part, by_folder).items() if kind}
        return is_analysis_only(found)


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
