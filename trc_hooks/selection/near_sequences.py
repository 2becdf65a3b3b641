"""What may be or hold a sequence and is not judged: archives, links, submodules and folders without a backbone."""

import os
import posixpath
import re
from collections.abc import Iterator

from trc_hooks.ectd.discovery.finder import Finder
from trc_hooks.selection.entries import NotJudged, unchecked, unreadable
from trc_hooks.selection.scope import Scope
from trc_hooks.settings.request import APPLICATION_TYPES
from trc_hooks.sources.archive_names import ARCHIVES, READABLE
from trc_hooks.support.errors import Unavailable, Unreadable
from trc_hooks.support.paths import basename, native, number, parent
from trc_hooks.support.text import decode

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


def near_sequence(scope: Scope, path: str) -> NotJudged | None:
    finder, kind = scope.finder, scope.finder.kind(path)
    try:
        is_empty = kind in ("folder", "submodule") and not finder.source.children(path)
    except Unavailable as problem:
        if problem.reason != "submodule" or _beside_sequences(finder, path):
            return unreadable(path, problem)
        return _aside(scope, path, "submodule", "is a git submodule and was not looked into. Run the check inside it.")
    if kind == "link":
        return None if finder.holder(parent(path)) else _link(scope, path)
    if finder.holder(path):
        return None
    if kind == "file":
        return _archive(scope, path)
    if is_empty and path in _submodules(finder):
        why = "is a git submodule that is not checked out. To get its files, run `git submodule update --init`."
        return _aside(scope, path, "submodule", why)
    return _folder(scope, path) if kind == "folder" else None


def _aside(scope: Scope, path: str, reason: str, why: str) -> NotJudged:
    return NotJudged(path, reason, f"{scope.shown(path)} {why}")


def _beside_sequences(finder: Finder, path: str) -> bool:
    return bool(finder.sequences(parent(path)))


def _link(scope: Scope, path: str) -> NotJudged | None:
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
    return _aside(scope, path, "link", why)


def _archive(scope: Scope, path: str) -> NotJudged | None:
    name = basename(path).lower()
    if not name.endswith(ARCHIVES) or path in scope.tree.opened or path in scope.tree.packed_history.values():
        return None
    if not (_LIKE_A_SUBMISSION.match(name) or _beside_sequences(scope.finder, path)):
        return None
    how = "name it as a PATH" if name.endswith(READABLE) else "unpack it and check again"
    return _aside(scope, path, "archive", f"is an archive and was not opened. If it holds a sequence, {how}.")


def _folder(scope: Scope, path: str) -> NotJudged | None:
    finder, is_numbered = scope.finder, number(path) is not None
    inner, is_beside = finder.sequences(path), _beside_sequences(finder, path)
    if inner and (is_beside or (is_numbered and basename(inner[0]) == basename(path))):
        why = (
            f"holds the sequence {basename(inner[0])} one level too deep, where it is no part of the application's "
            "lifecycle. Move that sequence up beside the others."
        )
        return _aside(scope, path, "too-deep", why)
    has_modules = finder.has_modules(path)
    is_in_lifecycle = is_numbered or not is_beside
    was_published = finder.has_backbone_remains(path) and is_in_lifecycle
    is_to_be_sent = has_modules and ((is_numbered and is_beside) or not _holds_other_sequences(scope, path))
    if was_published or (scope.request.final and is_to_be_sent):
        return without_backbone(scope, path)
    is_unpublished = has_modules and (is_beside or (is_numbered and not scope.studies.below(path)))
    if finder.is_broken(path) or is_unpublished:
        return _aside(scope, path, "no-backbone", f"{_NO_BACKBONE} {_RESTORE}")
    return None


def _holds_other_sequences(scope: Scope, folder: str) -> bool:
    """Beside real sequences, folders named m1 to m5 are someone's working data."""
    return folder not in scope.paths and scope.holds_a_sequence()


def without_backbone(scope: Scope, folder: str) -> NotJudged:
    return unchecked(folder, "no-backbone", f"{scope.shown(folder)} {_NO_BACKBONE}", _RESTORE)


def _submodules(finder: Finder) -> set[str]:
    root = finder.source.root
    if root is None or finder.children(root).get(".gitmodules") != "file":
        return set()
    try:
        text = decode(finder.source.read(f"{root}/.gitmodules", 1 << 20))
    except Unreadable:
        return set()
    return {f"{root}/{path}" for path in re.findall(r'(?m)^\s*path\s*=\s*"?(.+?)"?\s*$', text)}
