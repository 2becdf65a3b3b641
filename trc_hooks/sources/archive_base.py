"""What the zip and tar readers share: the list of members, the limits on size, and the errors."""

from abc import ABC, abstractmethod
from contextlib import closing

from trc_hooks.sources.base import POINTER_SIZE_LIMIT, Chunks
from trc_hooks.sources.lfs import parse_pointer
from trc_hooks.support.errors import Unavailable, past_limit, too_large
from trc_hooks.support.paths import parent

MAX_NAME_LIST_SIZE = 64 << 20
# Real datasets shrink up to a few hundred times; only a file made to explode comes near deflate's limit of 1,032.
_MAX_COMPRESSION_RATIO = 700
_HARMLESS_SIZE = 32 << 20  # a member up to this size may shrink by any ratio
MAX_FOLDER_DEPTH = 99
_REMAKE_ADVICE = "Make the archive again from the sequence's folder, with ordinary compression and no password."


def archive_error(cause: str) -> Unavailable:
    """Returns the error for an archive or member that cannot be read, with the advice to make the archive again."""
    return Unavailable("archive", cause, _REMAKE_ADVICE)


def not_a_file_error(what: str) -> Unavailable:
    """Returns the error for a member that is not a regular file. `what` says what it is, such as "a device"."""
    fix = "Put the file itself in its place, and make the archive again."
    return Unavailable("archive", f"is {what} in the archive", fix)


def too_many_names_error() -> Unavailable:
    """Returns the error for an archive whose list of member names is past the size limit."""
    return past_limit(f"{MAX_NAME_LIST_SIZE >> 20} MiB for an archive's list of names")


def check_total_size(unpacked_size: int, packed_size: int) -> None:
    """Raises Unavailable if a whole archive unpacks to so many times its size that it must be a compression bomb."""
    if unpacked_size > max(8 * _HARMLESS_SIZE, packed_size * _MAX_COMPRESSION_RATIO):
        raise past_limit(f"{_MAX_COMPRESSION_RATIO} times its size when unpacked")


def find_compression_bomb(unpacked_size: int, packed_size: int) -> Unavailable | None:
    """Returns the error for a member that unpacks to far too many times its packed size, or None if it does not."""
    if unpacked_size > max(_HARMLESS_SIZE, packed_size * _MAX_COMPRESSION_RATIO):
        return past_limit(f"{_MAX_COMPRESSION_RATIO} times its packed size")
    return None


def normalize_member_name(name: str) -> str:
    """Returns the name without empty and "." parts: ./0001//m1 gives 0001/m1.

    A leading slash and ".." are kept, so that a name that leads out of the archive can still be recognized.
    """
    steps = "/".join(step for step in name.split("/") if step not in ("", "."))
    return f"/{steps}" if name.startswith("/") else steps


class Archive(ABC):
    """An open archive, whose members are read without unpacking it to disk. Several threads may use it at once."""

    suffixes: tuple[str, ...] = ()  # the endings of the name that suit this format

    def __init__(self, path: str) -> None:
        self.path = path
        self.members: dict[str, int] = {}  # each file's unpacked size, by name
        self.refused: dict[str, Unavailable] = {}  # the members that are never read, and why

    def _add_member(self, name: str, size: int, problem: Unavailable | None) -> None:
        """Records a member and its size. It is refused if `problem` is given, or if its name was already recorded."""
        if name in self.members:
            problem = archive_error("is in the archive twice")
        if problem:
            self.refused[name] = problem
        self.members[name] = size

    def _finish_listing(self, packed_size: int) -> None:
        """Makes the checks that need the whole list of members, so it is called after the last one is added.

        A member whose name is also a folder's is dropped if it is empty, and refused otherwise. Raises Unavailable if
        the members together are too large for an archive of `packed_size` bytes.
        """
        folders = {parent(name) for name in self.members}
        for _ in range(MAX_FOLDER_DEPTH):
            if not (above := {parent(folder) for folder in folders} - folders):
                break
            folders |= above
        for name in folders & self.members.keys():
            if self.members[name] or name in self.refused:
                self.refused[name] = archive_error("is in the archive both as a file and as a folder")
            else:
                del self.members[name]  # a folder's entry that nothing marks as one
        check_total_size(sum(size for name, size in self.members.items() if name not in self.refused), packed_size)

    def _require_readable(self, name: str, limit: int | None = None) -> None:
        """Raises Unavailable if the member is refused, or has more than `limit` bytes."""
        if name in self.refused:
            raise self.refused[name].with_traceback(None)
        if limit is not None and self.members[name] > limit:
            raise too_large(limit)

    def chunks(self, name: str, limit: int | None) -> Chunks:
        """Yields a member's content in chunks.

        Raises Unavailable if it is refused, larger than `limit` or damaged. Damage may show only after the last chunk.
        """
        self._require_readable(name, limit)
        yield from self._read_member(name, self.members[name])

    def head(self, name: str, count: int) -> bytes:
        """Returns a member's first `count` bytes. Raises Unavailable if it cannot be read."""
        self._require_readable(name)
        head = b""
        with closing(self._read_member(name, count)) as chunks:
            while len(head) < count and (chunk := next(chunks, b"")):
                head += chunk
        return head[:count]

    def is_lfs_pointer(self, name: str) -> bool:
        """Returns whether a Git LFS pointer was packed instead of the file. Raises Unavailable if it cannot be read."""
        return (
            self.members[name] < POINTER_SIZE_LIMIT and parse_pointer(self.head(name, POINTER_SIZE_LIMIT)) is not None
        )

    def verify(self, name: str) -> None:
        """Reads a member to its end, and raises Unavailable if it is refused or damaged."""
        for _ in self.chunks(name, None):
            pass

    def known_digest(self, name: str, algorithm: str) -> str | None:
        """Returns a member's hex digest if it was computed while the archive was listed, or else None."""
        return None

    def stream_offset(self, name: str) -> int | None:
        """Returns where a member begins, if members are cheap to read only in order. Otherwise returns None."""
        return None

    @abstractmethod
    def _read_member(self, name: str, count: int) -> Chunks:
        """Yields at least the first `count` bytes of a member, in chunks that are not empty."""

    @abstractmethod
    def close(self) -> None:
        """Closes the archive's file."""
