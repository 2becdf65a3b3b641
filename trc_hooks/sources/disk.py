"""Reads single files from disk, and recognizes archives by their names."""

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager

from trc_hooks.sources.base import CHUNK_SIZE, Chunks, FileHead
from trc_hooks.support.errors import Unavailable, cannot_read, too_large
from trc_hooks.support.paths import to_os_path

READABLE_ARCHIVE_SUFFIXES = (".zip", ".tar.gz", ".tgz", ".tar")
ARCHIVE_SUFFIXES = (".zip", ".7z", ".rar", ".tar", ".gz", ".tgz", ".bz2", ".xz", ".zst", ".cab", ".iso")
# Without O_NONBLOCK, opening a named pipe would wait for ever.
_OPEN_FLAGS = os.O_RDONLY | getattr(os, "O_NONBLOCK", 0) | getattr(os, "O_NOFOLLOW", 0) | getattr(os, "O_BINARY", 0)


@contextmanager
def _open_regular_file(path: str) -> Iterator[tuple[int, int]]:
    """Opens a file for a `with` block, and gives its descriptor and size. Any failure is raised as Unavailable."""
    try:
        descriptor = os.open(to_os_path(path), _OPEN_FLAGS)
        try:
            status = os.fstat(descriptor)
            if not stat.S_ISREG(status.st_mode):
                raise Unavailable("unreadable", "is not a regular file", "Put the file itself in its place.")
            yield descriptor, status.st_size
        finally:
            os.close(descriptor)
    except OSError as error:
        raise cannot_read(error) from None


def read_file_chunks(path: str, limit: int | None = None) -> Chunks:
    """Yields a file's bytes in chunks. Raises Unavailable if it cannot be read or has more than `limit` bytes."""
    with _open_regular_file(path) as (descriptor, size):
        if limit is not None and size > limit:
            raise too_large(limit)
        while chunk := os.read(descriptor, min(CHUNK_SIZE, max(size, 4096))):
            yield chunk


def read_file(path: str, limit: int | None = None) -> bytes:
    """Returns a file's bytes. Raises Unavailable if it cannot be read or has more than `limit` bytes."""
    return b"".join(read_file_chunks(path, limit))


def read_file_head(path: str, count: int) -> FileHead:
    """Returns a file's first `count` bytes and its size. Raises Unavailable if it cannot be read."""
    with _open_regular_file(path) as (descriptor, size):
        return FileHead(os.read(descriptor, count), size)


def is_archive(path: str) -> bool:
    """Returns whether the path is a file on disk with the suffix of an archive, even of one that cannot be read."""
    return path.lower().endswith(ARCHIVE_SUFFIXES) and os.path.isfile(to_os_path(path))


def strip_archive_suffix(name: str) -> str:
    """Returns the name without its archive suffix, which may be in any letter case: 0001.tar.gz gives 0001."""
    for suffix in ARCHIVE_SUFFIXES:
        if name[-len(suffix) :].lower() == suffix:
            rest = name[: -len(suffix)]
            return rest[:-4] if rest[-4:].lower() == ".tar" else rest
    return name
