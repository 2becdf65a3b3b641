"""Archives read in place, each shown as a folder. Nothing is unpacked."""

from collections.abc import Container, Iterable, Iterator, Mapping
from typing import NamedTuple

from trc_hooks.sources.archive_base import DEEPEST, Archive, fault
from trc_hooks.sources.base import Chunks, Kind, Listing, Source, walk
from trc_hooks.sources.disk import file_head
from trc_hooks.sources.tar_archive import TarArchive
from trc_hooks.sources.tar_gz_archive import TarGzArchive
from trc_hooks.sources.tar_headers import BLOCK, header
from trc_hooks.sources.zip_archive import ZipArchive
from trc_hooks.support.errors import Unavailable, cannot_read
from trc_hooks.support.paths import basename, is_absolute, parent, resolved, upward

__all__ = ["Archive", "ArchiveSource", "Mount", "open_archive"]

_OTHER_FORMATS = {
    b"BZh": "bzip2",
    b"\xfd7zXZ": "xz",
    b"\x28\xb5\x2f\xfd": "zstd",
    b"7z\xbc\xaf": "7z",
    b"Rar!": "RAR",
}


def open_archive(path: str, *, thorough: bool) -> Archive:
    """By its content, whatever its name says. `thorough` says that every file will be hashed. Raises Unavailable."""
    try:
        start, _ = file_head(resolved(path), BLOCK)  # the archive itself may be a link
        if start.startswith(b"\x1f\x8b"):
            return TarGzArchive(path, thorough=thorough)
        if header(start):
            return TarArchive(path)
        if other := next((name for magic, name in _OTHER_FORMATS.items() if start.startswith(magic)), None):
            cause = f"is in the {other} format, but only zip, tar and tar.gz files are read"
            raise Unavailable("archive", cause, "Make a .tar.gz or .zip of the sequence's folder, or check the folder.")
        if not start:
            raise fault("is empty")
        return ZipArchive(path)
    except OSError as error:
        raise cannot_read(error) from None


class Mount(NamedTuple):
    archive: Archive
    prefix: str  # of the sequence's members, with its slash


class ArchiveSource(Source):
    """`disk`, with archives in the place of the folders that `mounts` names."""

    def __init__(self, disk: Source, mounts: dict[str, Mount]) -> None:
        self.root, self._disk, self._mounts = disk.root, disk, mounts
        to_be_sent = disk.to_be_sent
        super().__init__()
        self.to_be_sent = to_be_sent
        self._folders: dict[str, dict[str, Kind]] = {folder: {} for folder in mounts}
        self._members: dict[str, tuple[Archive, str]] = {}
        self._outside: dict[str, list[str]] = {folder: [] for folder in mounts}
        for folder, (archive, prefix) in mounts.items():
            for name in archive.members:
                steps = name[len(prefix) :].split("/")
                if not name.startswith(prefix) or is_absolute(name) or {"", ".."} & set(steps) or len(steps) > DEEPEST:
                    self._outside[folder].append(name)
                    continue
                self._members["/".join((folder, *steps))] = archive, name
                for depth, step in enumerate(steps):
                    children = self._folders.setdefault("/".join((folder, *steps[:depth])), {})
                    if depth < len(steps) - 1:
                        children[step] = "folder"
                    else:
                        children.setdefault(step, "file")

    @property
    def to_be_sent(self) -> set[str]:
        return self._disk.to_be_sent

    @to_be_sent.setter
    def to_be_sent(self, folders: set[str]) -> None:
        self._disk.to_be_sent = folders

    def archive_of(self, folder: str) -> tuple[str, list[str]] | None:
        return (self._mounts[folder].archive.path, self._outside[folder]) if folder in self._mounts else None

    def _is_mounted(self, path: str) -> bool:
        return not self._mounts.keys().isdisjoint(upward(path))

    def _list(self, folder: str) -> Mapping[str, Kind]:
        if self._is_mounted(folder):
            return self._folders.get(folder, {})
        children = dict(self._disk.children(folder))
        children.update((basename(path), "folder") for path in self._mounts if parent(path) == folder)
        return children

    def listing(self, folder: str) -> Listing:
        if not self._is_mounted(folder) and not any(folder in upward(path) for path in self._mounts):
            return self._disk.listing(folder)
        found = walk(self._list, folder)
        if mount := self._mounts.get(folder):
            found.closed.update((name.removeprefix(mount.prefix), why) for name, why in mount.archive.refused.items())
        return found

    def link_target(self, path: str) -> str:
        return self._disk.link_target(path)

    def _member(self, path: str) -> tuple[Archive, str]:
        if path not in self._members:
            raise fault("is not in the archive")
        archive, name = self._members[path]
        if archive.is_pointer(name):
            raise Unavailable(
                "lfs-pointer",
                "is a Git LFS pointer: the archive holds the pointer, and not the file",
                "Run `git lfs pull` in the repository, and make the archive again from the sequence's folder.",
            )
        return archive, name

    def chunks(self, path: str, limit: int | None = None) -> Chunks:
        if not self._is_mounted(path):
            yield from self._disk.chunks(path, limit)
            return
        archive, name = self._member(path)
        yield from archive.chunks(name, limit)

    def head(self, path: str, count: int) -> tuple[bytes, int]:
        if not self._is_mounted(path):
            return self._disk.head(path, count)
        archive, name = self._member(path)
        return archive.head(name, count), archive.members[name]

    def size(self, path: str) -> int:
        if path not in self._members:
            return super().size(path)
        archive, name = self._members[path]
        return archive.members[name]

    def known_digest(self, path: str, algorithm: str) -> str | None:
        if path not in self._members or self.position(path) is None:
            return None
        archive, name = self._member(path)
        return archive.digest(name, algorithm)

    def position(self, path: str) -> int | None:
        if path not in self._members:
            return None
        archive, name = self._members[path]
        return archive.position(name)

    def unsound(self, folder: str, passed: Container[str]) -> Iterator[tuple[str, Unavailable]]:
        if folder not in self._mounts:
            yield from self._disk.unsound(folder, passed)
            return
        archive, prefix = self._mounts[folder]
        outside = set(self._outside[folder])
        for name in archive.members:
            inner = name if name in outside else name.removeprefix(prefix)
            try:
                if name in outside:
                    archive.verify(name)
                elif f"{folder}/{inner}" not in passed:
                    self._member(f"{folder}/{inner}")
                    archive.verify(name)
            except Unavailable as problem:
                if name not in archive.refused:  # the listing has those
                    yield inner, problem.with_traceback(None)

    def prefetch(self, paths: Iterable[str], limit: int | None = None) -> None:
        self._disk.prefetch((path for path in paths if not self._is_mounted(path)), limit)

    def uncommitted(self, folders: Iterable[str]) -> list[str]:
        return self._disk.uncommitted(folder for folder in folders if not self._is_mounted(folder))

    def unstaged(self) -> list[str]:
        return self._disk.unstaged()

    def close(self) -> None:
        self._disk.close()
        for mount in self._mounts.values():
            mount.archive.close()
