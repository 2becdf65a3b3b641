"""Makes an archive, or a sequence that lies elsewhere, appear as the folder with its number in the application."""

import os
from collections.abc import Iterable, Iterator
from contextlib import closing, suppress
from math import inf

from trc_hooks.ectd.discovery.finder import SequenceFinder
from trc_hooks.ectd.model import DuplicateNumber
from trc_hooks.formats.xml import XML_LIMIT
from trc_hooks.selection.trees import CheckedTree, MountedSequence
from trc_hooks.settings.request import Request
from trc_hooks.sources.archive import ArchiveSource, FolderAsArchive, Mount, open_archive
from trc_hooks.sources.base import Source
from trc_hooks.sources.disk import READABLE_ARCHIVE_SUFFIXES, is_archive, strip_archive_suffix
from trc_hooks.sources.folder import FolderSource, find_repository_root
from trc_hooks.support.errors import Unavailable, Unreadable, UsageError
from trc_hooks.support.file_names import BACKBONES, CHECKSUM_FILES
from trc_hooks.support.paths import (
    absolute,
    basename,
    describe_path,
    is_absolute,
    number_in_name,
    parent,
    path_and_parents,
    to_os_path,
    within,
)
from trc_hooks.support.text import format_list


def mount_outside_sequences(tree: CheckedTree, request: Request) -> list[CheckedTree]:
    """Returns the trees to check once each PATH that is an archive, or a sequence outside --history, is mounted.

    A sequence whose mount point is taken gets a tree of its own, so that it never hides the folder that is there.
    """
    if request.history is None and not any(map(is_archive, tree.paths)):
        return [tree]
    disk = SequenceFinder(tree.source)
    history = _resolve_history_folder(tree, request)
    paths: list[str] = []
    unreadable: dict[str, Unavailable] = {}
    mounts: dict[str, Mount] = {}
    mounted: dict[str, MountedSequence] = {}
    colliding: list[tuple[str, Mount, MountedSequence]] = []
    opened: set[str] = set()
    for path, needs_mounting in dict(_decide_what_to_mount(path, history) for path in tree.paths).items():
        if not needs_mounting:
            paths.append(path)
            continue
        try:
            mount_point, mount = _open_mount(
                tree.source, path, history or parent(path), will_hash_files=request.checksums
            )
        except Unavailable as problem:
            paths.append(path)
            unreadable[path] = problem
            continue
        opened.add(path)
        with_mount = SequenceFinder(ArchiveSource(tree.source, {mount_point: mount}))
        already_mounted = [mounted[mount_point].original_path] if mount_point in mounted else []
        duplicate = _find_duplicate_of_mount(disk, with_mount, mount_point, path, already_mounted)
        sequence = MountedSequence(
            original_path=path,
            is_archive=is_archive(path),
            duplicate_path=duplicate.path if duplicate else None,
            may_be_a_copy=duplicate is not None and duplicate.may_be_a_copy,
            shares_mount_point=bool(already_mounted or disk.kind(mount_point)),
        )
        if sequence.shares_mount_point:
            colliding.append((mount_point, mount, sequence))
        else:
            mounts[mount_point] = mount
            mounted[mount_point] = sequence
            paths.append(mount_point)

    tree = tree._replace(source=ArchiveSource(tree.source, mounts), opened_archives=frozenset(opened))
    main_tree = tree._replace(paths=tuple(paths), mounted_sequences=mounted, unreadable_archives=unreadable)
    separate_trees = [
        tree._replace(
            source=ArchiveSource(tree.source, {mount_point: mount}),
            paths=(mount_point,),
            mounted_sequences={mount_point: sequence},
            ignores_later_sequences=True,
        )
        for mount_point, mount, sequence in colliding
    ]
    return [main_tree, *separate_trees] if paths else separate_trees


def mount_archived_history(tree: CheckedTree, finder: SequenceFinder, sequences: Iterable[str]) -> CheckedTree:
    """Returns the tree with those predecessors of `sequences` mounted that exist only as archives, such as 0001.zip."""
    newest: dict[str, float] = {}  # the highest sequence number, by application
    for sequence in sequences:
        folder_number = number_in_name(sequence)
        application = parent(sequence)
        newest[application] = max(inf if folder_number is None else folder_number, newest.get(application, 0))
    mounts: dict[str, Mount] = {}
    for application in sorted(newest):
        taken = set(map(number_in_name, finder.sequences_of(application)))
        for archive_number, path in _find_numbered_archives(finder, application):
            if archive_number >= newest[application] or archive_number in taken or path in tree.opened_archives:
                continue
            with suppress(Unavailable):  # the sequence then counts as missing history
                mount_point, mount = _open_mount(tree.source, path, application, will_hash_files=False)
                if number_in_name(mount_point) == archive_number and not finder.kind(mount_point):
                    mounts[mount_point] = mount
                    taken.add(archive_number)
                else:
                    mount.archive.close()
    if not mounts:
        return tree
    archives = {mount_point: mount.archive.path for mount_point, mount in mounts.items()}
    return tree._replace(source=ArchiveSource(tree.source, mounts), history_archives=archives)


def _resolve_history_folder(tree: CheckedTree, request: Request) -> str | None:
    """Returns the absolute path of --history, if it was given. Raises UsageError if that is no application's folder."""
    if request.history is None:
        return None
    folder = absolute(request.history)
    finder = SequenceFinder(tree.source)
    holds_applications = not finder.sequences_of(folder) and any(finder.sequences_below(folder))
    if not os.path.isdir(to_os_path(folder)) or finder.sequence_containing(folder) or holds_applications:
        raise UsageError(f"--history {request.history} is no application. Name the folder that holds its sequences.")
    return folder


