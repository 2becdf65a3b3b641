"""Which study folders a run judges. Working data beside sequences is set aside, so that it fails no hook."""

from collections.abc import Iterator

from trc_hooks.ectd.model import TS
from trc_hooks.ectd.study_folders.discovery import FoundStudy
from trc_hooks.selection.changes import reconfigured
from trc_hooks.selection.entries import Chosen, Entry, NotJudged, without_settings
from trc_hooks.selection.scope import Scope
from trc_hooks.selection.trees import bears_on_a_study
from trc_hooks.settings.lookup import Configs
from trc_hooks.settings.request import CONFIG_NAME
from trc_hooks.support.paths import basename, parent


def studies_at(scope: Scope, path: str) -> list[FoundStudy]:
    """Those that a PATH stands for."""
    name, folder = basename(path), parent(path)
    if scope.finder.enclosing(path) or path in scope.tree.unopened:
        return []
    is_dataset = name.lower().endswith(".xpt") and name in scope.studies.files(folder)
    if is_dataset and (name.lower() == TS or not scope.studies.is_package(folder)):
        return [FoundStudy(folder, (folder,), only=name)]
    return scope.studies.below(path)


def study_entries(scope: Scope, path: str) -> Iterator[Entry]:
    found = studies_at(scope, path)
    selected = found if scope.tree.everything else _touched(scope, found)
    beside_sequences = bool(selected) and any(scope.finder.below(path))
    return (_entry(scope, study, beside_sequences) for study in selected)


def _touched(scope: Scope, found: list[FoundStudy]) -> list[FoundStudy]:
    if not found:
        return []
    finder, changed = scope.studies, (*scope.tree.changes, *scope.tree.named)
    folders = {parent(path) for path in changed if bears_on_a_study(basename(path).lower())}
    touched = {
        study.path
        for folder in folders
        for study in finder.around(folder)
        # A folder that is no package any more may have been one of the study's.
        if folder in study.packages or not finder.is_package(folder)
    }
    touched.update(study.path for study in reconfigured(scope, found, _bearing))
    return [study for study in found if study.path in (folders if study.only else touched)]


def _entry(scope: Scope, study: FoundStudy, beside_sequences: bool) -> Entry:
    config, shown = scope.configs.governing(study.packages[0]), scope.shown(study.path)
    if all(map(scope.configs.excludes, study.packages)):
        return NotJudged(study.path, "excluded-study", f"{shown} is a study folder that {CONFIG_NAME} excludes.")
    if beside_sequences and not any(map(config.lists_study, study.packages)):
        return NotJudged(study.path, "not-listed", f"{shown} holds study data that is in no sequence.")
    return without_settings(study.path, config) if config.fault else Chosen(study.path, study)


def _bearing(configs: Configs, study: FoundStudy) -> object:
    package = study.packages[0]
    return configs.governing(package).bearing_on_study(study.path, package), configs.excludes(package)
