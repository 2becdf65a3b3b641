"""Reading one file from disk, within a limit."""

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager

from trc_hooks.sources.archive_names import ARCHIVES
from trc_hooks.sources.base import CHUNK, Chunks
from trc_hooks.support.errors import Unavailable, cannot_read, too_large
from trc_hooks.support.paths import native

# Without O_NONBLOCK, opening a named pipe would wait for ever.
_FLAGS = os.O_RDONLY | getattr(os, "O_NONBLOCK", 0) | getattr(os, "O_NOFOLLOW", 0) | getattr(os, "O_BINARY", 0)


@contextmanager
def _opened(path: str) -> Iterator[tuple[int, int]]:
    """Its descriptor and its size."""
    try:
        descriptor = os.open(native(path), _FLAGS)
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
    with _opened(path) as (descriptor, size):
        if limit is not None and size > limit:
            raise too_large(limit)
        while chunk := os.read(descriptor, min(CHUNK, max(size, 4096))):
            yield chunk


def file_head(path: str, count: int) -> tuple[bytes, int]:
    with _opened(path) as (descriptor, size):
        return os.read(descriptor, count), size


def is_archive(path: str) -> bool:
    return path.lower().endswith(ARCHIVES) and os.path.isfile(native(path))
