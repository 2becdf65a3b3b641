"""Tells which folders are packages of datasets, what each holds, and which folders are only a part of a package."""

from collections.abc import Collection, Iterator
from contextlib import suppress
from itertools import islice

from trc_hooks.ectd.contents.datasets import is_dataset_json, read_dataset_file, read_package
from trc_hooks.ectd.contents.trial_summary import TS_LIMIT
from trc_hooks.ectd.discovery.finder import SequenceFinder
from trc_hooks.ectd.model import Package
from trc_hooks.ectd.study_folders import layout
from trc_hooks.settings.lookup import ConfigLookup
from trc_hooks.settings.studies import nearest_settings
from trc_hooks.sources.links import LinkResolver, PathEscapeError
from trc_hooks.support.errors import Unavailable, Unreadable
from trc_hooks.support.file_names import (
    DEFINE,
    JSON_SUFFIXES,
    dataset_name,
    is_adam_name,
    is_dataset,
    is_trial_summary,
    key_file_name,
)
from trc_hooks.support.paths import basename, parent, path_and_parents
from trc_hooks.support.text import normalize_id

_KEY_STEMS = ("ts", "dm", "adsl")
_PARENTS_OF_USER_HOMES = ("home", "users")
_MAX_FILES_SAMPLED = 3
_MAX_LEVELS_SEARCHED = 6
_SITE_LEVEL_SECTION = "5.3.5.4"


