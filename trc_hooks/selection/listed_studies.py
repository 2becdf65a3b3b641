"""Gives an answer for each entry of `studies` that has no study, so that a listed study cannot vanish."""

import os
from collections.abc import Iterable, Iterator

from trc_hooks.rules.config import overridden_study, unmatched_study
from trc_hooks.selection.changes import settings_changed, settings_folders
from trc_hooks.selection.entries import Entry, NotJudged
from trc_hooks.selection.scope import Scope
from trc_hooks.selection.study_folders import changed_folders, without_datasets
from trc_hooks.settings.config import Config
from trc_hooks.settings.patterns import has_wildcard, matches, steps
from trc_hooks.settings.request import CONFIG_NAME
from trc_hooks.settings.studies import StudyEntry, nearest_settings
from trc_hooks.sources.links import caseless
from trc_hooks.support.paths import basename, native, parent, relative, upward, within


def listed_entries(scope: Scope, found: list[Entry]) -> Iterator[NotJudged]:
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
                yield NotJudged(entry.file, "no-such-study", finding.message, (finding,))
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


def _unmatched(scope: Scope, entry: StudyEntry, stem: str, is_asked: bool) -> Iterator[NotJudged]:
    if scope.configs.excludes(stem):
        return
    if scope.request.uses_git and not scope.finder.kind(stem) and os.path.isdir(native(stem)):
        yield from [without_datasets(scope, stem, (stem,), is_due=False)] * is_asked
        return
    siblings = (relative(each, parent(entry.file)) for each in scope.studies.packages.subfolders(parent(stem)))
    finding = unmatched_study(entry, siblings)
    yield NotJudged("/".join((parent(entry.file), *steps(entry.pattern))), "no-such-study", finding.message, (finding,))


def _holds_a_package(scope: Scope, folder: str) -> bool:
    return any(map(scope.studies.packages.is_package, scope.finder.walk(folder)))


def _empty(scope: Scope, entry: StudyEntry, folder: str) -> NotJudged:
    if scope.configs.excludes(folder):
        return NotJudged(folder, "excluded-study", f"{scope.shown(folder)} is a folder that {CONFIG_NAME} excludes.")
    settings = nearest_settings(scope.configs.governing(folder).studies.covering(folder))
    is_draft = settings.is_draft(scope.request.final)
    # A pattern also matches folders that were never a study's, but not so one whose datasets this change takes away.
    was_one = any(within(path, folder) and path.lower().endswith(".xpt") for path in scope.tree.changes)
    return without_datasets(scope, folder, (folder,), (was_one or not has_wildcard(entry.pattern)) and not is_draft)
