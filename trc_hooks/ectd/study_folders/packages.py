"""Which folders are packages of datasets, and what each holds."""

from contextlib import suppress
from itertools import islice

from trc_hooks.ectd.contents.datasets import is_dataset_json, read_dataset_file, read_package
from trc_hooks.ectd.contents.trial_summary import TS_LIMIT
from trc_hooks.ectd.discovery.finder import Finder
from trc_hooks.ectd.model import Package
from trc_hooks.ectd.study_folders import layout
from trc_hooks.settings.lookup import Configs
from trc_hooks.settings.studies import nearest_settings
from trc_hooks.sources.links import Escape, Resolver
from trc_hooks.support.errors import Unavailable
from trc_hooks.support.file_names import (
    JSON_SUFFIXES,
    is_adam_name,
    is_dataset,
    is_trial_summary,
    key_file_name,
)
from trc_hooks.support.paths import basename, parent, upward
from trc_hooks.support.text import folded

_KEY_STEMS = ("ts", "dm", "adsl")
_HOMES = ("home", "users")
_MOST_PROBED = 3


class Packages:
    """Answers each question about a folder once."""

    def __init__(self, finder: Finder, configs: Configs) -> None:
        self.finder, self.configs, self.root = finder, configs, finder.source.root
        self._files: dict[str, list[str]] = {}
        self._is_package: dict[str, bool] = {}
        self._keyed_below: dict[str, bool] = {}
        self._read: dict[str, Package] = {}
        self._ids: dict[str, frozenset[str]] = {}

    def resolver(self, folder: str) -> Resolver:
        study = layout.fda_study(folder, self.root)
        top = study.folder if study else layout.climbed(folder, self.root)
        return Resolver(self.finder.source, parent(top) if self.root is None else self.root)

    def files(self, folder: str) -> list[str]:
        """Neither what macOS leaves behind, nor a link to nothing."""
        if folder not in self._files:
            children = () if "/__MACOSX/" in f"{folder}/" else sorted(self.finder.children(folder).items())
            names = (
                name for name, kind in children if kind == "file" or (kind == "link" and self._leads(folder, name))
            )
            self._files[folder] = [name for name in names if not name.startswith("._")]
        return self._files[folder]

    def _leads(self, folder: str, name: str) -> bool:
        with suppress(Escape, Unavailable):  # reported when it is read
            return self.resolver(folder).file(f"{folder}/{name}") is not None
        return True

    def subfolders(self, folder: str) -> list[str]:
        return [f"{folder}/{name}" for name, kind in sorted(self.finder.children(folder).items()) if kind == "folder"]

    def datasets(self, folder: str) -> list[str]:
        return [name for name in self.files(folder) if is_dataset(name)]

    def has_key_file(self, folder: str) -> bool:
        return any(map(key_file_name, self.files(folder)))

    def is_package(self, folder: str) -> bool:
        """Excluded or not. It may have no .xpt file, but only define.xml or Dataset-JSON."""
        if folder not in self._is_package:
            self._is_package[folder] = self._recognize(folder) and not self.finder.enclosing(folder)
        return self._is_package[folder]

    def counts(self, folder: str) -> bool:
        return self.is_package(folder) and not self.configs.excludes(folder)

    def _recognize(self, folder: str) -> bool:
        if self.has_key_file(folder):
            return True
        if self.datasets(folder):
            return self._is_placed_as_one(folder)
        names = [name for name in self.files(folder) if name.lower().endswith(JSON_SUFFIXES)]
        keys = [name for name in names if name.lower().partition(".")[0] in _KEY_STEMS]
        probed = keys or (names[:_MOST_PROBED] if names and self._is_placed_as_one(folder) else [])
        return any(is_dataset_json(self.finder.source, self.resolver(folder), f"{folder}/{name}") for name in probed)

    def _is_placed_as_one(self, folder: str) -> bool:
        """For a folder that has none of a package's key files."""
        return bool(layout.module_of(folder, self.root)) or self._lies_in_a_standard(folder) or self._is_listed(folder)

    def _lies_in_a_standard(self, folder: str) -> bool:
        own = layout.own_folder(folder, self.root)
        for above in islice(upward(folder, self.root), 3):
            if basename(above).lower() in layout.STANDARDS and basename(parent(above)).lower() not in _HOMES:
                # One that only stands above whole studies says nothing of the raw data beside them.
                return above == own or self.has_key_file(above) or not self._has_key_file_below(above)
        return False

    def _is_listed(self, folder: str) -> bool:
        """An entry does not make packages of a study's raw data, but keeps the study if it loses its key files."""
        entries = self.configs.governing(folder).studies.covering(folder)
        if not entries:
            return False
        names = [name.lower() for name in self.datasets(folder)]
        is_told = layout.standard_named(folder, self.root) or (names and all(map(is_adam_name, names)))
        return bool(is_told) or any(at == folder or not self._has_key_file_below(at) for at, _ in entries)

    def _has_key_file_below(self, top: str) -> bool:
        if top not in self._keyed_below:
            keyed = filter(self.has_key_file, self.finder.walk(top))
            self._keyed_below[top] = any(not self.configs.excludes(folder) for folder in keyed)
        return self._keyed_below[top]

    def section(self, folder: str) -> str | None:
        """Returns the section in which the settings say that the folder's datasets will be filed."""
        return nearest_settings(self.configs.governing(folder).studies.covering(folder)).section

    def read(self, folder: str) -> Package:
        if folder not in self._read:
            summaries = (f"{folder}/{name}" for name in self.files(folder) if is_trial_summary(name))
            self.finder.source.prefetch(filter(self._is_file, summaries), TS_LIMIT)
            self._read[folder] = read_package(self.finder.source, self.resolver(folder), folder, self.files(folder))
        return self._read[folder]

    def _is_file(self, path: str) -> bool:
        return self.finder.kind(path) == "file"

    def study_ids(self, folder: str) -> frozenset[str]:
        """Without case and punctuation, from a few datasets' first rows. Empty where none can be read."""
        if folder not in self._ids:
            names = sorted(self.datasets(folder), key=lambda name: key_file_name(name) is None)[:_MOST_PROBED]
            files = (read_dataset_file(self.finder.source, self.resolver(folder), f"{folder}/{name}") for name in names)
            self._ids[folder] = frozenset(folded(file.study_id) for file in files if file.study_id)
        return self._ids[folder]
