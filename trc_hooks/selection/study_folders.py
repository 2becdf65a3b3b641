"""Decides which study folders a run judges, and answers for each entry of `studies` that has no study."""

import os
from collections.abc import Iterable, Iterator

from trc_hooks.ectd.study_folders import layout
from trc_hooks.ectd.study_folders.discovery import FoundStudy
from trc_hooks.rules.config import disagreement, overridden_study, unmatched_study
from trc_hooks.selection.changes import reconfigured, settings_changed, settings_folders
from trc_hooks.selection.entries import Entry, Skipped, SkipReason, Target, unchecked, without_settings
from trc_hooks.selection.notes import how_to_check_on_disk
from trc_hooks.selection.scope import Scope
from trc_hooks.selection.trees import bears_on_a_study
from trc_hooks.settings.config import Config
from trc_hooks.settings.lookup import Configs
from trc_hooks.settings.patterns import has_wildcard, matches, steps
from trc_hooks.settings.request import CONFIG_NAME
from trc_hooks.settings.studies import (
    Disagreement,
    StudyEntry,
    StudySettings,
    combine_entries,
    nearest_settings,
    settle_disagreement,
)
from trc_hooks.sources.links import caseless
from trc_hooks.support.file_names import TS, is_dataset, is_trial_summary, key_file_name
from trc_hooks.support.paths import basename, native, parent, relative, upward, within


def lone_dataset(scope: Scope, path: str) -> FoundStudy | None:
    """A ts.xpt, or a dataset outside every package, is judged by itself when it is named."""
    name, folder, packages = basename(path), parent(path), scope.studies.packages
    is_a_dataset = is_dataset(name) and name in packages.files(folder)
    if scope.finder.enclosing(path) or scope.configs.excludes(path):
        return None
    if is_a_dataset and (is_trial_summary(name) or not packages.is_package(folder)):
        return FoundStudy(folder, (folder,), only=name)
    return None


def studies_at(scope: Scope, path: str) -> list[FoundStudy]:
    """Those that a PATH stands for."""
    if scope.finder.enclosing(path) or path in scope.tree.unopened or scope.configs.excludes(path):
        return []
    lone = lone_dataset(scope, path)
    return [lone] if lone else scope.studies.below(path)


def study_entries(scope: Scope, path: str) -> Iterator[Entry]:
    selected = studies_at(scope, path) if scope.tree.everything else _touched(scope, path)
    beside_sequences = bool(selected) and any(scope.finder.below(path))
    for study in selected:
        yield from _entries(scope, study, beside_sequences)
    folders = scope.finder.walk(path) if scope.tree.everything else sorted(changed_folders(scope))
    for folder in (each for each in folders if within(each, path) and scope.studies.packages.is_package(each)):
        if scope.configs.excludes(folder):
            whole = layout.fda_study(folder, scope.tree.source.root)
            top = whole.folder if whole and scope.configs.excludes(whole.folder) else folder
            yield Skipped(
                top, SkipReason.EXCLUDED_STUDY, f"{scope.shown(top)} is a study folder that {CONFIG_NAME} excludes."
            )


def no_longer_studies(scope: Scope) -> Iterator[Skipped]:
    """Without its key files a folder holds only raw data, but a change that takes them away must not be silent."""
    deleted = (path for path, status in scope.tree.changes.items() if status == "D")
    packages = scope.studies.packages
    for folder in sorted({parent(path) for path in deleted if key_file_name(path)}):
        is_raw = packages.datasets(folder) and not (packages.is_package(folder) or scope.finder.enclosing(folder))
        if is_raw and scope.contains(folder) and not scope.configs.excludes(folder):
            message = (
                f"{scope.shown(folder)} has lost its {TS}, DM, ADSL and define.xml, and so was taken for raw data."
            )
            yield Skipped(
                folder,
                SkipReason.RAW_DATA,
                message,
                fix=f"To have it judged, list it under `studies` in {CONFIG_NAME}.",
            )


def changed_folders(scope: Scope) -> set[str]:
    changed = (*scope.tree.changes, *scope.tree.named)
    return {parent(path) for path in changed if bears_on_a_study(basename(path).lower())}


def _touched(scope: Scope, path: str) -> list[FoundStudy]:
    folders = {folder for folder in changed_folders(scope) if not scope.finder.enclosing(folder)}
    if lone := lone_dataset(scope, path):
        return [lone] if lone.path in folders else []
    touched = {study for folder in folders for study in scope.studies.affected_by(folder)}
    if settings_changed(scope):
        touched.update(reconfigured(scope, studies_at(scope, path), _bearing))
        touched.update(_beside_newly_excluded(scope, path))
    asked = {study for study in touched if any(within(package, path) for package in study.packages)}
    return sorted(asked or (touched and touched.intersection(studies_at(scope, path))))


