"""What each stage of reading learns of a sequence. A stage gives its own record whole, and none is filled in later."""

from collections.abc import Mapping
from typing import NamedTuple

from trc_hooks.ectd.facts import FinalFact, LifecycleFact, ReaderFact
from trc_hooks.ectd.model import (
    ChecksumMismatch,
    CurrentStudy,
    Envelope,
    Leaf,
    LeafKey,
    MissingHistory,
    Stf,
    TrialSummary,
    UnreferencedLeaf,
)
from trc_hooks.ectd.vocabulary.versions import V3, EctdVersion
from trc_hooks.support.errors import Unavailable, Unreadable
from trc_hooks.support.paths import Place


class ParsedSequence(NamedTuple):
    folder: str
    version: EctdVersion
    failure: Unreadable | None = None  # of the backbone; nothing else is known then
    region: str | None = None  # where it is not the United States
    envelope: Envelope = Envelope()
    leaves: tuple[Leaf, ...] = ()
    stfs: tuple[Stf, ...] = ()
    unread: tuple[tuple[Leaf, Unreadable], ...] = ()  # STFs that gave no tagging
    files_without_leaf: tuple[str, ...] = ()  # files that no leaf names
    unnamed_in_util: tuple[str, ...] = ()  # the same in util/, whose DTDs and stylesheets need no leaf
    miscased: Mapping[str, str] = {}  # the real path of each file with a fixed name that is spelt otherwise
    hashed: tuple[str, ...] = ()  # the paths of the files that were compared with their checksums
    mismatches: tuple[ChecksumMismatch, ...] = ()
    references_to_missing_history: tuple[tuple[Place, MissingHistory], ...] = ()  # study references into absent history
    facts: tuple[ReaderFact, ...] = ()
    regional_failure: tuple[str, Unreadable] | None = None  # with the path of us-regional.xml
    closed: Mapping[str, Unavailable] = {}  # what in it could not be listed

    @property
    def backbone(self) -> str:
        return f"{self.folder}/{self.version.backbone}"


class SequenceOutline(NamedTuple):
    """What a later sequence needs to know of a v3.2.2 sequence with which it has no study in common.

    Only the lifecycle sees an outline. The rules always get a `ParsedSequence`, which was read whole.
    """

    folder: str
    envelope: Envelope
    leaf_ids: frozenset[str]  # of all the leaves in index.xml
    lifecycle_leaves: tuple[Leaf, ...]  # only the STFs, and the leaves that act on another
    stf_headings: tuple[Stf, ...]  # the STFs without their entries
    unread: tuple[tuple[Leaf, Unreadable], ...]  # STFs that could not be read

    @property
    def backbone(self) -> str:
        return f"{self.folder}/{V3.backbone}"


class LifecycleResult(NamedTuple):
    """What the lifecycle gives when it lays a sequence on its history."""

    studies: tuple[CurrentStudy, ...]
    unreferenced: tuple[UnreferencedLeaf, ...]
    facts: tuple[LifecycleFact, ...]
    references_to_missing_history: tuple[tuple[Place, MissingHistory], ...]
    without_target: frozenset[LeafKey]  # leaves that act on one that is not at hand


class EarlierSequences(NamedTuple):
    """The sequences before this one, by their folders."""

    envelopes: tuple[tuple[str, Envelope], ...]
    units: tuple[str, ...]  # those in v4.0
    unread: tuple[str, ...]  # those whose backbone could not be read, and that this run does not judge


class ChecksumResults(NamedTuple):
    """What came of comparing files with their checksums."""

    paths: frozenset[str]
    mismatches: tuple[ChecksumMismatch, ...]
    unread: tuple[tuple[Leaf, Unreadable], ...]


class Packaging(NamedTuple):
    """Where a sequence was read from."""

    is_to_be_sent: bool  # under its name; not so a copy, or a repository's top folder
    archive: str | None  # the archive, or the folder outside its application
    also_in_archive: tuple[str, ...]  # the names in that file which lie outside the sequence


class SequenceWithHistory(NamedTuple):
    """A sequence on top of its history: what every check knows."""

    sequence: ParsedSequence
    lifecycle: LifecycleResult
    earlier: EarlierSequences
    trial_summaries: Mapping[str, TrialSummary | Unreadable]  # by path, for each ts.xpt that counts for a study
    unmarked_stfs: tuple[Leaf, ...]  # files that are STFs by their content, but not by their leaf
    uncommitted_files: tuple[str, ...]  # files without a leaf that lie in the sequence on disk and are not in git
    checksums_of_files_read: ChecksumResults  # the files that were read anyway
    packaging: Packaging


class Contents(NamedTuple):
    """What the final check reads inside a sequence's files."""

    facts: tuple[FinalFact, ...]
    studies: tuple[CurrentStudy, ...]  # the lifecycle's, with their packages


class Inspection(NamedTuple):
    """What is known of a sequence's files once the run has read as much of them as it was asked to."""

    hashed: ChecksumResults
    contents: Contents | None  # only the final check reads them
    unsound: Mapping[str, Unavailable]  # files that the final check found could not be sent


def inspection_without_checksums(with_history: SequenceWithHistory) -> Inspection:
    """That of a run which reads nothing more."""
    return Inspection(with_history.checksums_of_files_read, None, {})
