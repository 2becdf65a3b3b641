"""What each stage of reading learns about a sequence. Each stage returns a complete record, which never changes.

1. A reader parses one sequence by itself into a `ParsedSequence`.
2. The lifecycle adds it to the earlier sequences, which gives a `LifecycleResult`.
3. These two, with the studies' ts.xpt files, make a `SequenceWithHistory`, which is all that an ordinary check needs.
4. `--checksums` and the final check read more of the files, which gives an `Inspection`.
"""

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
    StfHeading,
    TrialSummary,
    UnreferencedLeaf,
)
from trc_hooks.ectd.vocabulary.versions import V3, EctdVersion
from trc_hooks.sources.base import MountedArchive
from trc_hooks.support.errors import Unavailable, Unreadable
from trc_hooks.support.paths import Place


class ParsedSequence(NamedTuple):
    """What one sequence says by itself, before it is added to the earlier ones."""

    folder: str
    version: EctdVersion
    # Why the backbone could not be read. If this is set, an empty field below means "unknown", and not "none".
    backbone_failure: Unreadable | None = None
    # The region of a v4.0 unit that is not for the United States. For v3.2.2, ask the `SequenceFinder`.
    other_region: str | None = None
    envelope: Envelope = Envelope()  # empty if `regional_failure` is set
    leaves: tuple[Leaf, ...] = ()  # in v3.2.2, index.xml's and then us-regional.xml's; a study folder has none
    stfs: tuple[Stf, ...] = ()  # those that could be read
    unreadable_stfs: tuple[tuple[Leaf, Unreadable], ...] = ()  # the leaf of each STF that could not be read, and why
    files_without_leaf: tuple[str, ...] = ()  # relative to `folder`: the files outside util/ that no leaf names
    util_files_without_leaf: tuple[str, ...] = ()  # the same inside util/, whose DTDs and stylesheets need no leaf
    # From a fixed name, such as index.xml, to the real path, if their case differs.
    miscased_paths: Mapping[str, str] = {}
    hashed_paths: tuple[str, ...] = ()  # the paths of the files that the reader compared with their checksums
    checksum_mismatches: tuple[ChecksumMismatch, ...] = ()  # among those files
    # In v4.0, each context of use whose study keyword may be defined in a sequence that is absent or unreadable.
    references_to_missing_history: tuple[tuple[Place, MissingHistory], ...] = ()
    facts: tuple[ReaderFact, ...] = ()
    regional_failure: tuple[str, Unreadable] | None = None  # the path of an unreadable us-regional.xml, and why
    unlistable_paths: Mapping[str, Unavailable] = {}  # relative to `folder`: what could not be listed, and why

    @property
    def backbone(self) -> str:
        """Returns the path of the sequence's index.xml or submissionunit.xml."""
        return f"{self.folder}/{self.version.backbone_name}"


class SequenceOutline(NamedTuple):
    """What a later sequence needs to know of a v3.2.2 sequence with which it has no study in common.

    Only the lifecycle sees an outline. The rules always get a `ParsedSequence`, which was read whole.
    """

    folder: str
    envelope: Envelope  # empty if us-regional.xml could not be read
    leaf_ids: frozenset[str]  # of all the leaves in index.xml
    lifecycle_leaves: tuple[Leaf, ...]  # at least the STFs, the leaves that act on another, and us-regional.xml's
    stf_headings: tuple[StfHeading, ...]
    unreadable_stfs: tuple[tuple[Leaf, Unreadable], ...]

    @property
    def backbone(self) -> str:
        """Returns the path of the sequence's index.xml."""
        return f"{self.folder}/{V3.backbone_name}"


class LifecycleResult(NamedTuple):
    """What results from adding a sequence to the earlier sequences of its application."""

    studies: tuple[CurrentStudy, ...]  # those that this sequence has an STF for, sorted by section and id
    unreferenced_leaves: tuple[UnreferencedLeaf, ...]  # among this sequence's leaves
    facts: tuple[LifecycleFact, ...]
    # Those that the reader found, and each entry of an STF that names a leaf of an absent or unreadable sequence.
    references_to_missing_history: tuple[tuple[Place, MissingHistory], ...]
    # Leaves whose operation acts on something that is wrong, absent or unreadable.
    leaves_without_target: frozenset[LeafKey]
    sequences_not_read: tuple[str, ...] = ()  # the numbers of the earlier ones that are damaged, or absent but needed


class EarlierSequences(NamedTuple):
    """The sequences before the one being checked, oldest first. Each is named by its folder."""

    envelopes: tuple[tuple[str, Envelope], ...]  # of all but the v4.0 units for another region
    v4_units: tuple[str, ...]  # those of the above that are in v4.0
    unreadable: tuple[str, ...]  # those whose backbone could not be read, and that this run does not judge
    read_count: int = 0  # how many of them could be read


class ChecksumResults(NamedTuple):
    """The outcome of comparing files with their checksums."""

    hashed_paths: frozenset[str]  # of the files that were compared, whether or not they matched
    mismatches: tuple[ChecksumMismatch, ...]
    # The leaves whose files could not be read for hashing, and why.
    unreadable_files: tuple[tuple[Leaf, Unreadable], ...]


class Packaging(NamedTuple):
    """How a sequence was handed to us: as a folder in its application, or packed."""

    is_to_be_sent: bool  # its folder will be sent under its present name, unlike a copy or a repository's top folder
    mounted: MountedArchive | None  # the archive, or the folder outside its application, that it was read from

    @property
    def archive(self) -> str | None:
        """Returns the path of the archive or outside folder that the sequence was read from, or None."""
        return self.mounted.path if self.mounted else None


class SequenceWithHistory(NamedTuple):
    """A sequence together with what the earlier sequences add to it. Every kind of check knows this much."""

    sequence: ParsedSequence
    lifecycle: LifecycleResult
    earlier: EarlierSequences
    # By path, each ts.xpt that is here and counts for a study. The sequences of one application share this mapping.
    trial_summaries: Mapping[str, TrialSummary | Unreadable]
    unmarked_stfs: tuple[Leaf, ...]  # unreferenced files that are STFs by their content, but not by their leaf
    uncommitted_files: tuple[str, ...]  # relative to the sequence: files without a leaf that are on disk but not in git
    checksums_of_files_read: ChecksumResults  # for the backbones, STFs and ts.xpt files, which are read in any case
    packaging: Packaging
    # The leaves of those among `trial_summaries` that no longer have the checksum with which they were published.
    edited_trial_summaries: frozenset[LeafKey] = frozenset()


class Contents(NamedTuple):
    """What the final check reads inside a sequence's files."""

    facts: tuple[FinalFact, ...]
    studies: tuple[CurrentStudy, ...]  # the same studies as in the `LifecycleResult`, now with their packages


class Inspection(NamedTuple):
    """What is known of a sequence's files once the run has read as much of them as it was asked to."""

    checksums: ChecksumResults
    contents: Contents | None  # None except in the final check
    unsendable_files: Mapping[str, Unavailable] | None  # by relative path; None except in the final check


def inspection_without_checksums(with_history: SequenceWithHistory) -> Inspection:
    """Returns the inspection for a run without `--checksums`, which holds only the files that were already read."""
    return Inspection(checksums=with_history.checksums_of_files_read, contents=None, unsendable_files=None)
