"""Changing all the files of a sequence, or none."""

import os
import shutil
import tempfile
from collections.abc import Mapping
from contextlib import suppress
from typing import NamedTuple

from trc_hooks.support.errors import UsageError
from trc_hooks.support.paths import basename, native, parent, upward


class FileChange(NamedTuple):
    old: bytes | None  # None for a new file
    new: bytes


def apply_all_or_none(sequence: str, changes: Mapping[str, FileChange]) -> None:
    """Raises UsageError. New content and copies of the old wait beside the sequence, never in it."""
    staging, keep_staging = None, False
    begun: list[str] = []
    made: list[str] = []
    try:
        staging = tempfile.mkdtemp(prefix=".trc-fix-", dir=native(parent(sequence)))
        slots = {path: os.path.join(staging, f"{index}-{basename(path)}") for index, path in enumerate(changes)}
        for path, change in changes.items():
            _stage(path, change, slots[path])
        for path in changes:
            for folder in reversed(list(upward(parent(path), sequence))):
                if not os.path.isdir(native(folder)):
                    made.append(folder)
                    os.mkdir(native(folder))
            begun.append(path)
            os.replace(f"{slots[path]}.new", native(path))
    except BaseException as error:
        try:
            _undo([(path, slots[path], changes[path]) for path in begun], made)
        except OSError as second:
            keep_staging = True
            why = f"{basename(sequence)} could not be mended or put back ({second.strerror})."
            raise UsageError(f"{why} Copy its files back from the .old files in {staging}.") from None
        if isinstance(error, OSError):
            where = f"{basename(str(error.filename2 or error.filename or '').replace(os.sep, '/'))}: {error.strerror}"
            raise UsageError(
                f"sequence {basename(sequence)} was left unchanged ({where.lstrip(': ')}). Mend that and run again."
            ) from None
        raise
    finally:
        if staging and not keep_staging:
            shutil.rmtree(staging, ignore_errors=True)


def _stage(path: str, change: FileChange, slot: str) -> None:
    target = native(path)
    if os.path.lexists(target) != (change.old is not None) or (change.old is not None and _read(target) != change.old):
        raise OSError(0, "it changed while the repair was being planned", path)
    if change.old is not None and not os.access(target, os.W_OK):
        raise OSError(0, "it is read-only", path)
    with open(f"{slot}.new", "wb") as file:
        file.write(change.new)
        file.flush()
        os.fsync(file.fileno())
    if change.old is not None:
        shutil.copy2(target, f"{slot}.old")
        shutil.copymode(target, f"{slot}.new")


def _read(path: str) -> bytes:
    with open(path, "rb") as file:
        return file.read()


def _undo(begun: list[tuple[str, str, FileChange]], made: list[str]) -> None:
    for path, slot, change in reversed(begun):
        if os.path.exists(f"{slot}.new"):  # its own move never happened
            continue
        if change.old is None:
            os.remove(native(path))
        else:
            os.replace(f"{slot}.old", native(path))
    for folder in reversed(made):
        with suppress(FileNotFoundError):
            os.rmdir(native(folder))
