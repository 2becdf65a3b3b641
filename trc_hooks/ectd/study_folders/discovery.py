"""Decides which packages are one study. The answer is the same from whichever folder it is asked."""

from collections.abc import Collection
from functools import partial
from typing import NamedTuple

from trc_hooks.ectd.discovery.finder import SequenceFinder
from trc_hooks.ectd.study_folders import layout
from trc_hooks.ectd.study_folders.copies import OriginalPackageFinder
from trc_hooks.ectd.study_folders.neighbours import Neighbours
from trc_hooks.ectd.study_folders.packages import PackageParts
from trc_hooks.ectd.study_folders.standards import classify_files, is_analysis_only, standard_from_define
from trc_hooks.settings.lookup import ConfigLookup
from trc_hooks.support.file_names import DEFINE, DM, TS, is_adam_name, key_file_name
from trc_hooks.support.paths import common_folder, parent, within


class FoundStudy(NamedTuple):
    """A study that is in no sequence: the folder that stands for it, and the folders of its packages."""

    path: str
    packages: tuple[str, ...]
    single_dataset: str | None = None  # the name of the one dataset that was asked about
    other_data: tuple[str, ...] = ()  # those of `packages` that hold neither its tabulations nor its ADaM data

    @property
    def waiver_paths(self) -> tuple[str, ...]:
        """Returns the folders by which a waiver may name the study, since `path` changes as it gains packages."""
        return tuple(dict.fromkeys((self.path, *self.packages, layout.nearest_study_folder(self.path, None))))


