"""Gives an archive, or a sequence that lies elsewhere, its place in the application: that of its number."""

import os
from collections.abc import Iterable, Iterator
from contextlib import closing, suppress
from math import inf

from trc_hooks.ectd.discovery.finder import Finder
from trc_hooks.ectd.model import DuplicateNumber
from trc_hooks.formats.xml import XML_LIMIT
from trc_hooks.selection.trees import CheckedTree, MountedSequence
from trc_hooks.settings.request import Request
from trc_hooks.sources.archive import ArchiveSource, Mount, open_archive
from trc_hooks.sources.archive_names import READABLE, stem
from trc_hooks.sources.base import Source
from trc_hooks.sources.disk import is_archive
from trc_hooks.sources.folder import FolderSource, repository_of
from trc_hooks.sources.outlying_folder import OutlyingFolder
from trc_hooks.support.errors import Unavailable, Unreadable, UsageError
from trc_hooks.support.file_names import BACKBONES, CHECKSUM_FILES
from trc_hooks.support.paths import absolute, basename, in_words, is_absolute, native, number, parent, upward, within
from trc_hooks.support.text import listed


def mount_outside_sequences(tree: CheckedTree, request: Request) -> list[CheckedTree]:
    """What finds its place taken gets a tree of its own, so that it never hides the folder that is there."""
    if request.history is None and not any(map(is_archive, tree.paths)):
        return [tree]
    disk, history = Finder(tree.source), _history(tree, request)
    paths: list[str] = []
    unopened: dict[str, Unavailable] = {}
    mounts: dict[str, Mount] = {}
    mounted: dict[str, MountedSequence] = {}
    alone: list[tuple[str, Mount, MountedSequence]] = []
    for path, is_in_place in dict(_as_given(path, history) for path in tree.paths).items():
        if is_in_place:
            paths.append(path)
            continue
        try:
            place, mount = _opened(tree.source, path, history or parent(path), request.checksums)
        except Unavailable as problem:
            paths.append(path)
            unopened[path] = problem
            continue
        shown = Finder(ArchiveSource(tree.source, {place: mount}))
        rivals = [mounted[place].given] if place in mounted else []
        other = _duplicate_number(disk, shown, place, path, rivals) or DuplicateNumber(None)
        own = MountedSequence(path, is_archive(path), other.path, other.may_be_a_copy)
        if place in mounted or disk.kind(place):
            alone.append((place, mount, own._replace(shares_its_place=True)))
        else:
            mounts[place], mounted[place] = mount, own
            paths.append(place)
    opened = frozenset(own.given for own in (*mounted.values(), *(own for *_, own in alone)))
    source = ArchiveSource(tree.source, mounts)
    trees = [tree._replace(source=source, paths=tuple(paths), mounted=mounted, unopened=unopened)] if paths else []
    for place, mount, own in alone:
        apart = ArchiveSource(source, {place: mount})
        trees.append(tree._replace(source=apart, paths=(place,), mounted={place: own}, stands_alone=True))
    return [each._replace(opened=opened) for each in trees]


def mount_archived_history(tree: CheckedTree, finder: Finder, sequences: Iterable[str]) -> CheckedTree:
    """An earlier sequence may be kept only as an archive that is named by its number."""
    mounts: dict[str, Mount] = {}
    newest: dict[str, float] = {}
    for sequence in sequences:
        own = inf if number(sequence) is None else number(sequence) or 0
        newest[parent(sequence)] = max(own, newest.get(parent(sequence), 0))
    for application in sorted(newest):
        taken = set(map(number, finder.sequences(application)))
        for own, path in _numbered_archives(finder, application):
            if own < newest[application] and own not in taken and path not in tree.opened:
                with suppress(Unavailable):  # then it is absent history
                    place, mount = _opened(tree.source, path, application, thorough=False)
                    if number(place) == own and not finder.kind(place):
                        mounts[place] = mount
                        taken.add(own)
                    else:
                        mount.archive.close()
    packed = {place: mount.archive.path for place, mount in mounts.items()}
    return tree._replace(source=ArchiveSource(tree.source, mounts), archived_history=packed) if mounts else tree