class PackageFinder:
    """Answers questions about folders that may be packages, and remembers the answers."""

    def __init__(self, finder: SequenceFinder, configs: ConfigLookup, named_paths: Collection[str]) -> None:
        self.finder = finder
        self.named_paths = named_paths  # the PATHs that the user gave
        self.configs = configs
        self.root = finder.source.root
        self._files: dict[str, list[str]] = {}
        self._is_package: dict[str, bool] = {}
        self._key_file_below: dict[str, bool] = {}
        self._contents: dict[str, Package] = {}
        self._study_ids: dict[str, frozenset[str]] = {}

    def link_resolver(self, folder: str) -> LinkResolver:
        """Returns a resolver that follows links within the repository, or without one, within the study's parent."""
        study = layout.find_fda_study_folder(folder, self.root)
        top = study.folder if study else layout.nearest_study_folder(folder, self.root)
        return LinkResolver(self.finder.source, parent(top) if self.root is None else self.root)

    def file_names(self, folder: str) -> list[str]:
        """Returns the sorted names of the folder's files, without macOS's metadata files and links to nothing."""
        if folder not in self._files:
            children = () if "/__MACOSX/" in f"{folder}/" else sorted(self.finder.children(folder).items())
            names = (
                name
                for name, kind in children
                if kind == "file" or (kind == "link" and self._may_link_to_file(folder, name))
            )
            self._files[folder] = [name for name in names if not name.startswith("._")]
        return self._files[folder]

    def _may_link_to_file(self, folder: str, name: str) -> bool:
        """Returns whether the link leads to a file, or cannot be followed and so might."""
        with suppress(PathEscapeError, Unavailable):  # reported when it is read
            return self.link_resolver(folder).resolve_file(f"{folder}/{name}") is not None
        return True

    def subfolders(self, folder: str) -> list[str]:
        """Returns the sorted paths of the folders directly in this one."""
        return [f"{folder}/{name}" for name, kind in sorted(self.finder.children(folder).items()) if kind == "folder"]

    def dataset_names(self, folder: str) -> list[str]:
        """Returns the names of the folder's .xpt files."""
        return [name for name in self.file_names(folder) if is_dataset(name)]

    def key_files(self, folder: str) -> set[str]:
        """Returns which of TS, DM, ADSL and DEFINE the folder holds."""
        return set(filter(None, map(key_file_name, self.file_names(folder))))

    def has_key_file(self, folder: str) -> bool:
        """Returns whether the folder holds a TS, DM or ADSL dataset, or a define.xml."""
        return bool(self.key_files(folder))

    def walk_nearby(self, top: str) -> Iterator[str]:
        """Yields `top` and the folders reached from it through layout names and at most one other, but no sequence."""
        pending = [(top, 0, False)]
        while pending:
            folder, depth, passed_other_name = pending.pop()
            yield folder
            if depth >= _MAX_LEVELS_SEARCHED:
                continue
            for child in self.subfolders(folder):
                has_other_name = not layout.is_layout_name(basename(child))
                if not (passed_other_name and has_other_name) and not self.finder.version_of(child):
                    pending.append((child, depth + 1, passed_other_name or has_other_name))

    def has_define(self, folder: str) -> bool:
        """Returns whether the folder holds a define.xml, in any letter case."""
        return DEFINE in map(str.lower, self.file_names(folder))

    def is_package(self, folder: str) -> bool:
        """Returns whether the folder is a package outside any sequence, even if the settings exclude it.

        A package may have no .xpt file, but only a define.xml or Dataset-JSON.
        """
        if folder not in self._is_package:
            self._is_package[folder] = (
                self._looks_like_package(folder)
                and not self.finder.sound_or_broken_sequence_containing(folder)
                and self._may_hold_study_data(folder)
            )
        return self._is_package[folder]

    def _may_hold_study_data(self, folder: str) -> bool:
        """Returns False for datasets that have neither a STUDYID nor a key file's name, such as terminology.

        Whatever the user names or lists, or has put in FDA's folder for a study, counts all the same.
        """
        names = self.dataset_names(folder)
        if not names or self.key_files(folder) - {DEFINE} or folder in self.named_paths or self.is_listed(folder):
            return True
        if layout.module_from_path(folder, self.root):
            return True
        resolver = self.link_resolver(folder)
        headers = (read_dataset_file(self.finder.source, resolver, f"{folder}/{name}").header for name in names)
        return any(isinstance(header, Unreadable) or "STUDYID" in header.columns for header in headers)

    def is_listed(self, folder: str) -> bool:
        """Returns whether an entry under `studies` in the settings names this very folder."""
        return any(listed == folder for listed, _ in self.configs.config_for(folder).studies.find_covering(folder))

    def is_included_package(self, folder: str) -> bool:
        """Returns whether the folder is a package that the settings do not exclude."""
        return self.is_package(folder) and not self.configs.excludes(folder)

    def _looks_like_package(self, folder: str) -> bool:
        """Returns whether the folder's files, and where it lies, show it to be a package and not raw data."""
        if self.has_key_file(folder):
            return True
        if self.dataset_names(folder):
            return self._is_in_place_for_package(folder)
        names = [name for name in self.file_names(folder) if name.lower().endswith(JSON_SUFFIXES)]
        sample = [name for name in names if name.lower().partition(".")[0] in _KEY_STEMS]
        if not sample and names and self._is_in_place_for_package(folder):
            sample = names[:_MAX_FILES_SAMPLED]
        return any(
            is_dataset_json(self.finder.source, self.link_resolver(folder), f"{folder}/{name}") for name in sample
        )

    def _is_in_place_for_package(self, folder: str) -> bool:
        """Returns whether its path or the settings make a package of a folder that has no key file."""
        return (
            bool(layout.module_from_path(folder, self.root))
            or self._is_in_standard_folder(folder)
            or self._is_listed_as_package(folder)
        )

    def _is_in_standard_folder(self, folder: str) -> bool:
        """Returns whether the folder is, or is part of, a package in a folder named sdtm, send or adam.

        A user's home folder, such as /home/adam, does not count.
        """
        named_folder = layout.skip_containers(folder, self.root)
        for above in islice(path_and_parents(folder, self.root), 3):
            if (
                basename(above).lower() in layout.STANDARDS
                and basename(parent(above)).lower() not in _PARENTS_OF_USER_HOMES
            ):
                # A folder that only stands above whole studies says nothing of the raw data beside them.
                return above == named_folder or self.has_key_file(above) or not self._has_key_file_below(above)
        return False

    def _is_listed_as_package(self, folder: str) -> bool:
        """Returns whether an entry under `studies` in the settings makes a package of a folder without key files.

        An entry does not make packages of a study's raw data, but keeps the study if it loses its key files.
        """
        entries = self.configs.config_for(folder).studies.find_covering(folder)
        if not entries:
            return False
        names = [name.lower() for name in self.dataset_names(folder)]
        shows_standard = layout.standard_from_folder_name(folder, self.root) or (
            names and all(map(is_adam_name, names))
        )
        if shows_standard:
            return True
        return any(listed == folder or not self._has_key_file_below(listed) for listed, _ in entries)

    def _has_key_file_below(self, top: str) -> bool:
        """Returns whether any folder at or below `top` that is not excluded has a key file."""
        if top not in self._key_file_below:
            with_key_file = filter(self.has_key_file, self.finder.walk_folders(top))
            self._key_file_below[top] = any(not self.configs.excludes(folder) for folder in with_key_file)
        return self._key_file_below[top]

    def configured_section(self, folder: str) -> str | None:
        """Returns the section in which the settings say that the folder's datasets will be filed."""
        return nearest_settings(self.configs.config_for(folder).studies.find_covering(folder)).section

    def usual_section(self, *folders: str) -> str | None:
        """Returns the section for site-level data if the folders hold no dataset but clinsite.xpt, and else None."""
        names = {dataset_name(name) for folder in folders for name in self.dataset_names(folder)}
        return _SITE_LEVEL_SECTION if names == {"clinsite"} else None

    def read(self, folder: str) -> Package:
        """Returns the package in the folder, reading its datasets' headers and its define.xml the first time."""
        if folder not in self._contents:
            summaries = (f"{folder}/{name}" for name in self.file_names(folder) if is_trial_summary(name))
            self.finder.source.prefetch(filter(self._is_file, summaries), TS_LIMIT)
            self._contents[folder] = read_package(
                self.finder.source, self.link_resolver(folder), folder, self.file_names(folder)
            )
        return self._contents[folder]

    def _is_file(self, path: str) -> bool:
        return self.finder.kind(path) == "file"

    def study_ids(self, folder: str) -> frozenset[str]:
        """Returns the STUDYIDs in the first rows of a few of the folder's datasets, without case and punctuation.

        The set is empty if none can be read.
        """
        if folder not in self._study_ids:
            key_files_first = sorted(self.dataset_names(folder), key=lambda name: key_file_name(name) is None)
            paths = (f"{folder}/{name}" for name in key_files_first[:_MAX_FILES_SAMPLED])
            files = (read_dataset_file(self.finder.source, self.link_resolver(folder), path) for path in paths)
            self._study_ids[folder] = frozenset(normalize_id(file.study_id) for file in files if file.study_id)
        return self._study_ids[folder]