class StudyFinder:
    """Groups packages into studies: by FDA's layout where they are in it, and otherwise by STUDYID and folder names."""

    def __init__(self, finder: SequenceFinder, configs: ConfigLookup, named_paths: Collection[str] = ()) -> None:
        self.finder = finder
        self.packages = OriginalPackageFinder(finder, configs, named_paths)
        self._root = finder.source.root
        self._studies: dict[str, FoundStudy] = {}
        self._parts = PackageParts(self.packages)
        self._neighbours = Neighbours(self.packages, self._parts)
        self._packages_by_fda_study: dict[str, tuple[str, ...]] = {}
        self._preferred_partners: dict[str, str | None] = {}
        self._pair_counts: dict[str, int] = {}

    def find_studies_at(self, top: str) -> list[FoundStudy]:
        """Returns the studies with a package at or below `top`, or else the study that `top` lies in."""
        packages = filter(self.packages.is_included_package, self.finder.walk_folders(top))
        if studies := set(map(self._study_of, packages)):
            return sorted(studies)
        if study := self._find_in_fda_layout(top):
            return [study]
        if self.finder.kind(top) == "folder":
            return []
        if self.packages.is_included_package(parent(top)):
            return [self._study_of(parent(top))]
        nearby = self._neighbours.below(parent(top))
        return sorted({study for study in map(self._study_of, nearby) if study.path == parent(top)})

    def find_affected_studies(self, folder: str) -> set[FoundStudy]:
        """Returns the study of a changed folder, and the studies that it may have been a part of before the change."""
        if study := self._find_in_fda_layout(folder):
            return {study}
        affected = set()
        neighbours = []
        if self.packages.is_included_package(folder):
            affected.add(self._study_of(folder))
            neighbours += self._neighbours.of_same_study(folder)
        neighbours += self._neighbours.with_same_path_key(folder)
        nearby_studies = set(map(self._study_of, neighbours))
        is_gone = not self.packages.dataset_names(folder) or not affected
        return affected | {study for study in nearby_studies if is_gone or all(map(self._is_analysis, study.packages))}

    def _study_of(self, package: str) -> FoundStudy:
        """Returns the study that the package belongs to."""
        if package not in self._studies:
            study = self._find_in_fda_layout(package) or self._group_by_content(self._main_package(package))
            self._studies[package] = study
        return self._studies[package]

    def _main_package(self, package: str) -> str:
        """Returns the package whose study this one belongs to, which is itself unless it is a part or other data."""
        main_folder = self._parts.main_folder(package)
        return self._owner_of_other_data(main_folder) or main_folder

    def _owner_of_other_data(self, package: str) -> str | None:
        """Returns the nearby tabulations of the same STUDYID, if the package is of no standard, as tumor.xpt is."""
        packages = self.packages
        if packages.key_files(package) - {DEFINE} or any(map(is_adam_name, packages.dataset_names(package))):
            return None
        is_named_for_standard = layout.names_a_standard(package, self._root)
        if is_named_for_standard or not packages.study_ids(package) or self._is_defined_as_adam(package):
            return None
        candidates = (
            other
            for other in self._neighbours.of_same_study(package)
            if self._has_ts_or_dm(other)
            and not packages.original_of(other)
            and not self._is_filed_apart(package, other)
        )
        return min(candidates, key=partial(_rank_partner, package), default=None)

    def _is_defined_as_adam(self, package: str) -> bool:
        return standard_from_define(self.packages.read(package)) == "ADaM"

    def _find_in_fda_layout(self, path: str) -> FoundStudy | None:
        """Returns the study whose datasets/<study> folder holds the path, or None if there is no such study.

        A package that is filed in a section of its own is a study by itself.
        """
        study = layout.find_fda_study_folder(path, self._root)
        if study is None or not within(study.folder, self._root or study.folder):
            return None
        if study.folder not in self._packages_by_fda_study:
            below = filter(self.packages.is_included_package, self.finder.walk_folders(study.folder))
            in_study = sorted(
                package for package in below if layout.find_fda_study_folder(package, self._root) == study
            )
            in_study = [package for package in in_study if not self.packages.original_of(package)]
            self._packages_by_fda_study[study.folder] = tuple(
                package for package in in_study if not any(self._is_filed_apart(package, other) for other in in_study)
            )
        packages = self._packages_by_fda_study[study.folder]
        if path not in packages and self.packages.is_included_package(path):
            return FoundStudy(path, (path,))
        return FoundStudy(study.folder, packages) if packages else None

    def _is_filed_apart(self, package: str, other: str) -> bool:
        """Returns whether `package` has a section of its own in the settings, and lacks the TS or DM that `other` has.

        The section of pooled or site-level data must not exempt the tabulations that lie beside it.
        """
        section = self.packages.configured_section(package) or self.packages.usual_section(package)
        has_own_section = section not in (None, self.packages.configured_section(other))
        return has_own_section and self._has_ts_or_dm(other) and not self._has_ts_or_dm(package)

    def _has_ts_or_dm(self, package: str) -> bool:
        return not {TS, DM}.isdisjoint(map(key_file_name, self.packages.dataset_names(package)))

    def _group_by_content(self, package: str) -> FoundStudy:
        """Returns the study of a package outside FDA's layout: the package, its partner if any, and their parts."""
        pair = self._pair_with_partner(package)
        folders = [folder for member in pair for folder in self._parts.folders_of(member)]
        top = common_folder(folders)
        if top not in folders and (
            self.packages.is_included_package(top) or self._count_pairs_at(top) > 1 or not _is_study_root(top, folders)
        ):
            top = pair[0]  # several studies would bear one name
        nearby = self._neighbours.of_same_study(pair[0])
        owned = (other for other in nearby if other not in pair and self._owner_of_other_data(other) == pair[0])
        other_data = tuple(folder for other in owned for folder in self._parts.folders_of(other))
        return FoundStudy(top, (*folders, *other_data), other_data=other_data)

    def _pair_with_partner(self, package: str) -> tuple[str, ...]:
        """Returns the study's tabulation package and then its analysis package, or only `package` if it is unpaired.

        Two packages are a pair if each is the other's preferred partner.
        """
        other = self._preferred_partner(package)
        if other is None or self._preferred_partner(other) != package:
            return (package,)
        return (other, package) if self._is_analysis(package) else (package, other)

    def _count_pairs_at(self, top: str) -> int:
        """Returns how many pairs of a tabulation and an analysis package have `top` as their nearest common folder."""
        if top not in self._pair_counts:
            pairs = set(map(self._pair_with_partner, self._neighbours.below(top)))
            self._pair_counts[top] = sum(len(pair) == 2 and common_folder(pair) == top for pair in pairs)
        return self._pair_counts[top]

    def _preferred_partner(self, package: str) -> str | None:
        """Returns the same study's nearest package of the other kind (analysis or tabulations), or None."""
        if package not in self._preferred_partners:
            candidates = (
                other
                for other in self._neighbours.of_same_study(package)
                if other != package
                and not (self._owner_of_other_data(other) or self.packages.original_of(other))
                and self._is_analysis(other) != self._is_analysis(package)
                and not (self._is_filed_apart(other, package) or self._is_filed_apart(package, other))
            )
            self._preferred_partners[package] = min(candidates, key=partial(_rank_partner, package), default=None)
        return self._preferred_partners[package]

    def _is_analysis(self, package: str) -> bool:
        """Returns whether the package, with its parts, holds only analysis data."""
        folder_standard = layout.standard_from_folder_name(package, self._root)
        kinds: dict[str, str] = {}
        for folder in reversed(self._parts.folders_of(package)):  # the main folder comes last, and so decides
            in_folder = classify_files(self.packages.read(folder), folder_standard)
            kinds.update((name, kind) for name, kind in in_folder.items() if kind)
        return is_analysis_only(kinds)


def _is_study_root(top: str, packages: list[str]) -> bool:
    """Returns whether `top` is the folder of these packages' study alone.

    The folder that holds sdtm/s1 and adam/s1 is not, since it holds other studies too.
    """
    has_same_key = layout.study_path_key(top) == layout.study_path_key(packages[0])
    return has_same_key or parent(layout.skip_containers(packages[0], None)) == top


def _rank_partner(package: str, other: str) -> tuple[bool, int, bool, int, str]:
    """Returns a sort key that is lowest for the best partner of `package`.

    The nearest comes first. Then a plain name comes before one such as sdtm_old, unless both have such a name.
    """
    top = common_folder((package, other))
    package_rest, other_rest = package[len(top) :].lower(), other[len(top) :].lower()
    has_other_key = layout.study_path_key(package) != layout.study_path_key(other)
    has_other_words = layout.non_layout_words(package_rest) != layout.non_layout_words(other_rest)
    return has_other_key, -len(top), has_other_words, len(other_rest), other
