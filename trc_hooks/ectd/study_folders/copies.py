"""Tells a package from a backup or a working copy of it, such as sdtm/old or qc, which is no part of the study."""

from collections.abc import Collection, Iterator
from itertools import islice

from trc_hooks.ectd.discovery.finder import SequenceFinder
from trc_hooks.ectd.study_folders import layout
from trc_hooks.ectd.study_folders.packages import PackageFinder
from trc_hooks.ectd.study_folders.standards import classify_files, is_analysis_only
from trc_hooks.settings.lookup import ConfigLookup
from trc_hooks.support.file_names import ADSL, DEFINE, DM, TS, is_backup_name
from trc_hooks.support.paths import basename, parent, path_and_parents, within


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
        if original is None or self.is_listed(folder):
            return False
        return not any(
            (within(folder, path) or parent(path) == folder) and not within(original, path) for path in self.named_paths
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
        if key_files.isdisjoint((TS, DEFINE)):
            for top in layout.folders_around(folder, self.root):
                for study_id in sorted(self.study_ids(folder)):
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
                    for study_id in self.study_ids(folder):
                        index.setdefault(study_id, []).append(folder)
        return self._complete_by_id[top]

    def _may_be_original(self, complete: str, folder: str) -> bool:
        """Returns False where the names show that the complete package is the copy, as sdtm_old is beside sdtm.

        It also does so for a folder without key files that lies in the complete package, since that is a part of it.
        """
        if within(complete, folder) or (within(folder, complete) and not self.key_files(folder)):
            return False
        top = next(above for above in path_and_parents(folder) if within(complete, above))
        own_words, other_words = (layout.non_layout_words(path[len(top) :]) for path in (folder, complete))
        fda_study = layout.find_fda_study_folder(folder, self.root)
        other_fda_study = layout.find_fda_study_folder(complete, self.root)
        if fda_study:  # there, every folder with one of FDA's names is sent
            return fda_study == other_fda_study and own_words > other_words and bool(self.key_files(folder))
        return bool(other_fda_study) or not (
            own_words < other_words or any(map(is_backup_name, other_words - own_words))
        )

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
