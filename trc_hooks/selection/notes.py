"""Writes the notes that tell the user what was skipped, and what the check of a target leaves out."""

import os
import re
from collections import Counter
from collections.abc import Iterable, Iterator

from trc_hooks.selection.entries import Skipped, SkipReason, Target
from trc_hooks.selection.scope import Scope
from trc_hooks.settings.request import CONFIG_NAME
from trc_hooks.sources.git import Git
from trc_hooks.support.file_names import TS, is_dataset_or_define, is_trial_summary
from trc_hooks.support.paths import describe_path, parent, path_and_parents, relative, to_os_path
from trc_hooks.support.shell import quote_path
from trc_hooks.support.text import format_count, format_list

# Other notes, a finding or the report's closing line already explain these.
_NEEDS_NO_NOTE = (SkipReason.ALL_SET_ASIDE, SkipReason.UNCHANGED, SkipReason.NO_SUCH_STUDY)
_LIKE_THE_SETTINGS = re.compile(r"\.?trc\.ya?ml(\.txt)?", re.IGNORECASE)


def describe_skipped(scope: Scope, entries: Iterable[Skipped]) -> Iterator[str]:
    """Yields the notes on the entries that were set aside. An unchecked entry gets none, since it has a finding."""
    by_reason: dict[SkipReason, list[Skipped]] = {}
    for entry in entries:
        if entry.note:
            yield entry.note
        if not (entry.is_unchecked or entry.reason in _NEEDS_NO_NOTE):
            by_reason.setdefault(entry.reason, []).append(entry)
    for reason, group in by_reason.items():
        yield from _describe_group(scope, reason, group)


def _describe_group(scope: Scope, reason: SkipReason, group: list[Skipped]) -> Iterator[str]:
    """Yields the notes on entries that were skipped for one reason: a summary for a common reason, else one each."""
    if reason is SkipReason.SUBMITTED:
        for application, count in Counter(parent(entry.path) for entry in group).items():
            what = f"{format_count(count, 'sequence')} of {scope.display_path(application)}"
            yield f"Not judged: {what}, already submitted according to {CONFIG_NAME}."
    elif reason in (SkipReason.EXCLUDED, SkipReason.EXCLUDED_STUDY):
        what = format_count(len(group), "sequence" if reason is SkipReason.EXCLUDED else "study folder")
        yield f"Not judged: {what} that {CONFIG_NAME} excludes."
    elif reason is SkipReason.ELSEWHERE:
        yield f"The change also touches {format_count(len(group), 'sequence')} outside the checked path."
    elif reason is SkipReason.NOT_LISTED:
        folders = format_list((scope.display_path(entry.path) for entry in group), 20)
        yield (
            f"Not checked: the study data in {folders}, which is in "
            f"no sequence. To check it, name it as a PATH, or list it under `studies` in {CONFIG_NAME}."
        )
    else:
        yield from (f"{entry.message} {entry.fix}".rstrip() for entry in group)


def describe_limits_of_check(scope: Scope, targets: list[Target]) -> Iterator[str]:
    """Yields notes on what the verdict cannot cover for an archive, a single dataset, a study folder or a git run."""
    for mount_point, mounted in scope.tree.mounted_sequences.items():
        if mounted.is_archive:
            sequence = describe_path(scope.tree.path_in_report(mount_point), scope.current_folder)
            archive = relative(mounted.original_path, scope.current_folder)
            yield f"{sequence} was read from {archive}. After any change to the sequence, make the archive again."
    studies = [target.study for target in targets if target.study]
    single_datasets = {study.single_dataset.lower() for study in studies if study.single_dataset}
    if any(map(is_trial_summary, single_datasets)):
        yield (
            f"A {TS} by itself is judged only by 1734 and for its content. Name its folder to check the other datasets."
        )
    if not all(map(is_trial_summary, single_datasets)):
        yield "A dataset that lies in no study's package is checked only for whether it can be loaded."
    if any(not study.single_dataset for study in studies):
        yield (
            "A study folder is judged as if it were sent whole, in a section that FDA's criteria cover. It has no "
            "STF yet, so its file-tags (1735 and 1789) can be judged only once it is published."
        )
    if scope.request.uses_git:
        yield from _describe_files_not_in_git(scope, targets)
    yield from _describe_misnamed_settings(scope, targets)


def _describe_misnamed_settings(scope: Scope, targets: list[Target]) -> Iterator[str]:
    """Yields a note on each file that is meant as the settings but has another name, as when Notepad adds ".txt"."""
    root = scope.tree.source.root
    for folder in sorted({folder for target in targets for folder in path_and_parents(target.path, root)}):
        for name in sorted(scope.finder.children(folder)):
            if name != CONFIG_NAME and _LIKE_THE_SETTINGS.fullmatch(name):
                path = scope.display_path(f"{folder}/{name}")
                yield f"{path} was not used, because settings are read only from {CONFIG_NAME}. Rename it to that."


def _describe_files_not_in_git(scope: Scope, targets: list[Target]) -> Iterator[str]:
    """Yields notes on the settings files, PATHs and datasets that are on disk, but were not read as git lacks them."""
    source = scope.tree.source
    if scope.request.config is None:
        for folder in sorted({folder for target in targets for folder in path_and_parents(target.path, source.root)}):
            path = f"{folder}/{CONFIG_NAME}"
            if os.path.isfile(to_os_path(path)) and CONFIG_NAME not in source.children(folder):
                yield " ".join(explain_not_in_git(scope, path, verb="used"))
    for path in scope.paths:
        if (
            scope.finder.kind(path) is None
            and scope.finder.sequence_containing(path)
            and os.path.lexists(to_os_path(path))
        ):
            yield " ".join(explain_not_in_git(scope, path, verb="judged"))
    packages = {folder for target in targets if target.study for folder in target.study.packages}
    uncommitted = source.list_uncommitted_files(packages)
    for folder in sorted({parent(path) for path in uncommitted if is_dataset_or_define(path)} & packages):
        why = "has files that git ignores or that were not added, and those were not judged"
        yield f"{scope.display_path(folder)} {why}. {advise_check_on_disk(scope, folder)}"
    if marked := scope.tree.intent_to_add:
        what = f"{format_count(len(marked), 'file')} marked with git add -N, such as {scope.display_path(marked[0])}"
        yield f"Not judged: {what}. No commit holds such a file until you add it with `git add`."


def advise_check_on_disk(scope: Scope, folder: str) -> str:
    """Returns a sentence with the command that checks the folder's files on disk instead of those in git."""
    command = f"trc-hooks check {quote_path(relative(folder, scope.current_folder), 'FOLDER')}"
    return f"To check the files on disk, run `{command}`."


def explain_not_in_git(scope: Scope, path: str, verb: str) -> tuple[str, str]:
    """Returns the message and the fix for a path that was not "used" or "judged" (the `verb`) since git lacks it."""
    root = scope.tree.source.root or ""
    force = "--force " if Git(root).is_ignored(relative(path, root)) else ""
    command = f"git add {force}{quote_path(relative(path, scope.current_folder), 'PATH')}"
    return f"{scope.display_path(path)} was not {verb}, because it is not in git.", f"To add it, run `{command}`."
