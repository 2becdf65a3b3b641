"""Decides which study folders a run judges, and reports each entry of `studies` in the settings that has no study."""

import os
from collections.abc import Iterable, Iterator

from trc_hooks.ectd.study_folders import layout
from trc_hooks.ectd.study_folders.discovery import FoundStudy
from trc_hooks.rules.config import disagreement_finding, overridden_study_finding, unmatched_study_finding
from trc_hooks.selection.changes import (
    filter_by_changed_settings,
    find_folders_with_changed_settings,
    have_settings_changed,
)
from trc_hooks.selection.entries import Entry, Skipped, SkipReason, Target, skip_as_unchecked, skip_for_bad_settings
from trc_hooks.selection.notes import advise_check_on_disk
from trc_hooks.selection.scope import Scope
from trc_hooks.selection.trees import can_affect_a_study
from trc_hooks.settings.config import Config
from trc_hooks.settings.lookup import ConfigLookup
from trc_hooks.settings.patterns import has_wildcard, matches, split_pattern
from trc_hooks.settings.request import CONFIG_NAME
from trc_hooks.settings.studies import (
    Disagreement,
    StudyEntry,
    StudySettings,
    combine_entries,
    nearest_settings,
    settle_disagreement,
)
from trc_hooks.sources.links import fold_case
from trc_hooks.support.file_names import TS, is_dataset, is_trial_summary, key_file_name
from trc_hooks.support.paths import basename, parent, path_and_parents, relative, to_os_path, within


def select_study_folders(scope: Scope, path: str) -> Iterator[Entry]:
    """Yields a Target or a Skipped for each study folder that the PATH selects, including the excluded ones."""
    studies = find_studies_at(scope, path) if scope.tree.checks_everything else _find_affected_studies(scope, path)
    is_beside_sequences = bool(studies) and any(scope.finder.sequences_below(path))
    for study in studies:
        yield from _select_or_skip_study(scope, study, is_beside_sequences)
    folders = (
        scope.finder.walk_folders(path) if scope.tree.checks_everything else sorted(_find_changed_data_folders(scope))
    )
    packages = scope.study_finder.packages
    for folder in folders:
        if not (within(folder, path) and packages.is_package(folder)):
            continue
        if packages.is_set_aside_copy(folder):
            original = scope.display_path(packages.original_of(folder) or "")
            message = f"{scope.display_path(folder)} was taken for a working copy of {original}, and was not judged."
            yield Skipped(folder, SkipReason.COPY, message, fix="To check it, name it as a PATH.")
        elif scope.configs.excludes(folder):
            whole_study = layout.find_fda_study_folder(folder, scope.tree.source.root)
            excluded = whole_study.folder if whole_study and scope.configs.excludes(whole_study.folder) else folder
            message = f"{scope.display_path(excluded)} is a study folder that {CONFIG_NAME} excludes."
            yield Skipped(excluded, SkipReason.EXCLUDED_STUDY, message)


def find_studies_at(scope: Scope, path: str) -> list[FoundStudy]:
    """Returns the study folders that a PATH stands for, changed or not. A PATH in a sequence stands for none."""
    if (
        scope.finder.sound_or_broken_sequence_containing(path)
        or path in scope.tree.unreadable_archives
        or scope.configs.excludes(path)
    ):
        return []
    study = _find_single_dataset_study(scope, path)
    return [study] if study else scope.study_finder.find_studies_at(path)


def _find_single_dataset_study(scope: Scope, path: str) -> FoundStudy | None:
    """Returns a study of just the file at `path`, if that is a ts.xpt or a dataset outside every package."""
    name, folder = basename(path), parent(path)
    packages = scope.study_finder.packages
    is_a_dataset = is_dataset(name) and name in packages.file_names(folder)
    if scope.finder.sound_or_broken_sequence_containing(path) or scope.configs.excludes(path):
        return None
    if is_a_dataset and (is_trial_summary(name) or not packages.is_package(folder)):
        return FoundStudy(folder, (folder,), single_dataset=name)
    return None


def _find_changed_data_folders(scope: Scope) -> set[str]:
    """Returns the folders in which a dataset, or another file that can affect a study, has changed."""
    changed = (*scope.tree.changes, *scope.tree.treated_as_changed)
    return {parent(path) for path in changed if can_affect_a_study(basename(path).lower())}