def _beside_newly_excluded(scope: Scope, path: str) -> Iterator[FoundStudy]:
    """A study may have rested on a package that is now excluded."""
    excluded = (each for each in scope.finder.walk(path) if scope.configs.excludes(each))
    packages = list(filter(scope.studies.packages.is_package, excluded))
    for folder in reconfigured(scope, packages, Configs.excludes):
        yield from scope.studies.affected_by(folder)


def _entries(scope: Scope, study: FoundStudy, beside_sequences: bool) -> Iterator[Entry]:
    configs = [scope.configs.governing(package) for package in study.packages]
    is_listed = any(config.studies.covering(package) for config, package in zip(configs, study.packages, strict=True))
    settings, disagreements = _settings(scope.configs, study, scope.tree.source.root)
    packages = scope.studies.packages
    if beside_sequences and not is_listed:
        yield Skipped(
            study.path, SkipReason.NOT_LISTED, f"{scope.shown(study.path)} holds study data that is in no sequence."
        )
    elif faulty := next((config for config in configs if config.fault), None):
        yield without_settings(study.path, faulty)
    elif not any(map(packages.datasets, study.packages)):
        is_due = is_listed and not settings.is_draft(scope.request.final)
        yield without_datasets(scope, study.path, study.packages, is_due)
    else:
        warnings = tuple(disagreement(each, scope.shown(study.path), settings) for each in disagreements)
        yield Target(study.path, study, warnings, settings)
        for folder in study.packages:
            if not packages.datasets(folder) and not _describes_others(scope, study, folder):
                yield _lacking_part(scope, folder)


def _lacking_part(scope: Scope, folder: str) -> Skipped:
    """A define.xml is often written before its datasets, which must not stop a commit."""
    entry = without_datasets(scope, folder, (folder,), is_due=False)
    is_asked_for = scope.request.final or (
        bool(scope.request.paths) and scope.names(folder) and not _is_top(scope, folder)
    )
    return unchecked(folder, entry.reason, entry.message, entry.fix) if is_asked_for else entry


def _is_top(scope: Scope, folder: str) -> bool:
    return any(within(each, folder) and scope.studies.packages.datasets(each) for each in scope.finder.walk(folder))


def _describes_others(scope: Scope, study: FoundStudy, folder: str) -> bool:
    """Whether its define.xml is that of datasets which lie in another of the study's folders."""
    packages = scope.studies.packages
    listed = packages.read(folder).listed_names
    return any(name.lower() in listed for other in study.packages for name in packages.datasets(other))


def without_datasets(scope: Scope, path: str, folders: tuple[str, ...], is_due: bool) -> Skipped:
    """`is_due` where the settings say that a finished study is there."""
    shown, packages = scope.shown(path), scope.studies.packages
    if any(is_dataset(name) for name in scope.tree.source.uncommitted(folders)):
        message = f"{shown} was not judged, because git ignores its datasets or they were not added."
        fix = how_to_check_on_disk(scope, path)
    elif any(packages.is_package(folder) and packages.read(folder).json_files for folder in folders):
        message = f"{shown} was not judged, because it holds Dataset-JSON and no .xpt file."
        fix = "Export the datasets as SAS XPORT version 5: Dataset-JSON was not in FDA's catalog in October 2026."
    else:
        message = f"{shown} was not judged, because it holds no .xpt file."
        fix = "Export the study's datasets to it."
    if is_due:
        fix += f" If the study is still being written, add `draft: true` to its entry in {CONFIG_NAME}."
        return unchecked(path, SkipReason.NO_DATASETS, message, fix)
    return Skipped(path, SkipReason.NO_DATASETS, message, fix=fix)


def _settings(configs: Configs, study: FoundStudy, root: str | None) -> tuple[StudySettings, list[Disagreement]]:
    by_package = {package: configs.governing(package).studies.covering(package) for package in study.packages}
    settings, disagreements = combine_entries(by_package.values(), layout.climbed(study.path, root))
    return settle_disagreement(by_package) if disagreements else settings, disagreements


def _bearing(configs: Configs, study: FoundStudy) -> object:
    config = configs.governing(study.packages[0])
    entries = [entry for each in study.packages for _, entry in configs.governing(each).studies.covering(each)]
    excluded = list(map(configs.excludes, study.packages))
    return config.bearing_on_study(study.names), [(entry.pattern, entry.settings) for entry in entries], excluded


