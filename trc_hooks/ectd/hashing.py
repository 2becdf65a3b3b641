"""Hashing every file of the judged sequences, on all cores and in constant memory."""

import hashlib
import os
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from threading import Event

from trc_hooks.ectd.checksums import compare_leaf
from trc_hooks.ectd.model import Arrival, Leaf, Mismatch
from trc_hooks.ectd.versions import EctdVersion
from trc_hooks.sources.base import Source
from trc_hooks.sources.lfs import POINTER_LIMIT
from trc_hooks.support.errors import Unavailable

_LARGEST_TEXT = 8 << 20  # a larger file is not read again to see whether line endings explain it

Advance = Callable[[int], object]  # by so many bytes


def verified(source: Source, arrivals: list[Arrival], progress: bool) -> list[Arrival]:
    jobs = [(position, leaf) for position, arrival in enumerate(arrivals) for leaf in _stated(arrival)]
    mismatches: list[list[Mismatch]] = [[] for _ in arrivals]
    unhashed: list[list[tuple[Leaf, Unavailable]]] = [[] for _ in arrivals]
    shared_queue, stop = iter(jobs), Event()

    def work(advance: Advance) -> None:
        for position, leaf in shared_queue:
            try:
                mismatches[position].extend(_check(source, leaf, arrivals[position].sequence.version, stop, advance))
            except Unavailable as problem:
                unhashed[position].append((leaf, problem))
            if stop.is_set():
                return

    # Threads are enough: reading and hashing release the interpreter's lock.
    workers = os.cpu_count() or 1
    with _progress(source, [leaf for _, leaf in jobs], progress) as advance, ThreadPoolExecutor(workers) as pool:
        try:
            for running in [pool.submit(work, advance) for _ in range(workers)]:
                running.result()
        finally:
            stop.set()
    return [
        arrival._replace(
            mismatches=(*arrival.mismatches, *wrong),
            unhashed=tuple(unread),
            hashed=arrival.hashed.union(leaf.path for leaf in _stated(arrival)).difference(
                leaf.path for leaf, _ in unread
            ),
        )
        for arrival, wrong, unread in zip(arrivals, mismatches, unhashed, strict=True)
    ]


def _stated(arrival: Arrival) -> list[Leaf]:
    return [leaf for leaf in arrival.sequence.leaves if leaf.present and leaf.checksum is not None]


def _check(source: Source, leaf: Leaf, version: EctdVersion, stop: Event, advance: Advance) -> list[Mismatch]:
    digest, size = hashlib.new(version.algorithm, usedforsecurity=False), 0
    for chunk in source.chunks(leaf.path):
        if stop.is_set():
            return []
        digest.update(chunk)
        size += len(chunk)
        advance(len(chunk))
    stated = (leaf.checksum or "").strip().lower()
    if digest.hexdigest() == stated:
        return []
    if size <= _LARGEST_TEXT:
        return list(compare_leaf(leaf, source.read(leaf.path, _LARGEST_TEXT), version))
    return [Mismatch(leaf.place, leaf.href, stated, digest.hexdigest(), line_endings=False)]


@contextmanager
def _progress(source: Source, leaves: list[Leaf], shown: bool) -> Iterator[Advance]:
    if not shown:
        yield lambda _: None
        return
    from tqdm import tqdm

    total = 0
    for leaf in leaves:
        with suppress(Unavailable):
            total += source.head(leaf.path, POINTER_LIMIT)[1]  # enough to see through a Git LFS pointer
    with tqdm(total=total, desc="checksums", unit="B", unit_scale=True, leave=False, file=sys.stderr) as bar:
        yield bar.update
