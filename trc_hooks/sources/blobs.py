"""Blobs from long-lived `git cat-file` processes: one for each reader at work, not one for each file."""

from __future__ import annotations

import subprocess
from contextlib import suppress

from trc_hooks.errors import Unavailable, too_large
from trc_hooks.sources.base import CHUNK, Chunks
from trc_hooks.sources.git import Git


def not_in_clone(detail: str = "") -> Unavailable:
    return Unavailable(
        "not-in-clone",
        "is not among this clone's objects" + (f" ({detail})" if detail else ""),
        "Make the remote reachable, or run `git fsck` if this is a full clone, and check again.",
    )


class Blobs:
    def __init__(self, git: Git) -> None:
        self._git = git
        self._idle: list[subprocess.Popen[bytes]] = []

    def chunks(self, blob: str, limit: int | None = None) -> Chunks:
        try:
            process = self._idle.pop()
        except IndexError:
            process = self._git.blob_reader()
        try:
            yield from _stream(process, blob, limit)
        except BaseException:
            _stop(process)  # its pipe holds the rest of the blob
            raise
        self._idle.append(process)

    def close(self) -> None:
        while self._idle:
            _stop(self._idle.pop())


def _stream(process: subprocess.Popen[bytes], blob: str, limit: int | None) -> Chunks:
    assert process.stdin and process.stdout
    try:
        process.stdin.write(f"{blob}\n".encode())
        process.stdin.flush()
    except OSError:
        raise not_in_clone() from None
    header = process.stdout.readline().split()
    if len(header) != 3:
        raise not_in_clone()
    left = int(header[2])
    if limit is not None and left > limit:
        raise too_large(limit)
    while left:
        chunk = process.stdout.read(min(left, CHUNK))
        if not chunk:
            raise not_in_clone()
        left -= len(chunk)
        yield chunk
    process.stdout.read(1)


def _stop(process: subprocess.Popen[bytes]) -> None:
    process.kill()
    with suppress(OSError), process:  # leaving the block closes the pipes and waits
        pass
