"""Hashing every file of the judged sequences, on all cores and in constant memory."""

import hashlib
import os
import sys
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from threading import Event

from trc_hooks.ectd.checksums.compare import converted_digests
from trc_hooks.ectd.model import ChecksumMismatch, Leaf
from trc_hooks.ectd.stages import ChecksumResults, SequenceWithHistory
from trc_hooks.ectd.vocabulary.versions import EctdVersion
from trc_hooks.sources.base import Source
from trc_hooks.support.errors import Unavailable

_LARGEST_READ_AGAIN = 8 << 20  # in a stream, to see whether line endings explain a mismatch

Advance = Callable[[int], object]  # by so many bytes


def hash_every_file(
    source: Source, sequences_with_history: list[SequenceWithHistory], progress: bool
) -> list[ChecksumResults]:
    jobs = [
        (position, leaf)
        for position, with_history in enumerate(sequences_with_history)
        for leaf in _stated(with_history)
    ]
    mismatches: list[list[ChecksumMismatch]] = [[] for _ in sequences_with_history]
    unhashed: list[list[tuple[Leaf, Unavailable]]] = [[] for _ in sequences_with_history]
    # What lies in a stream is read by one thread and in order, so that the stream is unpacked at most once more.
    streamed = [job for job in jobs if source.position(job[1].path) is not None]
    streamed.sort(key=lambda job: (job[0], source.position(job[1].path)))
    shared_queue, stop = iter([job for job in jobs if source.position(job[1].path) is None]), Event()

    def work(queue: Iterable[tuple[int, Leaf]], advance: Advance) -> None:
        for position, leaf in queue:
            try:
                mismatches[position].extend(
                    _check(source, leaf, sequences_with_history[position].sequence.version, stop, advance)
                )
            except Unavailable as problem:
                unhashed[position].append((leaf, problem))
            if stop.is_set():
                return

    # Threads are enough: reading and hashing release the interpreter's lock.
    workers = os.cpu_count() or 1
    with _progress(source, [leaf for _, leaf in jobs], progress) as advance, ThreadPoolExecutor(workers) as pool:
        try:
            for running in [pool.submit(work, queue, advance) for queue in (streamed, *[shared_queue] * workers)]:
                running.result()
        finally:
            stop.set()
    return list(map(_joined, sequences_with_history, mismatches, unhashed))


def _joined(
    with_history: SequenceWithHistory, wrong: list[ChecksumMismatch], unread: list[tuple[Leaf, Unavailable]]
) -> ChecksumResults:
    before = with_history.checksums_of_files_read
    paths = before.paths.union(leaf.path for leaf in _stated(with_history)).difference(leaf.path for leaf, _ in unread)
    return ChecksumResults(paths, (*before.mismatches, *wrong), tuple(unread))


def _stated(with_history: SequenceWithHistory) -> list[Leaf]:
    return [leaf for leaf in with_history.sequence.leaves if leaf.present and leaf.checksum is not None]


def _check(source: Source, leaf: Leaf, version: EctdVersion, stop: Event, advance: Advance) -> list[ChecksumMismatch]:
    if actual := source.known_digest(leaf.path, version.algorithm):
        size = source.size(leaf.path)
        advance(size)
    else:
        digest, size = hashlib.new(version.algorithm, usedforsecurity=False), 0
        for chunk in source.chunks(leaf.path):
            if stop.is_set():
                return []
            digest.update(chunk)
            size += len(chunk)
            advance(len(chunk))
        actual = digest.hexdigest()
    stated = (leaf.checksum or "").strip().lower()
    if actual == stated:
        return []
    is_cheap = source.position(leaf.path) is None or size <= _LARGEST_READ_AGAIN
    converted = is_cheap and stated in converted_digests(source.chunks(leaf.path), version)
    return [ChecksumMismatch(leaf.place, leaf.href, stated, actual, converted)]


@contextmanager
def _progress(source: Source, leaves: list[Leaf], shown: bool) -> Iterator[Advance]:
    if not shown:
        yield lambda _: None
        return
    from tqdm import tqdm

    total = 0
    for leaf in leaves:
        with suppress(Unavailable):
            total += source.size(leaf.path)
    with tqdm(total=total, desc="checksums", unit="B", unit_scale=True, leave=False, file=sys.stderr) as bar:
        yield bar.update
