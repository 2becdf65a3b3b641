"""Inspects every file, for --checksums and --final. Forms are read while the other files are hashed."""

from concurrent.futures import ThreadPoolExecutor

from trc_hooks.ectd.checksums.every_file import hash_every_file
from trc_hooks.ectd.contents.sequence import read_contents, unsound_files
from trc_hooks.ectd.stages import Arrival, Inspection
from trc_hooks.rules import checksum
from trc_hooks.settings.request import Request
from trc_hooks.sources.base import Source


def inspect_files(source: Source, arrivals: list[Arrival], request: Request) -> list[Inspection]:
    source.prefetch(leaf.path for arrival in arrivals for leaf in arrival.sequence.leaves if leaf.present)
    beside = ThreadPoolExecutor(1)
    try:
        reading = [beside.submit(read_contents, source, arrival) for arrival in arrivals if request.final]
        if checksum.RULE.id in request.skipped_rules:
            hashes = [arrival.hashed_in_passing for arrival in arrivals]
        else:
            hashes = hash_every_file(source, arrivals, request.progress)
        if not request.final:
            return [Inspection(hashed, None, {}) for hashed in hashes]
        unsound = [unsound_files(source, each.sequence, hashed) for each, hashed in zip(arrivals, hashes, strict=True)]
        return list(map(Inspection, hashes, (future.result() for future in reading), unsound))
    finally:
        beside.shutdown(cancel_futures=True)
