"""Blobs from long-lived `git cat-file` processes: one for each reader at work, not one for each file."""

from __future__ import annotations

import subprocess
from contextlib import suppress

from trc_hooks.sources.base import CHUNK, Chunks
from trc_hooks.sources.git import Git
from trc_hooks.support.errors import Unavailable, too_large

MOST_ASKED = 60  # their ids must fit the smallest pipe, or both sides would wait for ever


def not_in_clone(detail: str = "") -> Unavailable:
    return Unavailable(
        "not-in-clone",
        "is not among this clone's objects" + (f" ({detail})" if detail else ""),
        "Make the remote reachable, and check again. If this is a full clone, look for damage with `git fsck`.",
    )


class Blobs:
    def __init__(self, git: Git) -> None:
        self._git = git
        self._idle: list[_Reader] = []

    def _reader(self, next_blob: str | None) -> _Reader:
        with suppress(IndexError):
            reader = self._idle.pop()
            if not reader.asked or reader.asked[0] == next_blob:
                return reader
            reader.stop()
        return _Reader(self._git.blob_reader())

    def ask_ahead(self, blobs: list[str]) -> None:
        """Spares a wait for git on each of the next reads, if they come in this order."""
        reader = self._reader(None)
        reader.ask(blobs)
        self._idle.append(reader)

    def chunks(self, blob: str, limit: int | None = None) -> Chunks:
        reader = self._reader(blob)
        try:
            if not reader.asked:
                reader.ask([blob])
            yield from reader.answer(limit)
        except BaseException:
            reader.stop()  # its pipe holds the rest of the blob
            raise
        self._idle.append(reader)

    def head(self, blob: str, count: int) -> tuple[bytes, int]:
        reader = self._reader(None)
        reader.ask([blob])
        try:
            chunks = reader.answer(None, max(count, CHUNK))
            first = next(chunks, b"")
            if len(first) == reader.size and next(chunks, None) is None:
                self._idle.append(reader)
                return first[:count], reader.size
        except BaseException:
            reader.stop()
            raise
        reader.stop()  # cheaper than reading the rest
        return first[:count], reader.size

    def close(self) -> None:
        while self._idle:
            self._idle.pop().stop()


class _Reader:
    def __init__(self, process: subprocess.Popen[bytes]) -> None:
        assert process.stdin and process.stdout
        self._process, self._questions, self._answers = process, process.stdin, process.stdout
        self.asked: list[str] = []
        self.size = 0  # of the latest answer

    def ask(self, blobs: list[str]) -> None:
        self.asked += blobs
        with suppress(OSError):  # git has gone, which the answer will show
            self._questions.write("".join(f"{blob}\n" for blob in blobs).encode())
            self._questions.flush()

    def answer(self, limit: int | None, chunk_size: int = CHUNK) -> Chunks:
        del self.asked[0]
        header = self._answers.readline().split()
        if len(header) != 3:
            raise not_in_clone()
        left = self.size = int(header[2])
        if limit is not None and left > limit:
            raise too_large(limit)
        while left:
            chunk = self._answers.read(min(left, chunk_size))
            if not chunk:
                raise not_in_clone()
            left -= len(chunk)
            yield chunk
        self._answers.read(1)

    def stop(self) -> None:
        self._process.kill()
        with suppress(OSError), self._process:  # leaving the block closes the pipes and waits
            pass
