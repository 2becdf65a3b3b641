"""Holds what every remedy works with: one sequence, the user's options, and the editor for its files."""

import hashlib
from collections.abc import Mapping
from contextlib import closing, suppress
from functools import cached_property
from typing import NamedTuple

from trc_hooks.ectd.contents.datasets import read_package
from trc_hooks.ectd.facts import DuplicateLeafId
from trc_hooks.ectd.lifecycle.owners import Owners
from trc_hooks.ectd.model import (
    CurrentStudy,
    DatasetFile,
    Leaf,
    LeafKey,
    Package,
    Stf,
    StudyFile,
    StudyKey,
    UnreferencedLeaf,
)
from trc_hooks.formats.xpt import PADDING, RECORD_SIZE, read_first_value, read_header
from trc_hooks.repair.sequence_editor import SequenceEditor
from trc_hooks.rules.shared.assessment import Assessment
from trc_hooks.rules.shared.interrupted_repair import explain_interrupted_repair
from trc_hooks.rules.shared.submission import Submission
from trc_hooks.sources.base import Source
from trc_hooks.sources.links import LinkResolver
from trc_hooks.support.errors import Unavailable, Unreadable
from trc_hooks.support.file_names import is_data_file, is_dataset
from trc_hooks.support.paths import Place, basename, parent, to_os_path, within

_MAX_FILES_SAMPLED = 20


class Declined(Exception):
    """Raised by a remedy that will not make its edit. The message says why the repair is left to the user."""


class RepairOptions(NamedTuple):
    """The options of `fix`, by which the user supplies what the files hold no evidence for."""

    start_dates: Mapping[str, str | None] = {}  # None stands for NA
    study_ids: Mapping[str, str] = {}  # maps each old id to the new one
    update_checksums: bool = False


class SameContent(NamedTuple):
    """The leaves whose file is absent and the files without a leaf that have one checksum."""

    leaves: list[Leaf]
    files: list[str]


