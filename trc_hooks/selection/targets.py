"""Decides which sequences and study folders to check, why the others are skipped, and what to say of each PATH."""

import os
from collections.abc import Iterable, Iterator

from trc_hooks.rules.shared.findings import no_sequence_finding, unfinished_run_finding
from trc_hooks.selection.changes import (
    find_affected_sequences,
    find_changes_outside_sequences,
    find_folders_with_changed_settings,
    group_changes_by_sequence,
)
from trc_hooks.selection.entries import (
    Entry,
    Skipped,
    SkipReason,
    Target,
    skip_as_unchecked,
    skip_for_bad_settings,
    skip_for_finding,
    skip_unreadable,
)
from trc_hooks.selection.notes import describe_skipped, explain_not_in_git
from trc_hooks.selection.scope import Scope
from trc_hooks.selection.sequences import (
    explain_possible_sequence,
    find_changed_history_archives,
    find_possible_sequences,
    select_or_skip_sequence,
    skip_for_missing_backbone,
)
from trc_hooks.selection.study_folders import (
    check_listed_studies,
    find_former_study_folders,
    find_studies_at,
    select_study_folders,
)
from trc_hooks.support.paths import parent, path_and_parents, to_os_path, within

# A PATH that is skipped for one of these is set aside. For any other reason, the rules could not read what was named.
_DELIBERATE_REASONS = (
    SkipReason.SUBMITTED,
    SkipReason.EXCLUDED,
    SkipReason.EXCLUDED_STUDY,
    SkipReason.OTHER_REGION,
    SkipReason.NO_RULE,
    SkipReason.NOT_LISTED,
)
_FINAL_CHECK_FIX = (
    "Name the sequence that you are about to send. It must be above submitted-through, and not excluded. "
    "To judge a sequence that FDA already has, add `--include-submitted`."
)


def select_targets(scope: Scope) -> list[Entry]:
    """Returns a Target for each sequence and study folder to judge, and a Skipped for each that is left out.

    The sequences of one application are next to each other in the list, oldest first.
    """
    changes_by_sequence = group_changes_by_sequence(scope)
    outside_paths: set[str] = set()
    if scope.tree.checks_everything:
        selected = _find_requested_sequences(scope)
        possible = [below for path in scope.paths for below in find_possible_sequences(scope.finder, path)]
        possible += (parent(sequence) for path in scope.paths if (sequence := scope.finder.sequence_containing(path)))
    else:
        other_changes = find_changes_outside_sequences(scope, changes_by_sequence)
        affected = find_affected_sequences(scope, changes_by_sequence, other_changes)
        selected = set(filter(scope.selects_sequence, affected))
        outside_paths = affected - selected
        possible = [*filter(scope.is_under_a_path, other_changes), *selected, *map(parent, selected)]
    # A change to a submitted sequence is an error, even one that deletes the whole sequence.
    selected.update(sequence for sequence in changes_by_sequence if _is_submitted_and_in_scope(scope, sequence))

    unread = [skip_unreadable(path, problem) for path, problem in scope.tree.unreadable_archives.items()]
    for path in sorted(set(possible)):
        if (entry := explain_possible_sequence(scope, path)) and not scope.configs.excludes(entry.path):
            unread.append(entry)
    entries: list[Entry] = [*find_changed_history_archives(scope), *unread, *_find_bad_settings(scope)]
    for sequence in sorted(
        selected, key=lambda folder: (parent(folder), scope.finder.list_for(folder).sort_key(folder))
    ):
        entries.append(select_or_skip_sequence(scope, sequence, changes_by_sequence.get(sequence, {})))
    for sequence in sorted(outside_paths):
        message = f"The change also touches {scope.display_path(sequence)}, which is outside the checked path."
        entries.append(Skipped(sequence, SkipReason.ELSEWHERE, message))
    broken_sequences = {entry.path for entry in unread if entry.reason is SkipReason.NO_BACKBONE and entry.findings}
    entries += _collect_study_folders(scope, broken_sequences)
    return _merge_duplicates(entries)


def _find_requested_sequences(scope: Scope) -> set[str]:
    """Returns the sequences below the PATHs, those that hold a PATH, and the later ones that depend on the latter."""
    sequences: set[str] = set()
    for path in scope.paths:
        sequences.update(scope.finder.sequences_below(path))
        if sequence := scope.finder.sequence_containing(path):
            sequences.update(scope.sequence_and_dependents(sequence))
    return sequences