def _find_affected_studies(scope: Scope, path: str) -> list[FoundStudy]:
    """Returns the study folders at a PATH whose files or settings the change affects."""
    folders = {
        folder
        for folder in _find_changed_data_folders(scope)
        if not scope.finder.sound_or_broken_sequence_containing(folder)
    }
    if single := _find_single_dataset_study(scope, path):
        return [single] if single.path in folders else []
    affected = {study for folder in folders for study in scope.study_finder.find_affected_studies(folder)}
    if have_settings_changed(scope):
        affected.update(filter_by_changed_settings(scope, find_studies_at(scope, path), _get_comparable_settings))
        affected.update(_find_studies_that_lost_a_package(scope, path))
    if not affected:
        return []
    below_path = {study for study in affected if any(within(package, path) for package in study.packages)}
    return sorted(below_path or affected.intersection(find_studies_at(scope, path)))


def _get_comparable_settings(configs: ConfigLookup, study: FoundStudy) -> object:
    """Returns all the settings that can alter the study's verdict, as a value to compare before and after a change."""
    entries = [
        (entry.pattern, entry.settings)
        for package in study.packages
        for _, entry in configs.config_for(package).studies.find_covering(package)
    ]
    excluded = list(map(configs.excludes, study.packages))
    return configs.config_for(study.packages[0]).study_comparison_key(study.waiver_paths), entries, excluded


def _find_studies_that_lost_a_package(scope: Scope, path: str) -> Iterator[FoundStudy]:
    """Yields the studies that may have relied on a package below `path` which the changed settings now exclude."""
    excluded = (folder for folder in scope.finder.walk_folders(path) if scope.configs.excludes(folder))
    packages = list(filter(scope.study_finder.packages.is_package, excluded))
    for folder in filter_by_changed_settings(scope, packages, ConfigLookup.excludes):
        yield from scope.study_finder.find_affected_studies(folder)


def _select_or_skip_study(scope: Scope, study: FoundStudy, is_beside_sequences: bool) -> Iterator[Entry]:
    """Yields a Skipped for the study, or else its Target and a Skipped for each of its packages without datasets."""
    configs = [scope.configs.config_for(package) for package in study.packages]
    is_listed = any(
        config.studies.find_covering(package) for config, package in zip(configs, study.packages, strict=True)
    )
    settings, disagreements = _combine_study_settings(scope.configs, study, scope.tree.source.root)
    packages = scope.study_finder.packages
    if is_beside_sequences and not is_listed:
        message = f"{scope.display_path(study.path)} holds study data that is in no sequence."
        yield Skipped(study.path, SkipReason.NOT_LISTED, message)
    elif bad_config := next((config for config in configs if config.fault), None):
        yield skip_for_bad_settings(study.path, bad_config)
    elif not any(map(packages.dataset_names, study.packages)):
        are_required = is_listed and not settings.is_draft(scope.request.final)
        yield _skip_for_missing_datasets(scope, study.path, study.packages, are_required=are_required)
    else:
        warnings = tuple(
            disagreement_finding(conflict, scope.display_path(study.path), settings) for conflict in disagreements
        )
        yield Target(study.path, study=study, findings=warnings, settings=settings)
        for folder in study.packages:
            if not packages.dataset_names(folder) and not _defines_datasets_elsewhere(scope, study, folder):
                yield _skip_package_without_datasets(scope, folder)


def _combine_study_settings(
    configs: ConfigLookup, study: FoundStudy, root: str | None
) -> tuple[StudySettings, list[Disagreement]]:
    """Returns the settings that the `studies` entries of its packages give a study, and where those disagree."""
    by_package = {package: configs.config_for(package).studies.find_covering(package) for package in study.packages}
    settings, disagreements = combine_entries(by_package.values(), layout.nearest_study_folder(study.path, root))
    if disagreements:
        settings = settle_disagreement(by_package)
    return settings, disagreements


def _defines_datasets_elsewhere(scope: Scope, study: FoundStudy, folder: str) -> bool:
    """Returns whether the define.xml in `folder` lists datasets that lie in another of the study's folders."""
    packages = scope.study_finder.packages
    listed_names = packages.read(folder).listed_names
    return any(name.lower() in listed_names for other in study.packages for name in packages.dataset_names(other))


def _skip_package_without_datasets(scope: Scope, folder: str) -> Skipped:
    """Returns the entry for a study's package that has no datasets: unchecked if it was asked for, else set aside."""
    # A define.xml is often written before its datasets, which must not stop a commit.
    entry = _skip_for_missing_datasets(scope, folder, (folder,), are_required=False)
    if scope.request.final or (
        scope.request.paths and scope.has_path_inside(folder) and not _has_datasets_below(scope, folder)
    ):
        return skip_as_unchecked(folder, entry.reason, entry.message, entry.fix)
    return entry


