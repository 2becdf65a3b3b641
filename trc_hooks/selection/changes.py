"""Finds the sequences that a change in git touches, and those whose verdict it can alter."""

from collections.abc import Callable
from typing import TypeVar

from trc_hooks.ectd.discovery.referrers import find_referring_sequences
from trc_hooks.ectd.discovery.sequence_list import guess_number
from trc_hooks.ectd.vocabulary.versions import V3
from trc_hooks.selection.scope import Scope
from trc_hooks.settings.lookup import ConfigLookup
from trc_hooks.settings.request import CONFIG_NAME
from trc_hooks.support.file_names import BACKBONES
from trc_hooks.support.paths import basename, number_in_name, parent, path_and_parents

_SEQUENCE_MARKERS = (*BACKBONES, V3.checksum_file)

ChangesBySequence = dict[str, dict[str, str]]  # for each sequence, git's status letter by path
_Candidate = TypeVar("_Candidate")


def group_changes_by_sequence(scope: Scope) -> ChangesBySequence:
    """Returns the changed files of each sequence that has any, including a sequence that the change deletes."""
    changes = scope.tree.changes
    deleted_sequences = {
        parent(path)
        for path, status in changes.items()
        if status == "D" and basename(path).lower() in _SEQUENCE_MARKERS and guess_number(parent(path))
    }
    sequence_by_folder = {
        folder: scope.finder.sequence_containing(folder)
        or next((above for above in path_and_parents(folder) if above in deleted_sequences), None)
        for folder in set(map(parent, changes))
    }
    by_sequence: ChangesBySequence = {}
    for path, status in changes.items():
        if sequence := sequence_by_folder[parent(path)]:
            by_sequence.setdefault(sequence, {})[path] = status
    return by_sequence


def find_changes_outside_sequences(scope: Scope, changes_by_sequence: ChangesBySequence) -> set[str]:
    """Returns the changed paths that lie in no sequence, and the folders above them."""
    outside = scope.tree.changes.keys() - {path for paths in changes_by_sequence.values() for path in paths}
    return {folder for path in outside for folder in path_and_parents(path, scope.tree.source.root)}


def find_affected_sequences(scope: Scope, changes_by_sequence: ChangesBySequence, other_changes: set[str]) -> set[str]:
    """Returns the sequences whose verdict the change can alter.

    These are the changed sequences, those that refer to them or come after them, and those whose settings changed.
    """
    finder = scope.finder
    changed = {*changes_by_sequence, *filter(None, map(finder.sequence_containing, scope.tree.treated_as_changed))}
    # A numbered path may be a link or a submodule in the place of a sequence.
    changed.update(path for path in other_changes if number_in_name(path) is not None)
    if not scope.request.final:
        changed.update(_find_referring_sequences(scope, {folder for folder in changed if not _is_copy(scope, folder)}))
    folders = scope.paths if _has_explicit_config_changed(scope) else find_folders_with_changed_settings(scope)
    candidates = [sequence for folder in folders for sequence in scope.find_related_sequences(folder)]

    def relevant_settings(configs: ConfigLookup, sequence: str) -> object:
        return configs.comparison_key(sequence), scope.is_submitted(sequence, configs)

    affected = set(filter_by_changed_settings(scope, candidates, relevant_settings))
    for sequence in changed:
        affected.update(scope.sequence_and_dependents(sequence))
    return affected


def _is_copy(scope: Scope, folder: str) -> bool:
    """Returns whether the folder holds a sequence that is no part of its application's history."""
    return bool(scope.finder.version_of(folder)) and not scope.finder.list_for(folder).is_in_lifecycle(folder)


def _find_referring_sequences(scope: Scope, changed: set[str]) -> set[str]:
    """Returns the sequences that refer to one of the `changed` sequences from another application."""
    if not changed:
        return set()
    related = (sequence for path in scope.paths for sequence in scope.find_related_sequences(path))
    candidates = [sequence for sequence in related if not _is_copy(scope, sequence)]
    applications = {parent(sequence) for sequence in (*candidates, *changed)}
    if len(applications) < 2:
        return set()
    return find_referring_sequences(scope.finder, changed, candidates)


def have_settings_changed(scope: Scope) -> bool:
    """Returns whether the change touches any .trc.yaml, or the file that --config names."""
    return _has_explicit_config_changed(scope) or bool(find_folders_with_changed_settings(scope))


def _has_explicit_config_changed(scope: Scope) -> bool:
    """Returns whether the change touches the file that --config names."""
    return scope.configs.explicit_path in scope.tree.changes


def find_folders_with_changed_settings(scope: Scope) -> list[str]:
    """Returns the folders whose .trc.yaml was added, edited or deleted."""
    return [parent(path) for path in scope.tree.changes if basename(path) == CONFIG_NAME]


def filter_by_changed_settings(
    scope: Scope, candidates: list[_Candidate], relevant_settings: Callable[[ConfigLookup, _Candidate], object]
) -> list[_Candidate]:
    """Returns the candidates for which `relevant_settings` gives one value before the change and another after it.

    If settings changed and there is no earlier commit to compare with, it returns every candidate.
    """
    if not have_settings_changed(scope):
        return []
    old = scope.configs_before_change
    if old is None:
        return candidates
    return [item for item in candidates if relevant_settings(old, item) != relevant_settings(scope.configs, item)]
