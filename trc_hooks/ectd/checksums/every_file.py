"""Hashes every file of the judged sequences, on all cores and in constant memory."""

import hashlib
import os
import sys
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from threading import Event

from trc_hooks.ectd.checksums.compare import checksums_with_other_line_endings
from trc_hooks.ectd.model import ChecksumMismatch, Leaf
from trc_hooks.ectd.stages import ChecksumResults, SequenceWithHistory
from trc_hooks.ectd.vocabulary.versions import EctdVersion
from trc_hooks.sources.base import Source
from trc_hooks.support.errors import Unavailable

_LARGEST_READ_AGAIN = 8 << 20  # in a stream, to see whether line endings explain a mismatch

_Advance = Callable[[int], object]  # moves the progress bar on by so many bytes
_Job = tuple[int, Leaf]  # a sequence's index in the list, and one of its leaves


def hash_every_file(
    source: Source, sequences_with_history: list[SequenceWithHistory], progress: bool
) -> list[ChecksumResults]:
    """Compares each leaf's file with its checksum, and returns the results for each sequence in the order given.

    With `progress`, a bar is shown on standard error.
    """
    jobs = [
        (index, leaf)
        for index, with_history in enumerate(sequences_with_history)
        for leaf in _leaves_to_hash(with_history)
    ]
    mismatches: list[list[ChecksumMismatch]] = [[] for _ in sequences_with_history]
    unreadable: list[list[tuple[Leaf, Unavailable]]] = [[] for _ in sequences_with_history]
    # What lies in a stream is read by one thread and in order, so that the stream is unpacked at most once more.
    streamed = [(index, leaf) for index, leaf in jobs if source.stream_offset(leaf.path) is not None]
    streamed.sort(key=lambda job: (job[0], source.stream_offset(job[1].path)))
    shared_queue = iter([(index, leaf) for index, leaf in jobs if source.stream_offset(leaf.path) is None])
    stop = Event()

    def hash_queue(queue: Iterable[_Job], advance: _Advance) -> None:
        """Hashes the file of each job in the queue and records the outcome, until the queue ends or `stop` is set."""
        for index, leaf in queue:
            version = sequences_with_history[index].sequence.version
            try:
                if mismatch := _hash_and_compare(source, leaf, version, stop, advance):
                    mismatches[index].append(mismatch)
            except Unavailable as problem:
                unreadable[index].append((leaf, problem))
            if stop.is_set():
                return

    # Threads are enough: reading and hashing release the interpreter's lock.
    workers = os.cpu_count() or 1
    queues: list[Iterable[_Job]] = [streamed, *[shared_queue] * workers]
    with _progress_bar(source, [leaf for _, leaf in jobs], progress) as advance, ThreadPoolExecutor(workers) as pool:
        try:
            for future in [pool.submit(hash_queue, queue, advance) for queue in queues]:
                future.result()
        finally:
            stop.set()
    return list(map(_combine_results, sequences_with_history, mismatches, unreadable))


def _combine_results(
    with_history: SequenceWithHistory, mismatches: list[ChecksumMismatch], unreadable: list[tuple[Leaf, Unavailable]]
) -> ChecksumResults:
    """Adds the outcome of hashing all of a sequence's files to that for the files which had been read before."""
    before = with_history.checksums_of_files_read
    attempted = before.hashed_paths.union(leaf.path for leaf in _leaves_to_hash(with_history))
    return ChecksumResults(
        hashed_paths=attempted.difference(leaf.path for leaf, _ in unreadable),
        mismatches=(*before.mismatches, *mismatches),
        unreadable_files=tuple(unreadable),
    )


def _leaves_to_hash(with_history: SequenceWithHistory) -> list[Leaf]:
    """Returns the sequence's leaves that state a checksum and whose file is here."""
    return [leaf for leaf in with_history.sequence.leaves if leaf.has_file and leaf.checksum is not None]


def _hash_and_compare(
    source: Source, leaf: Leaf, version: EctdVersion, stop: Event, advance: _Advance
) -> ChecksumMismatch | None:
    """Hashes a leaf's file in chunks. Returns the mismatch with its checksum, or None if it matches or `stop` is set.

    Raises Unavailable if the file cannot be read.
    """
    if actual := source.known_digest(leaf.path, version.algorithm):
        size = source.size(leaf.path)
        advance(size)
    else:
        digest = hashlib.new(version.algorithm, usedforsecurity=False)
        size = 0
        for chunk in source.read_chunks(leaf.path):
            if stop.is_set():
                return None
            digest.update(chunk)
            size += len(chunk)
            advance(len(chunk))
        actual = digest.hexdigest()
    stated = (leaf.checksum or "").strip().lower()
    if actual == stated:
        return None
    is_cheap_to_reread = source.stream_offset(leaf.path) is None or size <= _LARGEST_READ_AGAIN
    matches_converted = is_cheap_to_reread and stated in checksums_with_other_line_endings(
        source.read_chunks(leaf.path), version
    )
    return ChecksumMismatch(leaf.place, leaf.href, stated, actual, is_due_to_line_endings=matches_converted)


@contextmanager
def _progress_bar(source: Source, leaves: list[Leaf], shown: bool) -> Iterator[_Advance]:
    """Shows a bar for hashing these leaves' files, if `shown`, and yields the function that moves it on."""
    if not shown:
        yield lambda _: None
        return
    from tqdm import tqdm  # slow to import, and needed only when a bar is shown

    total = 0
    for leaf in leaves:
        with suppress(Unavailable):
            total += source.size(leaf.path)
    with tqdm(total=total, desc="checksums", unit="B", unit_scale=True, leave=False, file=sys.stderr) as bar:
        yield bar.update
