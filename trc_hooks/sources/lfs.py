"""Git LFS pointers, and their content where it is at hand."""

import re
from contextlib import closing, suppress
from functools import cached_property
from typing import NamedTuple

from trc_hooks.sources.base import Chunks
from trc_hooks.sources.disk import file_chunks, file_head
from trc_hooks.sources.git import Git
from trc_hooks.support.errors import Unavailable, too_large
from trc_hooks.support.paths import basename, relative
from trc_hooks.support.shell import option

POINTER_LIMIT = 1024
_POINTER_STARTS = (b"version https://git-lfs.github.com/spec/v1", b"version https://hawser.github.com/spec/v1")


class Pointer(NamedTuple):
    sha256: str
    size: int
    extended: bool = False  # the store holds what an LFS extension made of the file, not the file


def parse_pointer(data: bytes) -> Pointer | None:
    if len(data) >= POINTER_LIMIT or not data.startswith(_POINTER_STARTS):
        return None
    if original := re.search(rb"\next-\d\S* sha256:([0-9a-f]{64})", data):
        return Pointer(original[1].decode(), 0, extended=True)
    found = re.search(rb"oid sha256:([0-9a-f]{64})\s+size (\d+)", data)
    return Pointer(found[1].decode(), int(found[2])) if found else Pointer("", 0)


class LfsStore:
    def __init__(self, git: Git | None) -> None:
        self._git = git
        self.fetch_failure = ""

    @cached_property
    def _objects(self) -> str | None:
        return self._git.lfs_store() if self._git else None

    def see_through(self, path: str, stored: Chunks, limit: int | None, *, as_sent: bool = False) -> Chunks:
        """The stored bytes, or what they point to. `as_sent` says that a pointer would itself be sent."""
        with closing(stored):
            first = next(stored, b"")
            pointer = parse_pointer(first)
            if pointer is None:
                yield first
                yield from stored
                return
            next(stored, None)  # lets the reader finish in step
        if as_sent:
            raise self._would_be_sent(path)
        if limit is not None and pointer.size > limit:
            raise too_large(limit)
        content = self.find(path, pointer)
        if content is None:
            raise self._not_at_hand(path)
        yield from file_chunks(content, limit)

    def head_through(
        self, path: str, stored: tuple[bytes, int], count: int, *, as_sent: bool = False
    ) -> tuple[bytes, int]:
        """The store is trusted by size here, since hashing would read a dataset whole."""
        pointer = parse_pointer(stored[0])
        if pointer is None:
            return stored
        if as_sent:
            raise self._would_be_sent(path)
        with suppress(Unavailable):
            for candidate in self._in_store(pointer):
                if (found := file_head(candidate, count))[1] == pointer.size:
                    return found
        raise self._not_at_hand(path)

    def _in_store(self, pointer: Pointer) -> list[str]:
        digest = pointer.sha256
        return [f"{self._objects}/{digest[:2]}/{digest[2:4]}/{digest}"] if self._objects else []

    def find(self, path: str, pointer: Pointer) -> str | None:
        """A file that holds the pointer's content: in the LFS store, or in the work tree."""
        return next((candidate for candidate in (*self._in_store(pointer), path) if _holds(candidate, pointer)), None)

    def _pull(self, path: str) -> str:
        pattern = relative(path, self._git.root) if self._git else basename(path)
        include = option("--include", re.sub(r"[,\[\]\\]", "?", pattern), "PATH")
        return f"At the top of the repository, run `git lfs pull {include}`."

    def _would_be_sent(self, path: str) -> Unavailable:
        return Unavailable(
            "lfs-pointer",
            "is a Git LFS pointer on disk, so the pointer would be sent and not the file",
            f"Put the file in its place and check again. {self._pull(path)}",
        )

    def _not_at_hand(self, path: str) -> Unavailable:
        failure = f" (fetching it failed: {self.fetch_failure})" if self.fetch_failure else ""
        return Unavailable(
            "lfs-pointer",
            f"is a Git LFS pointer whose content is not at hand{failure}",
            f"Fetch it and check again. {self._pull(path)}",
        )


def _holds(path: str, pointer: Pointer) -> bool:
    from hashlib import sha256

    digest = sha256()
    with suppress(Unavailable):
        for chunk in file_chunks(path, None if pointer.extended else pointer.size):
            digest.update(chunk)
        return digest.hexdigest() == pointer.sha256
    return False
