"""Reads the sequences to judge together with the earlier sequences of their application.

Every earlier sequence is parsed for its outline. It is read whole only if it has an STF of a study that is judged.
"""

from collections.abc import Iterable, Iterator
from contextlib import closing, suppress
from typing import NamedTuple

from trc_hooks.ectd.checksums.compare import compare_leaf
from trc_hooks.ectd.contents.trial_summary import TS_LIMIT, read_trial_summary
from trc_hooks.ectd.discovery.finder import Finder
from trc_hooks.ectd.lifecycle.lifecycle import Lifecycle, unreferenced_leaves
from trc_hooks.ectd.model import Envelope, Leaf, LeafKey, Stf, TrialSummary
from trc_hooks.ectd.reading.application import ApplicationReader, announce, stf_headings
from trc_hooks.ectd.stages import (
    ChecksumResults,
    EarlierSequences,
    LifecycleResult,
    Packaging,
    ParsedSequence,
    SequenceOutline,
    SequenceWithHistory,
)
from trc_hooks.ectd.vocabulary.versions import V3
from trc_hooks.formats import markup
from trc_hooks.formats.xml import XML_LIMIT, root_name
from trc_hooks.sources.base import Source
from trc_hooks.sources.links import caseless
from trc_hooks.support.errors import Unreadable
from trc_hooks.support.file_names import DEFINE
from trc_hooks.support.paths import basename, parent, relative, within

_Summaries = dict[str, TrialSummary | Unreadable]


def read_with_history(finder: Finder, judged: list[str]) -> list[SequenceWithHistory]:
    """`judged` are sequences of one application, oldest first.

    Every earlier sequence is read, so that a sequence gets the same findings however it was selected.
    """
    copies = [[folder] for folder in judged if finder.is_copy(folder)]
    lifecycle = [folder for folder in judged if not finder.is_copy(folder)]
    groups = filter(None, (lifecycle, *copies))
    stacked = [each for group in groups for each in on_their_history(finder, group)]
    source, sequences_with_history = finder.source, []
    uncommitted = source.uncommitted(judged if len(judged) < 50 else [parent(judged[0])])
    source.prefetch((leaf.path for _, result, _ in stacked for leaf in _trial_summaries(result)), TS_LIMIT)
    summaries: _Summaries = {}
    hashes = [_read_trial_summaries(source, sequence, result, summaries) for sequence, result, _ in stacked]
    for (sequence, result, earlier), hashed in zip(stacked, hashes, strict=True):
        sequences_with_history.append(
            SequenceWithHistory(
                sequence=sequence,
                lifecycle=result,
                earlier=earlier,
                trial_summaries=summaries,
                unmarked_stfs=tuple(_unmarked_stfs(source, result)),
                uncommitted_files=_without_leaves(uncommitted, sequence),
                checksums_of_files_read=hashed,
                packaging=_packaging(finder, sequence.folder),
            )
        )
    return sequences_with_history


def _packaging(finder: Finder, folder: str) -> Packaging:
    archive, others = finder.source.archive_of(folder) or (None, [])
    return Packaging(not (folder == finder.source.root or finder.is_copy(folder)), archive, tuple(others))


def _read_trial_summaries(
    source: Source, sequence: ParsedSequence, result: LifecycleResult, summaries: _Summaries
) -> ChecksumResults:
    """Adds to `summaries`, which an application's sequences share. The sequence's own are hashed as they are read."""
    mismatches, hashed = list(sequence.mismatches), set(sequence.hashed)
    for leaf in _trial_summaries(result):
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
    return ChecksumResults(frozenset(hashed), tuple(mismatches), unread=())


def _trial_summaries(result: LifecycleResult) -> Iterator[Leaf]:
    for study in result.studies:
        files = (*study.trial_summaries, *(study.if_separate.trial_summaries if study.if_separate else ()))
        yield from (file.leaf for file in files if file.leaf.present)


def _unmarked_stfs(source: Source, result: LifecycleResult) -> Iterator[Leaf]:
    for leaf, *_ in result.unreferenced:
        if leaf.present and leaf.name.endswith(".xml") and leaf.name != DEFINE:
            with suppress(Unreadable), closing(source.chunks(leaf.path, XML_LIMIT)) as chunks:
                if markup.local(root_name(next(chunks)) or "") == "study":
                    yield leaf


