"""Makes an archive, or a sequence that lies elsewhere, appear as the folder with its number in the application."""

import os
from collections.abc import Iterable, Iterator
from contextlib import closing, suppress

from trc_hooks.ectd.discovery.finder import SequenceFinder
from trc_hooks.ectd.discovery.sequence_list import FoundSequence, guess_number
from trc_hooks.ectd.model import DuplicateNumber
from trc_hooks.formats.xml import XML_LIMIT
from trc_hooks.selection.trees import CheckedTree, MountedSequence
from trc_hooks.settings.request import Request
from trc_hooks.sources.archive import ArchiveSource, FolderAsArchive, Mount, open_archive
from trc_hooks.sources.base import Source
from trc_hooks.sources.disk import READABLE_ARCHIVE_SUFFIXES, is_archive, strip_archive_suffix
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
    history = None if request.history is None else resolve_history_folder(disk, request.history)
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
        with_mount = _finder_with_mount(tree.source, mount_point, mount)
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
    newest: dict[str, int] = {}  # the highest sequence number, by application
    for sequence in sequences:
        number = finder.list_for(sequence).position_of(sequence)
        newest[parent(sequence)] = max(number, newest.get(parent(sequence), 0))
    mounts: dict[str, Mount] = {}
    for application in sorted(newest):
        mounts.update(_mount_earlier_archives(tree, finder, application, before=newest[application]))
    if not mounts:
        return tree
    archives = {mount_point: mount.archive.path for mount_point, mount in mounts.items()}
    return tree._replace(source=ArchiveSource(tree.source, mounts), history_archives=archives)


def _mount_earlier_archives(
    tree: CheckedTree, finder: SequenceFinder, application: str, before: int
) -> Iterator[tuple[str, Mount]]:
    """Yields a mount point and a mount for each archive that holds a lower number than `before`, which no folder has.

    Opening a tar.gz means reading all of it, so an archive whose name gives no such number is opened only if one lacks.
    """
    sequences = finder.list_of(application)
    mounted: set[int] = set()

    def is_wanted(number: int) -> bool:
        return number < before and number not in mounted and not sequences.find(number)

    paths = [path for path in _find_archives(finder, application) if path not in tree.opened_archives]
    # The archive that is named by nothing but the number is the likeliest to be what was sent.
    for path in sorted(paths, key=lambda path: (guess_number(path) is None, len(path), path)):
        guess = guess_number(path)
        if not ((guess and is_wanted(int(guess))) or any(map(is_wanted, range(1, before)))):
            continue
        try:
            mount = _open_archived_sequence(path, will_hash_files=False)
        except Unavailable:  # the list then has the sequence as not read
            continue
        found = _finder_with_mount(tree.source, path, mount).describe(path)
        number = found.stated_number or guess_number(mount.prefix.rstrip("/")) or guess
        if (
            number
            and sequences.may_include(found)
            and is_wanted(int(number))
            and not finder.kind(f"{application}/{number}")
        ):
            mounted.add(int(number))
            if not _differs_in_other_format(finder, path, paths):
                yield f"{application}/{number}", mount
                continue
        mount.archive.close()


def _finder_with_mount(disk: Source, mount_point: str, mount: Mount) -> SequenceFinder:
    """Returns a finder that sees the files on disk, and the mount's sequence as the folder `mount_point`."""
    return SequenceFinder(ArchiveSource(disk, {mount_point: mount}))


def _differs_in_other_format(finder: SequenceFinder, path: str, archives: list[str]) -> bool:
    """Returns whether an archive of the same name, in another format, holds another backbone."""
    same_name = (
        other for other in archives if other != path and strip_archive_suffix(other) == strip_archive_suffix(path)
    )
    backbones = (read_unmounted_backbone(finder, other) for other in same_name)
    return any(backbone not in (None, read_unmounted_backbone(finder, path)) for backbone in backbones)


