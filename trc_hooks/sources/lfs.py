"""Recognizes Git LFS pointers, and finds the content that they point to if it is on this machine."""

import re
from contextlib import closing, suppress
from functools import cached_property
from typing import NamedTuple

from trc_hooks.sources.base import POINTER_SIZE_LIMIT, Chunks, FileHead
from trc_hooks.sources.disk import read_file_chunks, read_file_head
from trc_hooks.sources.git import Git
from trc_hooks.support.errors import Unavailable, too_large
from trc_hooks.support.paths import basename, relative
from trc_hooks.support.shell import format_option

_POINTER_STARTS = (b"version https://git-lfs.github.com/spec/v1", b"version https://hawser.github.com/spec/v1")


class Pointer(NamedTuple):
    """What a Git LFS pointer says about the file that it stands for."""

    sha256: str
    size: int
    uses_extension: bool = False  # the store holds what an LFS extension made of the file, not the file


def parse_pointer(data: bytes) -> Pointer | None:
    """Returns the Git LFS pointer that `data` holds, or None if it is no pointer. A damaged one has no digest."""
    if len(data) >= POINTER_SIZE_LIMIT or not data.startswith(_POINTER_STARTS):
        return None
    if original := re.search(rb"\next-\d\S* sha256:([0-9a-f]{64})", data):
        return Pointer(original[1].decode(), 0, uses_extension=True)
    match = re.search(rb"oid sha256:([0-9a-f]{64})\s+size (\d+)", data)
    return Pointer(match[1].decode(), int(match[2])) if match else Pointer("", 0)


class LfsStore:
    """Replaces Git LFS pointers with their content, from the repository's LFS store or its work tree."""

    def __init__(self, git: Git | None) -> None:
        self._git = git
        self.fetch_failure = ""  # git's message, if `git lfs fetch` failed

    @cached_property
    def _store_folder(self) -> str | None:
        """Returns the folder in which Git LFS keeps its objects, or None outside a repository."""
        return self._git.find_lfs_store() if self._git else None

    def resolve_chunks(self, path: str, stored: Chunks, limit: int | None, *, will_be_sent: bool = False) -> Chunks:
        """Yields the `stored` chunks of a file, or, if they are a Git LFS pointer, the content that it points to.

        Raises Unavailable if that content is missing or larger than `limit`. If the file `will_be_sent` as it is
        stored, then any pointer raises Unavailable.
        """
        with closing(stored):
            first = next(stored, b"")
            pointer = parse_pointer(first)
            if pointer is None:
                yield first
                yield from stored
                return
            next(stored, None)  # a git process can be reused only if its blob was read to the end
        if will_be_sent:
            raise self._pointer_would_be_sent_error(path)
        if limit is not None and pointer.size > limit:
            raise too_large(limit)
        content = self.find_content(path, pointer)
        if content is None:
            raise self._content_missing_error(path)
        yield from read_file_chunks(content, limit)

    def resolve_head(self, path: str, stored: FileHead, count: int, *, will_be_sent: bool = False) -> FileHead:
        """Returns the `stored` head of a file, or, if that is a Git LFS pointer, the head of its content.

        A file in the store is trusted if its size is right, since hashing would read a whole dataset. Raises
        Unavailable for a pointer whose content is missing, or that `will_be_sent` itself.
        """
        pointer = parse_pointer(stored.data)
        if pointer is None:
            return stored
        if will_be_sent:
            raise self._pointer_would_be_sent_error(path)
        with suppress(Unavailable):
            for candidate in self._paths_in_store(pointer):
                head = read_file_head(candidate, count)
                if head.size == pointer.size:
                    return head
        raise self._content_missing_error(path)

    def _paths_in_store(self, pointer: Pointer) -> list[str]:
        """Returns the one path where the LFS store would keep the pointer's content, or no path without a store."""
        digest = pointer.sha256
        return [f"{self._store_folder}/{digest[:2]}/{digest[2:4]}/{digest}"] if self._store_folder else []

    def find_content(self, path: str, pointer: Pointer) -> str | None:
        """Returns the path of a file with the pointer's content, in the LFS store or at `path` on disk, or None."""
        return next(
            (candidate for candidate in (*self._paths_in_store(pointer), path) if _matches_pointer(candidate, pointer)),
            None,
        )

    def _pull_advice(self, path: str) -> str:
        """Returns a sentence that gives the `git lfs pull` command for this file."""
        pattern = relative(path, self._git.root) if self._git else basename(path)
        include = format_option("--include", re.sub(r"[,\[\]\\]", "?", pattern), "PATH")
        return f"At the top of the repository, run `git lfs pull {include}`."

    def _pointer_would_be_sent_error(self, path: str) -> Unavailable:
        return Unavailable(
            "lfs-pointer",
            "is a Git LFS pointer on disk, so the pointer would be sent and not the file",
            f"Put the file in its place and check again. {self._pull_advice(path)}",
        )

    def _content_missing_error(self, path: str) -> Unavailable:
        failure = f" (fetching it failed: {self.fetch_failure})" if self.fetch_failure else ""
        return Unavailable(
            "lfs-pointer",
            f"is a Git LFS pointer whose content is not at hand{failure}",
            f"Fetch it and check again. {self._pull_advice(path)}",
        )


def _matches_pointer(path: str, pointer: Pointer) -> bool:
    """Returns whether the file on disk has the SHA-256 that the pointer states."""
    from hashlib import sha256  # a commit that touches no sequence should not pay for it

    digest = sha256()
    with suppress(Unavailable):
        for chunk in read_file_chunks(path, None if pointer.uses_extension else pointer.size):
            digest.update(chunk)
        return digest.hexdigest() == pointer.sha256
    return False
