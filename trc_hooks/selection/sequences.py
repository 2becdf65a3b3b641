"""Decides whether a sequence is judged, and what to say about archives, links and folders that may hold one."""

import os
import posixpath
import re
from collections.abc import Iterator, Mapping

from trc_hooks.ectd.discovery.finder import SequenceFinder
from trc_hooks.ectd.vocabulary.versions import V3
from trc_hooks.rules.history import report_changes_to_submitted_sequence
from trc_hooks.rules.shared.rule import RuleFinding
from trc_hooks.selection.entries import (
    Entry,
    Skipped,
    SkipReason,
    Target,
    skip_as_unchecked,
    skip_for_bad_settings,
    skip_other_region,
    skip_unreadable,
)
from trc_hooks.selection.scope import Scope
from trc_hooks.settings.request import APPLICATION_TYPES, CONFIG_NAME
from trc_hooks.sources.disk import ARCHIVE_SUFFIXES, READABLE_ARCHIVE_SUFFIXES, strip_archive_suffix
from trc_hooks.support.errors import Unavailable, Unreadable
from trc_hooks.support.paths import basename, number_in_name, parent, to_os_path
from trc_hooks.support.text import decode

_LIKE_A_SUBMISSION = re.compile(rf"(?:{'|'.join(APPLICATION_TYPES)})[-_ ]?\d|\d{{4}}\.|seq|ectd", re.IGNORECASE)
_NO_BACKBONE_FIX = "Publish it, or restore its backbone."
_GITMODULES_LIMIT = 1 << 20


def select_or_skip_sequence(scope: Scope, sequence: str, changes: Mapping[str, str]) -> Entry:
    """Returns a Target if the rules are to judge the sequence, or else a Skipped that says why not.

    `changes` holds git's status letter for each changed file of the sequence, which the change may have deleted.
    """
    finder = scope.finder
    config = scope.configs.config_for(sequence)
    if scope.configs.excludes(sequence):
        return _set_aside(scope, sequence, SkipReason.EXCLUDED, f"is a sequence that {CONFIG_NAME} excludes.")
    if sequence in scope.tree.history_archives:
        why = "was read only as history. To check it, name it as a PATH."
        return _set_aside(scope, sequence, SkipReason.ARCHIVE, why)
    is_working_copy = finder.list_for(sequence).is_working_copy(sequence)
    if is_working_copy and not (scope.has_path_inside(sequence) or scope.is_submitted(sequence)):
        why = "was not judged, because its name is no sequence number. To check it, name it as a PATH."
        return _set_aside(scope, sequence, SkipReason.COPY, why)
    if config.fault:
        return skip_for_bad_settings(sequence, config)
    if scope.is_submitted(sequence):
        return _select_or_skip_submitted(scope, sequence, changes)
    if finder.version_of(sequence) is V3 and (region := finder.other_region(sequence)):
        return skip_other_region(sequence, scope.display_path(sequence), region)
    return Target(sequence)


def _select_or_skip_submitted(scope: Scope, sequence: str, changes: Mapping[str, str]) -> Entry:
    """Returns the entry for a sequence that FDA has, with an error for each file that changed after it was sent."""
    shown = scope.display_path(sequence)
    findings: tuple[RuleFinding, ...] = ()
    note = ""
    if changes and not _is_newly_added(scope, sequence, changes):
        if scope.is_submitted(sequence, scope.configs_before_change):
            findings = tuple(report_changes_to_submitted_sequence(sequence, changes))
        else:
            note = f"This change edits {shown} and also marks it as sent, so the edits are taken to be what FDA got."
    elif changes:
        number = int(scope.finder.list_for(sequence).label(sequence))
        if number == scope.configs.config_for(sequence).submitted_through(sequence):  # the newest stands for them all
            note = f"This change adds {shown}, which is already marked as sent, so it was not judged."
    is_named = scope.has_path_inside(sequence) or scope.is_under_a_path(sequence)
    if scope.request.include_submitted and is_named and scope.finder.version_of(sequence):
        return Target(sequence, findings=findings)
    message = f"{shown} was already submitted according to {CONFIG_NAME}."
    return Skipped(sequence, SkipReason.SUBMITTED, message, findings, note=note)


