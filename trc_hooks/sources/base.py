"""What every source of files offers. No method follows a symbolic link."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Container, Generator, Iterable, Iterator, Mapping
from contextlib import closing
from typing import Literal, NamedTuple

from trc_hooks.support.errors import Unavailable

Kind = Literal["file", "folder", "link", "submodule"]
Chunks = Generator[bytes, None, None]
CHUNK = 1 << 20
USUAL_HEAD = 1 << 16  # enough for the header of nearly any dataset
_POINTER_HEAD = 1 << 10  # enough to see through a Git LFS pointer


class Listing(NamedTuple):
    """Everything below a folder, by path relative to it."""

    files: set[str]
    links: set[str]
    closed: dict[str, Unavailable]  # folders that could not be listed


class Source(ABC):
    root: str | None  # the repository's, if there is one

    def __init__(self) -> None:
        self._children: dict[str, Mapping[str, Kind]] = {}
        self.digests: dict[str, str] | None = None  # if set, it gathers the SHA-256 of each file that `read` gives
        self.to_be_sent: set[str] = set()  # sequences whose bytes on disk are sent: no pointer in them is seen through

    def children(self, folder: str) -> Mapping[str, Kind]:
        """Empty where there is no such folder. Raises Unavailable where it cannot be listed."""
        if folder not in self._children:
            self._children[folder] = self._list(folder)
        return self._children[folder]

    def read(self, path: str, limit: int) -> bytes:
        with closing(self.chunks(path, limit)) as chunks:
            data = b"".join(chunks)
        if self.digests is not None:
            from hashlib import sha256

            self.digests.setdefault(path, sha256(data).hexdigest())
        return data

    def expect(self, paths: list[str]) -> None:  # noqa: B027
        """Says that these files, which were prefetched, are the next to be read, and in this order."""

    def read_each(self, paths: list[str], limit: int) -> Iterator[bytes | None]:
        """None stands for a file that is unavailable."""
        for path in paths:
            try:
                yield self.read(path, limit)
            except Unavailable:
                yield None

    @abstractmethod
    def _list(self, folder: str) -> Mapping[str, Kind]: ...

    @abstractmethod
    def listing(self, folder: str) -> Listing: ...

    def files_in(self, folder: str) -> Container[str]:
        """Those of its listing, for one who will ask about only a few."""
        return self.listing(folder).files

    @abstractmethod
    def link_target(self, path: str) -> str: ...

    @abstractmethod
    def chunks(self, path: str, limit: int | None = None) -> Chunks:
        """The content, seen through Git LFS. Raises Unavailable, also when it is larger than `limit`."""

    @abstractmethod
    def head(self, path: str, count: int) -> tuple[bytes, int]:
        """The first bytes and the size, in a time that does not depend on it. Fetches nothing; raises Unavailable."""

    def size(self, path: str) -> int:
        """Raises Unavailable."""
        return self.head(path, _POINTER_HEAD)[1]

    def known_digest(self, path: str, algorithm: str) -> str | None:
        """Where the source has hashed the file already. Raises Unavailable."""
        return None

    def position(self, path: str) -> int | None:
        """Where the file lies in a stream, whose files are cheap to read only in order."""
        return None

    def unsound(self, folder: str, passed: Container[str]) -> Iterator[tuple[str, Unavailable]]:
        """The files below a folder that could not be sent as they are. Those whose paths are `passed` are not read."""
        names = [inner for inner in sorted(self.listing(folder).files) if f"{folder}/{inner}" not in passed]
        self.prefetch(f"{folder}/{inner}" for inner in names)
        for inner in names:
            try:
                self.size(f"{folder}/{inner}")
            except Unavailable as problem:
                yield inner, problem.with_traceback(None)

    def prefetch(self, paths: Iterable[str], limit: int | None = None) -> None:  # noqa: B027
        """Announces reads, so that a source with a remote can fetch them in one batch.

        Reads without a limit are of bulk data, which only the final check fetches from Git LFS.
        """

    def uncommitted(self, folders: Iterable[str]) -> list[str]:
        """Files that lie in these folders on disk, and that this source does not show."""
        return []

    def archive_of(self, folder: str) -> tuple[str, list[str]] | None:
        """The archive that a folder stands for, and the names in it that lie outside that folder."""
        return None

    def unstaged(self) -> list[str]:
        """Files whose edits on disk this source does not show, since it shows what is staged."""
        return []

    def close(self) -> None:  # noqa: B027
        """Ends any process that the source started."""


def walk(children_of: Callable[[str], Mapping[str, Kind]], folder: str) -> Listing:
    found = Listing(set(), set(), {})
    pending = [""]
    while pending:
        prefix = pending.pop()
        try:
            children = children_of(f"{folder}/{prefix}".rstrip("/"))
        except Unavailable as problem:
            found.closed[prefix.rstrip("/")] = problem
            continue
        for name, kind in children.items():
            if kind == "file":
                found.files.add(prefix + name)
            elif kind == "folder":
                pending.append(f"{prefix}{name}/")
            else:
                found.links.add(prefix + name)
    return found


def submodule() -> Unavailable:
    return Unavailable(
        "submodule",
        "is a git submodule, whose files are not in this repository",
        "Run the check inside the submodule, or on the files on disk by leaving out the git option.",
    )
