"""Makes the one list for a tree."""

from collections.abc import Iterable, Iterator

from trc_hooks.selection.changes import affected_sequences, changed_outside, settings_folders, touched_sequences
from trc_hooks.selection.entries import Chosen, Entry, NotJudged, unreadable, without_settings
from trc_hooks.selection.listed_studies import listed_entries
from trc_hooks.selection.near_sequences import candidates, near_sequence
from trc_hooks.selection.scope import Scope
from trc_hooks.selection.sequences import sequence_entry
from trc_hooks.selection.study_folders import no_longer_studies, study_entries
from trc_hooks.support.paths import parent, upward


def choose(scope: Scope) -> list[Entry]:
    """The sequences of each application stand together, oldest first."""
    touched = touched_sequences(scope)
    if scope.tree.everything:
        selected, elsewhere = _asked_for(scope), set[str]()
        nearby = [each for path in scope.paths for each in candidates(scope.finder, path)]
        nearby += (parent(holder) for path in scope.paths if (holder := scope.finder.holder(path)))
    else:
        outside = changed_outside(scope, touched)
        affected = affected_sequences(scope, touched, outside)
        selected = set(filter(scope.covers, affected))
        elsewhere, nearby = affected - selected, [*filter(scope.contains, outside), *selected, *map(parent, selected)]
    selected.update(each for each in touched if _was_submitted(scope, each))
    in_order = sorted(selected, key=lambda folder: (parent(folder), scope.finder.order(folder)))
    unread = [*_unopened(scope), *_near_sequences(scope, nearby)]
    return _once(
        [
            *unread,
            *_bad_settings(scope),
            *(sequence_entry(scope, sequence, touched.get(sequence, {})) for sequence in in_order),
            *(NotJudged(each, "elsewhere", _outside_the_path(scope, each)) for each in sorted(elsewhere)),
            *_study_folders(scope, {each.path for each in unread if each.reason == "no-backbone" and each.findings}),
        ]
    )


def _asked_for(scope: Scope) -> set[str]:
    holders = filter(None, map(scope.finder.holder, scope.paths))
    below = (sequence for path in scope.paths for sequence in scope.finder.below(path))
    return {*below, *(sequence for holder in holders for sequence in scope.with_later(holder))}


def _was_submitted(scope: Scope, sequence: str) -> bool:
    """A change to such a sequence is an error, also where it takes the whole sequence away."""
    is_asked_about = scope.names(sequence) or scope.covers(sequence)
    return is_asked_about and scope.configs.governing(sequence).is_submitted(sequence)


def _outside_the_path(scope: Scope, sequence: str) -> str:
    return f"The change also touches {scope.shown(sequence)}, which is outside the checked path."


def _unopened(scope: Scope) -> Iterator[NotJudged]:
    return (unreadable(path, problem) for path, problem in scope.tree.unopened.items())


def _near_sequences(scope: Scope, paths: Iterable[str]) -> Iterator[NotJudged]:
    found = (near_sequence(scope, path) for path in sorted(set(paths)))
    return (entry for entry in found if entry and not scope.configs.excludes(entry.path))


def _bad_settings(scope: Scope) -> Iterator[NotJudged]:
    for folder in (*scope.paths, *(() if scope.tree.everything else settings_folders(scope))):
        if (config := scope.configs.governing(folder)).fault:
            yield without_settings(config.path or folder, config)


def _study_folders(scope: Scope, cannot_be_sent: set[str]) -> list[Entry]:
    """Where two paths lead to one study, the one that asks for more of it decides."""
    entries = (entry for path in scope.paths for entry in study_entries(scope, path))
    found = [entry for entry in entries if cannot_be_sent.isdisjoint(upward(entry.path))]
    found += [*listed_entries(scope, found), *no_longer_studies(scope)]
    whole = [each for each in found if isinstance(each, Chosen) and each.study and not each.study.only]
    paths = {each.path for each in whole}
    packages = {folder for each in whole if each.study for folder in each.study.packages}
    lone = [each for each in found if isinstance(each, Chosen) and each.study and each.study.only]
    left = [each for each in found if isinstance(each, NotJudged) and each.path not in paths]
    return sorted([*whole, *(each for each in lone if each.path not in packages), *left], key=lambda entry: entry.path)


def _once(entries: Iterable[Entry]) -> list[Entry]:
    """The first entry for a path stands, but the findings of a later one are kept."""
    first: dict[object, Entry] = {}
    for entry in entries:
        key = entry.path, entry.study if isinstance(entry, Chosen) else None
        known = first.setdefault(key, entry)
        first[key] = known._replace(findings=tuple(dict.fromkeys(known.findings + entry.findings)))
    return list(first.values())