def _has_datasets_below(scope: Scope, folder: str) -> bool:
    """Returns whether the folder, or any folder below it, holds a dataset."""
    return any(map(scope.study_finder.packages.dataset_names, scope.finder.walk_folders(folder)))


def _skip_for_missing_datasets(scope: Scope, path: str, folders: tuple[str, ...], are_required: bool) -> Skipped:
    """Returns the entry for a study at `path` whose `folders` hold no .xpt file, with the likely cause and its fix.

    It is unchecked if datasets `are_required`, as where the settings list a finished study. Otherwise it is set aside.
    """
    shown = scope.display_path(path)
    packages = scope.study_finder.packages
    if any(is_dataset(name) for name in scope.tree.source.list_uncommitted_files(folders)):
        message = f"{shown} was not judged, because git ignores its datasets or they were not added."
        fix = advise_check_on_disk(scope, path)
    elif any(packages.is_package(folder) and packages.read(folder).json_files for folder in folders):
        message = f"{shown} was not judged, because it holds Dataset-JSON and no .xpt file."
        fix = "Export the datasets as SAS XPORT version 5: Dataset-JSON was not in FDA's catalog in October 2026."
    else:
        message = f"{shown} was not judged, because it holds no .xpt file."
        fix = "Export the study's datasets to it."
    if are_required:
        fix += f" If the study is still being written, add `draft: true` to its entry in {CONFIG_NAME}."
        return skip_as_unchecked(path, SkipReason.NO_DATASETS, message, fix)
    return Skipped(path, SkipReason.NO_DATASETS, message, fix=fix)


def find_former_study_folders(scope: Scope) -> Iterator[Skipped]:
    """Yields an entry for each folder that counts as raw data now that the change has deleted its key files.

    Raw data is otherwise passed over in silence, which would hide that the study is no longer checked.
    """
    deleted = (path for path, status in scope.tree.changes.items() if status == "D")
    packages = scope.study_finder.packages
    for folder in sorted({parent(path) for path in deleted if key_file_name(path)}):
        is_raw = packages.dataset_names(folder) and not (
            packages.is_package(folder) or scope.finder.sound_or_broken_sequence_containing(folder)
        )
        if is_raw and scope.is_under_a_path(folder) and not scope.configs.excludes(folder):
            shown = scope.display_path(folder)
            message = f"{shown} has lost its {TS}, DM, ADSL and define.xml, and so was taken for raw data."
            fix = f"To have it judged, list it under `studies` in {CONFIG_NAME}."
            yield Skipped(folder, SkipReason.RAW_DATA, message, fix=fix)


def check_listed_studies(scope: Scope, found_studies: list[Entry]) -> Iterator[Skipped]:
    """Yields a Skipped for each entry of `studies` that matches no folder, is overridden, or has no study data.

    `found_studies` are the study folders that the run has already selected or skipped.
    """
    configs = _find_configs_that_list_studies(scope, found_studies)
    if not configs:
        return
    changed = {above for folder in _find_changed_data_folders(scope) for above in path_and_parents(folder)}
    checks_every_entry = scope.tree.checks_everything or have_settings_changed(scope)
    matcher = _FolderMatcher(scope)
    for entry in (entry for config in configs for entry in config.studies.entries):
        prefix = "/".join((parent(entry.file), *entry.literal_prefix))  # the pattern up to its first wildcard
        is_selected = (scope.is_under_a_path(prefix) or scope.has_path_inside(prefix)) and (
            checks_every_entry or prefix in changed
        )
        if not (is_selected or found_studies):
            continue
        folders = [
            folder
            for folder in matcher.find_folders(entry)
            if not scope.finder.sound_or_broken_sequence_containing(folder)
        ]
        if not folders:
            yield from _explain_unmatched_entry(scope, entry, prefix, is_selected)
        if "**" in entry.pattern:
            continue
        for folder in folders:
            if not (scope.is_under_a_path(folder) and (checks_every_entry or folder in changed)):
                continue
            nearest_file = scope.configs.config_for(folder).path
            if nearest_file is not None and nearest_file != entry.file:
                finding = overridden_study_finding(entry, scope.display_path(nearest_file))
                yield Skipped(entry.file, SkipReason.NO_SUCH_STUDY, finding.message, (finding,))
            elif not any(map(scope.study_finder.packages.is_package, scope.finder.walk_folders(folder))):
                yield _skip_empty_listed_folder(scope, entry, folder)


