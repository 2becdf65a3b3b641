"""Reading one file from disk, within a limit."""

import os
import stat

from trc_hooks.sources.base import CHUNK, Chunks
from trc_hooks.support.errors import Unavailable, cannot_read, too_large
from trc_hooks.support.paths import native

# Without O_NONBLOCK, opening a named pipe would wait for ever.
_FLAGS = os.O_RDONLY | getattr(os, "O_NONBLOCK", 0) | getattr(os, "O_NOFOLLOW", 0) | getattr(os, "O_BINARY", 0)


def file_chunks(path: str, limit: int | None = None) -> Chunks:
    try:
        descriptor = os.open(native(path), _FLAGS)
        try:
            status = os.fstat(descriptor)
            if not stat.S_ISREG(status.st_mode):
                raise Unavailable("unreadable", "is not a regular file", "Put the file itself in its place.")
            if limit is not None and status.st_size > limit:
                raise too_large(limit)
            size = min(CHUNK, max(status.st_size, 4096))
            while chunk := os.read(descriptor, size):
                yield chunk
        finally:
            os.close(descriptor)
    except OSError as error:
        raise cannot_read(error) from None
