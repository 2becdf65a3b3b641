"""Reads the sequences to judge together with the earlier sequences of their application.

Every earlier sequence is parsed for its outline. It is read whole only if it has an STF of a study that is judged.
"""

from collections.abc import Iterable, Iterator
from contextlib import closing, suppress
from itertools import filterfalse
from typing import NamedTuple

from trc_hooks.ectd.checksums.compare import compare_leaf_checksum
from trc_hooks.ectd.contents.trial_summary import TS_LIMIT, read_trial_summary
from trc_hooks.ectd.discovery.finder import SequenceFinder
from trc_hooks.ectd.lifecycle.lifecycle import Lifecycle, find_unreferenced_leaves
from trc_hooks.ectd.model import Envelope, Leaf, LeafKey, Stf, StfHeading, TrialSummary
from trc_hooks.ectd.reading.application import ApplicationReader, prefetch_sequences, stfs_or_headings
from trc_hooks.ectd.stages import (
    ChecksumResults,
    EarlierSequences,
    LifecycleResult,
    Packaging,
    ParsedSequence,
    SequenceOutline,
    SequenceWithHistory,
)
from trc_hooks.ectd.vocabulary.versions import V3, V4
from trc_hooks.formats import markup
from trc_hooks.formats.xml import XML_LIMIT, read_root_name
from trc_hooks.sources.base import Source
from trc_hooks.sources.links import fold_case
from trc_hooks.support.errors import Unreadable
from trc_hooks.support.file_names import DEFINE
from trc_hooks.support.paths import basename, parent, relative, within


class SequenceInLifecycle(NamedTuple):
    """A judged sequence that has been added to the earlier ones, before any ts.xpt is read."""

    sequence: ParsedSequence
    result: LifecycleResult
    earlier: EarlierSequences


def read_with_history(finder: SequenceFinder, judged: list[str]) -> list[SequenceWithHistory]:
    """Reads the `judged` sequences, which are folders of one application, oldest first, each with its history.

    Every earlier sequence is read, so that a sequence gets the same findings however it was selected.
    """
    source = finder.source
    sequence_list = finder.list_for(judged[0])
    originals = list(filter(sequence_list.is_in_lifecycle, judged))
    added = run_lifecycle(finder, originals) if originals else []
    for copy in filterfalse(sequence_list.is_in_lifecycle, judged):  # a copy is no part of any other's history
        added += run_lifecycle(finder, [copy])

    uncommitted = source.list_uncommitted_files(judged)
    source.prefetch((leaf.path for _, result, _ in added for leaf in _trial_summary_leaves(result)), TS_LIMIT)
    summaries = _TrialSummaries(source)
    all_checksums = [summaries.read(sequence, result) for sequence, result, _ in added]
    return [
        SequenceWithHistory(
            sequence=sequence,
            lifecycle=result,
            earlier=earlier,
            trial_summaries=summaries.by_path,
            unmarked_stfs=tuple(_find_unmarked_stfs(source, result)),
            uncommitted_files=_uncommitted_files_without_leaf(uncommitted, sequence),
            checksums_of_files_read=checksums,
            packaging=_describe_packaging(finder, sequence.folder),
            edited_trial_summaries=frozenset(summaries.edited),
        )
        for (sequence, result, earlier), checksums in zip(added, all_checksums, strict=True)
    ]


