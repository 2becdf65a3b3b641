"""Lays sequences on one another as FDA does on arrival, and gives the studies that result."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator

from trc_hooks.ectd.facts import BadModification, DanglingReference, LifecycleFact, OtherSection, SimilarId
from trc_hooks.ectd.lifecycle.owners import Owners, may_be_meant
from trc_hooks.ectd.lifecycle.studies import StudyRecord
from trc_hooks.ectd.model import CurrentStudy, Leaf, LeafKey, MissingHistory, Stf, StfEntry, StudyFile, UnreferencedLeaf
from trc_hooks.ectd.reading.locate import missing_sequence
from trc_hooks.ectd.stages import LifecycleResult, ParsedSequence, SequenceOutline
from trc_hooks.ectd.v4.leaf_reference import NamedLeaf, UnreadLeaf, WantedLeaf
from trc_hooks.ectd.vocabulary.references import sequence_of
from trc_hooks.ectd.vocabulary.sections import holds_studies
from trc_hooks.ectd.vocabulary.versions import V3
from trc_hooks.support.errors import Unreadable
from trc_hooks.support.file_names import TS
from trc_hooks.support.paths import Place, basename, number, parent, relative
from trc_hooks.support.text import folded


class _Incoming:
    """What one sequence brings."""

    def __init__(self, sequence: ParsedSequence) -> None:
        self.sequence = sequence
        self.studies: dict[StudyRecord, tuple[Stf, list[StudyFile]]] = {}
        self.facts: list[LifecycleFact] = []
        self.references_to_missing_history: list[tuple[Place, MissingHistory]] = list(
            sequence.references_to_missing_history
        )
        self.modifies_missing_history: dict[LeafKey, MissingHistory] = {}
        self.unknown: dict[
            str, MissingHistory
        ] = {}  # by context of use: why what its leaf reference names is not known
        self.lost_beginning: MissingHistory | None = None
        self.former_ids: dict[StudyRecord, str] = {}


def unreferenced_leaves(sequence: ParsedSequence) -> list[Leaf]:
    """Its leaves in study sections that none of its taggings references."""
    own = sequence.backbone
    named = {entry.leaf_id for stf in sequence.stfs for entry in stf.entries if entry.backbone == own}
    # Of several leaves with one ID, a reference means the first.
    operations = {leaf.id: leaf.operation for leaf in reversed(sequence.leaves) if leaf.backbone == own}
    return [
        leaf
        for leaf in sequence.leaves
        if (leaf.id not in named or operations.get(leaf.id, "delete") == "delete")
        and not leaf.is_stf
        and leaf.operation != "delete"
        and holds_studies(leaf.section)
    ]


class Lifecycle:
    def __init__(self, whole: Callable[[str], ParsedSequence | None], is_later: Callable[[str, str], bool]) -> None:
        """`whole` reads a sequence of another application, or one that was added as an outline."""
        self.consulted: set[str] = set()  # ids of the studies that were looked at for the sake of another
        self._whole = whole
        self._is_later = is_later
        self._sequences: dict[str, ParsedSequence] = {}
        self._leaves: dict[str, dict[str, Leaf]] = {}  # by backbone and ID
        self._outlined: dict[str, frozenset[str]] = {}  # the IDs in each backbone that is known only in outline
        self._rank: dict[str, int] = defaultdict(int)  # by backbone, from 1; another application's come first
        self._retired: set[LeafKey] = set()
        self._unread: dict[LeafKey, tuple[Leaf, Unreadable]] = {}
        self._studies: dict[tuple[str, str], StudyRecord] = {}
        self._chains: dict[LeafKey, list[StudyRecord]] = {}  # the studies that a tagging and its forerunners serve
        self._spellings: dict[str, dict[str, str]] = {}  # folded id, to each spelling and its first sequence
        self._references: dict[LeafKey, list[tuple[LeafKey, tuple[str, ...]]]] = {}
        self._carried_from: dict[str, MissingHistory] = {}  # by the id of a regulatory activity
        self._indexed = 0  # how many of the sequences are in `_references`

    def add_outline(self, outline: SequenceOutline) -> None:
        """Applies what an earlier sequence replaces, deletes and corrects, without adding its files to any study."""
        partial = ParsedSequence(
            outline.folder,
            V3,
            envelope=outline.envelope,
            leaves=outline.lifecycle_leaves,
            stfs=outline.stf_headings,
            unread=outline.unread,
        )
        self.add(partial, judged=False)
        self._outlined[outline.backbone] = outline.leaf_ids

    def add(self, sequence: ParsedSequence, *, judged: bool) -> LifecycleResult | None:
        """Sequences must come oldest first. Gives what results for one that is to be judged."""
        self._register(sequence)
        self._rank[sequence.backbone] = len(self._rank) + 1
        incoming = _Incoming(sequence)
        incoming.lost_beginning = self._lost_beginning(sequence)
        named = list(self._follow_references(incoming))  # before this sequence ends any of them
        for leaf in sequence.leaves:
            if leaf.operation != "new":
                self._modify(leaf, incoming)
        self._correct_ids(incoming)
        # A unit that corrects a study's id may use either.
        incoming.facts += (each._replace(study_ids=each.study_ids | self._study_ids(each.leaf)) for each in named)
        for stf in sequence.stfs:
            self._tag(stf, incoming)
        return self._result(incoming) if judged else None

    def _register(self, sequence: ParsedSequence) -> None:
        self._sequences[sequence.folder] = sequence
        for backbone in {leaf.backbone for leaf in sequence.leaves}:
            self._leaves[backbone] = {leaf.id: leaf for leaf in reversed(sequence.leaves) if leaf.backbone == backbone}
        self._outlined.pop(sequence.backbone, None)
        self._unread.update((leaf.key, (leaf, problem)) for leaf, problem in sequence.unread)

    def _find(self, key: LeafKey, here: str) -> Leaf | MissingHistory | None:
        backbone, leaf_id = key
        folder = sequence_of(backbone)
        is_new_sibling = folder not in self._sequences and parent(folder) != parent(here)
        if (is_new_sibling or backbone in self._outlined) and (other := self._whole(folder)):
            self._register(other)
        if backbone in self._leaves:
            return self._leaves[backbone].get(leaf_id)
        if sequence := self._sequences.get(folder):
            failure = sequence.failure
            return MissingHistory(f"{basename(folder)}/{sequence.version.backbone}", failure) if failure else None
        return None if number(folder) is None or self._is_later(folder, here) else missing_sequence(folder, here)

    def _look_up(self, wanted: WantedLeaf, here: str) -> Leaf | MissingHistory | None:
        """None where it is certain that there is no such leaf."""
        folder, found = sequence_of(wanted.key[0]), self._find(wanted.key, here)
        sequence = self._sequences.get(folder)
        if found is None and sequence and sequence.regional_failure and wanted.key[0] != sequence.backbone:
            path, problem = sequence.regional_failure
            return MissingHistory(relative(path, parent(folder)), problem)
        return None if isinstance(found, MissingHistory) and self._is_a_unit(folder) else found

    def _follow_references(self, incoming: _Incoming) -> Iterator[NamedLeaf]:
        """Notes on the way what keeps a reference from being checked, or a reused file from being known."""
        sequence = incoming.sequence
        for wanted in (fact for fact in sequence.facts if isinstance(fact, WantedLeaf)):
            found = self._look_up(wanted, sequence.folder)
            if isinstance(found, Leaf):
                envelope = self._sequences[sequence_of(found.backbone)].envelope
                is_current = found.operation != "delete" and found.key not in self._retired
                tags = tuple(tag for _, tags in self._current_references(found) for tag in tags)
                is_old = bool(envelope.retired_dtd)
                is_form = any(form.leaf_id == found.id for form in envelope.forms)
                yield NamedLeaf(wanted.identifier, found, is_current, self._study_ids(found), tags, is_old, is_form)
                if is_current and wanted.use == "replaced" and (missing_history := self._unread_stf(found)):
                    incoming.facts.append(UnreadLeaf(wanted, missing_history))
                    incoming.unknown[wanted.context_id] = missing_history
            elif found is None:
                yield NamedLeaf(wanted.identifier, None)
                if wanted.use == "document":
                    problem = Unreadable("missing", "names no leaf", "Correct it.")
                    incoming.unknown[wanted.context_id] = MissingHistory(f"the reference {wanted.identifier}", problem)
            elif found.problem:
                incoming.facts.append(UnreadLeaf(wanted, found))
                incoming.unknown[wanted.context_id] = found

    def _unread_stf(self, leaf: Leaf) -> MissingHistory | None:
        """An unreadable STF that may be the one to give the leaf's study."""
        if self._current_references(leaf):
            return None
        for key, (stf, problem) in self._unread.items():
            is_in_time = self._rank[stf.backbone] >= self._rank[leaf.backbone]
            if is_in_time and stf.section == leaf.section and key not in self._retired:
                return MissingHistory(f"{basename(sequence_of(stf.backbone))}/{stf.href}", problem)
        return None

    def _lost_beginning(self, sequence: ParsedSequence) -> MissingHistory | None:
        """The absent or unreadable v3.2.2 sequence from which a unit's regulatory activity was carried over."""
        own = sequence.envelope.own
        if own is None or own.submission_id is None:
            return None
        activity, text = own.submission_id.text.lower(), own.first_sequence.text if own.first_sequence else ""
        if re.fullmatch("[0-9]{4}", text) and int(text) < (number(sequence.folder) or 0):
            application = parent(sequence.folder)
            beside = (each for each in self._sequences.values() if parent(each.folder) == application)
            first = next((each for each in beside if number(each.folder) == int(text)), None)
            if first is None:
                self._carried_from[activity] = MissingHistory(f"sequence {text}")
            elif first.failure:
                self._carried_from[activity] = MissingHistory(f"{text}/{first.version.backbone}", first.failure)
        return self._carried_from.get(activity)

    def _is_a_unit(self, folder: str) -> bool:
        """Whether a v4.0 unit has the folder's number, so that no v3.2.2 sequence can."""
        units = (each.folder for each in self._sequences.values() if each.version.has_message)
        return any((parent(unit), number(unit)) == (parent(folder), number(folder)) for unit in units)

    def _current_references(self, leaf: Leaf) -> list[tuple[LeafKey, tuple[str, ...]]]:
        return [each for each in self._references_to(leaf.key) if each[0] not in self._retired]

    def _study_ids(self, leaf: Leaf | None) -> frozenset[str]:
        stfs = (stf for stf, _ in self._current_references(leaf)) if leaf else ()
        return frozenset(record.id for record in self._chain(stfs))

    def _modify(self, leaf: Leaf, incoming: _Incoming) -> None:
        sequence = incoming.sequence
        if not leaf.modifies:
            incoming.facts.append(BadModification(leaf, None))
        for key in leaf.modifies:
            backbone, leaf_id = key
            if leaf_id in self._outlined.get(backbone, ()):  # which spares reading that sequence whole
                self._act_on(key, leaf, incoming)
            elif isinstance(target := self._find(key, sequence.folder), MissingHistory):
                incoming.modifies_missing_history[leaf.key] = target
            elif target is None:
                incoming.facts.append(BadModification(leaf, leaf_id))
            elif target.backbone == leaf.backbone:
                if leaf.operation != "append" or any(other == leaf.backbone for other, _ in target.modifies):
                    incoming.facts.append(BadModification(leaf, leaf_id, in_own_sequence=True))
            else:
                self._act_on(key, leaf, incoming)

    def _act_on(self, key: LeafKey, leaf: Leaf, incoming: _Incoming) -> None:
        """`key` is that of a leaf which another backbone has."""
        if leaf.operation in ("replace", "delete"):
            self._retired.add(key)
        elif key in self._unread:
            stf, problem = self._unread[key]
            incoming.modifies_missing_history[leaf.key] = MissingHistory(
                f"{basename(sequence_of(stf.backbone))}/{stf.href}", problem
            )

    def _chain(self, keys: Iterable[LeafKey]) -> list[StudyRecord]:
        records = []
        for record in (record for key in keys for record in self._chains.get(key, ())):
            while record.absorbed_by:
                record = record.absorbed_by
            records.append(record)
        return list(dict.fromkeys(records))

    def _correct_ids(self, incoming: _Incoming) -> None:
        """All at once, so that S1 to S2 and S2 to S3 leave two studies."""
        wanted: dict[StudyRecord, set[str]] = {}
        for stf in incoming.sequence.stfs:
            followed = self._chain(stf.follows)
            for record in followed:
                wanted.setdefault(record, set()).add(stf.study_id)
            self._note_spelling(stf, followed, incoming)
        # Where STFs give one study several ids, none is a correction: each other id begins a study.
        corrected = {record: ids.pop() for record, ids in wanted.items() if len(ids) == 1 and record.id not in ids}
        for record in corrected:
            del self._studies[record.section, record.id]
        for record, study_id in corrected.items():
            former_id, record.id = record.id, study_id
            existing = self._studies.setdefault((record.section, study_id), record)
            if existing is not record:
                existing.absorb(record)
            incoming.former_ids[existing] = former_id

    def _note_spelling(self, stf: Stf, followed: list[StudyRecord], incoming: _Incoming) -> None:
        folder, study_id = incoming.sequence.folder, stf.study_id
        spellings = self._spellings.setdefault(folded(study_id), {})
        is_new = study_id not in spellings and not followed
        if is_new and (alike := [item for item in spellings.items() if item[1] != folder]):
            incoming.facts.append(SimilarId(stf, *alike[0]))
        spellings.setdefault(study_id, folder)

    def _open(self, section: str, stf: Stf, incoming: _Incoming) -> StudyRecord:
        record = self._studies.get((section, stf.study_id))
        if record is None:
            record = StudyRecord(section, stf.study_id, incoming.sequence.folder, self._retired)
            self._studies[section, stf.study_id] = record
        incoming.studies.setdefault(record, (stf, []))
        return record

    def _tag(self, stf: Stf, incoming: _Incoming) -> None:
        own = incoming.sequence.backbone
        own_leaves = self._leaves.get(own, {})
        missing_history = incoming.modifies_missing_history.get(stf.key)
        records: dict[str, StudyRecord] = {}
        for entry in stf.entries:
            submitted = entry.backbone == own
            leaf = (submitted and own_leaves.get(entry.leaf_id)) or self._referenced(entry, stf, incoming)
            if not isinstance(leaf, Leaf):
                missing_history = missing_history or leaf
                continue
            if leaf.operation == "delete":
                continue
            record = records.get(leaf.section)
            if record is None:
                record = records[leaf.section] = self._open(leaf.section, stf, incoming)
                if stf.section not in (None, leaf.section):
                    incoming.facts.append(OtherSection(stf, entry, leaf))
            file = StudyFile(leaf, entry.tags, stf, entry.tag_line)
            record.add(file)
            if submitted:
                incoming.studies[record][1].append(file)
            if leaf.modifies or not leaf.name:
                missing_history = (
                    missing_history
                    or incoming.modifies_missing_history.get(leaf.key)
                    or incoming.unknown.get(leaf.id)
                    or leaf.location.missing_history
                )
        if not records and stf.section is not None:
            records[stf.section] = self._open(stf.section, stf, incoming)
        followed = [record for record in self._chain(stf.follows) if record.id == stf.study_id]
        for record in followed:
            if record in incoming.former_ids:  # the study may lie in another section than the STF that corrects it
                self._open(record.section, stf, incoming)
        self._chains[stf.key] = chain = list(dict.fromkeys((*followed, *records.values())))
        missing_history = missing_history or next(
            (record.missing_history for record in chain if record.missing_history), incoming.lost_beginning
        )
        for record in chain:
            record.missing_history = record.missing_history or missing_history

    def _referenced(self, entry: StfEntry, stf: Stf, incoming: _Incoming) -> Leaf | MissingHistory | None:
        found = self._find((entry.backbone, entry.leaf_id), incoming.sequence.folder)
        if isinstance(found, MissingHistory):
            incoming.references_to_missing_history.append((Place(stf.file, entry.line), found))
        elif found is None:
            incoming.facts.append(DanglingReference(stf, entry))
        return found

    def _result(self, incoming: _Incoming) -> LifecycleResult:
        views = (self._view(record, incoming) for record in incoming.studies)
        studies = tuple(sorted(views, key=lambda study: (study.section, study.id)))
        loose = unreferenced_leaves(incoming.sequence)
        unreferenced: tuple[UnreferencedLeaf, ...] = ()
        if loose:
            owners = Owners(studies, self._studies)
            unreferenced = tuple(self._with_owner(leaf, owners) for leaf in loose)
        astray = (fact.leaf.key for fact in incoming.facts if isinstance(fact, BadModification))
        without_target = frozenset((*incoming.modifies_missing_history, *astray))
        return LifecycleResult(
            studies, unreferenced, tuple(incoming.facts), tuple(incoming.references_to_missing_history), without_target
        )

    def _view(self, record: StudyRecord, incoming: _Incoming) -> CurrentStudy:
        arguments = (*incoming.studies[record], incoming.sequence.folder, self._rank)
        study = record.view(*arguments)
        if record in incoming.former_ids:
            separate = record.under_own_id().view(*arguments)
            study = study._replace(former_id=incoming.former_ids[record], if_separate=separate)
        if study.submitted and not study.named(TS):
            # An outline does not tell a study's section, so every id is tried as if it were in this one.
            known = (each for spellings in self._spellings.values() for each in spellings)
            self.consulted.update(each for each in known if may_be_meant(study, study.section, each))
            alike = (key for key in self._studies if may_be_meant(study, *key))
            study = study._replace(lookalikes=tuple(key for key in alike if self._studies[key].has_trial_summary()))
        return study

    def _with_owner(self, leaf: Leaf, owners: Owners) -> UnreferencedLeaf:
        references = [reference for key in leaf.modifies for reference in self._references_to(key)]
        ids = {record.id for record in self._chain(stf for stf, _ in references)}
        ids = ids or {
            study_id for section, study_id in owners.of(leaf.relative_path, leaf.section) if section == leaf.section
        }
        current = (tags for stf, tags in references if stf not in self._retired and leaf.operation == "replace")
        inherited = tuple(dict.fromkeys(tag for tags in current for tag in tags))
        return UnreferencedLeaf(leaf, ids.pop() if len(ids) == 1 else None, inherited)

    def _references_to(self, key: LeafKey) -> list[tuple[LeafKey, tuple[str, ...]]]:
        """Each tagging that has referenced a leaf, with the tags that it gave. Indexed only when first needed."""
        for sequence in list(self._sequences.values())[self._indexed :]:
            for stf in sequence.stfs:
                for entry in stf.entries:
                    self._references.setdefault((entry.backbone, entry.leaf_id), []).append((stf.key, entry.tags))
        self._indexed = len(self._sequences)
        return self._references.get(key, [])
