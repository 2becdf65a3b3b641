"""Zip files read in place, each shown as a folder beside it. Nothing is unpacked."""

import io
import os
import stat
import zipfile
import zlib
from collections.abc import Iterable, Mapping
from contextlib import closing
from typing import NamedTuple

from trc_hooks.sources.base import CHUNK, Chunks, Kind, Listing, Source, walk
from trc_hooks.sources.links import is_absolute
from trc_hooks.support.errors import Unavailable, cannot_read, past_limit, too_large
from trc_hooks.support.paths import basename, native, parent, within

_LARGEST_DIRECTORY = 64 << 20
# Real datasets shrink up to a few hundred times; only a file made to explode comes near deflate's limit of 1,032.
_MOST_SHRINKAGE, _HARMLESS_SIZE = 700, 32 << 20
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, ValueError, OverflowError)
_REMAKE = "Make the archive again from the sequence's folder, with ordinary compression and no password."


def _fault(cause: str) -> Unavailable:
    return Unavailable("archive", cause, _REMAKE)


class _Bounded(io.FileIO):
    """zipfile reads the whole directory at once, however long the file says that it is."""

    def read(self, size: int | None = -1, /) -> bytes:
        if size is not None and size > _LARGEST_DIRECTORY:
            raise past_limit(f"{_LARGEST_DIRECTORY >> 20} MiB for a zip file's list of names")
        return super().read(size)


class Archive:
    def __init__(self, path: str) -> None:
        """Raises Unavailable."""
        self.path = path
        self.members: dict[str, zipfile.ZipInfo] = {}
        self.refused: dict[str, Unavailable] = {}  # members that are never read
        try:
            self._file = _Bounded(native(path))
        except OSError as error:
            raise cannot_read(error) from None
        try:
            self._list()
        except Unavailable:
            self.close()
            raise

    def _list(self) -> None:
        try:
            self._zip = zipfile.ZipFile(self._file)
        except (*_DAMAGE, OSError):
            raise _fault("is not a zip file, or is damaged or cut short") from None
        for info in (info for info in self._zip.infolist() if not info.filename.endswith(("/", "\\"))):
            name = info.filename.replace("\\", "/").removeprefix("./")
            if problem := _fault("is in the archive twice") if name in self.members else _refusal(info):
                self.refused[name] = problem
            self.members[name] = info
        unpacked = sum(info.file_size for name, info in self.members.items() if name not in self.refused)
        if unpacked > max(8 * _HARMLESS_SIZE, os.fstat(self._file.fileno()).st_size * _MOST_SHRINKAGE):
            raise past_limit(f"{_MOST_SHRINKAGE} times its size when unpacked")

    def chunks(self, name: str, limit: int | None, chunk_size: int = CHUNK) -> Chunks:
        if name in self.refused:
            raise self.refused[name]
        if limit is not None and self.members[name].file_size > limit:
            raise too_large(limit)
        try:
            with self._zip.open(self.members[name]) as member:
                while chunk := member.read(chunk_size):
                    yield chunk
        except (*_DAMAGE, OSError):
            raise _fault("is damaged in the archive") from None

    def close(self) -> None:
        self._file.close()


def _refusal(info: zipfile.ZipInfo) -> Unavailable | None:
    if info.flag_bits & 1:
        return _fault("is encrypted")
    if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        return _fault("is compressed by a method that is not read here")
    if stat.S_ISLNK(info.external_attr >> 16):
        return _fault("is a symbolic link in the archive")
    if info.file_size > max(_HARMLESS_SIZE, info.compress_size * _MOST_SHRINKAGE):
        return past_limit(f"{_MOST_SHRINKAGE} times its packed size")
    return None


def open_archive(path: str, *, thorough: bool) -> Archive:
    """`thorough` says that every file will be hashed. Raises Unavailable."""
    return Archive(path)


class Mount(NamedTuple):
    archive: Archive
    prefix: str  # of the sequence's members, with its slash


class ArchiveSource(Source):
    """`disk`, with archives in the place of the folders that `mounts` names."""

    def __init__(self, disk: Source, mounts: dict[str, Mount]) -> None:
        super().__init__()
        self.root, self._disk, self._mounts = disk.root, disk, mounts
        self._folders: dict[str, dict[str, Kind]] = {folder: {} for folder in mounts}
        self._members: dict[str, tuple[Archive, str]] = {}
        self._outside: dict[str, list[str]] = {folder: [] for folder in mounts}
        for folder, (archive, prefix) in mounts.items():
            for name in archive.members:
                steps = name[len(prefix) :].split("/")
                if not name.startswith(prefix) or is_absolute(name) or {"", ".", ".."} & set(steps) or len(steps) > 99:
                    self._outside[folder].append(name)
                    continue
                self._members["/".join((folder, *steps))] = archive, name
                for depth, step in enumerate(steps):
                    children = self._folders.setdefault("/".join((folder, *steps[:depth])), {})
                    children[step] = "file" if depth == len(steps) - 1 else "folder"

    def archive_of(self, folder: str) -> tuple[str, list[str]] | None:
        return (self._mounts[folder].archive.path, self._outside[folder]) if folder in self._mounts else None

    def _list(self, folder: str) -> Mapping[str, Kind]:
        if any(within(folder, mounted) for mounted in self._mounts):
            return self._folders.get(folder, {})
        children = dict(self._disk.children(folder))
        children.update((basename(path), "folder") for path in self._mounts if parent(path) == folder)
        return children

    def listing(self, folder: str) -> Listing:
        found = walk(self._list, folder)
        if mount := self._mounts.get(folder):
            found.closed.update((name.removeprefix(mount.prefix), why) for name, why in mount.archive.refused.items())
        return found

    def chunks(self, path: str, limit: int | None = None) -> Chunks:
        if path not in self._members:
            return self._disk.chunks(path, limit)
        archive, name = self._members[path]
        return archive.chunks(name, limit)

    def head(self, path: str, count: int) -> tuple[bytes, int]:
        if path not in self._members:
            return self._disk.head(path, count)
        archive, name = self._members[path]
        with closing(archive.chunks(name, None, count)) as chunks:
            return next(chunks, b""), archive.members[name].file_size

    def link_target(self, path: str) -> str:
        return self._disk.link_target(path)

    def prefetch(self, paths: Iterable[str], limit: int | None = None) -> None:
        self._disk.prefetch((path for path in paths if path not in self._members), limit)

    def close(self) -> None:
        self._disk.close()
        for mount in self._mounts.values():
            mount.archive.close()