def run_lifecycle(finder: SequenceFinder, judged: list[str]) -> list[SequenceInLifecycle]:
    """Runs an application's lifecycle up to the last of the `judged` folders, and returns the result for each of them.

    `judged` must be oldest first. Earlier sequences are read only in outline where that changes no result.
    """
    reader = ApplicationReader(finder, parent(judged[0]))
    folders = [*reader.sequence_list.earlier_than(judged[-1]), judged[-1]]
    prefetch_sequences(finder, folders)
    if not _can_use_outlines(reader, folders, judged):
        lifecycle = Lifecycle(reader.sequence_list, reader.read_referenced_sequence)
        return list(_add_to_lifecycle(lifecycle, reader.read_sequences(folders), judged))
    study_ids = {stf.study_id for sequence in reader.read_sequences(judged) for stf in sequence.stfs}
    sequences = list(_read_for_studies(reader, folders, study_ids))
    while True:  # until the lifecycle has looked at no study that was left in outline
        study_ids = _linked_study_ids(study_ids, (stf for sequence in sequences for stf in stfs_or_headings(sequence)))
        sequences = list(_read_for_studies(reader, folders, study_ids))
        lifecycle = Lifecycle(reader.sequence_list, reader.read_referenced_sequence)
        added = list(_add_to_lifecycle(lifecycle, sequences, judged))
        if lifecycle.consulted_study_ids <= study_ids:
            return added
        study_ids |= lifecycle.consulted_study_ids


def _can_use_outlines(reader: ApplicationReader, folders: list[str], judged: list[str]) -> bool:
    """Returns whether some of the `folders` are not judged, and may be read in outline instead of whole.

    They may not if there is a v4.0 unit, which can name any leaf, or a judged leaf in no STF, which can be any study's.
    """
    if len(judged) == len(folders) or any(reader.finder.version_of(folder) is not V3 for folder in folders):
        return False
    return not any(map(find_unreferenced_leaves, reader.read_sequences(judged)))


def _read_for_studies(
    reader: ApplicationReader, folders: list[str], study_ids: set[str]
) -> Iterator[SequenceOutline | ParsedSequence]:
    """Yields each sequence: whole if it or the one before has an STF of one of these studies, and else in outline."""
    previous_has_study = False  # a study tends to go on in the next sequence, whose outline would be read in vain
    for folder in folders:
        sequence = (
            reader.read_sequences([folder])[0]
            if previous_has_study
            else reader.read_outline_or_whole(folder, study_ids)
        )
        previous_has_study = any(stf.study_id in study_ids for stf in stfs_or_headings(sequence))
        yield sequence


def _linked_study_ids(study_ids: Iterable[str], stfs: Iterable[Stf | StfHeading]) -> set[str]:
    """Returns these study ids, and all that are linked to them by one STF appending to another. Errs toward more."""
    links: dict[str | LeafKey, list[str | LeafKey]] = {}  # a graph whose nodes are study ids and the keys of STFs
    for stf in stfs:
        for key in (stf.key, *stf.appends_to):
            links.setdefault(key, []).append(stf.study_id)
            links.setdefault(stf.study_id, []).append(key)
    reached: set[str | LeafKey] = set()
    pending: list[str | LeafKey] = list(study_ids)
    while pending:
        if (node := pending.pop()) not in reached:
            reached.add(node)
            pending += links.get(node, ())
    return {node for node in reached if isinstance(node, str)}


def _add_to_lifecycle(
    lifecycle: Lifecycle, sequences: Iterable[SequenceOutline | ParsedSequence], judged: list[str]
) -> Iterator[SequenceInLifecycle]:
    """Adds the sequences to the lifecycle in turn, and yields the result for each whose folder is in `judged`."""
    judged_folders = set(judged)
    envelopes: tuple[tuple[str, Envelope], ...] = ()
    units: tuple[str, ...] = ()
    unreadable: tuple[str, ...] = ()
    read_count = 0
    for sequence in sequences:
        if isinstance(sequence, SequenceOutline):
            lifecycle.add_outline(sequence)
            read_count += not sequence.unreadable_stfs
            envelopes += ((sequence.folder, sequence.envelope),)
            continue
        if result := lifecycle.add(sequence, judged=sequence.folder in judged_folders):
            yield SequenceInLifecycle(sequence, result, EarlierSequences(envelopes, units, unreadable, read_count))
        elif sequence.backbone_failure:
            unreadable += (sequence.folder,)
        if sequence.other_region is None:  # FDA never sees another region's sequences
            read_count += not (sequence.backbone_failure or sequence.unreadable_stfs)
            envelopes += ((sequence.folder, sequence.envelope),)
            if sequence.version.has_message:
                units += (sequence.folder,)


