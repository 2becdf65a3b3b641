"""What the readers give the rules, the same for every eCTD version."""

from __future__ import annotations

from typing import Literal, NamedTuple

from trc_hooks.formats.define import Define
from trc_hooks.formats.xpt import Header
from trc_hooks.sources.links import Escape
from trc_hooks.support.errors import Unreadable
from trc_hooks.support.file_names import TS, key_file_name
from trc_hooks.support.paths import Place

LeafKey = tuple[str, str]  # a backbone's path, and a leaf's ID in it


class MissingHistory(NamedTuple):
    """History that the lifecycle points to, but that is not here or cannot be read."""

    name: str
    problem: Unreadable | None = None


Detail = Literal["absolute", "no-sequence", "later-sequence"] | Escape
Leniency = Literal["backslashes", "percent-escapes", "fragment", "letter-case"]


class Location(NamedTuple):
    """Where an href led."""

    state: Literal["present", "absent", "escapes", "missing-history"]
    detail: Detail | None = None  # why there is no file
    real: str | None = None  # the file's path, where it is not the one the href spells
    missing_history: MissingHistory | None = None
    leniencies: tuple[Leniency, ...] = ()  # what it took to find the file


DIRECT = Location("present")
NOWHERE = Location("absent")


class Leaf(NamedTuple):
    """A v3.2.2 leaf, or a v4.0 context of use with its document."""

    backbone: str
    id: str
    line: int
    section: str
    operation: str = "new"
    modifies: tuple[LeafKey, ...] = ()
    href: str = ""
    sequence_folder: str = ""  # the sequence that holds the file
    relative_path: str = ""  # the file's path within `home`
    name: str = ""  # in lower case
    location: Location = NOWHERE
    title: str | None = None  # None for a file in a study folder, or a document that no unit at hand defines
    checksum: str | None = None
    is_stf: bool = False
    indication: str = ""  # of its heading, since one section can have a heading for each

    @property
    def key(self) -> LeafKey:
        return self.backbone, self.id

    @property
    def place(self) -> Place:
        return Place(self.backbone, self.line)

    @property
    def path(self) -> str:
        return self.location.real or f"{self.sequence_folder}/{self.relative_path}"

    @property
    def present(self) -> bool:
        return self.location.state == "present"


class StfEntry(NamedTuple):
    """One reference from a study to a leaf."""

    backbone: str
    leaf_id: str
    line: int
    tags: tuple[str, ...]
    tag_line: int


class Stf(NamedTuple):
    """An STF, or the uses of one study keyword in a v4.0 unit."""

    key: LeafKey
    study_id: str
    title: str
    place: Place  # of the study id
    file: str  # that holds the entries
    section: str | None
    follows: tuple[LeafKey, ...]  # the taggings that this one continues
    entries: tuple[StfEntry, ...]
    tags_used: tuple[tuple[str, int], ...] = ()  # each with the line of a first use
    miscounted: tuple[tuple[str, str, int], ...] = ()  # a path with too many or few ../, the path meant, and its line


class ChecksumMismatch(NamedTuple):
    """A checksum that is not the file's."""

    place: Place
    name: str
    stated: str
    actual: str
    line_endings: bool  # converting them would explain it
    unread: Unreadable | None = None  # the file that should state it


class EnvelopeValue(NamedTuple):
    """A value of the envelope, blank if it is absent."""

    text: str
    place: Place


class EnvelopeApplication(NamedTuple):
    """One application that a sequence is for. A grouped submission has several."""

    number: EnvelopeValue
    type: str | None
    sequence_number: EnvelopeValue
    submission_type: EnvelopeValue  # in FDA's codes
    subtype: EnvelopeValue
    submission_id: EnvelopeValue | None = None  # in v4.0, of the regulatory activity
    first_sequence: EnvelopeValue | None = None  # the number of the v3.2.2 sequence that began the regulatory activity
    type_code: EnvelopeValue | None = None  # in DTD 3.3, the application's type as it is written
    has_files: EnvelopeValue | None = None  # in DTD 3.3, application-containing-files


class Form(NamedTuple):
    """A leaf that is tagged as an FDA form."""

    leaf_id: str
    type: int | None  # the number in FDA's code for it
    application_number: str | None  # where the envelope puts it under one application