def find_changed_history_archives(scope: Scope) -> Iterator[Skipped]:
    """Yields an entry with an error for each archive of a sent sequence that the change edits or takes away.

    Unpacking it, or packing it in another format, is no such change.
    """
    for path, status in scope.tree.changes.items():
        number = strip_archive_suffix(basename(path))
        if status == "A" or not path.lower().endswith(ARCHIVE_SUFFIXES) or number_in_name(number) is None:
            continue
        sequences, folder = scope.finder.list_for(path), f"{parent(path)}/{number}"
        is_still_here = status == "D" and sequences.describe_missing(number).problem is not None
        if sequences.find(int(number)) or is_still_here or not scope.is_under_a_path(path):
            continue
        if scope.is_submitted(folder) and scope.is_submitted(folder, scope.configs_before_change):
            findings = tuple(report_changes_to_submitted_sequence(folder, {path: status}))
            yield Skipped(path, SkipReason.SUBMITTED, findings[0].message, findings)


def _is_newly_added(scope: Scope, sequence: str, changes: Mapping[str, str]) -> bool:
    """Returns whether the changes add every file of the sequence, and do nothing else to it."""
    if set(changes.values()) != {"A"}:
        return False
    listing = scope.tree.source.listing(sequence)
    return len(changes) >= len(listing.files) + len(listing.links) + len(listing.unreadable)


def find_possible_sequences(finder: SequenceFinder, top: str) -> Iterator[str]:
    """Yields each folder, link and archive at or below `top`, since any of them may hold a sequence."""
    for folder in finder.walk_folders(top):
        yield folder
        for name, kind in finder.children(folder).items():
            if kind == "link" or (kind == "file" and name.lower().endswith(ARCHIVE_SUFFIXES)):
                yield f"{folder}/{name}"


def explain_possible_sequence(scope: Scope, path: str) -> Skipped | None:
    """Returns why a folder, link, archive or submodule that may hold a sequence is not judged.

    Returns None if the path is in a sequence, or if nothing suggests that it holds one.
    """
    finder = scope.finder
    kind = finder.kind(path)
    try:
        is_empty = kind in ("folder", "submodule") and not finder.source.children(path)
    except Unavailable as problem:
        if problem.reason != "submodule" or _is_beside_sequences(finder, path):
            return skip_unreadable(path, problem)
        why = "is a git submodule and was not looked into. Run the check inside it."
        return _set_aside(scope, path, SkipReason.SUBMODULE, why)
    if kind == "link":
        return None if finder.sequence_containing(parent(path)) else _explain_link(scope, path)
    if finder.sequence_containing(path):
        return None
    if kind == "file":
        return _explain_archive(scope, path)
    if is_empty and path in _read_submodule_paths(finder):
        why = "is a git submodule that is not checked out. To get its files, run `git submodule update --init`."
        return _set_aside(scope, path, SkipReason.SUBMODULE, why)
    return _explain_folder(scope, path) if kind == "folder" else None


def _explain_link(scope: Scope, path: str) -> Skipped | None:
    """Returns the entry for a link that is not followed, or None if it leads to a file or to something checked."""
    if number_in_name(path) is not None and _is_beside_sequences(scope.finder, path):
        cause = "is a symbolic link or junction in the place of a sequence, and is not followed"
        fix = "Put the sequence's folder itself here, or exclude the link in .trc.yaml."
        return skip_unreadable(path, Unavailable("link", cause, fix))
    try:
        target = posixpath.normpath(posixpath.join(parent(path), scope.finder.source.link_target(path)))
    except Unavailable as problem:
        return skip_unreadable(path, problem)
    is_checked_anyway = scope.finder.kind(target) in ("folder", "file") and scope.is_under_a_path(target)
    if is_checked_anyway or os.path.isfile(to_os_path(target)):
        return None
    why = "is a symbolic link or junction and was not followed. To check what it leads to, name that as a PATH."
    return _set_aside(scope, path, SkipReason.LINK, why)


