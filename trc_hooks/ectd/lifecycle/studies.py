"""The running record of one study, as sequences add files to it."""

from __future__ import annotations

from collections.abc import Iterator

from trc_hooks.ectd.model import CurrentStudy, Leaf, LeafKey, MissingHistory, Stf, StudyFile
from trc_hooks.support.file_names import (
    DEFINE,
    is_dataset,
    is_trial_summary,
    looks_like_key_file,
)


def _merge_by_leaf(files: list[StudyFile]) -> list[StudyFile]:
    """Returns one study file for each leaf, with the tags of all the references to that leaf."""
    if len({id(file.leaf) for file in files}) == len(files):
        return files
    by_leaf: dict[LeafKey, StudyFile] = {}
    for file in files:
        first = by_leaf.setdefault(file.leaf.key, file)
        by_leaf[file.leaf.key] = first._replace(tags=tuple(dict.fromkeys(first.tags + file.tags)))
    return list(by_leaf.values())


class StudyRecord:
    """The datasets and key files that one study has had so far.

    It keeps only what a later sequence can be asked about, so that looking at the study costs little.
    """

    def __init__(self, section: str, study_id: str, first_sequence: str, retired: set[LeafKey]) -> None:
        self.section = section
        self.id = study_id
        self.first_sequence = first_sequence  # the folder of the sequence that began the study
        self.missing_history: MissingHistory | None = None
        self.unread_sequences: set[MissingHistory] = set()  # all the missing history that its chain passes through
        self.absorbed_by: StudyRecord | None = None  # set when its id is corrected to that of another study
        self._retired = retired  # shared with the lifecycle: leaves, STFs among them, that were replaced or deleted
        self._key_files: list[StudyFile] = []
        self._lapsed: list[StudyFile] = []  # key files whose STF is retired, although their leaf is not
        self._defines: list[StudyFile] = []
        self._datasets_by_tag: dict[str, list[StudyFile]] = {}  # without ts.xpt, and those whose href is bad
        self._datasets_by_name_and_title: dict[tuple[str, str | None], list[StudyFile]] = {}

    def add(self, file: StudyFile) -> None:
        """Records a file of the study if it is a key file or a dataset, and ignores any other."""
        leaf = file.leaf
        name = leaf.file_name
        if looks_like_key_file(name):
            self._key_files.append(file)
            if name == DEFINE:
                self._defines.append(file)
        if is_dataset(name):
            self._datasets_by_name_and_title.setdefault((name, leaf.title), []).append(file)
            if leaf.location.state in ("present", "missing-history") and not is_trial_summary(name):
                for tag in file.tags:
                    self._datasets_by_tag.setdefault(tag, []).append(file)

    def absorb(self, other: StudyRecord) -> None:
        """Takes over the files and missing history of another study, whose id was corrected to this study's."""
        other.absorbed_by = self
        self.missing_history = self.missing_history or other.missing_history
        self.unread_sequences |= other.unread_sequences
        self._key_files += other._key_files
        self._lapsed += other._lapsed
        self._defines += other._defines
        for tag, files in other._datasets_by_tag.items():
            self._datasets_by_tag.setdefault(tag, []).extend(files)
        for name_and_title, files in other._datasets_by_name_and_title.items():
            self._datasets_by_name_and_title.setdefault(name_and_title, []).extend(files)

    def build_current_study(
        self, stf: Stf, submitted: list[StudyFile], sequence: str, rank: dict[str, int]
    ) -> CurrentStudy:
        """Returns the study as it stands after the sequence in the folder `sequence`.

        `stf` and `submitted` are that sequence's STF and files for the study. `rank` numbers the backbones by age.
        """
        self._prune_key_files(rank)
        submitted = _merge_by_leaf(submitted)
        by_tag, by_name = self._datasets_by_tag.items(), self._datasets_by_name_and_title.items()
        return CurrentStudy(
            id=self.id,
            section=self.section,
            title=stf.title,
            place=stf.place,
            is_first_submission=self.first_sequence == sequence and self.missing_history is None,
            submitted=tuple(submitted),
            key_files=tuple(_merge_by_leaf(self._key_files)),
            dataset_tags=frozenset(tag for tag, files in by_tag if self._is_any_current(files)),
            duplicate_datasets=tuple(self._find_duplicates(submitted)),
            missing_history=self.missing_history,
            dataset_names=frozenset(name for (name, _), files in by_name if self._is_any_current(files)),
            withdrawn=tuple(file for file in (*self._defines, *self._all_datasets()) if file.leaf.key in self._retired),
            lapsed=tuple(self._lapsed),
        )

    def copy_without_former_ids(self) -> StudyRecord:
        """Returns a record of only the files that were sent under the study's present id."""
        record = StudyRecord(self.section, self.id, self.first_sequence, self._retired)
        # A file can be both a key file and a dataset.
        distinct_files = {id(file): file for file in (*self._key_files, *self._all_datasets())}
        for file in distinct_files.values():
            if file.stf.study_id == self.id:
                record.add(file)
        return record

    def has_trial_summary(self) -> bool:
        """Returns whether the study has a current ts.xpt."""
        return any(is_trial_summary(file.leaf.file_name) and self._is_current(file) for file in self._key_files)

    def _is_current(self, file: StudyFile) -> bool:
        """Returns whether neither the file's leaf nor the STF that references it has been replaced or deleted."""
        return file.leaf.key not in self._retired and file.stf.key not in self._retired

    def _is_any_current(self, files: list[StudyFile]) -> bool:
        """Returns whether any of the files is still in the study, with neither its leaf nor its STF retired."""
        return self._is_current(files[-1]) or any(map(self._is_current, files))  # the newest is the likeliest

    def _all_datasets(self) -> Iterator[StudyFile]:
        """Returns every dataset that the study has had, current or not."""
        return (file for files in self._datasets_by_name_and_title.values() for file in files)

    def _prune_key_files(self, rank: dict[str, int]) -> None:
        """Keeps only the current key files, oldest first, and lists as lapsed those that lost only their STF."""
        former_files = (*self._lapsed, *(file for file in self._key_files if not self._is_current(file)))
        # They are sorted in full, since their order so far depends on which earlier sequences were looked at.
        self._lapsed = sorted(
            (file for file in former_files if file.leaf.key not in self._retired),
            key=lambda file: (rank[file.leaf.backbone], rank[file.stf.key[0]], file.leaf.key, file.tag_place),
        )
        self._key_files = sorted(filter(self._is_current, self._key_files), key=lambda file: rank[file.leaf.backbone])

    def _find_duplicates(self, submitted: list[StudyFile]) -> Iterator[tuple[Leaf, Leaf]]:
        """Yields each submitted dataset for which the study has another current one of that name and title, with it."""
        for file in submitted:
            leaf = file.leaf
            for other in self._datasets_by_name_and_title.get((leaf.file_name, leaf.title), ()):
                if other.leaf is not leaf and self._is_current(other):
                    yield leaf, other.leaf
                    break