class Envelope(NamedTuple):
    """What a sequence says of its applications."""

    members: tuple[EnvelopeApplication, ...] = ()  # first the one that holds the files
    forms: tuple[Form, ...] = ()
    center: str | None = None
    retired_dtd: EnvelopeValue | None = None
    dtd: EnvelopeValue | None = None  # the dtd-version, which the DTD lets a file leave out
    cross_reference_types: tuple[EnvelopeValue, ...] = ()

    @property
    def own(self) -> EnvelopeApplication | None:
        return self.members[0] if self.members else None


class StudyFile(NamedTuple):
    leaf: Leaf
    tags: tuple[str, ...]
    stf: Stf
    line: int  # of its tag

    @property
    def tag_place(self) -> Place:
        return Place(self.stf.file, self.line)


class DatasetFile(NamedTuple):
    path: str
    size: int
    header: Header | Unreadable
    study_id: str = ""  # in its first row
    ends_within_a_row: bool = False


class Package(NamedTuple):
    """A folder of datasets, with what their headers and its define.xml say."""

    folder: str
    datasets: tuple[DatasetFile, ...]
    json_files: tuple[str, ...]  # Dataset-JSON in the place of an .xpt file
    define_path: str | None
    define: Define | Unreadable | None
    at_hand: frozenset[str]  # in lower case: the hrefs of define.xml that lead to a file, and the names in split/
    analysis: frozenset[str] = frozenset()  # in lower case: the names of its ADaM files

    @property
    def listed_names(self) -> set[str]:
        """In lower case: those of the datasets that its define.xml lists."""
        return {each.file_name for each in self.define.datasets} if isinstance(self.define, Define) else set()


class CurrentStudy(NamedTuple):
    """A study as it stands when a sequence arrives."""

    id: str
    section: str
    title: str
    place: Place
    first_time: bool
    submitted: tuple[StudyFile, ...]  # by this sequence
    key_files: tuple[StudyFile, ...]  # its current files that are, or look like, ts.xpt, a key dataset or define.xml
    dataset_tags: frozenset[str]  # on its current datasets, ts.xpt aside
    duplicates: tuple[tuple[Leaf, Leaf], ...]  # a submitted dataset, and another current one of its name and title
    missing_history: MissingHistory | None
    dataset_names: frozenset[str]  # of its current datasets
    withdrawn: tuple[StudyFile, ...]  # its datasets and define.xml files that were deleted or replaced
    lapsed: tuple[StudyFile, ...]  # key files that left the study only because their STF was replaced or deleted
    former_id: str | None = None  # where this sequence corrects the id
    if_separate: CurrentStudy | None = None  # what the study would hold if FDA took the corrected id for a new study
    packages: tuple[Package, ...] | None = None  # None unless they were read, for a study folder or the final check
    has_id: bool = True  # else `id` is only the name of a study folder
    # The section and id of each study that may hold the ts.xpt which this one lacks, through a slip in either.
    lookalikes: tuple[tuple[str, str], ...] = ()

    @property
    def module(self) -> str:
        return self.section[:1]

    def named(self, name: str) -> list[StudyFile]:
        return [file for file in self.key_files if key_file_name(file.leaf.name) == name]

    @property
    def trial_summaries(self) -> list[StudyFile]:
        """The ts.xpt files that count: those of the newest sequence that has any."""
        files = self.named(TS)
        return [file for file in files if file.leaf.backbone == files[-1].leaf.backbone]


class Row(NamedTuple):
    parameter: str
    value: str
    null_flavor: str


class TrialSummary(NamedTuple):
    study_ids: tuple[str, ...]
    rows: tuple[Row, ...]  # those on the start date and the sponsor's reference id
    simplified: bool
    numeric: tuple[str, ...] = ()  # those of FDA's four variables that are not text


class UnreferencedLeaf(NamedTuple):
    """A leaf in a study section that no study references."""

    leaf: Leaf
    owner: str | None  # the id of the one study that the evidence points to
    inherited: tuple[str, ...] = ()  # the tags of the leaf that it replaces


class DuplicateNumber(NamedTuple):
    """Another sequence that has this one's number."""

    path: str | None  # None where only the settings say that FDA has one
    may_be_a_copy: bool = False  # this one is named after it, and so may be only a copy of it
