"""Hashing every file of the judged sequences, on all cores and in constant memory."""

from __future__ import annotations

import hashlib
import os
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from threading import Event

from trc_hooks.ectd.checksums import compare_leaf
from trc_hooks.ectd.dialects import Dialect
from trc_hooks.ectd.model import Leaf, Mismatch, Submission
from trc_hooks.errors import Unavailable
from trc_hooks.sources.base import Source

_LARGEST_TEXT = 8 << 20  # a larger file is not read again to see whether line endings explain it


def verified(source: Source, submissions: list[Submission], progress: bool) -> list[Submission]:
    jobs = [(position, leaf) for position, submission in enumerate(submissions) for leaf in _stated(submission)]
    source.prefetch(leaf.path for _, leaf in jobs)
    mismatches: list[list[Mismatch]] = [[] for _ in submissions]
    unhashed: list[list[tuple[Leaf, Unavailable]]] = [[] for _ in submissions]
    shared_queue, stop = iter(jobs), Event()

    def work(advance: Callable[[], object]) -> None:
        for position, leaf in shared_queue:
            try:
                mismatches[position].extend(_check(source, leaf, submissions[position].sequence.dialect, stop))
            except Unavailable as problem:
                unhashed[position].append((leaf, problem))
            if stop.is_set():
                return
            advance()

    # Threads are enough: reading and hashing release the interpreter's lock.
    workers = os.cpu_count() or 1
    with _progress(len(jobs), progress) as advance, ThreadPoolExecutor(workers) as pool:
        try:
            for running in [pool.submit(work, advance) for _ in range(workers)]:
                running.result()
        finally:
            stop.set()
    return [
        submission._replace(
            mismatches=(*submission.mismatches, *wrong),
            unhashed=tuple(unread),
            hashed=submission.hashed.union(leaf.path for leaf in _stated(submission)).difference(
                leaf.path for leaf, _ in unread
            ),
        )
        for submission, wrong, unread in zip(submissions, mismatches, unhashed, strict=True)
    ]


def _stated(submission: Submission) -> list[Leaf]:
    return [leaf for leaf in submission.sequence.leaves if leaf.present and leaf.checksum is not None]


def _check(source: Source, leaf: Leaf, dialect: Dialect, stop: Event) -> list[Mismatch]:
    digest, size = hashlib.new(dialect.algorithm, usedforsecurity=False), 0
    for chunk in source.chunks(leaf.path):
        if stop.is_set():
            return []
        digest.update(chunk)
        size += len(chunk)
    stated = (leaf.checksum or "").strip().lower()
    if digest.hexdigest() == stated:
        return []
    if size <= _LARGEST_TEXT:
        return list(compare_leaf(leaf, source.read(leaf.path, _LARGEST_TEXT), dialect))
    return [Mismatch(leaf.place, leaf.href, stated, digest.hexdigest(), line_endings=False)]


@contextmanager
def _progress(total: int, shown: bool) -> Iterator[Callable[[], object]]:
    if not shown:
        yield lambda: None
        return
    from tqdm import tqdm

    with tqdm(total=total, desc="checksums", unit="file", leave=False, file=sys.stderr) as bar:
        yield bar.update
