"""The reading that --checksums and --final add. Forms are read while the other files are hashed."""

from concurrent.futures import ThreadPoolExecutor

from trc_hooks.ectd.checksums.every_file import verified
from trc_hooks.ectd.final import with_final_facts, with_unsound_files
from trc_hooks.ectd.model import Arrival
from trc_hooks.rules import checksum
from trc_hooks.settings.request import Request
from trc_hooks.sources.base import Source


def read_in_full(source: Source, arrivals: list[Arrival], request: Request) -> list[Arrival]:
    source.prefetch(leaf.path for arrival in arrivals for leaf in arrival.sequence.leaves if leaf.present)
    beside = ThreadPoolExecutor(1)
    try:
        finals = [beside.submit(with_final_facts, source, arrival) for arrival in arrivals if request.final]
        if checksum.RULE.id not in request.skipped_rules:
            arrivals = verified(source, arrivals, request.progress)
        if request.final:
            arrivals = [with_unsound_files(source, arrival) for arrival in arrivals]
        read = [future.result() for future in finals] or arrivals
    finally:
        beside.shutdown(cancel_futures=True)
    pairs = zip(arrivals, read, strict=True)
    return [hashed._replace(facts=final.facts, studies=final.studies) for hashed, final in pairs]
