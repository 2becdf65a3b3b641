"""Gives every PATH its own answer, so that the PASS of something else never stands in for it."""

import os
from collections.abc import Iterable

from trc_hooks.rules.unavailable import no_sequence, unfinished
from trc_hooks.selection.entries import Chosen, NotJudged, stopped_by, unchecked
from trc_hooks.selection.near_sequences import without_backbone
from trc_hooks.selection.notes import not_in_git, notes_on
from trc_hooks.selection.scope import Scope
from trc_hooks.selection.study_folders import studies_at
from trc_hooks.support.paths import native, upward, within

# Reasons for which a PATH is set aside. For any other, the rules could not read what was named.
_BY_CHOICE = ("submitted", "excluded", "excluded-study", "other-region", "no-rule", "not-listed")
_HOW_TO_SEND = (
    "Name the sequence that you are about to send. It must be above submitted-through, and not excluded. "
    "To judge a sequence that FDA already has, add `--include-submitted`."
)


def answered(scope: Scope, judged: list[Chosen], not_judged: Iterable[NotJudged]) -> list[NotJudged]:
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


def _is_judged(scope: Scope, path: str, judged: list[Chosen]) -> bool:
    if holder := scope.finder.enclosing(path):
        return any(entry.path == holder for entry in judged)
    if any(within(each, path) for entry in judged for each in (entry.study.packages if entry.study else [entry.path])):
        return True
    studies = {entry.study for entry in judged if entry.study}
    packages = {package for study in studies if not study.only for package in study.packages}
    return bool(studies) and any(each in studies or each.packages[0] in packages for each in studies_at(scope, path))


def _answer(scope: Scope, path: str, entries: dict[str, NotJudged]) -> NotJudged | None:
    finder, shown = scope.finder, scope.shown(path)
    studies = [study.path for study in studies_at(scope, path)]
    holder = finder.enclosing(path)
    own = entries.get(holder or path) or (entries.get(studies[0]) if len(studies) == 1 else None)
    below = [entry for entry in entries.values() if within(entry.path, path) or entry.path in studies]
    if own and (own.is_unchecked or own.reason in _BY_CHOICE):
        return own
    if scope.configs.excludes(path):
        above = (entries[each] for each in upward(path) if each in entries and entries[each].reason in _BY_CHOICE)
        return next(above, None) or NotJudged(
            path, "excluded-path", f"{shown} was not judged, because .trc.yaml excludes it."
        )
    if holder and not finder.version(holder):
        return _keeping(own, without_backbone(scope, holder))
    if stopped := [entry for entry in below if entry.is_unchecked]:
        return stopped[0]._replace(path=path) if scope.request.paths else None
    if chosen := [entry for entry in below if entry.reason in _BY_CHOICE]:
        return NotJudged(path, "all-set-aside", " ".join(notes_on(scope, chosen)))
    is_unreadable = own is not None and bool(scope.request.paths)
    if not (scope.tree.everything or is_unreadable) and (holder or studies or _may_be_idle(scope, path)):
        return _unchanged(scope, holder or path)
    lacking = [entry for entry in below if entry.reason == "no-datasets"]
    return _keeping(own, _nothing_there(scope, path, own or next(iter(lacking), None)))


def _keeping(old: NotJudged | None, new: NotJudged) -> NotJudged:
    return new._replace(findings=(*old.findings, *new.findings)) if old else new


def _may_be_idle(scope: Scope, path: str) -> bool:
    """Whether a change that selects nothing there is simply none of our business."""
    if any(scope.finder.below(path)) or not (scope.request.paths or scope.request.ci):
        return True
    is_gone = path == scope.tree.source.root or scope.finder.kind(path) is None
    return is_gone and any(within(each, path) and status == "D" for each, status in scope.tree.changes.items())


def _unchanged(scope: Scope, path: str) -> NotJudged:
    message = f"The change touches no sequence in {scope.shown(path)}."
    if scope.request.final:
        fix = "To judge its sequences all the same, add `--all`."
        return unchecked(path, "no-sequence", f"The final check found nothing to judge. {message}", fix)
    return NotJudged(path, "unchanged", message)


def _nothing_there(scope: Scope, path: str, own: NotJudged | None) -> NotJudged:
    if own:
        return unchecked(path, own.reason, own.message, own.fix or "Name a sequence, an application or a study folder.")
    on_disk_only = scope.request.uses_git and scope.finder.kind(path) is None and os.path.lexists(native(path))
    if on_disk_only and path not in upward(scope.tree.source.root or ""):
        return unchecked(path, "not-in-git", *not_in_git(scope, path, "judged"))
    return stopped_by(path, no_sequence(path, scope.shown(path)))