def _decide_what_to_mount(path: str, history: str | None) -> tuple[str, bool]:
    """Returns the path to check for a PATH, and whether it needs mounting.

    An archive needs mounting. So does a sequence outside the `history` folder, which then replaces a PATH inside it.
    Raises UsageError for any other folder outside `history`.
    """
    sequence = SequenceFinder(FolderSource(find_repository_root(path))).sequence_containing(path)
    if sequence:
        return (path, False) if history in (None, parent(sequence)) else (sequence, True)
    if history and not within(path, history) and os.path.isdir(to_os_path(path)):
        shown = describe_path(path, absolute("."))
        raise UsageError(f"--history is for a sequence or an archive, and {shown} is neither. Name one of those.")
    return path, is_archive(path)


def _open_mount(disk: Source, path: str, application: str, will_hash_files: bool) -> tuple[str, Mount]:
    """Opens the archive or sequence folder at `path`, and returns its mount point in `application` and its mount.

    Raises Unavailable for an archive that cannot be opened or does not hold exactly one sequence.
    """
    if not is_archive(path):
        return f"{application}/{basename(path)}", Mount(FolderAsArchive(path), "")
    mount = _open_archived_sequence(path, will_hash_files)
    # Without a top folder, nothing but the envelope names the sequence.
    name = basename(mount.prefix.rstrip("/")) or SequenceFinder(ArchiveSource(disk, {path: mount})).stated_number(path)
    return f"{application}/{name or strip_archive_suffix(basename(path)) or basename(path)}", mount


def _open_archived_sequence(path: str, will_hash_files: bool) -> Mount:
    """Opens an archive and returns a mount of the one sequence in it. Raises Unavailable if there is not just one."""
    if not path.lower().endswith(READABLE_ARCHIVE_SUFFIXES):
        fix = "Make a .tar.gz of the sequence's folder, which FDA's gateway takes, or unpack it and name the folder."
        raise Unavailable(
            "archive",
            f"is not a {format_list(READABLE_ARCHIVE_SUFFIXES[:-1])} or {READABLE_ARCHIVE_SUFFIXES[-1]} "
            "file, so it cannot be opened here",
            fix,
        )
    archive = open_archive(path, will_hash_files=will_hash_files)
    markers = (name for name in archive.members if basename(name).lower() in (*BACKBONES, *CHECKSUM_FILES))
    folders = {parent(name) for name in markers if not is_absolute(name) and ".." not in name.split("/")}
    if "" in folders:
        return Mount(archive, "")
    outermost = sorted(folder for folder in folders if folders.isdisjoint(path_and_parents(parent(folder))))
    if len(outermost) == 1:
        return Mount(archive, f"{outermost[0]}/")
    archive.close()
    if outermost:
        cause = f"holds several sequences ({format_list(outermost, 3)})"
    else:
        cause = "holds no index.xml or submissionunit.xml"
    raise Unavailable("archive", cause, "Make an archive of one sequence's folder, or check the folders.")


def _find_numbered_archives(finder: SequenceFinder, application: str) -> Iterator[tuple[int, str]]:
    """Yields the number and path of each archive in the application's folder that has a name such as 0003.zip."""
    for name, kind in sorted(finder.children(application).items()):
        if (
            kind == "file"
            and name.lower().endswith(READABLE_ARCHIVE_SUFFIXES)
            and (archive_number := number_in_name(strip_archive_suffix(name))) is not None
        ):
            yield archive_number, f"{application}/{name}"


def _find_duplicate_of_mount(
    disk: SequenceFinder, with_mount: SequenceFinder, mount_point: str, original_path: str, already_mounted: list[str]
) -> DuplicateNumber | None:
    """Returns another folder or archive that has the number of the sequence at `mount_point`, if there is one.

    One with the same backbone does not count, since it is this very sequence, packed or copied. It does count if the
    name of `original_path` spells another number, which shows that a different sequence was meant.
    """
    sequence_number = with_mount.sequence_number(mount_point)
    if sequence_number is None:
        return None
    application = parent(mount_point)
    others = [folder for folder in disk.sequences_of(application) if disk.sequence_number(folder) == sequence_number]
    for archive_number, path in _find_numbered_archives(disk, application):
        if archive_number == sequence_number and path != original_path:
            others.append(path)
    name = strip_archive_suffix(basename(original_path))
    is_meant_as_another = number_in_name(name) not in (None, sequence_number) and len(name) <= len(
        basename(mount_point)
    )
    duplicates = [
        DuplicateNumber(other, may_be_a_copy=strip_archive_suffix(original_path) == strip_archive_suffix(other))
        for other in (*others, *already_mounted)
        if is_meant_as_another or _read_backbone(with_mount, mount_point) != _read_unmounted_backbone(disk, other)
    ]
    return min(duplicates, key=lambda duplicate: duplicate.may_be_a_copy, default=None)


def _read_unmounted_backbone(disk: SequenceFinder, path: str) -> bytes | None:
    """Returns the backbone of the sequence folder or archive at `path` on disk, or None if it cannot be read."""
    if not is_archive(path):
        return _read_backbone(SequenceFinder(FolderSource(find_repository_root(path))), path)
    with suppress(Unavailable):
        mount = _open_archived_sequence(path, will_hash_files=False)
        with closing(mount.archive):
            return _read_backbone(SequenceFinder(ArchiveSource(disk.source, {path: mount})), path)
    return None


def _read_backbone(finder: SequenceFinder, sequence: str) -> bytes | None:
    """Returns the bytes of the sequence's index.xml or submissionunit.xml, or None if they cannot be read."""
    version = finder.version_of(sequence)
    if version and finder.children(sequence).get(version.backbone_name) == "file":
        with suppress(Unreadable):
            return finder.source.read(f"{sequence}/{version.backbone_name}", XML_LIMIT)
    return None
