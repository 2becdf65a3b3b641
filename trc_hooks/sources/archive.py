"""Opens archives and shows each as a folder, without unpacking anything to disk."""

from collections.abc import Container, Iterable, Iterator, Mapping, Set
from typing import NamedTuple

from trc_hooks.sources.archive_base import MAX_FOLDER_DEPTH, Archive, archive_error
from trc_hooks.sources.base import Chunks, EntryKind, FileHead, Listing, MountedArchive, Source, list_recursively
from trc_hooks.sources.disk import read_file_chunks, read_file_head
from trc_hooks.sources.folder import FolderSource
from trc_hooks.sources.tar_archive import TarArchive
from trc_hooks.sources.tar_gz_archive import TarGzArchive
from trc_hooks.sources.tar_headers import BLOCK_SIZE, parse_header
from trc_hooks.sources.zip_archive import ZipArchive
from trc_hooks.support.errors import Unavailable, cannot_read
from trc_hooks.support.paths import basename, is_absolute, parent, path_and_parents, resolve_links

# By the bytes that each begins with.
_UNSUPPORTED_FORMATS = {
    b"BZh": "bzip2",
    b"\xfd7zXZ": "xz",
    b"\x28\xb5\x2f\xfd": "zstd",
    b"7z\xbc\xaf": "7z",
    b"Rar!": "RAR",
}


def open_archive(path: str, *, will_hash_files: bool) -> Archive:
    """Opens a zip, tar or tar.gz file, telling the format by the content and not by the name.

    Set `will_hash_files` if every file will be hashed, so that a tar.gz is hashed in the pass that lists it. Raises
    Unavailable if the file cannot be read, is damaged or is in another format.
    """
    try:
        start = read_file_head(resolve_links(path), BLOCK_SIZE).data  # the archive itself may be a link
        if start.startswith(b"\x1f\x8b"):
            return TarGzArchive(path, will_hash_files=will_hash_files)
        if parse_header(start):
            return TarArchive(path)
        for magic, format_name in _UNSUPPORTED_FORMATS.items():
            if start.startswith(magic):
                cause = f"is in the {format_name} format, but only zip, tar and tar.gz files are read"
                fix = "Make a .tar.gz or .zip of the sequence's folder, or check the folder."
                raise Unavailable("archive", cause, fix)
        if not start:
            raise archive_error("is empty")
        return ZipArchive(path)
    except OSError as error:
        raise cannot_read(error) from None


class Mount(NamedTuple):
    """An open archive, and the folder in it that holds the sequence."""

    archive: Archive
    prefix: str  # the sequence's folder in the archive, such as "0001/", or "" if it has none


