"""Decides which sequences and study folders to check, why the others are skipped, and what each PATH is told."""

import os
from collections.abc import Iterable, Iterator

from trc_hooks.rules.shared.findings import no_sequence, unfinished
from trc_hooks.selection.changes import affected_sequences, changed_outside, settings_folders, touched_sequences
from trc_hooks.selection.entries import (
    Entry,
    Skipped,
    SkipReason,
    Target,
    stopped_by,
    unchecked,
    unreadable,
    without_settings,
)
from trc_hooks.selection.notes import not_in_git, notes_on
from trc_hooks.selection.scope import Scope
from trc_hooks.selection.sequences import candidates, near_sequence, sequence_entry, without_backbone
from trc_hooks.selection.study_folders import listed_entries, no_longer_studies, studies_at, study_entries
from trc_hooks.support.paths import native, parent, upward, within


def select_targets(scope: Scope) -> list[Entry]:
    """The sequences of each application stand together, oldest first."""
    touched = touched_sequences(scope)
    if scope.tree.everything:
        selected, elsewhere = _asked_for(scope), set[str]()
        nearby = [each for path in scope.paths for each in candidates(scope.finder, path)]
        nearby += (parent(holder) for path in scope.paths if (holder := scope.finder.sequence_containing(path)))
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
            *(Skipped(each, SkipReason.ELSEWHERE, _outside_the_path(scope, each)) for each in sorted(elsewhere)),
            *_study_folders(
                scope, {each.path for each in unread if each.reason is SkipReason.NO_BACKBONE and each.findings}
            ),
        ]
    )


def _asked_for(scope: Scope) -> set[str]:
    holders = filter(None, map(scope.finder.sequence_containing, scope.paths))
    below = (sequence for path in scope.paths for sequence in scope.finder.below(path))
    return {*below, *(sequence for holder in holders for sequence in scope.with_later(holder))}


def _was_submitted(scope: Scope, sequence: str) -> bool:
    """A change to such a sequence is an error, also where it takes the whole sequence away."""
    is_asked_about = scope.names(sequence) or scope.covers(sequence)
    return is_asked_about and scope.configs.governing(sequence).is_submitted(sequence)


def _outside_the_path(scope: Scope, sequence: str) -> str:
    return f"The change also touches {scope.shown(sequence)}, which is outside the checked path."


def _unopened(scope: Scope) -> Iterator[Skipped]:
    return (unreadable(path, problem) for path, problem in scope.tree.unopened.items())


def _near_sequences(scope: Scope, paths: Iterable[str]) -> Iterator[Skipped]:
    found = (near_sequence(scope, path) for path in sorted(set(paths)))
    return (entry for entry in found if entry and not scope.configs.excludes(entry.path))


def _bad_settings(scope: Scope) -> Iterator[Skipped]:
    for folder in (*scope.paths, *(() if scope.tree.everything else settings_folders(scope))):
        if (config := scope.configs.governing(folder)).fault:
            yield without_settings(config.path or folder, config)


def _study_folders(scope: Scope, cannot_be_sent: set[str]) -> list[Entry]:
    """Where two paths lead to one study, the one that asks for more of it decides."""
    entries = (entry for path in scope.paths for entry in study_entries(scope, path))
    found = [entry for entry in entries if cannot_be_sent.isdisjoint(upward(entry.path))]
    found += [*listed_entries(scope, found), *no_longer_studies(scope)]
    whole = [each for each in found if isinstance(each, Target) and each.study and not each.study.only]
    paths = {each.path for each in whole}
    packages = {folder for each in whole if each.study for folder in each.study.packages}
    lone = [each for each in found if isinstance(each, Target) and each.study and each.study.only]
    left = [each for each in found if isinstance(each, Skipped) and each.path not in paths]
    return sorted([*whole, *(each for each in lone if each.path not in packages), *left], key=lambda entry: entry.path)


def _once(entries: Iterable[Entry]) -> list[Entry]:
    """The first entry for a path stands, but the findings of a later one are kept."""
    first: dict[object, Entry] = {}
    for entry in entries:
        key = entry.path, entry.study if isinstance(entry, Target) else None
        known = first.setdefault(key, entry)
        first[key] = known._replace(findings=tuple(dict.fromkeys(known.findings + entry.findings)))
    return list(first.values())


# Reasons for which a PATH is set aside. For any other, the rules could not read what was named.
_BY_CHOICE = (
    SkipReason.SUBMITTED,
    SkipReason.EXCLUDED,
    SkipReason.EXCLUDED_STUDY,
    SkipReason.OTHER_REGION,
    SkipReason.NO_RULE,
    SkipReason.NOT_LISTED,
)
_HOW_TO_SEND = (
    "Name the sequence that you are about to send. It must be above submitted-through, and not excluded. "
    "To judge a sequence that FDA already has, add `--include-submitted`."
)


