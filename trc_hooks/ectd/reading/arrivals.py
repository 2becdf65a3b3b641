"""The submissions of one application, with everything read that the rules will ask for."""

from collections.abc import Container, Iterator
from contextlib import closing, suppress

from trc_hooks.ectd.checksums.compare import compare_leaf
from trc_hooks.ectd.contents.trial_summary import TS_LIMIT, read_trial_summary
from trc_hooks.ectd.discovery.finder import Finder
from trc_hooks.ectd.model import DEFINE, Leaf, ParsedSequence, TrialSummary
from trc_hooks.ectd.reading.history import on_their_history
from trc_hooks.ectd.stages import Arrival, Besides, Hashed, Laid, Origin
from trc_hooks.formats import markup
from trc_hooks.formats.xml import XML_LIMIT, root_name
from trc_hooks.sources.base import Source
from trc_hooks.sources.links import caseless
from trc_hooks.support.errors import Unreadable
from trc_hooks.support.paths import basename, parent, relative, within

_Summaries = dict[str, TrialSummary | Unreadable]


def read_arrivals(finder: Finder, judged: list[str], judged_elsewhere: Container[str] = ()) -> list[Arrival]:
    """`judged` are sequences of one application, oldest first.

    Every earlier sequence is read, so that a sequence gets the same findings however it was selected.
    """
    copies = [[folder] for folder in judged if finder.is_copy(folder)]
    lifecycle = [folder for folder in judged if not finder.is_copy(folder)]
    groups = filter(None, (lifecycle, *copies))
    stacked = [each for group in groups for each in on_their_history(finder, group, judged_elsewhere)]
    source, arrivals = finder.source, []
    uncommitted = source.uncommitted(judged if len(judged) < 50 else [parent(judged[0])])
    source.prefetch((leaf.path for _, laid, _ in stacked for leaf in _trial_summaries(laid)), TS_LIMIT)
    summaries: _Summaries = {}
    hashes = [_read_trial_summaries(source, sequence, laid, summaries) for sequence, laid, _ in stacked]
    for (sequence, laid, earlier), hashed in zip(stacked, hashes, strict=True):
        besides = Besides(summaries, tuple(_unmarked_stfs(source, laid)), _without_leaves(uncommitted, sequence))
        arrivals.append(Arrival(sequence, laid, earlier, besides, hashed, _origin(finder, sequence.folder)))
    return arrivals


def _origin(finder: Finder, folder: str) -> Origin:
    archive, others = finder.source.archive_of(folder) or (None, [])
    return Origin(not (folder == finder.source.root or finder.is_copy(folder)), archive, tuple(others))


def _read_trial_summaries(source: Source, sequence: ParsedSequence, laid: Laid, summaries: _Summaries) -> Hashed:
    """Adds to `summaries`, which an application's sequences share. The sequence's own are hashed as they are read."""
    mismatches, hashed = list(sequence.mismatches), set(sequence.hashed)
    for leaf in _trial_summaries(laid):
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
    return Hashed(frozenset(hashed), tuple(mismatches), unread=())


def _trial_summaries(laid: Laid) -> Iterator[Leaf]:
    for study in laid.studies:
        files = (*study.trial_summaries, *(study.if_separate.trial_summaries if study.if_separate else ()))
        yield from (file.leaf for file in files if file.leaf.present)


def _unmarked_stfs(source: Source, laid: Laid) -> Iterator[Leaf]:
    for leaf, *_ in laid.left_out:
        if leaf.present and leaf.name.endswith(".xml") and leaf.name != DEFINE:
            with suppress(Unreadable), closing(source.chunks(leaf.path, XML_LIMIT)) as chunks:
                if markup.local(root_name(next(chunks)) or "") == "study":
                    yield leaf


def _without_leaves(paths: list[str], sequence: ParsedSequence) -> tuple[str, ...]:
    inner = [relative(path, sequence.folder) for path in paths if within(path, sequence.folder)]
    if not inner:
        return ()
    named = (*(leaf.inner for leaf in sequence.leaves if leaf.home == sequence.folder), *sequence.strays)
    known = {*map(caseless, named), basename(sequence.backbone), sequence.version.checksum_file}
    return tuple(path for path in inner if caseless(path) not in known and not path.startswith("util/"))
