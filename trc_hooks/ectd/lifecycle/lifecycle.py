"""Adds each sequence to the earlier ones, as FDA does when it arrives, and returns the studies that result.

`Lifecycle.add` shows the steps. A leaf or STF is "retired" once a later leaf has replaced or deleted it, and "current"
until then. The STFs that append to one another form a chain, along which a study's id can be corrected.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, groupby
from operator import attrgetter
from typing import NamedTuple

from trc_hooks.ectd.discovery.sequence_list import SequenceList
from trc_hooks.ectd.facts import BadModification, DanglingReference, LeafInOtherSection, LifecycleFact, SimilarStudyId
from trc_hooks.ectd.lifecycle.owners import Owners, may_be_same_study
from trc_hooks.ectd.lifecycle.studies import StudyRecord
from trc_hooks.ectd.model import (
    CurrentStudy,
    Leaf,
    LeafKey,
    MissingHistory,
    Stf,
    StfEntry,
    StudyFile,
    StudyKey,
    UnreferencedLeaf,
)
from trc_hooks.ectd.reading.locate import missing_sequence
from trc_hooks.ectd.stages import LifecycleResult, ParsedSequence, SequenceOutline
from trc_hooks.ectd.v4.leaf_reference import PendingLeafReference, ResolvedLeafReference, UnverifiableLeafReference
from trc_hooks.ectd.vocabulary.references import sequence_of_backbone
from trc_hooks.ectd.vocabulary.sections import is_study_section
from trc_hooks.ectd.vocabulary.versions import V3
from trc_hooks.support.errors import Unreadable
from trc_hooks.support.file_names import TS
from trc_hooks.support.paths import Place, basename, number_in_name, parent, relative
from trc_hooks.support.text import normalize_id

# An STF's key, and the tags that it gives a leaf. There is one for each leaf, and a plain tuple is quicker to make.
_StfReference = tuple[LeafKey, tuple[str, ...]]


class _StudyAddition(NamedTuple):
    """What one sequence adds to one study."""

    stf: Stf  # the sequence's first STF for the study
    submitted: list[StudyFile]


class _Incoming:
    """The sequence that is being added, and what has been learned about it so far."""

    def __init__(self, sequence: ParsedSequence, missing_activity_start: MissingHistory | None) -> None:
        self.sequence = sequence
        self.missing_activity_start = missing_activity_start
        self.studies: dict[StudyRecord, _StudyAddition] = {}
        self.former_ids: dict[StudyRecord, str] = {}  # for the studies whose id it corrects
        self.facts: list[LifecycleFact] = []
        self.references_to_missing_history = list(sequence.references_to_missing_history)
        # By the key of one of its leaves: why the target of that leaf's operation is not known.
        self.unknown_targets: dict[LeafKey, MissingHistory] = {}
        # By the id of one of its contexts of use: why the v3.2.2 leaf that it names is not known.
        self.unknown_v3_leaves: dict[str, MissingHistory] = {}


def find_unreferenced_leaves(sequence: ParsedSequence) -> list[Leaf]:
    """Returns the sequence's leaves in study sections that none of its STFs references."""
    backbone = sequence.backbone
    referenced_ids = {entry.leaf_id for stf in sequence.stfs for entry in stf.entries if entry.backbone == backbone}
    # Of several leaves with one ID, a reference means the first.
    operations = {leaf.id: leaf.operation for leaf in reversed(sequence.leaves) if leaf.backbone == backbone}
    return [
        leaf
        for leaf in sequence.leaves
        if (leaf.id not in referenced_ids or operations.get(leaf.id, "delete") == "delete")
        and not leaf.is_stf
        and leaf.operation != "delete"
        and is_study_section(leaf.section)
    ]


def _sequence_numbers(missing: Iterable[MissingHistory | None]) -> set[str]:
    """Returns the numbers of the application's own sequences among these pieces of missing history."""
    return {history.sequence_number for history in missing if history and history.sequence_number}


