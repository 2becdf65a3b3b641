"""Changing all the files of a sequence, or none."""

import os
import shutil
import sys
from collections.abc import Mapping
from contextlib import suppress
from typing import NamedTuple

from trc_hooks.support.errors import UsageError
from trc_hooks.support.paths import basename, native, parent, upward

_OLD, _NEW = ".trc-old", ".trc-new"


class FileChange(NamedTuple):
    old: bytes | None  # None for a new file
    new: bytes


def apply_all_or_none(sequence: str, changes: Mapping[str, FileChange]) -> None:
    """Raises UsageError.

    Each new file is made beside the one it replaces, so that it gets the folder's group and access list.
    """
    begun: list[str] = []
    made: list[str] = []
    try:
        for path, change in changes.items():
            _require_as_planned(path, change)
        for path, change in changes.items():
            for folder in reversed(list(upward(parent(path), sequence))):
                if not os.path.isdir(native(folder)):
                    made.append(folder)
                    os.mkdir(native(folder))
            begun.append(path)
            _stage(path, change)
        for path, change in changes.items():
            if change.old is not None:
                os.replace(native(path), native(path + _OLD))
            os.replace(native(path + _NEW), native(path))
    except BaseException as error:
        try:
            _undo({path: changes[path] for path in begun}, made)
        except OSError as second:
            why = f"{basename(sequence)} could not be mended or put back ({second.strerror})."
            raise UsageError(f"{why} Give each {_OLD} file in it its name back, and delete each {_NEW} file.") from None
        if isinstance(error, OSError):
            name = basename(str(error.filename or "").replace(os.sep, "/")).removesuffix(_NEW)
            where = f"{name}: {error.strerror}".lstrip(": ")
            raise UsageError(
                f"sequence {basename(sequence)} was left unchanged ({where}). Mend that and run again."
            ) from None
        raise
    try:
        for path in changes:
            _remove(path + _OLD)
    except OSError as error:
        raise UsageError(
            f"{basename(sequence)} was mended, but you must delete its {_OLD} files ({error.strerror})."
        ) from None


def _require_as_planned(path: str, change: FileChange) -> None:
    target = native(path)
    if os.path.lexists(target) != (change.old is not None) or (change.old is not None and _read(target) != change.old):
        raise OSError(0, "it changed while the repair was being planned", path)
    if change.old is not None and not os.access(target, os.W_OK):
        raise OSError(0, "it is read-only", path)
    if any(os.path.lexists(native(path + suffix)) for suffix in (_OLD, _NEW)):
        raise OSError(0, f"an earlier repair left a {_OLD} or {_NEW} file beside it", path)


def _stage(path: str, change: FileChange) -> None:
    target, staged = native(path), native(path + _NEW)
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


def _read(path: str) -> bytes:
    with open(path, "rb") as file:
        return file.read()


def _remove(path: str) -> None:
    with suppress(FileNotFoundError):
        os.remove(native(path))


def _undo(begun: Mapping[str, FileChange], made: list[str]) -> None:
    for path, change in begun.items():
        if change.old is None:
            _remove(path)
        elif os.path.exists(native(path + _OLD)):
            os.replace(native(path + _OLD), native(path))
        _remove(path + _NEW)
    for folder in reversed(made):
        with suppress(FileNotFoundError):
            os.rmdir(native(folder))
