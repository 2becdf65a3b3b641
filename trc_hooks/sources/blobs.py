"""Reads blobs through long-lived `git cat-file` processes: one for each read in progress, not one for each file."""

from __future__ import annotations

import subprocess
from contextlib import suppress

from trc_hooks.sources.base import CHUNK_SIZE, Chunks, FileHead
from trc_hooks.sources.git import Git
from trc_hooks.support.errors import Unavailable, too_large

MAX_PENDING_REQUESTS = 60  # their ids must fit the smallest pipe, or both sides would wait for ever


def not_in_clone_error(detail: str = "") -> Unavailable:
    """Returns the error for a file whose blob this clone lacks. `detail` may say why fetching it failed."""
    return Unavailable(
        "not-in-clone",
        "is not among this clone's objects" + (f" ({detail})" if detail else ""),
        "Make the remote reachable, and check again. If this is a full clone, look for damage with `git fsck`.",
    )


class BlobReader:
    """Reads a repository's blobs by id, and keeps its git processes for later reads."""

    def __init__(self, git: Git) -> None:
        self._git = git
        self._idle: list[_CatFileProcess] = []

    def _take_process(self, next_blob: str | None) -> _CatFileProcess:
        """Returns an idle git process with nothing pending before `next_blob`, or else starts a new one."""
        with suppress(IndexError):  # none is idle; testing first would race with other threads
            process = self._idle.pop()
            if not process.pending or process.pending[0] == next_blob:
                return process
            process.stop()
        return _CatFileProcess(self._git.start_blob_reader())

    def request_ahead(self, blobs: list[str]) -> None:
        """Requests blobs before they are read, which spares a wait for each if they are read next and in this order."""
        process = self._take_process(next_blob=None)
        process.request(blobs)
        self._idle.append(process)

    def chunks(self, blob: str, limit: int | None = None) -> Chunks:
        """Yields a blob in chunks. Raises Unavailable if it is missing or has more than `limit` bytes."""
        process = self._take_process(blob)
        try:
            if not process.pending:
                process.request([blob])
            yield from process.read_next_blob(limit)
        except BaseException:
            process.stop()  # its pipe holds the rest of the blob
            raise
        self._idle.append(process)

    def head(self, blob: str, count: int) -> FileHead:
        """Returns a blob's first `count` bytes and its size. Raises Unavailable if it is missing."""
        process = self._take_process(next_blob=None)
        process.request([blob])
        try:
            chunks = process.read_next_blob(limit=None, chunk_size=max(count, CHUNK_SIZE))
            first = next(chunks, b"")
            if len(first) == process.blob_size and next(chunks, None) is None:
                self._idle.append(process)
                return FileHead(first[:count], process.blob_size)
        except BaseException:
            process.stop()
            raise
        process.stop()  # cheaper than reading the rest
        return FileHead(first[:count], process.blob_size)

    def close(self) -> None:
        """Stops the git processes that are not in the middle of a read."""
        while self._idle:
            self._idle.pop().stop()


class _CatFileProcess:
    """One `git cat-file --batch` process, which gives blobs in the order in which they were requested."""

    def __init__(self, process: subprocess.Popen[bytes]) -> None:
        assert process.stdin and process.stdout
        self._process = process
        self._stdin = process.stdin
        self._stdout = process.stdout
        self.pending: list[str] = []  # the blobs that were requested and are not yet read
        self.blob_size = 0  # of the blob that was read last

    def request(self, blobs: list[str]) -> None:
        """Sends blob ids to git, without waiting for the blobs."""
        self.pending += blobs
        with suppress(OSError):  # git has gone, which the next read will show
            self._stdin.write("".join(f"{blob}\n" for blob in blobs).encode())
            self._stdin.flush()

    def read_next_blob(self, limit: int | None, chunk_size: int = CHUNK_SIZE) -> Chunks:
        """Yields the oldest pending blob in chunks. Raises Unavailable if it is missing or larger than `limit`."""
        del self.pending[0]
        header = self._stdout.readline().split()
        if len(header) != 3:
            raise not_in_clone_error()
        remaining = self.blob_size = int(header[2])
        if limit is not None and remaining > limit:
            raise too_large(limit)
        while remaining:
            chunk = self._stdout.read(min(remaining, chunk_size))
            if not chunk:
                raise not_in_clone_error()
            remaining -= len(chunk)
            yield chunk
        self._stdout.read(1)  # the line break after the blob

    def stop(self) -> None:
        self._process.kill()
        with suppress(OSError), self._process:  # leaving the block closes the pipes and waits
            pass
