"""What the readers of zip and tar files share: the list of members, and the limits on it."""

from abc import ABC, abstractmethod
from contextlib import closing

from trc_hooks.sources.base import Chunks
from trc_hooks.sources.lfs import POINTER_LIMIT, parse_pointer
from trc_hooks.support.errors import Unavailable, past_limit, too_large
from trc_hooks.support.paths import parent

LARGEST_LIST = 64 << 20
# Real datasets shrink up to a few hundred times; only a file made to explode comes near deflate's limit of 1,032.
MOST_SHRINKAGE, _HARMLESS_SIZE = 700, 32 << 20
DEEPEST = 99
_REMAKE = "Make the archive again from the sequence's folder, with ordinary compression and no password."


def fault(cause: str) -> Unavailable:
    return Unavailable("archive", cause, _REMAKE)


def not_a_file(what: str) -> Unavailable:
    fix = "Put the file itself in its place, and make the archive again."
    return Unavailable("archive", f"is {what} in the archive", fix)


def long_list() -> Unavailable:
    return past_limit(f"{LARGEST_LIST >> 20} MiB for an archive's list of names")


def check_total(unpacked: int, packed: int) -> None:
    if unpacked > max(8 * _HARMLESS_SIZE, packed * MOST_SHRINKAGE):
        raise past_limit(f"{MOST_SHRINKAGE} times its size when unpacked")


def explosive(unpacked: int, packed: int) -> Unavailable | None:
    if unpacked > max(_HARMLESS_SIZE, packed * MOST_SHRINKAGE):
        return past_limit(f"{MOST_SHRINKAGE} times its packed size")
    return None


def plain_name(name: str) -> str:
    """Without the steps that lead nowhere, as in ./0001//m1. One that leaves the archive still does."""
    steps = "/".join(step for step in name.split("/") if step not in ("", "."))
    return f"/{steps}" if name.startswith("/") else steps


class Archive(ABC):
    """Its methods may be called from several threads."""

    def __init__(self, path: str) -> None:
        self.path = path
        self.members: dict[str, int] = {}  # the size of each file
        self.refused: dict[str, Unavailable] = {}  # members that are never read

    def _add(self, name: str, size: int, problem: Unavailable | None) -> None:
        if problem := fault("is in the archive twice") if name in self.members else problem:
            self.refused[name] = problem
        self.members[name] = size

    def _settle(self, packed: int) -> None:
        """To be called once every member is added."""
        folders = {parent(name) for name in self.members}
        for _ in range(DEEPEST):
            if not (above := {parent(folder) for folder in folders} - folders):
                break
            folders |= above
        for name in folders & self.members.keys():
            if self.members[name] or name in self.refused:
                self.refused[name] = fault("is in the archive both as a file and as a folder")
            else:
                del self.members[name]  # a folder's entry that nothing marks as one
        check_total(sum(size for name, size in self.members.items() if name not in self.refused), packed)

    def _admit(self, name: str, limit: int | None = None) -> None:
        if name in self.refused:
            raise self.refused[name].with_traceback(None)
        if limit is not None and self.members[name] > limit:
            raise too_large(limit)

    def chunks(self, name: str, limit: int | None) -> Chunks:
        """Raises Unavailable, for a damaged member perhaps only after its last chunk."""
        self._admit(name, limit)
        yield from self._content(name, self.members[name])

    def head(self, name: str, count: int) -> bytes:
        self._admit(name)
        head = b""
        with closing(self._content(name, count)) as chunks:
            while len(head) < count and (chunk := next(chunks, b"")):
                head += chunk
        return head[:count]

    def is_pointer(self, name: str) -> bool:
        """Whether Git LFS's pointer was packed in the place of the file. Raises Unavailable."""
        return self.members[name] < POINTER_LIMIT and parse_pointer(self.head(name, POINTER_LIMIT)) is not None

    def verify(self, name: str) -> None:
        """Raises Unavailable if the member is damaged."""
        for _ in self.chunks(name, None):
            pass

    def digest(self, name: str, algorithm: str) -> str | None:
        """Where it was worked out while the archive was listed."""
        return None

    def position(self, name: str) -> int | None:
        """Where members are cheap to read only in order."""
        return None

    @abstractmethod
    def _content(self, name: str, count: int) -> Chunks:
        """At least the first `count` bytes of a member, in chunks that are not empty."""

    @abstractmethod
    def close(self) -> None: ...
