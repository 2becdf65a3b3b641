"""Changes all the files of a sequence, or none.

After a hard kill, `check` reads from the files that are left how far the repair came. It relies on this order:
while a new file still waits under its temporary name, no original has been deleted; and index.xml's is deleted first.
"""

import os
import shutil
import sys
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import NamedTuple

from trc_hooks.ectd.vocabulary.versions import ORIGINAL_SUFFIX, STAGED_SUFFIX, V3, is_leftover
from trc_hooks.repair.signals import StoppedBySignal, defer_signals
from trc_hooks.support.errors import UsageError
from trc_hooks.support.paths import basename, parent, path_and_parents, to_os_path


class FileChange(NamedTuple):
    """The content of a file before and after a repair."""

    old: bytes | None  # None for a new file
    new: bytes


def apply_all_or_none(sequence: str, changes: Mapping[str, FileChange]) -> None:
    """Writes all the changes to the sequence's files, or none of them.

    Raises UsageError if the disk refuses, or StoppedBySignal. The message says how the files were left.
    """
    name = basename(sequence)
    with defer_signals() as signals:
        _swap_or_undo(sequence, changes, signals)
        try:
            for path in sorted(changes, key=lambda path: path != f"{sequence}/{V3.backbone_name}"):
                _remove_if_exists(path + ORIGINAL_SUFFIX)
        except OSError as error:
            raise UsageError(
                f"{name} was mended, but you must delete its {ORIGINAL_SUFFIX} files ({error.strerror})."
            ) from None
    if signals:
        raise StoppedBySignal(f"interrupted, but sequence {name} had been mended in full.", signals[0])


def _swap_or_undo(sequence: str, changes: Mapping[str, FileChange], signals: list[int]) -> None:
    """Puts every new file in place and keeps the originals under another name. On any failure, it undoes all that.

    Each new file is made beside the one it replaces, so that it gets the folder's group and access list.
    """
    name = basename(sequence)
    staged: list[str] = []
    new_folders: list[str] = []
    renamed: list[tuple[str, str]] = []

    def stop_if_signalled() -> None:
        if signals:
            raise StoppedBySignal(f"interrupted; sequence {name} was left unchanged.", signals[0])

    try:
        _require_no_leftovers(sequence)
        for path, change in changes.items():
            _require_unchanged_and_writable(path, change)
        for path, change in changes.items():
            for folder in reversed(list(path_and_parents(parent(path), sequence))):
                if not os.path.isdir(to_os_path(folder)):
                    os.mkdir(to_os_path(folder))
                    new_folders.append(folder)
            staged.append(path + STAGED_SUFFIX)
            _write_staged_file(path, change)
            stop_if_signalled()
        for old_name, new_name in _plan_renames(changes):
            os.replace(to_os_path(old_name), to_os_path(new_name))
            renamed.append((old_name, new_name))
            stop_if_signalled()
    except BaseException as error:
        try:
            _undo(renamed, staged, new_folders)
        except OSError as undo_error:
            raise UsageError(
                f"{name} could not be mended or put back ({undo_error.strerror}). "
                f"Give each {ORIGINAL_SUFFIX} file in it its name back, and delete each {STAGED_SUFFIX} file."
            ) from None
        if isinstance(error, OSError):
            file = basename(str(error.filename or "").replace(os.sep, "/"))
            file = file.removesuffix(STAGED_SUFFIX) if staged else file
            where = f"{file}: {error.strerror}".lstrip(": ")
            raise UsageError(f"sequence {name} was left unchanged ({where}). Mend that and run again.") from None
        raise


def _plan_renames(changes: Mapping[str, FileChange]) -> Iterator[tuple[str, str]]:
    """Yields, in order, the old and new name for each rename that sets an original aside or puts a new file in place.

    Added files come last, since no original marks them as the repair's once they have their names.
    """
    for path in sorted(changes, key=lambda path: changes[path].old is None):
        if changes[path].old is not None:
            yield path, path + ORIGINAL_SUFFIX
        yield path + STAGED_SUFFIX, path


def _require_no_leftovers(sequence: str) -> None:
    """Raises OSError if an interrupted repair left files here, since those of two repairs could not be told apart."""
    for _, folders, files in os.walk(to_os_path(sequence)):
        for name in sorted((*folders, *files)):
            if is_leftover(name):
                raise OSError(0, "an interrupted repair left it, and `trc-hooks check` says what to do with it", name)


def _require_unchanged_and_writable(path: str, change: FileChange) -> None:
    """Raises OSError if the file has changed since the repair was planned, or if it or its folder is read-only."""
    target = to_os_path(path)
    should_exist = change.old is not None
    if os.path.lexists(target) != should_exist or (should_exist and _read_bytes(target) != change.old):
        raise OSError(0, "it changed while the repair was being planned", path)
    if should_exist and not os.access(target, os.W_OK):
        raise OSError(0, "it is read-only", path)
    if os.path.isdir(folder := to_os_path(parent(path))) and not os.access(folder, os.W_OK):
        raise OSError(0, "its folder is read-only", path)


def _write_staged_file(path: str, change: FileChange) -> None:
    """Writes the new content under a temporary name beside the file, with the original's owner and permissions."""
    target, staged = to_os_path(path), to_os_path(path + STAGED_SUFFIX)
    with open(staged, "wb") as file:
        file.write(change.new)
        file.flush()
        os.fsync(file.fileno())
    if change.old is None:
        return
    if sys.platform != "win32":
        status = os.stat(target)
        for owner in (-1, status.st_uid):  # anyone in the group may keep the group; only root may keep the owner
            with suppress(PermissionError):
                os.chown(staged, owner, status.st_gid)
    shutil.copystat(target, staged)  # the mode, and on Linux the access list
    os.utime(staged)


def _read_bytes(path: str) -> bytes:
    with open(path, "rb") as file:
        return file.read()


def _remove_if_exists(path: str) -> None:
    if os.path.lexists(to_os_path(path)):  # a read-only disk refuses even to remove what is not there
        os.remove(to_os_path(path))


def _undo(renamed: list[tuple[str, str]], staged: list[str], new_folders: list[str]) -> None:
    """Reverses the renames, and removes the temporary files and the new folders.

    It goes backwards step by step, so that a kill here leaves nothing that a kill on the way forward could not.
    """
    for old_name, new_name in reversed(renamed):
        os.replace(to_os_path(new_name), to_os_path(old_name))
    for path in staged:
        _remove_if_exists(path)
    for folder in reversed(new_folders):
        os.rmdir(to_os_path(folder))
