"""Lays the judged sequences on their history, which is read only as far as they ask.

Every earlier sequence is parsed, for its outline. It is read whole if it has an STF of a study that is asked about.
"""

from collections.abc import Container, Iterator
from typing import NamedTuple

from trc_hooks.ectd.discovery.finder import Finder
from trc_hooks.ectd.lifecycle.kin import with_kin
from trc_hooks.ectd.lifecycle.lifecycle import Lifecycle, unreferenced
from trc_hooks.ectd.model import Envelope, ParsedSequence
from trc_hooks.ectd.reading.application import ApplicationReader, announce
from trc_hooks.ectd.stages import Earlier, Laid
from trc_hooks.ectd.vocabulary.versions import V3
from trc_hooks.support.paths import parent


class Stacked(NamedTuple):
    sequence: ParsedSequence
    laid: Laid
    earlier: Earlier


def on_their_history(finder: Finder, judged: list[str], judged_elsewhere: Container[str] = ()) -> list[Stacked]:
    """`judged` are sequences of one lifecycle, oldest first. The same run gives `judged_elsewhere` their verdicts."""
    reader = ApplicationReader(finder, parent(judged[0]))
    folders = [*finder.history(judged[-1]), judged[-1]]
    announce(finder, folders)
    if not _outlines_serve(reader, folders, judged):
        lifecycle = Lifecycle(reader.referenced, finder.is_later)
        return list(_stacked(lifecycle, reader.load(folders), judged, judged_elsewhere))
    asked = {tagging.study_id for sequence in reader.load(judged) for tagging in sequence.taggings}
    sequences = list(_as_far_as_asked(reader, folders, asked))
    while True:
        asked = with_kin(asked, (tagging for sequence in sequences for tagging in sequence.taggings))
        sequences = list(_as_far_as_asked(reader, folders, asked))
        lifecycle = Lifecycle(reader.referenced, finder.is_later)
        stacked = list(_stacked(lifecycle, sequences, judged, judged_elsewhere))
        if lifecycle.consulted <= asked:
            return stacked
        asked |= lifecycle.consulted


def _as_far_as_asked(reader: ApplicationReader, folders: list[str], asked: set[str]) -> Iterator[ParsedSequence]:
    goes_on = False  # a study tends to go on in the next sequence, whose outline would then be read in vain
    for folder in folders:
        sequence = reader.load([folder])[0] if goes_on else reader.outline(folder, asked)
        goes_on = any(tagging.study_id in asked for tagging in sequence.taggings)
        yield sequence


def _outlines_serve(reader: ApplicationReader, folders: list[str], judged: list[str]) -> bool:
    """A v4.0 unit may name any leaf, and a leaf in no STF may belong to any study."""
    if len(judged) == len(folders) or any(reader.finder.version(folder) is not V3 for folder in folders):
        return False
    return not any(map(unreferenced, reader.load(judged)))


def _stacked(
    lifecycle: Lifecycle, sequences: list[ParsedSequence], judged: list[str], judged_elsewhere: Container[str]
) -> Iterator[Stacked]:
    wanted = set(judged)
    unread: tuple[str, ...] = ()
    earlier: tuple[tuple[str, Envelope], ...] = ()
    units: tuple[str, ...] = ()
    for sequence in sequences:
        if laid := lifecycle.add(sequence, judged=sequence.folder in wanted):
            yield Stacked(sequence, laid, Earlier(earlier, units, unread))
        elif sequence.failure and sequence.folder not in judged_elsewhere:  # else it has a finding of its own
            unread += (sequence.folder,)
        if sequence.region is None:  # FDA never sees another region's
            earlier += ((sequence.folder, sequence.envelope),)
            units += (sequence.folder,) * sequence.version.has_message