def _history(tree: CheckedTree, request: Request) -> str | None:
    if request.history is None:
        return None
    folder, finder = absolute(request.history), Finder(tree.source)
    holds_applications = not finder.sequences(folder) and any(finder.below(folder))
    if not os.path.isdir(native(folder)) or finder.sequence_containing(folder) or holds_applications:
        raise UsageError(f"--history {request.history} is no application. Name the folder that holds its sequences.")
    return folder


def _as_given(path: str, history: str | None) -> tuple[str, bool]:
    """The path, or the outlying sequence that holds it; and whether that is in its place already."""
    finder = Finder(FolderSource(repository_of(path)))
    holder = finder.sequence_containing(path)
    if holder:
        return (path, True) if history in (None, parent(holder)) else (holder, False)
    if history and not within(path, history) and os.path.isdir(native(path)):
        shown = in_words(path, absolute("."))
        raise UsageError(f"--history is for a sequence or an archive, and {shown} is neither. Name one of those.")
    return path, not is_archive(path)


def _opened(disk: Source, given: str, application: str, thorough: bool) -> tuple[str, Mount]:
    """With its place. Raises Unavailable."""
    if not is_archive(given):
        return f"{application}/{basename(given)}", Mount(OutlyingFolder(given), "")
    mount = _mount(given, thorough)
    # Without a top folder, nothing but the envelope names it.
    name = basename(mount.prefix.rstrip("/")) or Finder(ArchiveSource(disk, {given: mount})).stated_number(given)
    return f"{application}/{name or stem(basename(given)) or basename(given)}", mount


def _mount(path: str, thorough: bool) -> Mount:
    """Raises Unavailable."""
    if not path.lower().endswith(READABLE):
        fix = "Make a .tar.gz of the sequence's folder, which FDA's gateway takes, or unpack it and name the folder."
        raise Unavailable(
            "archive", f"is not a {listed(READABLE[:-1])} or {READABLE[-1]} file, so it cannot be opened here", fix
        )
    archive = open_archive(path, thorough=thorough)
    marks = (name for name in archive.members if basename(name).lower() in (*BACKBONES, *CHECKSUM_FILES))
    folders = {parent(name) for name in marks if not is_absolute(name) and ".." not in name.split("/")}
    tops = [""] if "" in folders else sorted(each for each in folders if folders.isdisjoint(upward(parent(each))))
    if len(tops) != 1:
        archive.close()
        cause = f"holds several sequences ({listed(tops, 3)})" if tops else "holds no index.xml or submissionunit.xml"
        raise Unavailable("archive", cause, "Make an archive of one sequence's folder, or check the folders.")
    return Mount(archive, f"{tops[0]}/" if tops[0] else "")


def _numbered_archives(finder: Finder, application: str) -> Iterator[tuple[int, str]]:
    for name, kind in sorted(finder.children(application).items()):
        if kind == "file" and name.lower().endswith(READABLE) and (own := number(stem(name))) is not None:
            yield own, f"{application}/{name}"


def _duplicate_number(disk: Finder, shown: Finder, place: str, given: str, rivals: list[str]) -> DuplicateNumber | None:
    """Another sequence with its number. One with the same backbone is the very sequence, packed or copied."""
    own, called = shown.number(place), number(stem(basename(given)))
    folders = (folder for folder in disk.sequences(parent(place)) if disk.number(folder) == own)
    archives = (path for each, path in _numbered_archives(disk, parent(place)) if each == own and path != given)
    is_meant_as_another = called not in (None, own) and len(stem(basename(given))) <= len(basename(place))
    others = [
        DuplicateNumber(other, may_be_a_copy=stem(given) == stem(other))
        for other in (() if own is None else (*folders, *archives, *rivals))
        if is_meant_as_another or _backbone(shown, place) != _backbone_at(disk, other)
    ]
    return min(others, key=lambda other: other.may_be_a_copy, default=None)


def _backbone_at(disk: Finder, path: str) -> bytes | None:
    if not is_archive(path):
        return _backbone(Finder(FolderSource(repository_of(path))), path)
    with suppress(Unavailable):
        mount = _mount(path, thorough=False)
        with closing(mount.archive):
            return _backbone(Finder(ArchiveSource(disk.source, {path: mount})), path)
    return None


def _backbone(finder: Finder, sequence: str) -> bytes | None:
    version = finder.version(sequence)
    if version and finder.children(sequence).get(version.backbone) == "file":
        with suppress(Unreadable):
            return finder.source.read(f"{sequence}/{version.backbone}", XML_LIMIT)
    return None