def _explain_archive(scope: Scope, path: str) -> Skipped | None:
    """Returns the entry for an unopened archive whose name or neighbours suggest a sequence, or else None."""
    name = basename(path).lower()
    if not name.endswith(ARCHIVE_SUFFIXES):
        return None
    if path in scope.tree.opened_archives or path in scope.tree.history_archives.values():
        return None
    if not (_LIKE_A_SUBMISSION.match(name) or _is_beside_sequences(scope.finder, path)):
        return None
    advice = "name it as a PATH" if name.endswith(READABLE_ARCHIVE_SUFFIXES) else "unpack it and check again"
    why = f"is an archive and was not opened. If it holds a sequence, {advice}."
    return _set_aside(scope, path, SkipReason.ARCHIVE, why)


def _explain_folder(scope: Scope, path: str) -> Skipped | None:
    """Returns the entry for a folder that holds a sequence too deep, or is one without a backbone, or else None."""
    finder = scope.finder
    is_numbered = number_in_name(path) is not None
    nested = finder.sequence_folders_in(path)
    is_beside_sequences = _is_beside_sequences(finder, path)
    is_application = bool(nested) and finder.list_of(path).is_named_by(basename(path))
    if (
        nested
        and not is_application
        and (is_beside_sequences or (is_numbered and basename(nested[0]) == basename(path)))
    ):
        why = (
            f"holds the sequence {basename(nested[0])} one level too deep, where it is no part of the application's "
            "lifecycle. Move that sequence up beside the others."
        )
        return _set_aside(scope, path, SkipReason.TOO_DEEP, why)
    has_modules = finder.has_modules(path)
    is_in_lifecycle = is_numbered or not is_beside_sequences
    was_published = finder.has_backbone_remains(path) and is_in_lifecycle
    is_to_be_sent = has_modules and ((is_numbered and is_beside_sequences) or not _may_be_working_data(scope, path))
    if was_published or (scope.request.final and is_to_be_sent):
        return skip_for_missing_backbone(scope, path)
    is_unpublished = has_modules and (
        is_beside_sequences or (is_numbered and not scope.study_finder.find_studies_at(path))
    )
    if finder.is_broken_sequence(path) or is_unpublished:
        return _set_aside(
            scope, path, SkipReason.NO_BACKBONE, f"{_describe_missing_backbone(scope, path)} {_NO_BACKBONE_FIX}"
        )
    return None


def _describe_missing_backbone(scope: Scope, folder: str) -> str:
    """Returns the rest of a sentence that begins with a folder which has no backbone, or only a placeholder for one."""
    if V3.backbone_name in map(str.lower, scope.finder.children(folder)):
        return f"has an {V3.backbone_name} that is not an eCTD backbone, so it was not judged."
    return "has no index.xml or submissionunit.xml, so it was not judged."


def skip_for_missing_backbone(scope: Scope, folder: str) -> Skipped:
    """Returns the unchecked entry for a folder that should be a sequence, but has no backbone."""
    message = f"{scope.display_path(folder)} {_describe_missing_backbone(scope, folder)}"
    return skip_as_unchecked(folder, SkipReason.NO_BACKBONE, message, _NO_BACKBONE_FIX)


def _set_aside(scope: Scope, path: str, reason: SkipReason, why: str) -> Skipped:
    """Returns a Skipped without findings, whose message is the path followed by `why`."""
    return Skipped(path, reason, f"{scope.display_path(path)} {why}")


def _is_beside_sequences(finder: SequenceFinder, path: str) -> bool:
    """Returns whether the folder that holds `path` also holds sequences."""
    return bool(finder.sequence_folders_in(parent(path)))


def _may_be_working_data(scope: Scope, folder: str) -> bool:
    """Returns whether a folder with m1 to m5 may be someone's working data: it is no PATH, and real sequences exist."""
    return folder not in scope.paths and scope.has_any_sequence()


def _read_submodule_paths(finder: SequenceFinder) -> set[str]:
    """Returns the absolute paths that the repository's .gitmodules lists, or none if it cannot be read."""
    root = finder.source.root
    if root is None or finder.children(root).get(".gitmodules") != "file":
        return set()
    try:
        text = decode(finder.source.read(f"{root}/.gitmodules", _GITMODULES_LIMIT))
    except Unreadable:
        return set()
    return {f"{root}/{path}" for path in re.findall(r'(?m)^\s*path\s*=\s*"?(.+?)"?\s*$', text)}
