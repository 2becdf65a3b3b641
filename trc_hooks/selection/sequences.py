"""Decides whether a sequence is judged, and what to say of archives, links and folders that may hold one."""

import os
import posixpath
import re
from collections.abc import Iterator, Mapping

from trc_hooks.ectd.discovery.finder import Finder
from trc_hooks.ectd.model import DuplicateNumber
from trc_hooks.ectd.vocabulary.versions import V3
from trc_hooks.rules.history import submitted_sequence_changed
from trc_hooks.selection.entries import (
    Entry,
    Skipped,
    SkipReason,
    Target,
    other_region,
    unchecked,
    unreadable,
    without_settings,
)
from trc_hooks.selection.scope import Scope
from trc_hooks.settings.request import APPLICATION_TYPES, CONFIG_NAME
from trc_hooks.sources.archive_names import ARCHIVES, READABLE
from trc_hooks.support.errors import Unavailable, Unreadable
from trc_hooks.support.paths import basename, native, number, parent
from trc_hooks.support.text import decode


def sequence_entry(scope: Scope, sequence: str, changes: Mapping[str, str]) -> Entry:
    """`changes` are git's. The sequence may be one that they have taken away."""
    finder, config, shown = scope.finder, scope.configs.governing(sequence), scope.shown(sequence)
    if scope.configs.excludes(sequence):
        return Skipped(sequence, SkipReason.EXCLUDED, f"{shown} is a sequence that {CONFIG_NAME} excludes.")
    if sequence in scope.tree.archived_history:
        return Skipped(
            sequence, SkipReason.ARCHIVE, f"{shown} was read only as history. To check it, name it as a PATH."
        )
    if finder.is_copy(sequence) and not scope.names(sequence) and not _was_the_lifecycle(scope, sequence):
        why = "is outside the lifecycle, because its name is no sequence number. To check it, name it as a PATH."
        return Skipped(sequence, SkipReason.COPY, f"{shown} {why}")
    if config.fault:
        return without_settings(sequence, config)
    if config.is_submitted(sequence) and not _takes_a_used_number(scope, sequence):
        edits = tuple(submitted_sequence_changed(sequence, {} if _is_added(scope, sequence, changes) else changes))
        is_asked_for = scope.request.include_submitted and (scope.names(sequence) or scope.contains(sequence))
        if is_asked_for and finder.version(sequence):
            return Target(sequence, findings=edits)
        return Skipped(
            sequence, SkipReason.SUBMITTED, f"{shown} was already submitted according to {CONFIG_NAME}.", edits
        )
    if finder.version(sequence) is V3 and (region := finder.region(sequence)):
        return other_region(sequence, shown, region)
    return Target(sequence)


def _was_the_lifecycle(scope: Scope, sequence: str) -> bool:
    """An archive must not turn the only folders of an application into copies."""
    packed = {*scope.tree.archived_history, *scope.tree.mounted}
    return packed.issuperset(scope.finder.sequences(parent(sequence)))


def _takes_a_used_number(scope: Scope, sequence: str) -> bool:
    """Then it is not the sequence that FDA has, but another with its number."""
    duplicate_number = find_duplicate_number(scope, sequence)
    return duplicate_number is not None and not duplicate_number.may_be_a_copy


def _is_added(scope: Scope, sequence: str, changes: Mapping[str, str]) -> bool:
    """Adding a sequence whole is no change to it."""
    return set(changes.values()) == {"A"} and len(changes) >= sum(map(len, scope.tree.source.listing(sequence)))


def find_duplicate_number(scope: Scope, sequence: str) -> DuplicateNumber | None:
    """Within the lifecycle, the history of a sequence shows this."""
    finder, config = scope.finder, scope.configs.governing(sequence)
    through = config.application(parent(sequence)).submitted_through
    mounted = scope.tree.mounted.get(sequence)
    if mounted is None and number(sequence) is not None:
        return None
    own = finder.number(sequence)
    is_sent = own is not None and through is not None and own <= through
    if mounted and mounted.same_number:
        return DuplicateNumber(mounted.same_number, may_be_a_copy=mounted.is_named_after_it and not is_sent)
    beside = [each for each in finder.sequences(parent(sequence)) if own is not None and number(each) == own]
    if mounted is None and beside:
        is_called_a_copy = basename(beside[0]) in re.findall("[0-9]+", basename(sequence))
        return DuplicateNumber(beside[0], may_be_a_copy=is_called_a_copy and not scope.request.final)
    return DuplicateNumber(None) if is_sent and number(sequence) is None else None


_LIKE_A_SUBMISSION = re.compile(rf"(?:{'|'.join(APPLICATION_TYPES)})[-_ ]?\d|\d{{4}}\.|seq|ectd", re.IGNORECASE)
_NO_BACKBONE = "has no index.xml or submissionunit.xml, so it was not judged."
_RESTORE = "Publish it, or restore its backbone."