def _is_submitted_and_in_scope(scope: Scope, sequence: str) -> bool:
    """Returns whether the PATHs select the sequence, and the settings say that FDA already has it."""
    is_in_scope = scope.has_path_inside(sequence) or scope.selects_sequence(sequence)
    return is_in_scope and scope.is_submitted(sequence)


def _find_bad_settings(scope: Scope) -> Iterator[Skipped]:
    """Yields an entry for each unusable settings file that governs a PATH or is part of the change."""
    folders = list(scope.paths)
    if not scope.tree.checks_everything:
        folders += find_folders_with_changed_settings(scope)
    for folder in folders:
        config = scope.configs.config_for(folder)
        if config.fault:
            yield skip_for_bad_settings(config.path or folder, config)


def _collect_study_folders(scope: Scope, broken_sequences: set[str]) -> list[Entry]:
    """Returns the entries for the study folders of all PATHs, sorted by path, except those in `broken_sequences`.

    Where two PATHs lead to one study, the one that asks for more of it decides.
    """
    entries = [
        entry
        for path in scope.paths
        for entry in select_study_folders(scope, path)
        if broken_sequences.isdisjoint(path_and_parents(entry.path))
    ]
    entries += [*check_listed_studies(scope, entries), *find_former_study_folders(scope)]
    targets = [entry for entry in entries if isinstance(entry, Target)]
    whole_studies = [target for target in targets if target.study and not target.study.single_dataset]
    paths = {target.path for target in whole_studies}
    packages = {folder for target in whole_studies if target.study for folder in target.study.packages}
    single_datasets = [
        target for target in targets if target.study and target.study.single_dataset and target.path not in packages
    ]
    skipped = [entry for entry in entries if isinstance(entry, Skipped) and entry.path not in paths]
    return sorted([*whole_studies, *single_datasets, *skipped], key=lambda entry: entry.path)


def _merge_duplicates(entries: Iterable[Entry]) -> list[Entry]:
    """Returns the first entry for each path and study, with the findings of any later ones added to it."""
    merged: dict[object, Entry] = {}
    for entry in entries:
        key = (entry.path, entry.study if isinstance(entry, Target) else None)
        first = merged.setdefault(key, entry)
        merged[key] = first._replace(findings=tuple(dict.fromkeys(first.findings + entry.findings)))
    return list(merged.values())


def add_unjudged_paths(scope: Scope, judged: list[Target], skipped: Iterable[Skipped]) -> list[Skipped]:
    """Returns the skipped entries, with one added or replaced to explain each PATH at which nothing was judged.

    In the final check, such an entry is unchecked. If the user gave no PATH, only an unchecked entry is added.
    """
    by_path = {entry.path: entry for entry in skipped}
    for path in scope.paths:
        if _was_anything_judged_at(scope, path, judged):
            continue
        entry = _explain_unjudged_path(scope, path, by_path)
        if entry is None:
            continue
        if scope.request.final and not entry.is_unchecked:
            message = f"The final check found nothing to judge. {entry.message}"
            finding = unfinished_run_finding(entry.path, "no-sequence", message, _FINAL_CHECK_FIX)
            entry = entry._replace(findings=(*entry.findings, finding))
        if scope.request.paths or entry.is_unchecked:
            by_path[entry.path] = entry._replace(explains_a_path=bool(scope.request.paths))
    return list(by_path.values())


def _was_anything_judged_at(scope: Scope, path: str, judged: list[Target]) -> bool:
    """Returns whether a judged sequence or study folder holds the PATH or lies below it."""
    if sequence := scope.finder.sound_or_broken_sequence_containing(path):
        return any(target.path == sequence for target in judged)
    for target in judged:
        folders = target.study.packages if target.study else (target.path,)
        if any(within(folder, path) for folder in folders):
            return True
    studies = {target.study for target in judged if target.study}
    if not studies:
        return False
    packages = {package for study in studies if not study.single_dataset for package in study.packages}
    return any(study in studies or study.packages[0] in packages for study in find_studies_at(scope, path))