def describe_archive(disk: Source, path: str) -> FoundSequence:
    """Returns what the envelope of the sequence in an archive says, which is nothing if it cannot be read."""
    with suppress(Unavailable):
        mount = _open_archived_sequence(path, will_hash_files=False)
        with closing(mount.archive):
            return _finder_with_mount(disk, path, mount).describe(path)
    return FoundSequence(path, stated_number=None, application_number=None, is_v4=False, is_mounted=True)


def resolve_history_folder(finder: SequenceFinder, given_path: str) -> str:
    """Returns the absolute path of --history. Raises UsageError if that is no application's folder."""
    folder = absolute(given_path)
    holds_applications = not finder.sequence_folders_in(folder) and any(finder.sequences_below(folder))
    if not os.path.isdir(to_os_path(folder)) or finder.sequence_containing(folder) or holds_applications:
        raise UsageError(f"--history {given_path} is no application. Name the folder that holds its sequences.")
    return folder


def _decide_what_to_mount(path: str, history: str | None) -> tuple[str, bool]:
    """Returns the path to check for a PATH, and whether it needs mounting.

    An archive needs mounting. So does a sequence outside the `history` folder, which then replaces a PATH inside it.
    Raises UsageError for any other folder outside `history`.
    """
    sequence = SequenceFinder.on_disk(path).sequence_containing(path)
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
    name = basename(mount.prefix.rstrip("/")) or _finder_with_mount(disk, path, mount).describe(path).stated_number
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


def _find_archives(finder: SequenceFinder, application: str) -> Iterator[str]:
    """Yields the path of each archive in the application's folder that is in a format which can be read."""
    for name, kind in sorted(finder.children(application).items()):
        if kind == "file" and name.lower().endswith(READABLE_ARCHIVE_SUFFIXES):
            yield f"{application}/{name}"


def _find_duplicate_of_mount(
    disk: SequenceFinder, with_mount: SequenceFinder, mount_point: str, original_path: str, already_mounted: list[str]
) -> DuplicateNumber | None:
    """Returns another folder or archive that has the number of the sequence at `mount_point`, if there is one.

    One with the same backbone does not count, since it is this very sequence, packed or copied. It does count if the
    name of `original_path` spells another number, which shows that a different sequence was meant.
    """
    number = with_mount.list_for(mount_point).number_of(mount_point)
    if number is None:
        return None
    sequence_number, application = int(number), parent(mount_point)
    others = list(filter(None, [disk.list_of(application).find(sequence_number)]))
    for path in _find_archives(disk, application):
        if number_in_name(strip_archive_suffix(path)) == sequence_number and path != original_path:
            others.append(path)
    name = strip_archive_suffix(basename(original_path))
    has_other_number = number_in_name(name) not in (None, sequence_number)
    is_meant_as_another = has_other_number and len(name) <= len(basename(mount_point))  # a longer one may be a date
    duplicates = [
        DuplicateNumber(other, may_be_a_copy=strip_archive_suffix(original_path) == strip_archive_suffix(other))
        for other in (*others, *already_mounted)
        if is_meant_as_another or _read_backbone(with_mount, mount_point) != read_unmounted_backbone(disk, other)
    ]
    return min(duplicates, key=lambda duplicate: duplicate.may_be_a_copy, default=None)


def read_unmounted_backbone(disk: SequenceFinder, path: str) -> bytes | None:
    """Returns the backbone of the sequence folder or archive at `path` on disk, or None if it cannot be read."""
    if not is_archive(path):
        return _read_backbone(SequenceFinder.on_disk(path), path)
    with suppress(Unavailable):
        mount = _open_archived_sequence(path, will_hash_files=False)
        with closing(mount.archive):
            return _read_backbone(_finder_with_mount(disk.source, path, mount), path)
    return None


def _read_backbone(finder: SequenceFinder, sequence: str) -> bytes | None:
    """Returns the bytes of the sequence's index.xml or submissionunit.xml, or None if they cannot be read."""
    version = finder.version_of(sequence)
    if version and finder.children(sequence).get(version.backbone_name) == "file":
        with suppress(Unreadable):
            return finder.source.read(f"{sequence}/{version.backbone_name}", XML_LIMIT)
    return None