def listed_entries(scope: Scope, found: list[Entry]) -> Iterator[Skipped]:
    """`found` are the entries for the study folders that were come across."""
    configs = _configs(scope, found)
    changed = {folder for each in changed_folders(scope) for folder in upward(each)} if configs else set()
    is_whole = scope.tree.everything or settings_changed(scope)
    names = _Names(scope)
    for entry in (entry for config in configs for entry in config.studies.entries):
        stem = "/".join((parent(entry.file), *entry.stem))
        is_asked = (scope.contains(stem) or scope.names(stem)) and (is_whole or stem in changed)
        if not (is_asked or found):
            continue
        folders = [each for each in names.folders(entry) if not scope.finder.enclosing(each)]
        if not folders:
            yield from _unmatched(scope, entry, stem, is_asked)
        for folder in folders if "**" not in entry.pattern else ():
            if not (scope.contains(folder) and (is_whole or folder in changed)):
                continue
            if (nearer := scope.configs.governing(folder).path) not in (entry.file, None):
                finding = overridden_study(entry, scope.shown(nearer or ""))
                yield Skipped(entry.file, SkipReason.NO_SUCH_STUDY, finding.message, (finding,))
            elif not _holds_a_package(scope, folder):
                yield _empty(scope, entry, folder)


def _configs(scope: Scope, found: list[Entry]) -> list[Config]:
    tops = [path for path in scope.paths if not scope.finder.enclosing(path)]
    walked: Iterable[str] = (folder for top in tops for folder in scope.finder.walk(top))
    if scope.tree.everything:
        folders = [folder for folder in walked if CONFIG_NAME in scope.finder.children(folder)]
    else:
        folders = settings_folders(scope)
        folders += (folder for folder in sorted(changed_folders(scope)) if not scope.finder.enclosing(folder))
    kept = (
        folder for folder in (*tops, *folders, *(entry.path for entry in found)) if not scope.configs.excludes(folder)
    )
    governing = {config.path: config for config in map(scope.configs.governing, kept)}
    return [config for config in governing.values() if config.studies.entries]


class _Names:
    """Finds the folders that an entry names, in any letter case."""

    def __init__(self, scope: Scope) -> None:
        self._scope = scope
        self._spellings: dict[str, dict[str, list[str]]] = {}

    def folders(self, entry: StudyEntry) -> list[str]:
        top = parent(entry.file)
        found = [top]
        for step in steps(entry.pattern):
            found = [folder for above in found for folder in self._step(above, step)]
        return [each for each in dict.fromkeys(found) if each == top or matches(entry.pattern, relative(each, top))]

    def _step(self, folder: str, step: str) -> Iterable[str]:
        if step == "..":
            return [parent(folder)]
        if step == "**":
            return self._scope.finder.walk(folder)
        if has_wildcard(step):
            return (each for each in self._scope.studies.packages.subfolders(folder) if matches(step, basename(each)))
        if folder not in self._spellings:
            self._spellings[folder] = {}
            for each in self._scope.studies.packages.subfolders(folder):
                self._spellings[folder].setdefault(caseless(basename(each)), []).append(each)
        return self._spellings[folder].get(caseless(step), ())


def _unmatched(scope: Scope, entry: StudyEntry, stem: str, is_asked: bool) -> Iterator[Skipped]:
    if scope.configs.excludes(stem):
        return
    if scope.request.uses_git and not scope.finder.kind(stem) and os.path.isdir(native(stem)):
        yield from [without_datasets(scope, stem, (stem,), is_due=False)] * is_asked
        return
    siblings = (relative(each, parent(entry.file)) for each in scope.studies.packages.subfolders(parent(stem)))
    finding = unmatched_study(entry, siblings)
    yield Skipped(
        "/".join((parent(entry.file), *steps(entry.pattern))), SkipReason.NO_SUCH_STUDY, finding.message, (finding,)
    )


def _holds_a_package(scope: Scope, folder: str) -> bool:
    return any(map(scope.studies.packages.is_package, scope.finder.walk(folder)))


def _empty(scope: Scope, entry: StudyEntry, folder: str) -> Skipped:
    if scope.configs.excludes(folder):
        return Skipped(
            folder, SkipReason.EXCLUDED_STUDY, f"{scope.shown(folder)} is a folder that {CONFIG_NAME} excludes."
        )
    settings = nearest_settings(scope.configs.governing(folder).studies.covering(folder))
    is_draft = settings.is_draft(scope.request.final)
    # A pattern also matches folders that were never a study's, but not so one whose datasets this change takes away.
    was_one = any(within(path, folder) and is_dataset(path) for path in scope.tree.changes)
    return without_datasets(scope, folder, (folder,), (was_one or not has_wildcard(entry.pattern)) and not is_draft)