def _find_configs_that_list_studies(scope: Scope, found_studies: list[Entry]) -> list[Config]:
    """Returns the settings files with a `studies` list that govern a PATH, a found study or another checked folder."""
    paths = [path for path in scope.paths if not scope.finder.sound_or_broken_sequence_containing(path)]
    if scope.tree.checks_everything:
        below_paths = (folder for path in paths for folder in scope.finder.walk_folders(path))
        folders = [folder for folder in below_paths if CONFIG_NAME in scope.finder.children(folder)]
    else:
        folders = find_folders_with_changed_settings(scope)
        folders += (
            path
            for path in sorted(_find_changed_data_folders(scope))
            if not scope.finder.sound_or_broken_sequence_containing(path)
        )
    by_path: dict[str | None, Config] = {}
    for folder in (*paths, *folders, *(study.path for study in found_studies)):
        if not scope.configs.excludes(folder):
            config = scope.configs.config_for(folder)
            by_path[config.path] = config
    return [config for config in by_path.values() if config.studies.entries]


def _explain_unmatched_entry(scope: Scope, entry: StudyEntry, prefix: str, is_selected: bool) -> Iterator[Skipped]:
    """Yields at most one Skipped for a `studies` entry that matches no folder.

    `prefix` is the entry's path up to its first wildcard. If that is excluded, nothing is reported. If it is on disk
    but not in git, it is reported as lacking datasets, and only if the run selects it.
    """
    if scope.configs.excludes(prefix):
        return
    if scope.request.uses_git and not scope.finder.kind(prefix) and os.path.isdir(to_os_path(prefix)):
        if is_selected:
            yield _skip_for_missing_datasets(scope, prefix, (prefix,), are_required=False)
        return
    settings_folder = parent(entry.file)
    siblings = scope.study_finder.packages.subfolders(parent(prefix))
    finding = unmatched_study_finding(entry, (relative(sibling, settings_folder) for sibling in siblings))
    path = "/".join((settings_folder, *split_pattern(entry.pattern)))
    yield Skipped(path, SkipReason.NO_SUCH_STUDY, finding.message, (finding,))


def _skip_empty_listed_folder(scope: Scope, entry: StudyEntry, folder: str) -> Skipped:
    """Returns the Skipped for a folder that a `studies` entry matches, but that holds no package of datasets."""
    if scope.configs.excludes(folder):
        message = f"{scope.display_path(folder)} is a folder that {CONFIG_NAME} excludes."
        return Skipped(folder, SkipReason.EXCLUDED_STUDY, message)
    settings = nearest_settings(scope.configs.config_for(folder).studies.find_covering(folder))
    is_draft = settings.is_draft(scope.request.final)
    # A wildcard also matches folders that were never a study's. One whose datasets this change deletes was a study's.
    had_datasets = any(within(path, folder) and is_dataset(path) for path in scope.tree.changes)
    are_required = (had_datasets or not has_wildcard(entry.pattern)) and not is_draft
    return _skip_for_missing_datasets(scope, folder, (folder,), are_required=are_required)


class _FolderMatcher:
    """Finds the folders that the pattern of a `studies` entry matches, in any letter case."""

    def __init__(self, scope: Scope) -> None:
        self._finder = scope.finder
        self._packages = scope.study_finder.packages
        self._subfolders: dict[str, dict[str, list[str]]] = {}  # by folder, then by name without letter case

    def find_folders(self, entry: StudyEntry) -> list[str]:
        """Returns the folders that the entry's pattern matches, starting from the folder of its settings file."""
        top = parent(entry.file)
        folders = [top]
        for step in split_pattern(entry.pattern):
            folders = [folder for above in folders for folder in self._follow_step(above, step)]
        unique = dict.fromkeys(folders)
        return [folder for folder in unique if folder == top or matches(entry.pattern, relative(folder, top))]

    def _follow_step(self, folder: str, step: str) -> Iterable[str]:
        """Returns the folders to which one component of a pattern, such as `tox-*` or `..`, leads from `folder`."""
        if step == "..":
            return [parent(folder)]
        if step == "**":
            return self._finder.walk_folders(folder)
        if has_wildcard(step):
            return (subfolder for subfolder in self._packages.subfolders(folder) if matches(step, basename(subfolder)))
        if folder not in self._subfolders:
            self._subfolders[folder] = {}
            for subfolder in self._packages.subfolders(folder):
                self._subfolders[folder].setdefault(fold_case(basename(subfolder)), []).append(subfolder)
        return self._subfolders[folder].get(fold_case(step), ())
