"""The submissions of one application, with everything read that the rules will ask for."""

from collections.abc import Iterator
from contextlib import closing, suppress

from trc_hooks.ectd.checksums.compare import compare_leaf
from trc_hooks.ectd.discovery.finder import Finder
from trc_hooks.ectd.lifecycle.lifecycle import Lifecycle
from trc_hooks.ectd.model import DEFINE, Arrival, Envelope, Leaf, Mismatch, TrialSummary
from trc_hooks.ectd.reading.application import ApplicationReader
from trc_hooks.ectd.trial_summary import TS_LIMIT, read_trial_summary
from trc_hooks.formats import markup
from trc_hooks.formats.xml import XML_LIMIT, root_name
from trc_hooks.sources.base import Source
from trc_hooks.sources.links import caseless
from trc_hooks.support.errors import Unreadable
from trc_hooks.support.paths import basename, parent, relative, within


def read_arrivals(finder: Finder, judged: list[str]) -> list[Arrival]:
    """`judged` are sequences of one application, oldest first.

    The whole history is read, so that a sequence gets the same findings however it was selected.
    """
    copies = [[folder] for folder in judged if finder.is_copy(folder)]
    lifecycle = [folder for folder in judged if not finder.is_copy(folder)]
    arrivals = [arrival for group in (lifecycle, *copies) if group for arrival in _laid(finder, group)]
    uncommitted = finder.source.uncommitted(judged if len(judged) < 50 else [parent(judged[0])])
    return [
        arrival._replace(
            unmarked_stfs=tuple(_unmarked_stfs(finder.source, arrival)),
            uncommitted=_without_leaves(uncommitted, arrival),
            archive=archive,
            also_in_archive=tuple(others),
        )
        for arrival in _with_trial_summaries(finder.source, arrivals)
        for archive, others in [finder.source.archive_of(arrival.sequence.folder) or (None, [])]
    ]


def _laid(finder: Finder, judged: list[str]) -> Iterator[Arrival]:
    reader = ApplicationReader(finder, parent(judged[0]))
    lifecycle, wanted = Lifecycle(reader.referenced, finder.is_later), set(judged)
    unread: tuple[str, ...] = ()
    earlier: tuple[tuple[str, Envelope], ...] = ()
    units: tuple[str, ...] = ()
    for sequence in reader.load([*finder.history(judged[-1]), judged[-1]]):
        if arrival := lifecycle.add(sequence, judged=sequence.folder in wanted):
            as_it_is = not (sequence.folder == finder.source.root or finder.is_copy(sequence.folder))
            yield arrival._replace(unread_history=unread, earlier=earlier, earlier_units=units, is_to_be_sent=as_it_is)
        elif sequence.failure:
            unread += (sequence.folder,)
        if sequence.region is None:  # FDA never sees another region's
            earlier += ((sequence.folder, sequence.envelope),)
            units += (sequence.folder,) * sequence.version.has_message


def _with_trial_summaries(source: Source, arrivals: list[Arrival]) -> list[Arrival]:
    needed = [list(_trial_summaries(arrival)) for arrival in arrivals]
    source.prefetch((leaf.path for leaves in needed for leaf in leaves), TS_LIMIT)
    summaries: dict[str, TrialSummary | Unreadable] = {}
    complete = []
    for arrival, leaves in zip(arrivals, needed, strict=True):
        sequence = arrival.sequence
        mismatches: list[Mismatch] = list(sequence.mismatches)
        hashed = set(sequence.hashed)
        for leaf in leaves:
            own = leaf.backbone == sequence.backbone
            if own or leaf.path not in summaries:
                try:
                    data = source.read(leaf.path, TS_LIMIT)
                    if own and leaf.checksum is not None:
                        mismatches += compare_leaf(leaf, data, sequence.version)
                        hashed.add(leaf.path)
                    summaries[leaf.path] = read_trial_summary(data)
                except Unreadable as problem:
                    summaries[leaf.path] = problem.with_traceback(None)
        complete.append(arrival._replace(summaries=summaries, mismatches=tuple(mismatches), hashed=frozenset(hashed)))
    return complete


def _trial_summaries(arrival: Arrival) -> Iterator[Leaf]:
    for study in arrival.studies:
        files = (*study.trial_summaries, *(study.if_separate.trial_summaries if study.if_separate else ()))
        yield from (file.leaf for file in files if file.leaf.present)


def _unmarked_stfs(source: Source, arrival: Arrival) -> Iterator[Leaf]:
    for leaf, *_ in arrival.left_out:
        if leaf.present and leaf.name.endswith(".xml") and leaf.name != DEFINE:
            with suppress(Unreadable), closing(source.chunks(leaf.path, XML_LIMIT)) as chunks:
                if markup.local(root_name(next(chunks)) or "") == "study":
                    yield leaf


def _without_leaves(paths: list[str], arrival: Arrival) -> tuple[str, ...]:
    sequence = arrival.sequence
    inner = [relative(path, sequence.folder) for path in paths if within(path, sequence.folder)]
    if not inner:
        return ()
    named = (*(leaf.inner for leaf in sequence.leaves if leaf.home == sequence.folder), *sequence.strays)
    known = {*map(caseless, named), basename(sequence.backbone), sequence.version.checksum_file}
    return tuple(path for path in inner if caseless(path) not in known and not path.startswith("util/"))
