"""What every remedy works with: one sequence, the user's options, and the draft of its edits."""

import hashlib
from collections.abc import Mapping
from contextlib import closing, suppress
from functools import cached_property
from typing import NamedTuple

from trc_hooks.ectd.contents.datasets import read_package
from trc_hooks.ectd.facts import DuplicateId
from trc_hooks.ectd.lifecycle.owners import Owners
from trc_hooks.ectd.model import CurrentStudy, Leaf, LeafKey, Package, Stf, StudyFile, UnreferencedLeaf
from trc_hooks.formats.xpt import RECORD, first_value, read_header
from trc_hooks.repair.draft import Draft
from trc_hooks.rules.shared.interrupted_repair import interrupted_repair
from trc_hooks.rules.shared.rule import RuleFinding
from trc_hooks.rules.shared.submission import Submission
from trc_hooks.sources.base import Source
from trc_hooks.sources.links import Resolver
from trc_hooks.support.errors import Unavailable, Unreadable
from trc_hooks.support.file_names import DATASET_SUFFIXES, is_dataset
from trc_hooks.support.paths import Place, basename, parent, within

_MOST_PROBED = 20
DATA_FILES = (*DATASET_SUFFIXES, ".json", ".csv", ".sas7bdat", ".xlsx", ".xls")


class Declined(Exception):
    """The message says why the repair is the user's."""


class Options(NamedTuple):
    """The user's word, where the files hold no evidence."""

    start_dates: Mapping[str, str | None] = {}  # None stands for NA
    study_ids: Mapping[str, str] = {}  # the new one by the old
    update_checksums: bool = False


class RepairContext:
    def __init__(self, source: Source, submission: Submission, options: Options) -> None:
        self.draft = Draft(source, submission.sequence)
        self.source = source
        self.submission = submission
        self.sequence = submission.sequence
        self.options = options
        self.warnings: list[RuleFinding] = []  # what a repair leaves to the user
        self.studies = {(study.section, study.id): study for study in submission.studies}
        self.stfs = submission.stfs_by_heading()
        self._packages: dict[str, Package] = {}
        self._ids: dict[tuple[str, str], set[str]] = {}
        self.leaves: dict[tuple[Place, str], list[Leaf]] = {}  # as a finding names them; several may share a line
        for leaf in self.sequence.leaves:
            self.leaves.setdefault((leaf.place, leaf.href or leaf.id), []).append(leaf)
        self.by_key = {leaf.key: leaf for leaf in self.sequence.leaves}

    @cached_property
    def obstacle(self) -> str | None:
        """Why nothing in the sequence may be edited."""
        sequence, version = self.sequence, self.sequence.version
        children = self.source.children(sequence.folder)
        if advice := interrupted_repair(self.submission):
            return " ".join(advice)
        if sequence.failure or sequence.miscased:
            return f"Mend the names and the content of {version.backbone} and its fixed files first."
        if children[version.backbone] != "file" or children.get(version.checksum_file, "file") != "file":
            return f"{version.backbone} or {version.checksum_file} is not a plain file."
        if any(self.submission.facts(DuplicateId)):
            return "Leaves share an ID, so a reference could mean either."
        if sequence.mismatches and not self.options.update_checksums:
            return (
                f"The checksum of {sequence.mismatches[0].name} was already wrong, and an edit would hide that. "
                "Restore the file, or add --update-checksums if it was edited on purpose."
            )
        return None

    def editable(self, stf: Stf) -> Stf:
        if not within(stf.file, self.sequence.folder):
            raise Declined("The file to edit lies outside this sequence.")
        return stf

    def stf_beside(self, leaf: Leaf, study_id: str | None) -> Stf:
        stf = self.stfs.get((leaf.section, leaf.indication, study_id))
        if stf is None:
            raise Declined("The study has no STF under this heading.")
        return self.editable(stf)

    @cached_property
    def owners(self) -> Owners:
        return Owners(self.studies.values(), self.studies)

    @cached_property
    def unreferenced(self) -> dict[LeafKey, UnreferencedLeaf]:
        return {left.leaf.key: left for left in self.submission.lifecycle.unreferenced}

    @cached_property
    def tagged(self) -> dict[tuple[Place, str], StudyFile]:
        files = (file for study in self.studies.values() for file in study.submitted)
        return {(file.tag_place, self.submission.name(file.leaf)): file for file in files}

    @cached_property
    def files_without_leaf(self) -> dict[str, str]:
        """The checksum of each file without a leaf, unless it is empty, a link or unreadable."""
        found = {}
        for relative_path in self.sequence.files_without_leaf:
            path, size = f"{self.sequence.folder}/{relative_path}", 0
            hasher = hashlib.new(self.sequence.version.algorithm, usedforsecurity=False)
            with suppress(Unavailable):
                for chunk in (
                    self.source.chunks(path) if self.source.children(parent(path))[basename(path)] == "file" else ()
                ):
                    hasher.update(chunk)
                    size += len(chunk)
                if size:
                    found[relative_path] = hasher.hexdigest()
        return found

    @cached_property
    def same_content(self) -> dict[str, tuple[list[Leaf], list[str]]]:
        """By checksum: the leaves whose file is absent, and the files that have no leaf."""
        groups: dict[str, tuple[list[Leaf], list[str]]] = {}
        for leaf in self.sequence.leaves:
            if leaf.location.state == "absent" and leaf.operation != "delete":
                groups.setdefault((leaf.checksum or "").strip().lower(), ([], []))[0].append(leaf)
        for relative_path, checksum in self.files_without_leaf.items():
            groups.setdefault(checksum, ([], []))[1].append(relative_path)
        return groups

    def package(self, relative_path: str) -> Package:
        """All files in that folder of the sequence, with or without a leaf."""
        folder = f"{self.sequence.folder}/{relative_path}"
        if folder not in self._packages:
            names = [name for name, kind in self.source.children(folder).items() if kind == "file"]
            resolver = Resolver(self.source, parent(self.sequence.folder))
            self._packages[folder] = read_package(self.source, resolver, folder, names)
        return self._packages[folder]

    def known_ids(self, study: CurrentStudy) -> set[str]:
        """Its own, and the STUDYID of its datasets, which may be a lab's."""
        if (key := (study.section, study.id)) not in self._ids:
            leaves = (file.leaf for file in (*study.key_files, *study.submitted[:_MOST_PROBED]))
            datasets = (leaf for leaf in leaves if leaf.present and is_dataset(leaf.name))
            self._ids[key] = {study.id, *(self.identity(leaf.path)[1] for leaf in datasets)} - {""}
        return self._ids[key]

    def loose_files(self, study: CurrentStudy) -> dict[str, bool]:
        """The data files that are in no study, and whether their path points to this one."""
        paths = (
            *(left.leaf.relative_path for left in self.unreferenced.values() if left.leaf.present),
            *self.sequence.files_without_leaf,
        )
        data = (relative_path for relative_path in paths if relative_path.lower().endswith(DATA_FILES))
        return {
            relative_path: (study.section, study.id) in self.owners.of(relative_path, study.module)
            for relative_path in data
        }

    def identity(self, path: str) -> tuple[str, str]:
        """A dataset's name and its first STUDYID; blank where it cannot be read."""
        with suppress(Unreadable), closing(self.source.chunks(path)) as chunks:
            head = next(chunks, b"")
            header = read_header(head, len(head) - len(head) % RECORD)
            return header.name.upper(), first_value(head, header, "STUDYID")
        return "", ""
