"""The bytes of a tar file from any position, whether it is plain or in a gzip stream."""

import io
import os
import zlib
from abc import ABC, abstractmethod
from bisect import bisect_right
from threading import Lock

from trc_hooks.sources.archive_base import check_total, fault
from trc_hooks.sources.base import CHUNK, Chunks
from trc_hooks.support.errors import Unavailable, cannot_read
from trc_hooks.support.paths import native

_GZIP = 16 + zlib.MAX_WBITS  # zlib then checks each trailer's CRC and length
_PACKED_STEP = 1 << 16
_DEFLATE_LIMIT = 1032
_MOST_CHECKPOINTS = 128  # of about 100 KiB each
_MOST_IDLE = 4


def cut_short() -> Unavailable:
    return Unavailable(
        "archive", "is cut short", "Copy or make the archive again, and let that finish before the check."
    )


class SharedFile:
    """Several threads may read it, each at its own place."""

    def __init__(self, path: str) -> None:
        self._file, self._lock = io.FileIO(native(path)), Lock()
        self.size = os.fstat(self._file.fileno()).st_size

    def read_at(self, offset: int, count: int) -> bytes:
        try:
            with self._lock:
                self._file.seek(offset)
                return self._file.read(count)
        except OSError as error:
            raise cannot_read(error) from None

    def close(self) -> None:
        self._file.close()


class Cursor(ABC):
    """It only moves forward. Its methods raise Unavailable."""

    def __init__(self, file: SharedFile, position: int = 0) -> None:
        self._file, self.position = file, position

    @abstractmethod
    def some(self, most: int) -> bytes:
        """Empty only at the end."""

    @abstractmethod
    def expect(self, count: int) -> None:
        """Refuses, before anything is read, a count of bytes that cannot or may not follow."""

    def exactly(self, count: int) -> bytes:
        return b"".join(self.chunks(count))

    def chunks(self, count: int) -> Chunks:
        """All but the last are full."""
        while count > 0:
            parts, wanted = [], min(count, CHUNK)
            count -= wanted
            while wanted:
                parts.append(self.some(wanted))
                if not parts[-1]:
                    raise cut_short()
                wanted -= len(parts[-1])
            yield b"".join(parts)

    def skip_to(self, position: int) -> None:
        while self.position < position:
            if not self.some(min(CHUNK, position - self.position)):
                raise cut_short()


class PlainCursor(Cursor):
    def some(self, most: int) -> bytes:
        data = self._file.read_at(self.position, most)
        self.position += len(data)
        return data

    def expect(self, count: int) -> None:
        if self.position + count > self._file.size:
            raise cut_short()

    def skip_to(self, position: int) -> None:
        self.position = position


class GzipCursor(Cursor):
    def __init__(self, file: SharedFile) -> None:
        super().__init__(file)
        self._inflater = zlib.decompressobj(_GZIP)
        self._offset, self._pending = 0, b""

    @property
    def packed_position(self) -> int:
        return self._offset - len(self._pending)

    def fork(self) -> "GzipCursor":
        twin = GzipCursor(self._file)
        twin.position, twin._offset, twin._inflater = self.position, self.packed_position, self._inflater.copy()
        return twin

    def _fill(self) -> bool:
        if not self._pending:
            self._pending = self._file.read_at(self._offset, _PACKED_STEP)
            self._offset += len(self._pending)
        return bool(self._pending)

    def some(self, most: int) -> bytes:
        while True:
            has_input = self._fill()
            if self._inflater.eof:
                if not has_input:
                    return b""
                # A gzip file may be several streams in a row, and may be padded with zeros.
                self._pending = self._pending.lstrip(b"\0")
                if not self._pending:
                    continue
                self._inflater = zlib.decompressobj(_GZIP)
            try:
                data = self._inflater.decompress(self._pending, most)
            except zlib.error:
                raise fault("is damaged: its gzip data does not unpack, or does not match its CRC") from None
            self._pending = self._inflater.unused_data if self._inflater.eof else self._inflater.unconsumed_tail
            if data:
                self.position += len(data)
                return data
            if not (has_input or self._inflater.eof):
                raise cut_short()

    def expect(self, count: int) -> None:
        if count > (self._file.size - self.packed_position + 1) * _DEFLATE_LIMIT:
            raise cut_short()
        check_total(self.position + count, self._file.size)


class Checkpoints:
    """Places from which a gzip stream can be resumed. They thin out as it grows, so that memory does not."""

    def __init__(self, file: SharedFile) -> None:
        self._saved, self._spacing = [GzipCursor(file)], 1 << 18
        self._idle: list[GzipCursor] = []  # where the last reads ended, so that reading in order never goes back
        self._lock = Lock()

    def offer(self, cursor: GzipCursor) -> None:
        if cursor.position >= self._saved[-1].position + self._spacing:
            self._saved.append(cursor.fork())
            if len(self._saved) > _MOST_CHECKPOINTS:
                self._saved, self._spacing = self._saved[::2], self._spacing * 2

    def chunks(self, position: int, count: int) -> Chunks:
        cursor = self._nearest(position)
        cursor.skip_to(position)
        yield from cursor.chunks(count)
        with self._lock:
            self._idle = [cursor, *self._idle][:_MOST_IDLE]

    def _nearest(self, position: int) -> GzipCursor:
        with self._lock:
            saved = self._saved[bisect_right(self._saved, position, key=lambda each: each.position) - 1]
            nearer = [each for each in self._idle if saved.position <= each.position <= position]
            if not nearer:
                return saved.fork()
            cursor = max(nearer, key=lambda each: each.position)
            self._idle.remove(cursor)
            return cursor