class RepairContext:
    """Holds one sequence, the lookups that remedies need in it, and the editor that collects their edits."""

    def __init__(self, source: Source, submission: Submission, options: RepairOptions) -> None:
        self.editor = SequenceEditor(source, submission.sequence)
        self.source = source
        self.submission = submission
        self.sequence = submission.sequence
        self.options = options
        self.notes: list[str] = []  # what a repair leaves to the user
        self.studies = {study.key: study for study in submission.studies}
        self.stfs = submission.stfs_by_heading()
        self._packages: dict[str, Package] = {}
        self.datasets_read: dict[str, DatasetFile] = {}  # by path: those in the folders that `package_of` has read
        self._assessments: dict[StudyKey, Assessment] = {}
        self._study_ids: dict[StudyKey, set[str]] = {}
        # The key is a finding's place and subject. Several leaves may share a line.
        self.leaves_by_place: dict[tuple[Place, str], list[Leaf]] = {}
        for leaf in self.sequence.leaves:
            self.leaves_by_place.setdefault((leaf.place, leaf.href or leaf.id), []).append(leaf)
        self.leaves_by_key = {leaf.key: leaf for leaf in self.sequence.leaves}

    @cached_property
    def reason_not_to_edit(self) -> str | None:
        """Returns the reason why nothing in the sequence may be edited, or None if it may be."""
        sequence, version = self.sequence, self.sequence.version
        children = self.source.children(sequence.folder)
        if advice := explain_interrupted_repair(self.submission):
            return " ".join(advice)
        if sequence.backbone_failure or sequence.miscased_paths:
            return f"Mend the names and the content of {version.backbone_name} and its fixed files first."
        if children[version.backbone_name] != "file" or children.get(version.checksum_file, "file") != "file":
            return f"{version.backbone_name} or {version.checksum_file} is not a plain file."
        if any(self.submission.facts(DuplicateLeafId)):
            return "Leaves share an ID, so a reference could mean either."
        if sequence.checksum_mismatches and not self.options.update_checksums:
            return (
                f"The checksum of {sequence.checksum_mismatches[0].name} was already wrong, "
                "and an edit would hide that. "
                "Restore the file, or add --update-checksums if it was edited on purpose."
            )
        return None

    def require_editable(self, stf: Stf) -> Stf:
        """Returns the STF, or raises Declined if its file lies outside this sequence."""
        if not within(stf.file, self.sequence.folder):
            raise Declined("The file to edit lies outside this sequence.")
        return stf

    def find_stf_beside(self, leaf: Leaf, study_id: str | None) -> Stf:
        """Returns the study's STF under the leaf's heading. Raises Declined if there is none that may be edited."""
        stf = self.stfs.get((leaf.section, leaf.indication, study_id))
        if stf is None:
            raise Declined("The study has no STF under this heading.")
        return self.require_editable(stf)

    @cached_property
    def owners(self) -> Owners:
        """Returns the index that tells which studies a file's path points to."""
        return Owners(self.studies.values(), self.studies)

    @cached_property
    def unreferenced_leaves(self) -> dict[LeafKey, UnreferencedLeaf]:
        """Returns the leaves in study sections that no STF references, by their keys."""
        return {unreferenced.leaf.key: unreferenced for unreferenced in self.submission.lifecycle.unreferenced_leaves}

    @cached_property
    def study_files_by_tag_place(self) -> dict[tuple[Place, str], StudyFile]:
        """Returns the submitted study files, keyed by the place and subject that a finding on their tag has."""
        files = (file for study in self.studies.values() for file in study.submitted)
        return {(file.tag_place, self.submission.display_path(file.leaf)): file for file in files}

    @cached_property
    def checksums_of_files_without_leaf(self) -> dict[str, str]:
        """Maps each file without a leaf to its checksum, unless the file is empty, a link or unreadable."""
        checksums = {}
        for relative_path in self.sequence.files_without_leaf:
            path = f"{self.sequence.folder}/{relative_path}"
            hasher = hashlib.new(self.sequence.version.algorithm, usedforsecurity=False)
            size = 0
            with suppress(Unavailable):
                if self.source.children(parent(path))[basename(path)] != "file":
                    continue
                for chunk in self.source.read_chunks(path):
                    hasher.update(chunk)
                    size += len(chunk)
                if size:
                    checksums[relative_path] = hasher.hexdigest()
        return checksums

    @cached_property
    def unmatched_by_checksum(self) -> dict[str, SameContent]:
        """Groups by checksum the leaves whose file is absent and the files that have no leaf."""
        groups: dict[str, SameContent] = {}
        for leaf in self.sequence.leaves:
            if leaf.location.state == "absent" and leaf.operation != "delete":
                groups.setdefault((leaf.checksum or "").strip().lower(), SameContent([], [])).leaves.append(leaf)
        for relative_path, checksum in self.checksums_of_files_without_leaf.items():
            groups.setdefault(checksum, SameContent([], [])).files.append(relative_path)
        return groups

    def package_of(self, path: str) -> Package:
        """Reads the folder that a file lies in as a package of datasets, including the files that have no leaf."""
        folder = parent(path)
        if folder not in self._packages:
            names = [name for name, kind in self.source.children(folder).items() if kind == "file"]
            resolver = LinkResolver(self.source, parent(self.sequence.folder))
            package = read_package(self.source, resolver, folder, names)
            self._packages[folder] = package._replace(datasets=tuple(map(_check_end_of_file, package.datasets)))
            self.datasets_read.update((dataset.path, dataset) for dataset in self._packages[folder].datasets)
        return self._packages[folder]

    def assess(self, study: CurrentStudy) -> Assessment:
        """Returns the study's assessment, which knows its trial summaries."""
        if study.key not in self._assessments:
            self._assessments[study.key] = Assessment(study, self.submission)
        return self._assessments[study.key]

    @cached_property
    def studies_by_leaf(self) -> dict[LeafKey, tuple[CurrentStudy, StudyFile]]:
        """Returns, for each submitted leaf that an STF references, a study that has it, and the file in that study."""
        return {file.leaf.key: (study, file) for study in self.studies.values() for file in study.submitted}

    def known_study_ids(self, study: CurrentStudy) -> set[str]:
        """Returns the study's id and the STUDYIDs in a sample of its datasets, which may be a lab's own ids."""
        if study.key not in self._study_ids:
            leaves = (file.leaf for file in (*study.key_files, *study.submitted[:_MAX_FILES_SAMPLED]))
            datasets = (leaf for leaf in leaves if leaf.has_file and is_dataset(leaf.file_name))
            self._study_ids[study.key] = {study.id, *(self.read_study_id(leaf.path) for leaf in datasets)} - {""}
        return self._study_ids[study.key]

    def data_files_in_no_study(self, study: CurrentStudy) -> dict[str, bool]:
        """Maps the relative path of each data file that is in no study to whether that path points to `study`."""
        leaves = (unreferenced.leaf for unreferenced in self.unreferenced_leaves.values())
        relative_paths = (*(leaf.relative_path for leaf in leaves if leaf.has_file), *self.sequence.files_without_leaf)
        return {
            relative_path: study.key in self.owners.guess_studies_from_path(relative_path, study.module)
            for relative_path in relative_paths
            if is_data_file(relative_path)
        }

    def read_study_id(self, path: str) -> str:
        """Returns the STUDYID in a dataset's first row, or "" if it has none or cannot be read."""
        with suppress(Unreadable), closing(self.source.read_chunks(path)) as chunks:
            head = next(chunks, b"")
            return read_first_value(head, read_header(head, len(head) - len(head) % RECORD_SIZE), "STUDYID")
        return ""


def _check_end_of_file(dataset: DatasetFile) -> DatasetFile:
    """Returns the dataset, marked as cut short if what follows its last whole row on disk is not padding.

    A check reads only the start of a large file, which does not show a cut within the first 80 bytes of a row.
    """
    if isinstance(dataset.header, Unreadable) or dataset.ends_within_a_row:
        return dataset
    rest = dataset.header.bytes_after_last_row
    with suppress(OSError), open(to_os_path(dataset.path), "rb") as file:
        file.seek(dataset.header.file_size - rest)
        return dataset._replace(ends_within_a_row=bool(file.read(rest).strip(PADDING)))
    return dataset