class PackageParts:
    """Finds the folders that are only a part of a package, such as split datasets or a define.xml that lies apart."""

    def __init__(self, packages: PackageFinder) -> None:
        self._packages = packages
        self._root = packages.root
        self._siblings: dict[str, list[str]] = {}

    def folders_of(self, package: str) -> list[str]:
        """Returns the package's main folder, followed by the other folders that are parts of it."""
        packages = self._packages
        candidates = []
        if not packages.has_define(package) and package != self._root:
            candidates += self._parent_and_siblings(package)
        for subfolder in packages.subfolders(package):
            candidates += (subfolder, *packages.subfolders(subfolder))
        others = (folder for folder in candidates if folder != package and packages.is_included_package(folder))
        return [package, *dict.fromkeys(folder for folder in others if self.main_folder(folder) == package)]

    def main_folder(self, folder: str) -> str:
        """Returns the package that the folder is a part of, or the folder itself if it is part of no other."""
        packages = self._packages
        if not packages.dataset_names(folder):
            return self._find_package_described_by(folder) or folder
        if packages.has_key_file(folder) and basename(folder).lower() != "split":
            return folder
        if layout.standard_from_folder_name(folder, self._root) and not layout.is_container_name(basename(folder)):
            return folder
        for above in islice(path_and_parents(folder, self._root), 1, 3):
            if packages.is_included_package(above) and packages.dataset_names(above) and packages.has_key_file(above):
                return above
        return folder

    def _find_package_described_by(self, folder: str) -> str | None:
        """Returns the nearby package that lacks a define.xml and has datasets which this folder's define.xml lists.

        A define.xml may lie above its datasets, or in a folder of its own beside them.
        """
        packages = self._packages
        if _is_named_for_define(folder) and folder != self._root:
            nearby = self._parent_and_siblings(folder)
        else:
            nearby = list(filter(_has_only_layout_words, packages.subfolders(folder)))
        candidates = [
            other for other in nearby if packages.is_included_package(other) and not packages.has_define(other)
        ]
        listed_names = packages.read(folder).listed_names if candidates else set()
        for package in filter(packages.has_key_file, candidates):
            if listed_names & set(map(str.lower, packages.dataset_names(package))):
                return package
        return None

    def _parent_and_siblings(self, folder: str) -> list[str]:
        """Returns the folder's parent, and the folders in that parent that are named for a define.xml or datasets."""
        above = parent(folder)
        if above not in self._siblings:
            self._siblings[above] = [
                sibling
                for sibling in self._packages.subfolders(above)
                if _is_named_for_define(sibling) or _has_only_layout_words(sibling)
            ]
        return [above, *self._siblings[above]]


def _is_named_for_define(folder: str) -> bool:
    """Returns whether the folder's name begins with "define", in any letter case."""
    return basename(folder).lower().startswith("define")


def _has_only_layout_words(folder: str) -> bool:
    """Returns whether the folder's name says nothing but the kind of data, like sdtm_xpt but not sdtm_old."""
    return not layout.non_layout_words(basename(folder))