def _without_leaves(paths: list[str], sequence: ParsedSequence) -> tuple[str, ...]:
    relative_path = [relative(path, sequence.folder) for path in paths if within(path, sequence.folder)]
    if not relative_path:
        return ()
    named = (
        *(leaf.relative_path for leaf in sequence.leaves if leaf.sequence_folder == sequence.folder),
        *sequence.files_without_leaf,
    )
    known = {*map(caseless, named), basename(sequence.backbone), sequence.version.checksum_file}
    return tuple(path for path in relative_path if caseless(path) not in known and not path.startswith("util/"))


class Stacked(NamedTuple):
    sequence: ParsedSequence
    result: LifecycleResult
    earlier: EarlierSequences


def on_their_history(finder: Finder, judged: list[str]) -> list[Stacked]:
    """`judged` are sequences of one lifecycle, oldest first."""
    reader = ApplicationReader(finder, parent(judged[0]))
    folders = [*finder.history(judged[-1]), judged[-1]]
    announce(finder, folders)
    if not _outlines_serve(reader, folders, judged):
        lifecycle = Lifecycle(reader.referenced, finder.is_later)
        return list(_stacked(lifecycle, reader.load(folders), judged))
    asked = {stf.study_id for sequence in reader.load(judged) for stf in sequence.stfs}
    sequences = list(_as_far_as_asked(reader, folders, asked))
    while True:
        asked = linked_study_ids(asked, (stf for sequence in sequences for stf in stf_headings(sequence)))
        sequences = list(_as_far_as_asked(reader, folders, asked))
        lifecycle = Lifecycle(reader.referenced, finder.is_later)
        stacked = list(_stacked(lifecycle, sequences, judged))
        if lifecycle.consulted <= asked:
            return stacked
        asked |= lifecycle.consulted


def _as_far_as_asked(
    reader: ApplicationReader, folders: list[str], asked: set[str]
) -> Iterator[SequenceOutline | ParsedSequence]:
    goes_on = False  # a study tends to go on in the next sequence, whose outline would then be read in vain
    for folder in folders:
        sequence = reader.load([folder])[0] if goes_on else reader.outline(folder, asked)
        goes_on = any(stf.study_id in asked for stf in stf_headings(sequence))
        yield sequence


def _outlines_serve(reader: ApplicationReader, folders: list[str], judged: list[str]) -> bool:
    """A v4.0 unit may name any leaf, and a leaf in no STF may belong to any study."""
    if len(judged) == len(folders) or any(reader.finder.version(folder) is not V3 for folder in folders):
        return False
    return not any(map(unreferenced_leaves, reader.load(judged)))


def _stacked(
    lifecycle: Lifecycle, sequences: Iterable[SequenceOutline | ParsedSequence], judged: list[str]
) -> Iterator[Stacked]:
    wanted = set(judged)
    unread: tuple[str, ...] = ()
    earlier: tuple[tuple[str, Envelope], ...] = ()
    units: tuple[str, ...] = ()
    for sequence in sequences:
        if isinstance(sequence, SequenceOutline):
            lifecycle.add_outline(sequence)
            earlier += ((sequence.folder, sequence.envelope),)
            continue
        if result := lifecycle.add(sequence, judged=sequence.folder in wanted):
            yield Stacked(sequence, result, EarlierSequences(earlier, units, unread))
        elif sequence.failure:
            unread += (sequence.folder,)
        if sequence.region is None:  # FDA never sees another region's
            earlier += ((sequence.folder, sequence.envelope),)
            units += (sequence.folder,) * sequence.version.has_message


def linked_study_ids(study_ids: Iterable[str], stfs: Iterable[Stf]) -> set[str]:
    """The ids, and all that are joined to them by one tagging following another. Errs toward more."""
    links: dict[str | LeafKey, list[str | LeafKey]] = {}
    for stf in stfs:
        for key in (stf.key, *stf.follows):
            links.setdefault(key, []).append(stf.study_id)
            links.setdefault(stf.study_id, []).append(key)
    reached: set[str | LeafKey] = set()
    pending: list[str | LeafKey] = list(study_ids)
    while pending:
        if (each := pending.pop()) not in reached:
            reached.add(each)
            pending += links.get(each, ())
    return {each for each in reached if isinstance(each, str)}