class ArchiveSource(Source):
    """Gives the files of `disk`, except that each folder in `mounts` shows the contents of its archive."""

    def __init__(self, disk: Source, mounts: dict[str, Mount]) -> None:
        super().__init__()
        self.root = disk.root
        self._disk = disk
        self._mounts = mounts
        self._folders: dict[str, dict[str, EntryKind]] = {folder: {} for folder in mounts}  # each folder's children
        self._members: dict[str, tuple[Archive, str]] = {}  # each file's archive and its name there, by path
        self._outside_names: dict[str, list[str]] = {folder: [] for folder in mounts}
        for folder, mount in mounts.items():
            self._add_mount(folder, mount)

    def _add_mount(self, folder: str, mount: Mount) -> None:
        """Gives each member of the archive a path below `folder`, or notes that it lies outside the sequence."""
        archive, prefix = mount
        for name in archive.members:
            parts = name[len(prefix) :].split("/")
            if (
                not name.startswith(prefix)
                or is_absolute(name)
                or {"", ".."} & set(parts)
                or len(parts) > MAX_FOLDER_DEPTH
            ):
                self._outside_names[folder].append(name)
                continue
            self._members["/".join((folder, *parts))] = archive, name
            for depth, part in enumerate(parts):
                children = self._folders.setdefault("/".join((folder, *parts[:depth])), {})
                if depth < len(parts) - 1:
                    children[part] = "folder"
                else:
                    children.setdefault(part, "file")

    def set_sequences_to_be_sent(self, folders: Set[str]) -> None:
        self._disk.set_sequences_to_be_sent(folders)

    def archive_mounted_at(self, folder: str) -> MountedArchive | None:
        if folder not in self._mounts:
            return self._disk.archive_mounted_at(folder)
        archive, prefix = self._mounts[folder]
        return MountedArchive(archive.path, prefix.rstrip("/"), tuple(self._outside_names[folder]), archive.suffixes)

    def _is_mounted(self, path: str) -> bool:
        """Returns whether the path is a folder where an archive is mounted, or lies below one."""
        return not self._mounts.keys().isdisjoint(path_and_parents(path))

    def _list_children(self, folder: str) -> Mapping[str, EntryKind]:
        if self._is_mounted(folder):
            return self._folders.get(folder, {})
        children = dict(self._disk.children(folder))
        children.update((basename(path), "folder") for path in self._mounts if parent(path) == folder)
        return children

    def listing(self, folder: str) -> Listing:
        if not self._is_mounted(folder) and not any(folder in path_and_parents(path) for path in self._mounts):
            return self._disk.listing(folder)
        listing = list_recursively(self._list_children, folder)
        if mount := self._mounts.get(folder):
            for name, problem in mount.archive.refused.items():
                listing.unreadable[name.removeprefix(mount.prefix)] = problem
        return listing

    def link_target(self, path: str) -> str:
        return self._disk.link_target(path)

    def _readable_member(self, path: str) -> tuple[Archive, str]:
        """Returns the archive that holds a path, and the member's name in it.

        Raises Unavailable if there is no such member, or if it is only a Git LFS pointer.
        """
        if path not in self._members:
            raise archive_error("is not in the archive")
        archive, name = self._members[path]
        if archive.is_lfs_pointer(name):
            raise Unavailable(
                "lfs-pointer",
                "is a Git LFS pointer: the archive holds the pointer, and not the file",
                "In the repository, run `git lfs install --local`. Then run `git lfs pull`. After that, "
                "make the archive again.",
            )
        return archive, name

    def read_chunks(self, path: str, limit: int | None = None) -> Chunks:
        if not self._is_mounted(path):
            yield from self._disk.read_chunks(path, limit)
            return
        archive, name = self._readable_member(path)
        yield from archive.chunks(name, limit)

    def read_head(self, path: str, count: int) -> FileHead:
        if not self._is_mounted(path):
            return self._disk.read_head(path, count)
        archive, name = self._readable_member(path)
        return FileHead(archive.head(name, count), archive.members[name])

    def size(self, path: str) -> int:
        if path not in self._members:
            return super().size(path)
        archive, name = self._members[path]
        return archive.members[name]

    def known_digest(self, path: str, algorithm: str) -> str | None:
        if path not in self._members or self.stream_offset(path) is None:
            return None
        archive, name = self._readable_member(path)
        return archive.known_digest(name, algorithm)

    def stream_offset(self, path: str) -> int | None:
        if path not in self._members:
            return None
        archive, name = self._members[path]
        return archive.stream_offset(name)

    def find_unsendable_files(self, folder: str, already_checked: Container[str]) -> Iterator[tuple[str, Unavailable]]:
        if folder not in self._mounts:
            yield from self._disk.find_unsendable_files(folder, already_checked)
            return
        archive, prefix = self._mounts[folder]
        outside = set(self._outside_names[folder])
        for name in archive.members:
            relative_path = name if name in outside else name.removeprefix(prefix)
            try:
                if name in outside:
                    archive.verify(name)
                elif f"{folder}/{relative_path}" not in already_checked:
                    self._readable_member(f"{folder}/{relative_path}")
                    archive.verify(name)
            except Unavailable as problem:
                if name not in archive.refused:  # the listing already reports refused members
                    yield relative_path, problem.with_traceback(None)

    def prefetch(self, paths: Iterable[str], limit: int | None = None) -> None:
        self._disk.prefetch((path for path in paths if not self._is_mounted(path)), limit)

    def list_uncommitted_files(self, folders: Iterable[str]) -> list[str]:
        return self._disk.list_uncommitted_files(folder for folder in folders if not self._is_mounted(folder))

    def list_unstaged_files(self) -> list[str]:
        return self._disk.list_unstaged_files()

    def close(self) -> None:
        self._disk.close()
        for mount in self._mounts.values():
            mount.archive.close()


class FolderAsArchive(Archive):
    """A sequence folder that lies outside its application, read like an archive so that it can be mounted there."""

    def __init__(self, path: str) -> None:
        super().__init__(path)
        listing = FolderSource(None).listing(path)
        for name in sorted(listing.files):
            try:
                self._add_member(name, read_file_head(f"{path}/{name}", 0).size, None)
            except Unavailable as problem:
                self._add_member(name, 0, problem)
        for name in sorted(listing.links):
            cause = "is a symbolic link, which is not followed in a sequence that lies outside its application"
            self._add_member(name, 0, Unavailable("link", cause, "Put the file itself in its place."))
        for name, reason in sorted(listing.unreadable.items()):
            self._add_member(name, 0, reason)

    def _read_member(self, name: str, count: int) -> Chunks:
        return read_file_chunks(f"{self.path}/{name}")

    def verify(self, name: str) -> None:
        """Raises Unavailable if the file is refused. It is not read, since a file on disk has no CRC."""
        self._require_readable(name)

    def close(self) -> None:
        """Does nothing, since no file stays open."""
