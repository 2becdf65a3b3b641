"""The interface that every source of files has: the disk, an archive, git's index or a commit."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Container, Generator, Iterable, Iterator, Mapping, Set
from contextlib import closing
from typing import Literal, NamedTuple

from trc_hooks.support.errors import Unavailable

EntryKind = Literal["file", "folder", "link", "submodule"]
Chunks = Generator[bytes, None, None]
CHUNK_SIZE = 1 << 20
USUAL_HEAD_SIZE = 1 << 16  # enough for the header of nearly any dataset
POINTER_SIZE_LIMIT = 1024  # every Git LFS pointer is smaller


class FileHead(NamedTuple):
    """The first bytes of a file, and the size of the whole file."""

    data: bytes
    size: int


class Listing(NamedTuple):
    """Everything below a folder, at any depth. The paths are relative to that folder."""

    files: set[str]
    links: set[str]
    # Folders that could not be listed and archive members that are refused, with why.
    unreadable: dict[str, Unavailable]


class MountedArchive(NamedTuple):
    """An archive, or a folder from elsewhere, that a source shows as a sequence's folder."""

    path: str
    inner_folder: str  # the sequence's folder within it, such as "nda123456/0001"; empty if it has none
    other_names: tuple[str, ...]  # of the members that lie outside that folder
    suffixes: tuple[str, ...]  # the endings that suit its content, such as ".zip"; empty for a folder


class Source(ABC):
    """A tree of files that can be listed and read by absolute path. No method follows a symbolic link."""

    root: str | None  # the top folder of the git repository, if there is one
    is_read_through_git = False

    def __init__(self) -> None:
        self._children: dict[str, Mapping[str, EntryKind]] = {}
        # If a caller sets this to a dict, `read` records there the SHA-256 of each file, by path.
        self.recorded_digests: dict[str, str] | None = None

    def children(self, folder: str) -> Mapping[str, EntryKind]:
        """Returns the name and kind of each entry directly in a folder, or nothing if there is no such folder.

        The answer is cached. Raises Unavailable if the folder cannot be listed.
        """
        if folder not in self._children:
            self._children[folder] = self._list_children(folder)
        return self._children[folder]

    def children_if_listable(self, folder: str) -> Mapping[str, EntryKind]:
        """Returns what `children` does, or nothing if the folder cannot be listed. Selection reports such a folder."""
        try:
            return self.children(folder)
        except Unavailable:
            return {}

    def read(self, path: str, limit: int) -> bytes:
        """Returns a file's content. Raises Unavailable if it cannot be read or has more than `limit` bytes."""
        with closing(self.read_chunks(path, limit)) as chunks:
            data = b"".join(chunks)
        if self.recorded_digests is not None:
            from hashlib import sha256  # a commit that touches no sequence should not pay for it

            self.recorded_digests.setdefault(path, sha256(data).hexdigest())
        return data

    def announce_next_reads(self, paths: list[str]) -> None:  # noqa: B027
        """Tells the source that these files, which were prefetched, will be read next and in this order.

        It is only a hint. Reading other files instead, or these in another order, is slower but gives the same bytes.
        """

    def read_each(self, paths: list[str], limit: int) -> Iterator[bytes | None]:
        """Yields the content of each file in turn, or None if it cannot be read or has more than `limit` bytes."""
        for path in paths:
            try:
                yield self.read(path, limit)
            except Unavailable:
                yield None

    @abstractmethod
    def _list_children(self, folder: str) -> Mapping[str, EntryKind]:
        """Returns the name and kind of each entry directly in a folder, without using the cache."""

    @abstractmethod
    def listing(self, folder: str) -> Listing:
        """Returns the files, symbolic links and unreadable entries below a folder, at any depth."""

    def files_in(self, folder: str) -> Container[str]:
        """Returns the relative paths of the files below a folder, for a caller that will look up only a few."""
        return self.listing(folder).files

    @abstractmethod
    def link_target(self, path: str) -> str:
        """Returns the path that a symbolic link points to, as the link states it."""

    @abstractmethod
    def read_chunks(self, path: str, limit: int | None = None) -> Chunks:
        """Yields a file's content in chunks. For a Git LFS pointer, that is the content that it points to.

        Raises Unavailable if the file cannot be read or has more than `limit` bytes.
        """

    @abstractmethod
    def read_head(self, path: str, count: int) -> FileHead:
        """Returns a file's first `count` bytes and its size, in a time that does not depend on that size.

        It fetches nothing from a remote. Raises Unavailable if the file cannot be read.
        """

    def size(self, path: str) -> int:
        """Returns the size of a file, or of the content that it points to in Git LFS. Raises Unavailable."""
        return self.read_head(path, POINTER_SIZE_LIMIT).size

    def known_digest(self, path: str, algorithm: str) -> str | None:
        """Returns a file's hex digest if the source has already computed it, or else None. Raises Unavailable."""
        return None

    def stream_offset(self, path: str) -> int | None:
        """Returns a file's offset in a .tar.gz, whose files are cheap to read only in order. Others give None."""
        return None

    def set_sequences_to_be_sent(self, folders: Set[str]) -> None:  # noqa: B027
        """Tells the source which sequences will be sent as they are on disk, where a Git LFS pointer will not do."""

    def find_unsendable_files(self, folder: str, already_checked: Container[str]) -> Iterator[tuple[str, Unavailable]]:
        """Yields the relative path and the problem of each file below a folder that could not be sent as it is.

        Such a file is unreadable, damaged or only a Git LFS pointer. Paths in `already_checked` are skipped.
        """
        names = [name for name in sorted(self.listing(folder).files) if f"{folder}/{name}" not in already_checked]
        self.prefetch(f"{folder}/{name}" for name in names)
        for name in names:
            try:
                self.size(f"{folder}/{name}")
            except Unavailable as problem:
                yield name, problem.with_traceback(None)

    def prefetch(self, paths: Iterable[str], limit: int | None = None) -> None:  # noqa: B027
        """Tells the source that these files will be read, so that it can fetch them from a remote in one batch.

        Reads without a limit are of bulk data, which only the final check fetches from Git LFS.
        """

    def list_uncommitted_files(self, folders: Iterable[str]) -> list[str]:
        """Returns the files that are in these folders on disk, but that this source lacks because git does."""
        return []

    def archive_mounted_at(self, folder: str) -> MountedArchive | None:
        """Describes the archive that is mounted at a folder. Returns None if there is none."""
        return None

    def list_unstaged_files(self) -> list[str]:
        """Returns the files whose edits on disk this source does not show, because it shows only what is staged."""
        return []

    def close(self) -> None:  # noqa: B027
        """Ends any process that the source started, and closes any file that it holds open."""


def list_recursively(list_children: Callable[[str], Mapping[str, EntryKind]], folder: str) -> Listing:
    """Returns everything below a folder, by calling `list_children` on it and on each folder in it."""
    listing = Listing(files=set(), links=set(), unreadable={})
    pending = [""]
    while pending:
        prefix = pending.pop()
        try:
            children = list_children(f"{folder}/{prefix}".rstrip("/"))
        except Unavailable as problem:
            listing.unreadable[prefix.rstrip("/")] = problem
            continue
        for name, kind in children.items():
            if kind == "file":
                listing.files.add(prefix + name)
            elif kind == "folder":
                pending.append(f"{prefix}{name}/")
            else:
                listing.links.add(prefix + name)
    return listing
