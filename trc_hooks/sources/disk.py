"""Reads single files from disk, and recognizes archives by their names."""

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager

from trc_hooks.sources.archive_names import ARCHIVES
from trc_hooks.sources.base import CHUNK_SIZE, Chunks, FileHead
from trc_hooks.support.errors import Unavailable, cannot_read, too_large
from trc_hooks.support.paths import native

# Without O_NONBLOCK, opening a named pipe would wait for ever.
_OPEN_FLAGS = os.O_RDONLY | getattr(os, "O_NONBLOCK", 0) | getattr(os, "O_NOFOLLOW", 0) | getattr(os, "O_BINARY", 0)


@contextmanager
def _open_regular_file(path: str) -> Iterator[tuple[int, int]]:
    """Opens a file for a `with` block, and gives its descriptor and size. Any failure is raised as Unavailable."""
    try:
        descriptor = os.open(native(path), _OPEN_FLAGS)
        try:
            status = os.fstat(descriptor)
            if not stat.S_ISREG(status.st_mode):
                raise Unavailable("unreadable", "is not a regular file", "Put the file itself in its place.")
            yield descriptor, status.st_size
        finally:
            os.close(descriptor)
    except OSError as error:
        raise cannot_read(error) from None


def file_chunks(path: str, limit: int | None = None) -> Chunks:
    """Yields a file's bytes in chunks. Raises Unavailable if it cannot be read or has more than `limit` bytes."""
    with _open_regular_file(path) as (descriptor, size):
        if limit is not None and size > limit:
            raise too_large(limit)
        while chunk := os.read(descriptor, min(CHUNK_SIZE, max(size, 4096))):
            yield chunk


def read_file_head(path: str, count: int) -> FileHead:
    """Returns a file's first `count` bytes and its size. Raises Unavailable if it cannot be read."""
    with _open_regular_file(path) as (descriptor, size):
        return FileHead(os.read(descriptor, count), size)


def is_archive(path: str) -> bool:
    """Returns whether the path is a file on disk with the suffix of an archive, even of one that cannot be read."""
    return path.lower().endswith(ARCHIVES) and os.path.isfile(native(path))