def candidates(finder: Finder, top: str) -> Iterator[str]:
    """The paths at or below `top` that are worth asking `near_sequence` about."""
    for folder in finder.walk(top):
        yield folder
        for name, kind in finder.children(folder).items():
            if kind == "link" or (kind == "file" and name.lower().endswith(ARCHIVES)):
                yield f"{folder}/{name}"


def near_sequence(scope: Scope, path: str) -> Skipped | None:
    finder, kind = scope.finder, scope.finder.kind(path)
    try:
        is_empty = kind in ("folder", "submodule") and not finder.source.children(path)
    except Unavailable as problem:
        if problem.reason != "submodule" or _beside_sequences(finder, path):
            return unreadable(path, problem)
        return _aside(
            scope, path, SkipReason.SUBMODULE, "is a git submodule and was not looked into. Run the check inside it."
        )
    if kind == "link":
        return None if finder.sequence_containing(parent(path)) else _link(scope, path)
    if finder.sequence_containing(path):
        return None
    if kind == "file":
        return _archive(scope, path)
    if is_empty and path in _submodules(finder):
        why = "is a git submodule that is not checked out. To get its files, run `git submodule update --init`."
        return _aside(scope, path, SkipReason.SUBMODULE, why)
    return _folder(scope, path) if kind == "folder" else None


def _aside(scope: Scope, path: str, reason: SkipReason, why: str) -> Skipped:
    return Skipped(path, reason, f"{scope.shown(path)} {why}")


def _beside_sequences(finder: Finder, path: str) -> bool:
    return bool(finder.sequences(parent(path)))


def _link(scope: Scope, path: str) -> Skipped | None:
    if number(path) is not None and _beside_sequences(scope.finder, path):
        cause = "is a symbolic link or junction in the place of a sequence, and is not followed"
        fix = "Put the sequence's folder itself here, or exclude the link in .trc.yaml."
        return unreadable(path, Unavailable("link", cause, fix))
    try:
        target = posixpath.normpath(posixpath.join(parent(path), scope.finder.source.link_target(path)))
    except Unavailable as problem:
        return unreadable(path, problem)
    if (scope.finder.kind(target) in ("folder", "file") and scope.contains(target)) or os.path.isfile(native(target)):
        return None
    why = "is a symbolic link or junction and was not followed. To check what it leads to, name that as a PATH."
    return _aside(scope, path, SkipReason.LINK, why)


def _archive(scope: Scope, path: str) -> Skipped | None:
    name = basename(path).lower()
    if not name.endswith(ARCHIVES) or path in scope.tree.opened or path in scope.tree.archived_history.values():
        return None
    if not (_LIKE_A_SUBMISSION.match(name) or _beside_sequences(scope.finder, path)):
        return None
    how = "name it as a PATH" if name.endswith(READABLE) else "unpack it and check again"
    return _aside(scope, path, SkipReason.ARCHIVE, f"is an archive and was not opened. If it holds a sequence, {how}.")


def _folder(scope: Scope, path: str) -> Skipped | None:
    finder, is_numbered = scope.finder, number(path) is not None
    inner, is_beside = finder.sequences(path), _beside_sequences(finder, path)
    if inner and (is_beside or (is_numbered and basename(inner[0]) == basename(path))):
        why = (
            f"holds the sequence {basename(inner[0])} one level too deep, where it is no part of the application's "
            "lifecycle. Move that sequence up beside the others."
        )
        return _aside(scope, path, SkipReason.TOO_DEEP, why)
    has_modules = finder.has_modules(path)
    is_in_lifecycle = is_numbered or not is_beside
    was_published = finder.has_backbone_remains(path) and is_in_lifecycle
    is_to_be_sent = has_modules and ((is_numbered and is_beside) or not _holds_other_sequences(scope, path))
    if was_published or (scope.request.final and is_to_be_sent):
        return without_backbone(scope, path)
    is_unpublished = has_modules and (is_beside or (is_numbered and not scope.studies.below(path)))
    if finder.is_broken(path) or is_unpublished:
        return _aside(scope, path, SkipReason.NO_BACKBONE, f"{_NO_BACKBONE} {_RESTORE}")
    return None


def _holds_other_sequences(scope: Scope, folder: str) -> bool:
    """Beside real sequences, folders named m1 to m5 are someone's working data."""
    return folder not in scope.paths and scope.holds_a_sequence()


def without_backbone(scope: Scope, folder: str) -> Skipped:
    return unchecked(folder, SkipReason.NO_BACKBONE, f"{scope.shown(folder)} {_NO_BACKBONE}", _RESTORE)


def _submodules(finder: Finder) -> set[str]:
    root = finder.source.root
    if root is None or finder.children(root).get(".gitmodules") != "file":
        return set()
    try:
        text = decode(finder.source.read(f"{root}/.gitmodules", 1 << 20))
    except Unreadable:
        return set()
    return {f"{root}/{path}" for path in re.findall(r'(?m)^\s*path\s*=\s*"?(.+?)"?\s*$', text)}
