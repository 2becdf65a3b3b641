"""The one list in words. What many entries have in common is said once."""

import os
from collections import Counter
from collections.abc import Iterable, Iterator

from trc_hooks.selection.entries import Skipped, SkipReason, Target
from trc_hooks.selection.scope import Scope
from trc_hooks.settings.request import CONFIG_NAME
from trc_hooks.support.file_names import TS, is_dataset_or_define, is_trial_summary
from trc_hooks.support.paths import in_words, native, parent, relative, upward
from trc_hooks.support.shell import path_argument
from trc_hooks.support.text import counted, listed

_SAID_BY_OTHERS = (SkipReason.ALL_SET_ASIDE, SkipReason.UNCHANGED, SkipReason.NO_SUCH_STUDY)


def notes_on(scope: Scope, entries: Iterable[Skipped]) -> Iterator[str]:
    """On what was set aside. What is unchecked has a finding instead."""
    by_reason: dict[SkipReason, list[Skipped]] = {}
    for entry in entries:
        if not (entry.is_unchecked or entry.reason in _SAID_BY_OTHERS):
            by_reason.setdefault(entry.reason, []).append(entry)
    for reason, group in by_reason.items():
        yield from _on_group(scope, reason, group)


def _on_group(scope: Scope, reason: SkipReason, group: list[Skipped]) -> Iterator[str]:
    if reason is SkipReason.SUBMITTED:
        for application, count in Counter(parent(entry.path) for entry in group).items():
            what = f"{counted(count, 'sequence')} of {scope.shown(application)}"
            yield f"Not judged: {what}, already submitted according to {CONFIG_NAME}."
    elif reason in (SkipReason.EXCLUDED, SkipReason.EXCLUDED_STUDY):
        what = counted(len(group), "sequence" if reason is SkipReason.EXCLUDED else "study folder")
        yield f"Not judged: {what} that {CONFIG_NAME} excludes."
    elif reason is SkipReason.ELSEWHERE:
        yield f"The change also touches {counted(len(group), 'sequence')} outside the checked path."
    elif reason is SkipReason.NOT_LISTED:
        yield (
            f"Not checked: the study data in {listed((scope.shown(entry.path) for entry in group), 20)}, which is in "
            f"no sequence. To check it, name it as a PATH, or list it under `studies` in {CONFIG_NAME}."
        )
    else:
        yield from (f"{entry.message} {entry.fix}".rstrip() for entry in group)


def notes_on_judged(scope: Scope, judged: list[Target]) -> Iterator[str]:
    for place, mounted in scope.tree.mounted.items():
        if mounted.is_archive:
            place, archive = in_words(scope.tree.reported(place), scope.here), relative(mounted.given, scope.here)
            yield f"{place} was read from {archive}. After any change to the sequence, make the archive again."
    lone = {(entry.study.only or "").lower() for entry in judged if entry.study}
    if any(map(is_trial_summary, lone)):
        yield f"A {TS} by itself is judged by 1734 alone. Name its folder to check the other datasets."
    if any(name and not is_trial_summary(name) for name in lone):
        yield "A dataset that lies in no study's package is checked only for whether it can be loaded."
    if "" in lone:
        yield (
            "A study folder is judged as if it were sent whole, in a section that FDA's criteria cover. It has no "
            "STF yet, so its file-tags (1735 and 1789) can be judged only once it is published."
        )
    if scope.request.uses_git:
        yield from _on_what_git_lacks(scope, judged)


def _on_what_git_lacks(scope: Scope, judged: list[Target]) -> Iterator[str]:
    source = scope.tree.source
    folders = {folder for entry in judged for folder in upward(entry.path, source.root)}
    for folder in sorted(folders) if scope.request.config is None else ():
        path = f"{folder}/{CONFIG_NAME}"
        if os.path.isfile(native(path)) and CONFIG_NAME not in source.children(folder):
            yield " ".join(not_in_git(scope, path, "used"))
    for path in scope.paths:
        if scope.finder.kind(path) is None and scope.finder.sequence_containing(path) and os.path.lexists(native(path)):
            yield " ".join(not_in_git(scope, path, "judged"))
    packages = {folder for entry in judged if entry.study for folder in entry.study.packages}
    lacking = source.uncommitted(packages if len(packages) < 50 else [source.root or scope.here])
    for folder in sorted({parent(path) for path in lacking if is_dataset_or_define(path)} & packages):
        why = "has files that git ignores or that were not added, and those were not judged"
        yield f"{scope.shown(folder)} {why}. {how_to_check_on_disk(scope, folder)}"
    if intended := scope.tree.intended:
        what = f"{counted(len(intended), 'file')} marked with git add -N, such as {scope.shown(intended[0])}"
        yield f"Not judged: {what}. No commit holds such a file until you add it with `git add`."


def how_to_check_on_disk(scope: Scope, folder: str) -> str:
    command = f"trc-hooks check {path_argument(relative(folder, scope.here), 'FOLDER')}"
    return f"To check the files on disk, run `{command}`."


def not_in_git(scope: Scope, path: str, verb: str) -> tuple[str, str]:
    """The message and the fix."""
    command = f"git add {path_argument(relative(path, scope.here), 'PATH')}"
    return f"{scope.shown(path)} was not {verb}, because it is not in git.", f"To add it, run `{command}`."
