"""Reads the bytes of a tar file from any position, whether the file is plain or compressed with gzip."""

import io
import os
import zlib
from abc import ABC, abstractmethod
from bisect import bisect_right
from operator import attrgetter
from threading import Lock

from trc_hooks.sources.archive_base import archive_error, check_total_size
from trc_hooks.sources.base import CHUNK_SIZE, Chunks
from trc_hooks.support.errors import Unavailable, cannot_read
from trc_hooks.support.paths import to_os_path

_GZIP_WBITS = 16 + zlib.MAX_WBITS  # zlib then checks each trailer's CRC and length
_PACKED_READ_SIZE = 1 << 16
_MAX_DEFLATE_RATIO = 1032
_MAX_CHECKPOINTS = 128  # of about 100 KiB each
_MAX_IDLE_CURSORS = 4


def _cut_short_error() -> Unavailable:
    """Returns the error for an archive that ends too early."""
    return Unavailable(
        "archive", "is cut short", "Copy or make the archive again, and let that finish before the check."
    )


class SharedFile:
    """An open file that several threads may read, each at its own offset."""

    def __init__(self, path: str) -> None:
        self._file = io.FileIO(to_os_path(path))
        self._lock = Lock()
        self.size = os.fstat(self._file.fileno()).st_size

    def read_at(self, offset: int, count: int) -> bytes:
        """Returns up to `count` bytes from `offset`. Raises Unavailable if the file cannot be read."""
        try:
            with self._lock:
                self._file.seek(offset)
                return self._file.read(count)
        except OSError as error:
            raise cannot_read(error) from None

    def close(self) -> None:
        self._file.close()


class Cursor(ABC):
    """Reads a tar file's bytes, moving only forward. Its methods raise Unavailable if the file is damaged."""

    def __init__(self, file: SharedFile, position: int = 0) -> None:
        self._file = file
        self.position = position  # in the unpacked bytes

    @abstractmethod
    def read_up_to(self, limit: int) -> bytes:
        """Returns the next bytes, at most `limit` of them. The result is empty only at the end of the file."""

    @abstractmethod
    def require_remaining(self, count: int) -> None:
        """Raises Unavailable, without reading, if `count` more bytes cannot be there or would be past the limit."""

    def read_exactly(self, count: int) -> bytes:
        """Returns the next `count` bytes. Raises Unavailable if the file ends sooner."""
        return b"".join(self.chunks(count))

    def chunks(self, count: int) -> Chunks:
        """Yields the next `count` bytes in chunks, of which all but the last have CHUNK_SIZE bytes."""
        while count > 0:
            parts = []
            wanted = min(count, CHUNK_SIZE)
            count -= wanted
            while wanted:
                parts.append(self.read_up_to(wanted))
                if not parts[-1]:
                    raise _cut_short_error()
                wanted -= len(parts[-1])
            yield b"".join(parts)

    def skip_to(self, position: int) -> None:
        """Moves forward to `position`, discarding the bytes before it."""
        while self.position < position:
            if not self.read_up_to(min(CHUNK_SIZE, position - self.position)):
                raise _cut_short_error()


class PlainCursor(Cursor):
    """Reads a tar file that is not compressed."""

    def read_up_to(self, limit: int) -> bytes:
        data = self._file.read_at(self.position, limit)
        self.position += len(data)
        return data

    def require_remaining(self, count: int) -> None:
        if self.position + count > self._file.size:
            raise _cut_short_error()

    def skip_to(self, position: int) -> None:
        self.position = position


class GzipCursor(Cursor):
    """Reads a tar file that is compressed with gzip, unpacking it as it goes."""

    def __init__(self, file: SharedFile) -> None:
        super().__init__(file)
        self._inflater = zlib.decompressobj(_GZIP_WBITS)
        self._file_offset = 0
        self._unused_input = b""

    @property
    def packed_position(self) -> int:
        """Returns how many bytes of the compressed file have been unpacked so far."""
        return self._file_offset - len(self._unused_input)

    def copy(self) -> "GzipCursor":
        """Returns an independent cursor at the same position."""
        duplicate = GzipCursor(self._file)
        duplicate.position = self.position
        duplicate._file_offset = self.packed_position
        duplicate._inflater = self._inflater.copy()
        return duplicate

    def _refill_input(self) -> bool:
        """Reads more compressed bytes if none are left over, and returns whether there are any to unpack."""
        if not self._unused_input:
            self._unused_input = self._file.read_at(self._file_offset, _PACKED_READ_SIZE)
            self._file_offset += len(self._unused_input)
        return bool(self._unused_input)

    def read_up_to(self, limit: int) -> bytes:
        while True:
            has_input = self._refill_input()
            if self._inflater.eof:
                if not has_input:
                    return b""
                # A gzip file may be several streams in a row, and may be padded with zeros.
                self._unused_input = self._unused_input.lstrip(b"\0")
                if not self._unused_input:
                    continue
                self._inflater = zlib.decompressobj(_GZIP_WBITS)
            try:
                data = self._inflater.decompress(self._unused_input, limit)
            except zlib.error:
                raise archive_error("is damaged: its gzip data does not unpack, or does not match its CRC") from None
            self._unused_input = self._inflater.unused_data if self._inflater.eof else self._inflater.unconsumed_tail
            if data:
                self.position += len(data)
                return data
            if not (has_input or self._inflater.eof):
                raise _cut_short_error()

    def require_remaining(self, count: int) -> None:
        if count > (self._file.size - self.packed_position + 1) * _MAX_DEFLATE_RATIO:
            raise _cut_short_error()
        check_total_size(self.position + count, self._file.size)


class Checkpoints:
    """Saved cursors from which a gzip stream can be resumed. They are thinned out as it grows, to bound memory.

    Rules read files in their own order, and without checkpoints each step back would unpack from the start again. For
    ten studies whose define.xml files are too large to cache, that is 5.6 passes over the archive instead of 1.4.
    """

    def __init__(self, file: SharedFile) -> None:
        self._saved = [GzipCursor(file)]
        self._spacing = 1 << 18
        self._idle: list[GzipCursor] = []  # where the last reads ended, so that reading in order never goes back
        self._lock = Lock()

    def save_if_due(self, cursor: GzipCursor) -> None:
        """Saves a copy of the cursor as a checkpoint, if it is far enough past the last one."""
        if cursor.position >= self._saved[-1].position + self._spacing:
            self._saved.append(cursor.copy())
            if len(self._saved) > _MAX_CHECKPOINTS:
                self._saved = self._saved[::2]
                self._spacing *= 2

    def chunks(self, position: int, count: int) -> Chunks:
        """Yields `count` unpacked bytes from `position`, resuming the stream as near to it as possible."""
        cursor = self._take_nearest_cursor(position)
        cursor.skip_to(position)
        yield from cursor.chunks(count)
        with self._lock:
            self._idle = [cursor, *self._idle][:_MAX_IDLE_CURSORS]

    def _take_nearest_cursor(self, position: int) -> GzipCursor:
        """Returns a cursor for the caller's sole use, from the nearest checkpoint or idle cursor up to `position`."""
        with self._lock:
            checkpoint = self._saved[bisect_right(self._saved, position, key=attrgetter("position")) - 1]
            nearer = [idle for idle in self._idle if checkpoint.position <= idle.position <= position]
            if not nearer:
                return checkpoint.copy()
            cursor = max(nearer, key=attrgetter("position"))
            self._idle.remove(cursor)
            return cursor