def _trial_summary_leaves(result: LifecycleResult) -> Iterator[Leaf]:
    """Yields the leaf of each ts.xpt that is here and counts for a study, or would if a corrected id began a study."""
    for study in result.studies:
        files = study.trial_summaries
        if study.as_new_study:
            files = files + study.as_new_study.trial_summaries
        yield from (file.leaf for file in files if file.leaf.has_file)


class _TrialSummaries:
    """Reads the ts.xpt files that count for an application's studies, and compares them with their checksums."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self.by_path: dict[str, TrialSummary | Unreadable] = {}
        self.edited: set[LeafKey] = set()  # the leaves whose file does not have their checksum
        self._seen: set[LeafKey] = set()

    def read(self, sequence: ParsedSequence, result: LifecycleResult) -> ChecksumResults:
        """Reads the ts.xpt files of one sequence's studies, and returns the sequence's checksum results so far."""
        mismatches = list(sequence.checksum_mismatches)
        hashed_paths = set(sequence.hashed_paths)
        leaves = self._select_unread_leaves(sequence, result)
        self._source.announce_next_reads([leaf.path for leaf in leaves])
        for leaf in leaves:
            try:
                data = self._source.read(leaf.path, TS_LIMIT)
                if leaf.checksum is not None:
                    version = V4 if basename(leaf.backbone) == V4.backbone_name else V3
                    found = list(compare_leaf_checksum(leaf, data, version))
                    if any(mismatch.stated for mismatch in found):
                        self.edited.add(leaf.key)
                    if leaf.backbone == sequence.backbone:
                        mismatches += found
                        hashed_paths.add(leaf.path)
                self.by_path[leaf.path] = read_trial_summary(data)
            except Unreadable as problem:
                self.by_path[leaf.path] = problem.with_traceback(None)
        return ChecksumResults(frozenset(hashed_paths), tuple(mismatches), unreadable_files=())

    def _select_unread_leaves(self, sequence: ParsedSequence, result: LifecycleResult) -> list[Leaf]:
        """Returns the leaves of the sequence's own ts.xpt files, and of earlier ones not returned before."""
        leaves = []
        for leaf in _trial_summary_leaves(result):
            if leaf.key not in self._seen or leaf.backbone == sequence.backbone:
                self._seen.add(leaf.key)
                leaves.append(leaf)
        return leaves


def _find_unmarked_stfs(source: Source, result: LifecycleResult) -> Iterator[Leaf]:
    """Yields the unreferenced leaves whose file is an STF by its root element, although the leaf does not say so."""
    for unreferenced in result.unreferenced_leaves:
        leaf = unreferenced.leaf
        if leaf.has_file and leaf.file_name.endswith(".xml") and leaf.file_name != DEFINE:
            with suppress(Unreadable), closing(source.read_chunks(leaf.path, XML_LIMIT)) as chunks:
                if markup.local_name(read_root_name(next(chunks)) or "") == "study":
                    yield leaf


def _uncommitted_files_without_leaf(uncommitted: list[str], sequence: ParsedSequence) -> tuple[str, ...]:
    """Returns those uncommitted files that lie in the sequence and need a leaf but have none, relative to it."""
    relative_paths = [relative(path, sequence.folder) for path in uncommitted if within(path, sequence.folder)]
    if not relative_paths:
        return ()
    known = {fold_case(leaf.relative_path) for leaf in sequence.leaves if leaf.sequence_folder == sequence.folder}
    known.update(map(fold_case, sequence.files_without_leaf))
    known.update((basename(sequence.backbone), sequence.version.checksum_file))
    return tuple(path for path in relative_paths if fold_case(path) not in known and not path.startswith("util/"))


def _describe_packaging(finder: SequenceFinder, folder: str) -> Packaging:
    """Returns whether the sequence will be sent under its folder's name, and which archive it was read from, if any."""
    is_to_be_sent = folder != finder.source.root and not finder.list_for(folder).is_working_copy(folder)
    return Packaging(is_to_be_sent, finder.source.archive_mounted_at(folder))
