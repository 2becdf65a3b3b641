"""Tells a package from a backup or a working copy of it, such as sdtm/old or qc, which is no part of the study."""

from collections.abc import Collection, Iterator
from itertools import islice

from trc_hooks.ectd.discovery.finder import SequenceFinder
from trc_hooks.ectd.study_folders import layout
from trc_hooks.ectd.study_folders.packages import PackageFinder
from trc_hooks.ectd.study_folders.standards import classify_files, is_analysis_only
from trc_hooks.settings.lookup import ConfigLookup
from trc_hooks.support.file_names import ADSL, DEFINE, DM, TS, is_backup_name
from trc_hooks.support.paths import basename, common_folder, parent, path_and_parents, relative, within

_WORKING_WORDS = frozenset(
    ("dev", "qc", "raw", "scratch", "temp", "test", "tmp", "val", "validation", "work", "working")
)


def _has_working_name(relative_path: str) -> bool:
    """Returns whether a path has a word that marks a backup or work in progress, such as "old" or "qc"."""
    return is_backup_name(relative_path) or not _WORKING_WORDS.isdisjoint(layout.non_layout_words(relative_path))


class OriginalPackageFinder(PackageFinder):
    """A PackageFinder that does not include copies, unless the user names or lists them."""

    def __init__(self, finder: SequenceFinder, configs: ConfigLookup, named_paths: Collection[str]) -> None:
        super().__init__(finder, configs, named_paths)
        self._originals: dict[str, str | None] = {}
        self._complete_by_id: dict[str, dict[str, list[str]]] = {}  # by the folder that was searched

    def is_included_package(self, folder: str) -> bool:
        """Returns whether the folder is a package that is neither excluded nor set aside as a copy."""
        return super().is_included_package(folder) and not self.is_set_aside_copy(folder)

    def is_set_aside_copy(self, folder: str) -> bool:
        """Returns whether the folder is a copy that the user has not asked about, apart from its original."""
        original = self.original_of(folder)
        if original is None:
            return False
        listed = (path for path, _ in self.configs.config_for(folder).studies.find_covering(folder))
        asked_about = (*self.named_paths, *listed)
        return not any(
            (within(folder, path) or parent(path) == folder) and not within(original, path) for path in asked_about
        )

    def original_of(self, folder: str) -> str | None:
        """Returns the package of which the folder is a backup or working copy, or None if it is no copy."""
        if folder not in self._originals:
            is_candidate = super().is_included_package(folder) and self.dataset_names(folder)
            originals = self._find_originals(folder) if is_candidate else iter(())
            self._originals[folder] = next((other for other in originals if self._is_like(folder, other)), None)
        return self._originals[folder]

    def _find_originals(self, folder: str) -> Iterator[str]:
        """Yields the packages that the folder would be a copy of, if it held the same study and standard."""
        name, key_files = basename(folder), self.key_files(folder)
        if name.lower() == "split":
            return
        if key_files and layout.non_layout_words(name):
            for above in islice(path_and_parents(folder, self.root), 1, 3):
                is_main = self.has_define(above) or layout.standard_from_folder_name(above, self.root)
                if (is_main or is_backup_name(name)) and self._has_datasets(above):
                    yield above
        fda_study = layout.find_fda_study_folder(folder, self.root)
        if fda_study and key_files and _has_working_name(relative(folder, fda_study.folder)):
            for other in self.finder.walk_folders(fda_study.folder):
                if self._has_datasets(other) and not _has_working_name(relative(other, fda_study.folder)):
                    yield other
        if key_files.isdisjoint((TS, DEFINE)):
            # Raw data may have no STUDYID yet. The index has every package under "".
            study_ids = sorted(self.study_ids(folder))
            if not study_ids and _has_working_name(name):
                study_ids = [""]
            for top in layout.folders_around(folder, self.root):
                for study_id in study_ids:
                    complete = self._index_complete_packages(top).get(study_id, ())
                    yield from (other for other in complete if self._may_be_original(other, folder))

    def _has_datasets(self, folder: str) -> bool:
        return super().is_included_package(folder) and bool(self.dataset_names(folder))

    def _index_complete_packages(self, top: str) -> dict[str, list[str]]:
        """Returns, by STUDYID, the packages near a folder that have DM or ADSL, and also ts.xpt or define.xml."""
        if top not in self._complete_by_id:
            index = self._complete_by_id[top] = {}
            in_fda_layout = (below for module in ("m4", "m5") for below in self.finder.walk_folders(f"{top}/{module}"))
            for folder in sorted({*self.walk_nearby(top), *in_fda_layout}):
                key_files = self.key_files(folder)
                if key_files & {TS, DEFINE} and key_files & {DM, ADSL} and self._has_datasets(folder):
                    for study_id in ("", *self.study_ids(folder)):
                        index.setdefault(study_id, []).append(folder)
        return self._complete_by_id[top]

    def _may_be_original(self, complete: str, folder: str) -> bool:
        """Returns whether the names of the two allow that `folder` is a working copy of the `complete` package.

        They do not for sdtm beside sdtm_old, nor for two studies or deliveries that each have a folder of their own.
        """
        if within(complete, folder) or (within(folder, complete) and not self.key_files(folder)):
            return False  # a subfolder without key files is a part of its package
        top = common_folder((folder, complete))
        own_path, other_path = folder[len(top) :], complete[len(top) :]
        if layout.find_fda_study_folder(folder, self.root) or _has_working_name(other_path):
            return False
        return _has_working_name(own_path) or not layout.non_layout_words(other_path)

    def _is_like(self, folder: str, other: str) -> bool:
        """Returns whether two packages hold the same kind of data, and no STUDYID shows them to be of two studies."""
        own_ids, other_ids = self.study_ids(folder), self.study_ids(other)
        if own_ids and other_ids and own_ids.isdisjoint(other_ids):
            return False
        own, theirs = (
            classify_files(self.read(each), layout.standard_from_folder_name(each, self.root))
            for each in (folder, other)
        )
        has_a_standard = any(own.values())
        return has_a_standard and is_analysis_only(own) == is_analysis_only(theirs)
