"""One study's running state. It keeps only what a later sequence can be asked about, so a look costs little."""

from __future__ import annotations

from collections.abc import Iterator

from trc_hooks.ectd.model import CurrentStudy, Leaf, LeafKey, MissingHistory, Stf, StudyFile
from trc_hooks.support.file_names import (
    DEFINE,
    is_dataset,
    is_trial_summary,
    key_file_name,
    looks_like_trial_summary,
)


def merged(files: list[StudyFile]) -> list[StudyFile]:
    """One for each leaf, with the tags of all references to it."""
    if len({id(file.leaf) for file in files}) == len(files):
        return files
    by_leaf: dict[LeafKey, StudyFile] = {}
    for file in files:
        first = by_leaf.setdefault(file.leaf.key, file)
        by_leaf[file.leaf.key] = first._replace(tags=tuple(dict.fromkeys(first.tags + file.tags)))
    return list(by_leaf.values())


class StudyRecord:
    def __init__(self, section: str, study_id: str, first_sequence: str, retired: set[LeafKey]) -> None:
        self.section = section
        self.id = study_id
        self.first_sequence = first_sequence
        self.missing_history: MissingHistory | None = None
        self.absorbed_by: StudyRecord | None = None
        self._retired = retired  # shared with the lifecycle: leaves, STFs among them, that are no longer current
        self._key_files: list[StudyFile] = []
        self._lapsed: list[StudyFile] = []
        self._defines: list[StudyFile] = []
        self._by_tag: dict[str, list[StudyFile]] = {}
        self._by_name: dict[tuple[str, str | None], list[StudyFile]] = {}

    def add(self, file: StudyFile) -> None:
        leaf = file.leaf
        name = leaf.name
        if key_file_name(name) or looks_like_trial_summary(name):
            self._key_files.append(file)
            self._defines += [file] * (name == DEFINE)
        if is_dataset(name):
            self._by_name.setdefault((name, leaf.title), []).append(file)
            if not is_trial_summary(name) and leaf.location.state in ("present", "missing-history"):
                for tag in file.tags:
                    self._by_tag.setdefault(tag, []).append(file)

    def absorb(self, other: StudyRecord) -> None:
        other.absorbed_by = self
        self.missing_history = self.missing_history or other.missing_history
        self._key_files += other._key_files
        self._lapsed += other._lapsed
        self._defines += other._defines
        for tag, files in other._by_tag.items():
            self._by_tag.setdefault(tag, []).extend(files)
        for name, files in other._by_name.items():
            self._by_name.setdefault(name, []).extend(files)

    def _current(self, file: StudyFile) -> bool:
        return file.leaf.key not in self._retired and file.stf.key not in self._retired

    def _any_current(self, files: list[StudyFile]) -> bool:
        return any(map(self._current, reversed(files)))  # the newest is the likeliest

    def view(self, stf: Stf, submitted: list[StudyFile], sequence: str, rank: dict[str, int]) -> CurrentStudy:
        """`rank` orders the backbones from oldest to newest."""
        ended = (*self._lapsed, *(file for file in self._key_files if not self._current(file)))
        # In an order of their own, since that of `ended` depends on which earlier sequences were looked at.
        self._lapsed = sorted(
            (file for file in ended if file.leaf.key not in self._retired),
            key=lambda f: (rank[f.leaf.backbone], rank[f.stf.key[0]], f.leaf.key, f.tag_place),
        )
        self._key_files = sorted(filter(self._current, self._key_files), key=lambda f: rank[f.leaf.backbone])
        submitted = merged(submitted)
        return CurrentStudy(
            id=self.id,
            section=self.section,
            title=stf.title,
            place=stf.place,
            first_time=self.first_sequence == sequence and self.missing_history is None,
            submitted=tuple(submitted),
            key_files=tuple(merged(self._key_files)),
            dataset_tags=frozenset(tag for tag, files in self._by_tag.items() if self._any_current(files)),
            duplicates=tuple(self._duplicates(submitted)),
            missing_history=self.missing_history,
            dataset_names=self.dataset_names(),
            withdrawn=self.withdrawn(),
            lapsed=tuple(self._lapsed),
        )

    def under_own_id(self) -> StudyRecord:
        """Without what came under an id that was since corrected."""
        record = StudyRecord(self.section, self.id, self.first_sequence, self._retired)
        datasets = (file for files in self._by_name.values() for file in files)
        for file in {id(file): file for file in (*self._key_files, *datasets)}.values():
            if file.stf.study_id == self.id:
                record.add(file)
        return record

    def dataset_names(self) -> frozenset[str]:
        return frozenset(name for (name, _), files in self._by_name.items() if self._any_current(files))

    def withdrawn(self) -> tuple[StudyFile, ...]:
        files = (*self._defines, *(file for files in self._by_name.values() for file in files))
        return tuple(file for file in files if file.leaf.key in self._retired)

    def has_trial_summary(self) -> bool:
        return any(is_trial_summary(file.leaf.name) and self._current(file) for file in self._key_files)

    def _duplicates(self, submitted: list[StudyFile]) -> Iterator[tuple[Leaf, Leaf]]:
        for file in submitted:
            leaf = file.leaf
            for other in self._by_name.get((leaf.name, leaf.title), ()):
                if other.leaf is not leaf and self._current(other):
                    yield leaf, other.leaf
                    break
