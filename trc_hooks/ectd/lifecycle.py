"""Lays sequences on one another as FDA does on arrival, and gives the studies that result."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from trc_hooks.ectd import lifecycle_defects as defects
from trc_hooks.ectd.locate import gap_at, is_later
from trc_hooks.ectd.model import (
    TS,
    Entry,
    Gap,
    Key,
    Leaf,
    Sequence,
    Study,
    StudyFile,
    Submission,
    Tagging,
    Unclaimed,
    build,
)
from trc_hooks.ectd.owners import Owners, may_be_meant
from trc_hooks.ectd.references import sequence_of
from trc_hooks.ectd.sections import holds_studies
from trc_hooks.ectd.studies import StudyRecord
from trc_hooks.errors import Unreadable
from trc_hooks.findings import Finding, Place
from trc_hooks.paths import basename, number, parent
from trc_hooks.text import folded


class _Arrival:
    """What one sequence brings."""

    def __init__(self, sequence: Sequence) -> None:
        self.sequence = sequence
        self.studies: dict[StudyRecord, tuple[Tagging, list[StudyFile]]] = {}
        self.claimed: set[str] = set()
        self.defects: list[Finding] = []
        self.gaps: list[tuple[Place, Gap]] = list(sequence.gaps)
        self.modifies_gap: dict[Key, Gap] = {}
        self.former_ids: dict[StudyRecord, str] = {}


class Lifecycle:
    def __init__(self, sibling: Callable[[str], Sequence | None]) -> None:
        """`sibling` reads a sequence of another application."""
        self._sibling = sibling
        self._sequences: dict[str, Sequence] = {}
        self._leaves: dict[str, dict[str, Leaf]] = {}  # by backbone and ID
        self._rank: dict[str, int] = {}
        self._retired: set[Key] = set()
        self._unread: dict[Key, tuple[Leaf, Unreadable]] = {}
        self._studies: dict[tuple[str, str], StudyRecord] = {}
        self._chains: dict[Key, list[StudyRecord]] = {}  # the studies that a tagging and its forerunners serve
        self._spellings: dict[str, dict[str, str]] = {}  # folded id, to each spelling and its first sequence
        self._claims: dict[str, dict[Key, set[Key]]] = {}  # by sequence: the taggings that reference each leaf

    def add(self, sequence: Sequence, *, judged: bool) -> Submission | None:
        """Sequences must come oldest first. Gives the submission of one that is to be judged."""
        self._register(sequence)
        self._rank[sequence.backbone] = len(self._rank)
        arrival = _Arrival(sequence)
        for leaf in sequence.leaves:
            if leaf.operation != "new":
                self._modify(leaf, arrival)
        self._correct_ids(arrival)
        for tagging in sequence.taggings:
            self._tag(tagging, arrival)
        return self._submission(arrival) if judged else None

    def _register(self, sequence: Sequence) -> None:
        self._sequences[sequence.folder] = sequence
        for backbone in {leaf.backbone for leaf in sequence.leaves}:
            self._leaves[backbone] = {leaf.id: leaf for leaf in reversed(sequence.leaves) if leaf.backbone == backbone}
        self._unread.update((leaf.key, (leaf, problem)) for leaf, problem in sequence.unread)

    def _find(self, key: Key, here: str) -> Leaf | Gap | None:
        backbone, leaf_id = key
        folder = sequence_of(backbone)
        if folder not in self._sequences and parent(folder) != parent(here) and (other := self._sibling(folder)):
            self._register(other)
        if backbone in self._leaves:
            return self._leaves[backbone].get(leaf_id)
        if sequence := self._sequences.get(folder):
            failure = sequence.failure
            return Gap(f"{basename(folder)}/{sequence.dialect.backbone}", failure) if failure else None
        return None if number(folder) is None or is_later(folder, here) else gap_at(folder, here)

    def _modify(self, leaf: Leaf, arrival: _Arrival) -> None:
        sequence = arrival.sequence
        if not leaf.modifies:
            arrival.defects.append(defects.modifies_nothing(leaf))
        for key in leaf.modifies:
            target = self._find(key, sequence.folder)
            if isinstance(target, Gap):
                arrival.modifies_gap[leaf.key] = target
            elif target is None:
                arrival.defects.append(defects.modifies_no_leaf(leaf, key, sequence.dialect))
            elif target.backbone == leaf.backbone:
                if leaf.operation != "append" or any(backbone == leaf.backbone for backbone, _ in target.modifies):
                    arrival.defects.append(defects.modifies_own_sequence(leaf, sequence.dialect))
            elif leaf.operation in ("replace", "delete"):
                self._retired.add(key)
            elif key in self._unread:
                stf, problem = self._unread[key]
                arrival.modifies_gap[leaf.key] = Gap(f"{basename(sequence_of(stf.backbone))}/{stf.href}", problem)

    def _chain(self, keys: Iterable[Key]) -> list[StudyRecord]:
        records = []
        for record in (record for key in keys for record in self._chains.get(key, ())):
            while record.absorbed_by:
                record = record.absorbed_by
            records.append(record)
        return list(dict.fromkeys(records))

    def _correct_ids(self, arrival: _Arrival) -> None:
        """All at once, so that S1 to S2 and S2 to S3 leave two studies."""
        wanted: dict[StudyRecord, set[str]] = {}
        for tagging in arrival.sequence.taggings:
            followed = self._chain(tagging.follows)
            for record in followed:
                wanted.setdefault(record, set()).add(tagging.study_id)
            self._note_spelling(tagging, followed, arrival)
        # Where STFs give one study several ids, none is a correction: each other id begins a study.
        corrected = {record: min(ids) for record, ids in wanted.items() if len(ids) == 1 and record.id not in ids}
        for record in corrected:
            del self._studies[record.section, record.id]
        for record, study_id in corrected.items():
            former_id, record.id = record.id, study_id
            namesake = self._studies.setdefault((record.section, study_id), record)
            if namesake is not record:
                namesake.absorb(record)
            arrival.former_ids[namesake] = former_id

    def _note_spelling(self, tagging: Tagging, followed: list[StudyRecord], arrival: _Arrival) -> None:
        folder, study_id = arrival.sequence.folder, tagging.study_id
        spellings = self._spellings.setdefault(folded(study_id), {})
        is_new = study_id not in spellings and not followed
        if is_new and (alike := [item for item in spellings.items() if item[1] != folder]):
            arrival.defects.append(defects.ids_alike(tagging, *alike[0]))
        spellings.setdefault(study_id, folder)

    def _open(self, section: str, tagging: Tagging, arrival: _Arrival) -> StudyRecord:
        record = self._studies.get((section, tagging.study_id))
        if record is None:
            record = StudyRecord(section, tagging.study_id, arrival.sequence.folder, self._retired)
            self._studies[section, tagging.study_id] = record
        arrival.studies.setdefault(record, (tagging, []))
        return record

    def _tag(self, tagging: Tagging, arrival: _Arrival) -> None:
        own = arrival.sequence.backbone
        own_leaves = self._leaves.get(own, {})
        gap = arrival.modifies_gap.get(tagging.key)
        records: dict[str, StudyRecord] = {}
        for entry in tagging.entries:
            submitted = entry.backbone == own
            leaf = (submitted and own_leaves.get(entry.leaf_id)) or self._referenced(entry, tagging, arrival)
            if not isinstance(leaf, Leaf):
                gap = gap or leaf
                continue
            if leaf.operation == "delete":
                continue
            record = records.get(leaf.section)
            if record is None:
                record = records[leaf.section] = self._open(leaf.section, tagging, arrival)
                if tagging.section not in (None, leaf.section):
                    arrival.defects.append(defects.other_section(tagging, entry, leaf))
            file = build(StudyFile, (leaf, entry.tags, tagging, entry.tag_line))
            record.add(file)
            if submitted:
                arrival.studies[record][1].append(file)
                arrival.claimed.add(leaf.id)
            if leaf.modifies or not leaf.name:
                gap = gap or arrival.modifies_gap.get(leaf.key) or leaf.location.gap
        if not records and tagging.section is not None:
            records[tagging.section] = self._open(tagging.section, tagging, arrival)
        followed = [record for record in self._chain(tagging.follows) if record.id == tagging.study_id]
        for record in followed:
            if record in arrival.former_ids:  # the study may lie in another section than the STF that corrects it
                self._open(record.section, tagging, arrival)
        self._chains[tagging.key] = chain = list(dict.fromkeys((*followed, *records.values())))
        gap = gap or next((record.gap for record in chain if record.gap), None)
        for record in chain:
            record.gap = record.gap or gap

    def _referenced(self, entry: Entry, tagging: Tagging, arrival: _Arrival) -> Leaf | Gap | None:
        found = self._find((entry.backbone, entry.leaf_id), arrival.sequence.folder)
        if isinstance(found, Gap):
            arrival.gaps.append((Place(tagging.file, entry.line), found))
        elif found is None:
            arrival.defects.append(defects.dangling(tagging, entry))
        return found

    def _submission(self, arrival: _Arrival) -> Submission:
        sequence, claimed = arrival.sequence, arrival.claimed
        views = (self._view(record, arrival) for record in arrival.studies)
        studies = tuple(sorted(views, key=lambda study: (study.section, study.id)))
        left_out = [
            leaf
            for leaf in sequence.leaves
            if leaf.id not in claimed
            and not leaf.is_tagger
            and leaf.operation != "delete"
            and holds_studies(leaf.section)
        ]
        unclaimed: tuple[Unclaimed, ...] = ()
        if left_out:
            owners = Owners(sequence, studies, self._studies)
            unclaimed = tuple(Unclaimed(leaf, owners.of(leaf, self._owners_before(leaf))) for leaf in left_out)
        return Submission(sequence, studies, unclaimed, (*sequence.defects, *arrival.defects), tuple(arrival.gaps))

    def _view(self, record: StudyRecord, arrival: _Arrival) -> Study:
        arguments = (*arrival.studies[record], arrival.sequence.folder, self._rank)
        study = record.view(*arguments)
        if record in arrival.former_ids:
            separate = record.under_own_id().view(*arguments)
            study = study._replace(former_id=arrival.former_ids[record], if_separate=separate)
        if study.submitted and not study.named(TS):
            alike = (key for key in self._studies if may_be_meant(study, *key))
            study = study._replace(lookalikes=tuple(key for key in alike if self._studies[key].has_trial_summary()))
        return study

    def _owners_before(self, leaf: Leaf) -> set[str]:
        """The present ids of the studies that referenced the leaf which this one modifies."""
        owners: set[str] = set()
        for key in leaf.modifies:
            folder = sequence_of(key[0])
            if folder in self._sequences and folder not in self._claims:
                claims = self._claims.setdefault(folder, {})
                for tagging in self._sequences[folder].taggings:
                    for entry in tagging.entries:
                        claims.setdefault((entry.backbone, entry.leaf_id), set()).add(tagging.key)
            owners.update(record.id for record in self._chain(self._claims.get(folder, {}).get(key, ())))
        return owners