def answered(scope: Scope, judged: list[Target], not_judged: Iterable[Skipped]) -> list[Skipped]:
    """What was not judged, and with it each PATH for which nothing was."""
    entries = {entry.path: entry for entry in not_judged}
    for path in scope.paths:
        if _is_judged(scope, path, judged):
            continue
        answer = _answer(scope, path, entries)
        if answer and scope.request.final and not answer.is_unchecked:
            message = f"The final check found nothing to judge. {answer.message}"
            answer = answer._replace(
                findings=(*answer.findings, unfinished(answer.path, "no-sequence", message, _HOW_TO_SEND))
            )
        if answer and (scope.request.paths or answer.is_unchecked):
            entries[answer.path] = answer._replace(is_named=bool(scope.request.paths))
    return list(entries.values())


def _is_judged(scope: Scope, path: str, judged: list[Target]) -> bool:
    if holder := scope.finder.enclosing(path):
        return any(entry.path == holder for entry in judged)
    if any(within(each, path) for entry in judged for each in (entry.study.packages if entry.study else [entry.path])):
        return True
    studies = {entry.study for entry in judged if entry.study}
    packages = {package for study in studies if not study.only for package in study.packages}
    return bool(studies) and any(each in studies or each.packages[0] in packages for each in studies_at(scope, path))


def _answer(scope: Scope, path: str, entries: dict[str, Skipped]) -> Skipped | None:
    finder, shown = scope.finder, scope.shown(path)
    studies = [study.path for study in studies_at(scope, path)]
    holder = finder.enclosing(path)
    own = entries.get(holder or path) or (entries.get(studies[0]) if len(studies) == 1 else None)
    below = [entry for entry in entries.values() if within(entry.path, path) or entry.path in studies]
    if own and (own.is_unchecked or own.reason in _BY_CHOICE):
        return own
    if scope.configs.excludes(path):
        above = (entries[each] for each in upward(path) if each in entries and entries[each].reason in _BY_CHOICE)
        return next(above, None) or Skipped(
            path, SkipReason.EXCLUDED_PATH, f"{shown} was not judged, because .trc.yaml excludes it."
        )
    if holder and not finder.version(holder):
        return _keeping(own, without_backbone(scope, holder))
    if stopped := [entry for entry in below if entry.is_unchecked]:
        return stopped[0]._replace(path=path) if scope.request.paths else None
    if chosen := [entry for entry in below if entry.reason in _BY_CHOICE]:
        return Skipped(path, SkipReason.ALL_SET_ASIDE, " ".join(notes_on(scope, chosen)))
    is_unreadable = own is not None and bool(scope.request.paths)
    if not (scope.tree.everything or is_unreadable) and (holder or studies or _may_be_idle(scope, path)):
        return _unchanged(scope, holder or path)
    lacking = [entry for entry in below if entry.reason is SkipReason.NO_DATASETS]
    return _keeping(own, _nothing_there(scope, path, own or next(iter(lacking), None)))


def _keeping(old: Skipped | None, new: Skipped) -> Skipped:
    return new._replace(findings=(*old.findings, *new.findings)) if old else new


def _may_be_idle(scope: Scope, path: str) -> bool:
    """Whether a change that selects nothing there is simply none of our business."""
    if any(scope.finder.below(path)) or not (scope.request.paths or scope.request.ci):
        return True
    is_gone = path == scope.tree.source.root or scope.finder.kind(path) is None
    return is_gone and any(within(each, path) and status == "D" for each, status in scope.tree.changes.items())


def _unchanged(scope: Scope, path: str) -> Skipped:
    message = f"The change touches no sequence in {scope.shown(path)}."
    if scope.request.final:
        fix = "To judge its sequences all the same, add `--all`."
        return unchecked(path, SkipReason.NO_SEQUENCE, f"The final check found nothing to judge. {message}", fix)
    return Skipped(path, SkipReason.UNCHANGED, message)


def _nothing_there(scope: Scope, path: str, own: Skipped | None) -> Skipped:
    if own:
        return unchecked(path, own.reason, own.message, own.fix or "Name a sequence, an application or a study folder.")
    on_disk_only = scope.request.uses_git and scope.finder.kind(path) is None and os.path.lexists(native(path))
    if on_disk_only and path not in upward(scope.tree.source.root or ""):
        return unchecked(path, SkipReason.NOT_IN_GIT, *not_in_git(scope, path, "judged"))
    return stopped_by(path, no_sequence(path, scope.shown(path)))