class Lifecycle:
    """The leaves and studies of one application, as its sequences are added from oldest to newest."""

    def __init__(self, sequence_list: SequenceList, read_whole: Callable[[str], ParsedSequence | None]) -> None:
        """Starts with none of the listed sequences added.

        `read_whole` reads a sequence of another application, or one that was added as an outline, given its folder.
        """
        # The studies that were looked at for the sake of another. If an outline has one, the caller must read it whole.
        self.consulted_study_ids: set[str] = set()
        self._read_whole = read_whole
        self._list = sequence_list
        self._not_read: set[str] = set()  # the numbers of the sequences so far that are damaged, or absent but needed

        self._sequences: dict[str, ParsedSequence] = {}  # by folder
        self._leaves: dict[str, dict[str, Leaf]] = {}  # by backbone, then by ID
        self._outline_leaf_ids: dict[str, frozenset[str]] = {}  # by backbone, for those known only in outline
        self._rank: dict[str, int] = defaultdict(int)  # by backbone: its order, from 1; 0 for another application's
        self._retired: set[LeafKey] = set()
        self._unreadable_stfs: dict[LeafKey, tuple[Leaf, Unreadable]] = {}
        self._missing_activity_starts: dict[str, MissingHistory] = {}  # by the id of a regulatory activity

        self._studies: dict[StudyKey, StudyRecord] = {}
        self._studies_by_stf: dict[LeafKey, list[StudyRecord]] = {}  # those that an STF, or its chain so far, serves
        self._spellings: dict[str, dict[str, str]] = {}  # by folded study id: each spelling, and its first sequence
        self._references_by_leaf: dict[LeafKey, list[_StfReference]] = {}
        self._indexed_count = 0  # how many of `_sequences` are in `_references_by_leaf`

    def add(self, sequence: ParsedSequence, *, judged: bool) -> LifecycleResult | None:
        """Adds the next sequence, oldest first. Returns its studies and faults if it is `judged`, and else None."""
        self._index_leaves(sequence)
        self._rank[sequence.backbone] = len(self._rank) + 1
        incoming = _Incoming(sequence, self._find_missing_activity_start(sequence))
        v3_leaves = list(self._resolve_v3_references(incoming))  # before this sequence retires any of them
        for leaf in sequence.leaves:
            if leaf.operation != "new":
                self._apply_operation(leaf, incoming)
        self._correct_study_ids(incoming)
        for fact in v3_leaves:  # a unit that corrects a study's id may use the old id or the new
            incoming.facts.append(fact._replace(study_ids=fact.study_ids | self._current_study_ids(fact.leaf)))
        for stf in sequence.stfs:
            self._add_stf(stf, incoming)
        result = self._build_result(incoming) if judged else None
        self._not_read.update(_sequence_numbers(incoming.unknown_targets.values()))
        if sequence.backbone_failure or sequence.unreadable_stfs:
            self._not_read.add(self._list.label(sequence.folder))
        return result

    def add_outline(self, outline: SequenceOutline) -> None:
        """Applies what an earlier sequence replaces, deletes and corrects, without adding its files to any study."""
        # These stand-ins lack titles, entries and most leaves. No result holds them, since the sequence is not judged.
        stfs = tuple(
            Stf(
                key=heading.key,
                study_id=heading.study_id,
                title="",
                place=heading.place,
                file=heading.place.path,
                section=heading.section,
                appends_to=heading.appends_to,
                entries=(),
            )
            for heading in outline.stf_headings
        )
        stand_in = ParsedSequence(
            folder=outline.folder,
            version=V3,
            envelope=outline.envelope,
            leaves=outline.lifecycle_leaves,
            stfs=stfs,
            unreadable_stfs=outline.unreadable_stfs,
        )
        self.add(stand_in, judged=False)
        self._outline_leaf_ids[outline.backbone] = outline.leaf_ids

    # Looking up leaves, and the studies that they belong to.

    def _index_leaves(self, sequence: ParsedSequence) -> None:
        """Records a sequence, so that its leaves and unreadable STFs can be looked up by key."""
        self._sequences[sequence.folder] = sequence
        # They are reversed because, of several leaves with one ID, a reference means the first.
        for backbone, leaves in groupby(reversed(sequence.leaves), attrgetter("backbone")):
            self._leaves[backbone] = {leaf.id: leaf for leaf in leaves}
        self._outline_leaf_ids.pop(sequence.backbone, None)
        self._unreadable_stfs.update((leaf.key, (leaf, problem)) for leaf, problem in sequence.unreadable_stfs)

    def _find_leaf(self, key: LeafKey, from_folder: str) -> Leaf | MissingHistory | None:
        """Returns the leaf with this key, as the sequence in `from_folder` sees it, reading its sequence if need be.

        Returns MissingHistory if the leaf's sequence is absent or unreadable, and None if there is no such leaf.
        """
        backbone, leaf_id = key
        folder = sequence_of_backbone(backbone)
        is_unread_other_application = folder not in self._sequences and parent(folder) != parent(from_folder)
        if (is_unread_other_application or backbone in self._outline_leaf_ids) and (whole := self._read_whole(folder)):
            self._index_leaves(whole)
        if backbone in self._leaves:
            return self._leaves[backbone].get(leaf_id)
        if sequence := self._sequences.get(folder):
            failure = sequence.backbone_failure
            return self._describe_unreadable(folder, sequence.version.backbone_name, failure) if failure else None
        if number_in_name(folder) is None or self._list.is_later(folder, from_folder):
            return None
        return missing_sequence(folder, self._list)

    def _describe_unreadable(self, folder: str, relative_path: str, problem: Unreadable) -> MissingHistory:
        """Describes a file of the sequence in `folder` that could not be read as missing history."""
        number = self._list.number_of(folder) if parent(folder) == self._list.application else None
        return MissingHistory(f"{basename(folder)}/{relative_path}", problem, number)

    def _describe_unreadable_stf(self, leaf: Leaf, problem: Unreadable) -> MissingHistory:
        return self._describe_unreadable(sequence_of_backbone(leaf.backbone), leaf.href, problem)

    def _references_to(self, key: LeafKey) -> list[_StfReference]:
        """Returns each reference that an STF, current or retired, makes to the leaf with this key."""
        # Most runs never ask, so the index is built only now.
        for sequence in list(self._sequences.values())[self._indexed_count :]:
            for stf in sequence.stfs:
                for entry in stf.entries:
                    leaf_key = entry.backbone, entry.leaf_id
                    self._references_by_leaf.setdefault(leaf_key, []).append((stf.key, entry.tags))
        self._indexed_count = len(self._sequences)
        return self._references_by_leaf.get(key, [])

    def _current_references_to(self, leaf: Leaf) -> list[_StfReference]:
        """Returns the references to the leaf from STFs that have not been replaced or deleted."""
        return [(stf_key, tags) for stf_key, tags in self._references_to(leaf.key) if stf_key not in self._retired]

    def _current_study_ids(self, leaf: Leaf | None) -> frozenset[str]:
        """Returns the ids of the studies whose current STFs reference the leaf, and no ids if there is no leaf."""
        if leaf is None:
            return frozenset()
        stf_keys = (stf_key for stf_key, _ in self._current_references_to(leaf))
        return frozenset(record.id for record in self._studies_of_stfs(stf_keys))

    def _studies_of_stfs(self, stf_keys: Iterable[LeafKey]) -> list[StudyRecord]:
        """Returns the studies that these STFs serve, each once, taking a merged study as the one that it joined."""
        records = []
        for stf_key in stf_keys:
            for record in self._studies_by_stf.get(stf_key, ()):
                while record.absorbed_by:
                    record = record.absorbed_by
                records.append(record)
        return list(dict.fromkeys(records))

    # What a v4.0 unit takes over from v3.2.2 sequences.

    def _find_missing_activity_start(self, sequence: ParsedSequence) -> MissingHistory | None:
        """Returns the v3.2.2 sequence that began a v4.0 unit's regulatory activity, if it is absent or unreadable.

        The answer is remembered for later units of the activity, which need not name that sequence again.
        """
        application = sequence.envelope.primary_application
        if application is None or application.submission_id is None:
            return None
        activity_id = application.submission_id.text.lower()
        first_number = application.first_sequence.text if application.first_sequence else ""
        if re.fullmatch("[0-9]{4}", first_number) and int(first_number) < self._list.position_of(sequence.folder):
            first = self._sequences.get(self._list.find(int(first_number)) or "")
            if first is None:
                self._missing_activity_starts[activity_id] = self._list.describe_missing(first_number)
            elif failure := first.backbone_failure:
                missing = self._describe_unreadable(first.folder, first.version.backbone_name, failure)
                self._missing_activity_starts[activity_id] = missing
        return self._missing_activity_starts.get(activity_id)

    def _resolve_v3_references(self, incoming: _Incoming) -> Iterator[ResolvedLeafReference]:
        """Yields what each reference from a v4.0 unit to a v3.2.2 leaf leads to.

        Notes in `incoming` whatever keeps a reference from being checked, or a reused file from being known.
        """
        sequence = incoming.sequence
        for reference in sequence.facts:
            if not isinstance(reference, PendingLeafReference):
                continue
            target = self._find_v3_leaf(reference, sequence.folder)
            if isinstance(target, Leaf):
                fact = self._describe_v3_leaf(reference, target)
                yield fact
                if fact.is_current and reference.used_as == "replaced" and (stf := self._find_unreadable_stf(target)):
                    incoming.facts.append(UnverifiableLeafReference(reference, stf))
                    incoming.unknown_v3_leaves[reference.context_id] = stf
            elif target is None:
                yield ResolvedLeafReference(reference.identifier, None)
                if reference.used_as == "document":
                    problem = Unreadable("missing", "names no leaf", "Correct it.")
                    name = f"the reference {reference.identifier}"
                    incoming.unknown_v3_leaves[reference.context_id] = MissingHistory(name, problem)
            elif target.problem:
                incoming.facts.append(UnverifiableLeafReference(reference, target))
                incoming.unknown_v3_leaves[reference.context_id] = target

    def _find_v3_leaf(self, reference: PendingLeafReference, from_folder: str) -> Leaf | MissingHistory | None:
        """Returns the v3.2.2 leaf that a v4.0 unit names, MissingHistory if we cannot tell, or None if none exists."""
        backbone, _ = reference.key
        folder = sequence_of_backbone(backbone)
        target = self._find_leaf(reference.key, from_folder)
        sequence = self._sequences.get(folder)
        if target is None and sequence and sequence.regional_failure and backbone != sequence.backbone:
            path, problem = sequence.regional_failure
            return self._describe_unreadable(folder, relative(path, folder), problem)
        if isinstance(target, MissingHistory) and target.sequence_number:
            same_number = self._sequences.get(self._list.find(int(target.sequence_number)) or "")
            if same_number and same_number.version.has_message:
                return None  # a v4.0 unit has that number, so no v3.2.2 sequence can
        return target

    def _describe_v3_leaf(self, reference: PendingLeafReference, leaf: Leaf) -> ResolvedLeafReference:
        """Returns the present state of a v3.2.2 leaf that a v4.0 unit names, such as its studies and tags."""
        envelope = self._sequences[sequence_of_backbone(leaf.backbone)].envelope
        return ResolvedLeafReference(
            identifier=reference.identifier,
            leaf=leaf,
            is_current=leaf.operation != "delete" and leaf.key not in self._retired,
            study_ids=self._current_study_ids(leaf),
            tags=tuple(tag for _, tags in self._current_references_to(leaf) for tag in tags),
            has_retired_dtd=bool(envelope.retired_dtd_version),
            is_form=any(form.leaf_id == leaf.id for form in envelope.forms),
        )

    def _find_unreadable_stf(self, leaf: Leaf) -> MissingHistory | None:
        """Returns an unreadable STF that may assign the leaf to a study, unless a readable STF already does."""
        if self._current_references_to(leaf):
            return None
        for key, (stf_leaf, problem) in self._unreadable_stfs.items():
            is_no_older = self._rank[stf_leaf.backbone] >= self._rank[leaf.backbone]
            if is_no_older and stf_leaf.section == leaf.section and key not in self._retired:
                return self._describe_unreadable_stf(stf_leaf, problem)
        return None

    # Replacing, deleting and appending.

    def _apply_operation(self, leaf: Leaf, incoming: _Incoming) -> None:
        """Carries out a leaf's replace, delete or append, or notes in `incoming` that its target is bad or unknown."""
        if not leaf.modifies:
            incoming.facts.append(BadModification(leaf, None))
        for key in leaf.modifies:
            backbone, leaf_id = key
            if leaf_id in self._outline_leaf_ids.get(backbone, ()):  # this spares reading that sequence whole
                self._modify_earlier_leaf(key, leaf, incoming)
            elif isinstance(target := self._find_leaf(key, incoming.sequence.folder), MissingHistory):
                incoming.unknown_targets[leaf.key] = target
            elif target is None:
                incoming.facts.append(BadModification(leaf, leaf_id))
            elif target.backbone == leaf.backbone:
                if leaf.operation != "append" or any(other == leaf.backbone for other, _ in target.modifies):
                    incoming.facts.append(BadModification(leaf, leaf_id, in_own_sequence=True))
            else:
                self._modify_earlier_leaf(key, leaf, incoming)

    def _modify_earlier_leaf(self, target_key: LeafKey, leaf: Leaf, incoming: _Incoming) -> None:
        """Retires the target, a leaf of another backbone, if `leaf` replaces or deletes it.

        If `leaf` instead appends to an STF that could not be read, notes that as missing history.
        """
        if leaf.operation in ("replace", "delete"):
            self._retired.add(target_key)
        elif target_key in self._unreadable_stfs:
            incoming.unknown_targets[leaf.key] = self._describe_unreadable_stf(*self._unreadable_stfs[target_key])

    # Study ids.

    def _correct_study_ids(self, incoming: _Incoming) -> None:
        """Gives a study its new id where the sequence appends to the study's STF under another id.

        All studies are renamed at once, so that correcting S1 to S2 and S2 to S3 leaves two studies.
        """
        ids_given: dict[StudyRecord, set[str]] = {}
        for stf in incoming.sequence.stfs:
            continued_studies = self._studies_of_stfs(stf.appends_to)
            for record in continued_studies:
                ids_given.setdefault(record, set()).add(stf.study_id)
            self._record_spelling(stf, incoming, continues_a_study=bool(continued_studies))
        # Where STFs give one study several ids, none is a correction: each other id begins a study.
        new_ids = {record: ids.pop() for record, ids in ids_given.items() if len(ids) == 1 and record.id not in ids}
        for record in new_ids:
            del self._studies[record.section, record.id]
        for record, new_id in new_ids.items():
            former_id = record.id
            record.id = new_id
            survivor = self._studies.setdefault((record.section, new_id), record)
            if survivor is not record:
                survivor.absorb(record)
            incoming.former_ids[survivor] = former_id

    def _record_spelling(self, stf: Stf, incoming: _Incoming, *, continues_a_study: bool) -> None:
        """Remembers how the STF spells its study id, and notes a new id that an earlier sequence spelt differently."""
        folder = incoming.sequence.folder
        spellings = self._spellings.setdefault(normalize_id(stf.study_id), {})
        if stf.study_id not in spellings and not continues_a_study:
            for other_id, other_folder in spellings.items():
                if other_folder != folder:
                    incoming.facts.append(SimilarStudyId(stf, other_id, other_folder))
                    break
        spellings.setdefault(stf.study_id, folder)

    # Adding files to studies.

    def _add_stf(self, stf: Stf, incoming: _Incoming) -> None:
        """Adds the leaves that an STF references to its study. Leaves in different sections make separate studies."""
        backbone = incoming.sequence.backbone
        own_leaves = self._leaves.get(backbone, {})
        missing = [incoming.unknown_targets.get(stf.key)]
        records_by_section: dict[str, StudyRecord] = {}
        for entry in stf.entries:
            is_submitted = entry.backbone == backbone
            leaf = (is_submitted and own_leaves.get(entry.leaf_id)) or self._resolve_entry(entry, stf, incoming)
            if not isinstance(leaf, Leaf):
                missing.append(leaf)
                continue
            if leaf.operation == "delete":
                continue
            record = records_by_section.get(leaf.section)
            if record is None:
                record = records_by_section[leaf.section] = self._open_study(leaf.section, stf, incoming)
                if stf.section not in (None, leaf.section):
                    incoming.facts.append(LeafInOtherSection(stf, entry, leaf))
            file = StudyFile(leaf, entry.tags, stf, entry.tag_line)
            record.add(file)
            if is_submitted:
                incoming.studies[record].submitted.append(file)
            if leaf.modifies or not leaf.file_name:
                missing += incoming.unknown_targets.get(leaf.key), incoming.unknown_v3_leaves.get(leaf.id)
                missing.append(leaf.location.missing_history)
        if not records_by_section and stf.section is not None:
            records_by_section[stf.section] = self._open_study(stf.section, stf, incoming)
        self._extend_chain(stf, records_by_section.values(), list(filter(None, missing)), incoming)

    def _resolve_entry(self, entry: StfEntry, stf: Stf, incoming: _Incoming) -> Leaf | MissingHistory | None:
        """Returns the leaf that an STF's entry names. If it is in missing history or does not exist, notes that too."""
        target = self._find_leaf((entry.backbone, entry.leaf_id), incoming.sequence.folder)
        if isinstance(target, MissingHistory):
            incoming.references_to_missing_history.append((Place(stf.file, entry.line), target))
        elif target is None:
            incoming.facts.append(DanglingReference(stf, entry))
        return target

    def _open_study(self, section: str, stf: Stf, incoming: _Incoming) -> StudyRecord:
        """Returns the record of the STF's study in this section, new if need be, and lists it among the sequence's."""
        record = self._studies.get((section, stf.study_id))
        if record is None:
            record = StudyRecord(section, stf.study_id, incoming.sequence.folder, self._retired)
            self._studies[section, stf.study_id] = record
        incoming.studies.setdefault(record, _StudyAddition(stf, []))
        return record

    def _extend_chain(
        self, stf: Stf, records: Iterable[StudyRecord], missing: list[MissingHistory], incoming: _Incoming
    ) -> None:
        """Records that the STF serves these studies, and those with its id that the STFs it appends to serve.

        If history is missing for the STF or for any of those studies, marks all of them as missing history.
        """
        continued_studies = [record for record in self._studies_of_stfs(stf.appends_to) if record.id == stf.study_id]
        for record in continued_studies:
            if record in incoming.former_ids:  # the study may lie in another section than the STF that corrects it
                self._open_study(record.section, stf, incoming)
        served = self._studies_by_stf[stf.key] = list(dict.fromkeys((*continued_studies, *records)))
        already_missing = (record.missing_history for record in served if record.missing_history)
        missing_history = next(chain(missing, already_missing), incoming.missing_activity_start)
        for record in served:
            record.missing_history = record.missing_history or missing_history
            record.unread_sequences.update(missing)

    # The result for a judged sequence.

    def _build_result(self, incoming: _Incoming) -> LifecycleResult:
        """Returns the studies, unreferenced leaves and facts of the sequence that has just been added."""
        studies = [self._build_study(record, incoming) for record in incoming.studies]
        studies.sort(key=attrgetter("key"))
        unreferenced: tuple[UnreferencedLeaf, ...] = ()
        if leaves := find_unreferenced_leaves(incoming.sequence):
            owners = Owners(studies, self._studies)
            unreferenced = tuple(self._describe_unreferenced_leaf(leaf, owners) for leaf in leaves)
        with_bad_target = (fact.leaf.key for fact in incoming.facts if isinstance(fact, BadModification))
        return LifecycleResult(
            studies=tuple(studies),
            unreferenced_leaves=unreferenced,
            facts=tuple(incoming.facts),
            references_to_missing_history=tuple(incoming.references_to_missing_history),
            leaves_without_target=frozenset((*incoming.unknown_targets, *with_bad_target)),
            sequences_not_read=self._list_sequences_not_read(incoming),
        )

    def _list_sequences_not_read(self, incoming: _Incoming) -> tuple[str, ...]:
        """Returns the numbers of the earlier sequences that are damaged, or absent although something needs them."""
        sequence = incoming.sequence
        numbers = self._not_read | _sequence_numbers(
            chain(
                self._list.unread_before(sequence.folder),
                incoming.unknown_targets.values(),
                [incoming.missing_activity_start],
                (history for _, history in incoming.references_to_missing_history),
                (history for record in incoming.studies for history in record.unread_sequences),
                {leaf.location.missing_history for leaf in sequence.leaves},
            )
        )
        return tuple(sorted(numbers, key=lambda number: (len(number), number)))

    def _build_study(self, record: StudyRecord, incoming: _Incoming) -> CurrentStudy:
        """Returns a study as it now stands, with its former id, and the similar studies that may hold its ts.xpt."""
        stf, submitted = incoming.studies[record]
        folder = incoming.sequence.folder
        study = record.build_current_study(stf, submitted, folder, self._rank)
        unread = self._find_unread_in_chain(record, incoming.sequence)
        study = study._replace(possibly_withdrawn=dict(self._find_possibly_withdrawn(study.key_files, unread)))
        if record in incoming.former_ids:
            as_new_study = record.copy_without_former_ids().build_current_study(stf, submitted, folder, self._rank)
            study = study._replace(former_id=incoming.former_ids[record], as_new_study=as_new_study)
        if study.submitted and not study.key_files_named(TS):
            # An outline does not tell a study's section, so every id is tried as if it were in this one.
            all_ids = (study_id for spellings in self._spellings.values() for study_id in spellings)
            self.consulted_study_ids.update(
                study_id for study_id in all_ids if may_be_same_study(study, study.section, study_id)
            )
            similar = (key for key in self._studies if may_be_same_study(study, *key))
            study = study._replace(
                similar_studies=tuple(key for key in similar if self._studies[key].has_trial_summary())
            )
        return study

    def _find_unread_in_chain(self, record: StudyRecord, sequence: ParsedSequence) -> dict[int, MissingHistory]:
        """Returns, by number, the sequences that may have changed the study and were not read."""
        unread = list(record.unread_sequences)
        if sequence.version.has_message:  # v4.0 has no chain of STFs, so any unit may have changed the study
            unread += self._list.unread_before(sequence.folder)
            unread += (
                self._describe_unreadable(folder, earlier.version.backbone_name, earlier.backbone_failure)
                for folder, earlier in self._sequences.items()
                if earlier.backbone_failure
            )
        in_order = sorted(unread, key=attrgetter("name"))  # so that the same one stands for a number in every run
        return {int(history.sequence_number): history for history in in_order if history.sequence_number}

    def _find_possibly_withdrawn(
        self, files: Iterable[StudyFile], unread: dict[int, MissingHistory]
    ) -> Iterator[tuple[LeafKey, MissingHistory]]:
        """Yields the key of each file that joined its study before the last `unread` sequence, with that sequence."""
        for file in files if unread else ():
            folder = sequence_of_backbone(file.leaf.backbone)
            if parent(folder) != self._list.application:  # another application's numbers say nothing of the order
                folder = sequence_of_backbone(file.stf.key[0])
            if self._list.position_of(folder) < max(unread):
                yield file.leaf.key, unread[max(unread)]

    def _describe_unreferenced_leaf(self, leaf: Leaf, owners: Owners) -> UnreferencedLeaf:
        """Returns an unreferenced leaf with its likely study, and the tags of the leaf that it replaces.

        The study is that of the leaf which it modifies or, failing that, the one that its path points to.
        """
        references = [reference for key in leaf.modifies for reference in self._references_to(key)]
        study_ids = {record.id for record in self._studies_of_stfs(stf_key for stf_key, _ in references)}
        if not study_ids:
            by_path = owners.guess_studies_from_path(leaf.relative_path, leaf.section)
            study_ids = {study_id for section, study_id in by_path if section == leaf.section}
        old_tags = []
        if leaf.operation == "replace":
            old_tags = [tag for stf_key, tags in references if stf_key not in self._retired for tag in tags]
        return UnreferencedLeaf(leaf, study_ids.pop() if len(study_ids) == 1 else None, tuple(dict.fromkeys(old_tags)))