def _explain_unjudged_path(scope: Scope, path: str, skipped: dict[str, Skipped]) -> Skipped | None:
    """Returns the entry that says why nothing was judged at a PATH, given the entries so far by their paths.

    Returns None if the user gave no PATH and an unchecked entry below the default one already says why.
    """
    studies = [study.path for study in find_studies_at(scope, path)]
    sequence = scope.finder.sound_or_broken_sequence_containing(path)
    existing = skipped.get(sequence or path)
    if existing is None and len(studies) == 1:
        existing = skipped.get(studies[0])
    if existing and (existing.is_unchecked or existing.reason in _DELIBERATE_REASONS):
        return existing
    if scope.configs.excludes(path):
        return _explain_excluded_path(scope, path, skipped)
    lacks_backbone = existing is not None and existing.reason is SkipReason.NO_BACKBONE and bool(scope.request.paths)
    if lacks_backbone or (sequence and not scope.finder.version_of(sequence)):
        return _keep_findings(existing, skip_for_missing_backbone(scope, sequence or path))
    below = [entry for entry in skipped.values() if within(entry.path, path) or entry.path in studies]
    if unchecked := [entry for entry in below if entry.is_unchecked]:
        return unchecked[0]._replace(path=path) if scope.request.paths else None
    if set_aside := [entry for entry in below if entry.reason in _DELIBERATE_REASONS]:
        return Skipped(path, SkipReason.ALL_SET_ASIDE, " ".join(describe_skipped(scope, set_aside)))
    is_unreadable = existing is not None and bool(scope.request.paths)
    may_be_unchanged = not (scope.tree.checks_everything or is_unreadable)
    if may_be_unchanged and (sequence or studies or _is_empty_selection_normal(scope, path)):
        return _skip_unchanged(scope, sequence or path)
    without_datasets = next((entry for entry in below if entry.reason is SkipReason.NO_DATASETS), None)
    return _keep_findings(existing, _skip_empty_path(scope, path, cause=existing or without_datasets))


def _explain_excluded_path(scope: Scope, path: str, skipped: dict[str, Skipped]) -> Skipped:
    """Returns the entry of the nearest folder that holds an excluded PATH and was set aside, or else a new entry."""
    for folder in path_and_parents(path):
        if folder in skipped and skipped[folder].reason in _DELIBERATE_REASONS:
            return skipped[folder]
    message = f"{scope.display_path(path)} was not judged, because .trc.yaml excludes it."
    return Skipped(path, SkipReason.EXCLUDED_PATH, message)


def _keep_findings(old: Skipped | None, new: Skipped) -> Skipped:
    """Returns the `new` entry, with the findings of the `old` one that it replaces put before its own."""
    return new._replace(findings=(*old.findings, *new.findings)) if old else new


def _is_empty_selection_normal(scope: Scope, path: str) -> bool:
    """Returns whether it is normal that the change selects nothing at `path`, rather than a sign of a wrong PATH.

    It is normal if sequences lie below it, if the run has neither PATHs nor --ci, or if the change deleted its files.
    """
    if any(scope.finder.sequences_below(path)) or not (scope.request.paths or scope.request.ci):
        return True
    is_gone = path == scope.tree.source.root or scope.finder.kind(path) is None
    return is_gone and any(within(changed, path) and status == "D" for changed, status in scope.tree.changes.items())


def _skip_unchanged(scope: Scope, path: str) -> Skipped:
    """Returns the entry for a path in which the change touches no sequence. In the final check it is unchecked."""
    message = f"The change touches no sequence in {scope.display_path(path)}."
    if scope.request.final:
        message = f"The final check found nothing to judge. {message}"
        fix = "To judge its sequences all the same, add `--all`."
        return skip_as_unchecked(path, SkipReason.NO_SEQUENCE, message, fix)
    return Skipped(path, SkipReason.UNCHANGED, message)


def _skip_empty_path(scope: Scope, path: str, cause: Skipped | None) -> Skipped:
    """Returns the unchecked entry for a PATH that holds nothing to judge, with the reason of `cause` if it is given."""
    if cause:
        fix = cause.fix or "Name a sequence, an application or a study folder."
        return skip_as_unchecked(path, cause.reason, cause.message, fix)
    is_only_on_disk = scope.request.uses_git and scope.finder.kind(path) is None and os.path.lexists(to_os_path(path))
    if is_only_on_disk and path not in path_and_parents(scope.tree.source.root or ""):
        message, fix = explain_not_in_git(scope, path, verb="judged")
        return skip_as_unchecked(path, SkipReason.NOT_IN_GIT, message, fix)
    return skip_for_finding(path, no_sequence_finding(path, scope.display_path(path)))
