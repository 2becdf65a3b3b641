"""The types that the readers give the rules. They are the same for every eCTD version, and use the words of v3.2.2.

A sequence's backbone lists its files as `Leaf`s, and its `Envelope` says which application it is for. An `Stf` (study
tagging file) assigns leaves to a study. The lifecycle adds up the STFs of all sequences so far into a `CurrentStudy`.
Paths are absolute unless a comment says otherwise. A "unit" is a v4.0 sequence, which ICH calls a submission unit.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Literal, NamedTuple

from trc_hooks.ectd.vocabulary.tags import REPORTS
from trc_hooks.formats.define import Define
from trc_hooks.formats.xpt import Header
from trc_hooks.sources.links import PathEscapeError
from trc_hooks.support.errors import Unreadable
from trc_hooks.support.file_names import TS, key_file_name
from trc_hooks.support.paths import Place

LeafKey = tuple[str, str]  # a backbone's path, and a leaf's ID in that backbone
StudyKey = tuple[str, str]  # a study's section and id


class MissingHistory(NamedTuple):
    """An earlier sequence or file that something refers to, but that is not here or cannot be read."""

    name: str  # as a message shows it, such as "sequence 0001"
    problem: Unreadable | None = None  # why it cannot be read; None if it is simply not here
    sequence_number: str | None = None  # None if it is of another application, or is not known
    remedy: str = ""  # what the user can do, if there is more to say than "add it" or "restore it"


NoFileReason = Literal["absolute", "no-sequence", "later-sequence"] | PathEscapeError
Leniency = Literal["backslashes", "percent-escapes", "fragment", "letter-case"]


class Location(NamedTuple):
    """The outcome of looking for the file that an href names."""

    state: Literal["present", "absent", "escapes", "missing-history"]  # "escapes" leads outside what may be read
    detail: NoFileReason | None = None  # for "escapes", and for "absent" if there is more to say than "no such file"
    real_path: str | None = None  # the path of a present file; None if it is exactly the one that the href spells
    missing_history: MissingHistory | None = None  # set only in the state "missing-history"
    leniencies: tuple[Leniency, ...] = ()  # the faults in the href that were overlooked to find the file


FOUND_AS_WRITTEN = Location("present")
NO_FILE = Location("absent")


class Leaf(NamedTuple):
    """A v3.2.2 leaf, a v4.0 context of use with its document, or a file in a study folder."""

    backbone: str  # the path of the index.xml, us-regional.xml or submissionunit.xml that holds the leaf
    id: str
    line: int  # in the backbone; 0 for a file in a study folder
    section: str  # the CTD section, such as "4.2.3.2"; empty if the leaf is under no numbered heading
    operation: str = "new"  # or "replace", "append" or "delete", or anything else that the backbone says, in lower case
    modifies: tuple[LeafKey, ...] = ()  # the leaves that the operation acts on; empty for "new", or if none is named
    href: str = ""  # as a message shows it; empty if there is none
    sequence_folder: str = ""  # the sequence that holds the file, which may be an earlier one
    relative_path: str = ""  # within `sequence_folder`; empty if no file is named, and in a study folder
    file_name: str = ""  # the file's name in lower case; empty if no file is named, as in a deletion
    location: Location = NO_FILE
    title: str | None = None  # None for a file in a study folder, or a v4.0 document whose definition was not found
    checksum: str | None = None  # as it is written; None if this sequence states none
    is_stf: bool = False  # judged by the file's name and the leaf's version attribute, not by the file's content
    indication: str = ""  # that of its heading, if any, since one section can have a heading for each indication

    @property
    def key(self) -> LeafKey:
        return self.backbone, self.id

    @property
    def place(self) -> Place:
        return Place(self.backbone, self.line)

    @property
    def path(self) -> str:
        """Returns the path of the leaf's file, or the path at which a missing file was expected."""
        return self.location.real_path or f"{self.sequence_folder}/{self.relative_path}"

    @property
    def module(self) -> str:
        """Returns the number of the CTD module that the leaf lies in, such as "4", or "" if it has no section."""
        return self.section[:1]

    @property
    def has_file(self) -> bool:
        """Returns whether the leaf's href leads to a file that is here."""
        return self.location.state == "present"


class StfEntry(NamedTuple):
    """One reference from a study to a leaf: in v3.2.2, a doc-content element."""

    backbone: str  # the path of the backbone that should hold the leaf
    leaf_id: str
    line: int  # in `Stf.file`
    tags: tuple[str, ...]  # the names of its file-tags; empty if it has none
    tag_line: int  # of its first file-tag; the same as `line` if it has none


class TagUse(NamedTuple):
    """A file-tag's name, and a line of an STF on which it is used."""

    tag: str
    line: int


class MiscountedPath(NamedTuple):
    """A path from an STF to a backbone that has too many or too few `../` steps."""

    written: str
    correct: str  # relative to the STF's folder
    line: int  # of its first use


class Stf(NamedTuple):
    """A study tagging file, or in v4.0 all the uses of one study keyword in a unit."""

    key: LeafKey  # of the STF's own leaf; made up for a v4.0 keyword and for a study folder
    study_id: str
    title: str  # the study's title; empty if none is given
    place: Place  # where the study id is written
    file: str  # the path of the file that holds the entries
    section: str | None  # of the STF's own leaf; None in v4.0, where a keyword lies in no section
    appends_to: tuple[LeafKey, ...]  # the keys of the earlier STFs that this one appends to
    entries: tuple[StfEntry, ...]
    tags_used: tuple[TagUse, ...] | None = None  # the first use of each tag in each combination; None outside v3.2.2
    miscounted_paths: tuple[MiscountedPath, ...] = ()


class StfHeading(NamedTuple):
    """What is known of an STF whose entries were not read. The fields mean what they do in `Stf`."""

    key: LeafKey
    study_id: str
    place: Place
    section: str
    appends_to: tuple[LeafKey, ...]


class ChecksumMismatch(NamedTuple):
    """A file whose checksum is not the one that the sequence states for it."""

    place: Place  # where the checksum is stated
    name: str  # the file's href, or the backbone's name
    stated: str  # in lower case; empty if it is blank or could not be read
    actual: str
    is_due_to_line_endings: bool  # the file is known to match once its line endings are converted
    # Why index-md5.txt or sha256.txt could not be read, if that is the fault.
    checksum_file_failure: Unreadable | None = None


class EnvelopeValue(NamedTuple):
    """A value in the envelope, with the place where it is written or should be."""

    text: str  # empty if the value is absent
    place: Place


class EnvelopeApplication(NamedTuple):
    """One application that a sequence is for. A grouped submission has several."""

    number: EnvelopeValue
    type: str | None  # such as "nda"; None if the envelope gives no type that we know
    sequence_number: EnvelopeValue
    submission_type: EnvelopeValue  # as it is written, normally one of FDA's codes
    subtype: EnvelopeValue  # likewise
    submission_id: EnvelopeValue | None = None  # the id of the regulatory activity; None in v3.2.2
    # The number of the v3.2.2 sequence that began the regulatory activity. None in DTD 2.01, or if a unit gives none.
    first_sequence: EnvelopeValue | None = None
    type_code: EnvelopeValue | None = None  # the application's type as it is written; None outside DTD 3.3
    containing_files: EnvelopeValue | None = None  # the attribute application-containing-files; None outside DTD 3.3


class Form(NamedTuple):
    """A leaf that is marked as an FDA form."""

    leaf_id: str
    type: int | None  # the number in FDA's code for the form, such as 2 for fdaft2; None if it is no such code
    application_number: str | None  # None unless the envelope puts the form under one application


class Envelope(NamedTuple):
    """What a sequence says about its applications: in v3.2.2, the administrative part of us-regional.xml."""

    # First the one that holds the files; empty if none could be read.
    applications: tuple[EnvelopeApplication, ...] = ()
    forms: tuple[Form, ...] = ()
    center: str | None = None  # "cder" or "cber"; None unless a v4.0 message shows which
    retired_dtd_version: EnvelopeValue | None = None  # the DTD's version, if it is one that FDA no longer accepts
    dtd_version: EnvelopeValue | None = None  # the attribute dtd-version; None in v4.0, or if it is left out
    cross_reference_types: tuple[EnvelopeValue, ...] = ()  # the type of each application that is cross-referenced

    @property
    def primary_application(self) -> EnvelopeApplication | None:
        """Returns the application that holds the sequence's files, or None if no application could be read."""
        return self.applications[0] if self.applications else None


class StudyFile(NamedTuple):
    """A leaf as part of a study, with the STF that put it there."""

    leaf: Leaf
    tags: tuple[str, ...]  # the names of its file-tags
    stf: Stf
    tag_line: int  # of its first file-tag in `stf.file`, or of its entry if it has no tag; 0 in a study folder

    @property
    def tag_place(self) -> Place:
        return Place(self.stf.file, self.tag_line)

    @property
    def is_report(self) -> bool:
        """Returns whether the file is tagged as a study report."""
        return any(tag in REPORTS for tag in self.tags)


class DatasetFile(NamedTuple):
    """What the start of a dataset's file says."""

    path: str
    header: Header | Unreadable
    study_id: str | None = None  # the STUDYID of its first row; empty if it has none, and None if it is unreadable
    ends_within_a_row: bool = False  # the file is known to have been cut short


class Package(NamedTuple):
    """A folder of datasets, with what their headers and its define.xml say."""

    folder: str
    datasets: tuple[DatasetFile, ...]
    json_files: tuple[str, ...]  # the paths of Dataset-JSON files that stand in the place of an .xpt file
    define_path: str | None  # None if the package has no define.xml
    define: Define | Unreadable | None  # likewise
    # In lower case: the hrefs in define.xml that lead to a file, and each "split/<name>".
    existing_hrefs: frozenset[str]

    @property
    def listed_names(self) -> set[str]:
        """Returns the lower-case file names of the datasets that the package's define.xml lists, if it can be read."""
        return {dataset.file_name for dataset in self.define.datasets} if isinstance(self.define, Define) else set()


class CurrentStudy(NamedTuple):
    """A study as it stands once FDA has added one sequence to the earlier ones.

    A file is "current" while neither its leaf nor the STF that references it has been replaced or deleted.
    The "key files" are those that are, or look like, ts.xpt, a key dataset or define.xml.
    """

    id: str
    section: str  # only the module, "4" or "5", for a study folder whose settings give no section
    title: str  # from this sequence's STF; empty if none is given
    place: Place  # where this sequence gives the study's id
    is_first_submission: bool  # no earlier sequence has the study, and none of its history is missing
    submitted: tuple[StudyFile, ...]  # the files that this sequence adds
    key_files: tuple[StudyFile, ...]  # the current ones, oldest sequence first
    dataset_tags: frozenset[str]  # the tags on its current datasets other than ts.xpt
    # A submitted dataset, and another current one of its name and title.
    duplicate_datasets: tuple[tuple[Leaf, Leaf], ...]
    missing_history: MissingHistory | None  # if set, the study may have more files than are listed here
    dataset_names: frozenset[str]  # the lower-case file names of its current datasets
    withdrawn: tuple[StudyFile, ...]  # its datasets and define.xml files that were deleted or replaced
    lapsed: tuple[StudyFile, ...]  # key files that left the study only because their STF was replaced or deleted
    # By its leaf, each key file that a later sequence in the study's chain, which was not read, may have withdrawn.
    possibly_withdrawn: Mapping[LeafKey, MissingHistory] = {}
    former_id: str | None = None  # None unless this sequence corrects the id
    as_new_study: CurrentStudy | None = None  # with `former_id`: the study if FDA took the corrected id for a new one
    packages: tuple[Package, ...] | None = None  # None unless they were read, for a study folder or the final check
    has_id: bool = True  # False if `id` is only the name of a study folder
    # The studies that have a ts.xpt, and that a slip in the id or section may have parted from this study.
    # It is None unless this study submits files in a sequence and has no ts.xpt itself.
    similar_studies: tuple[StudyKey, ...] | None = None

    @property
    def key(self) -> StudyKey:
        return self.section, self.id

    @property
    def module(self) -> str:
        """Returns the number of the CTD module that the study lies in, such as "4"."""
        return self.section[:1]

    def key_files_named(self, name: str) -> list[StudyFile]:
        """Returns the study's current key files that count as the given one, such as ts.xpt, oldest first."""
        return [file for file in self.key_files if key_file_name(file.leaf.file_name) == name]

    @property
    def trial_summaries(self) -> list[StudyFile]:
        """Returns the study's ts.xpt files that count, which are those of the newest sequence that has any."""
        files = self.key_files_named(TS)
        return [file for file in files if file.leaf.backbone == files[-1].leaf.backbone]


class TrialSummaryRow(NamedTuple):
    """One row of a ts.xpt."""

    parameter: str  # TSPARMCD, as it is written
    value: str  # TSVAL
    null_flavor: str  # TSVALNF; empty if the dataset has no such variable


class TrialSummary(NamedTuple):
    """What the rules need to know of a ts.xpt."""

    study_ids: tuple[str, ...]  # each distinct STUDYID, in the order of the rows
    rows: tuple[TrialSummaryRow, ...]  # only the distinct rows that give the start date or the sponsor's reference id
    is_simplified: bool  # it has no variable but STUDYID, TSPARMCD, TSVAL and TSVALNF
    numeric_variables: tuple[str, ...] = ()  # those of these four variables that are not text
    with_leading_blank: tuple[str, ...] = ()  # "STUDYID", or a start date's parameter, if its value begins with a blank


class UnreferencedLeaf(NamedTuple):
    """A leaf in a study section that no study references."""

    leaf: Leaf
    # The id of the study that the evidence points to; None if it points to none, or to several.
    likely_study_id: str | None
    inherited_tags: tuple[str, ...] = ()  # the tags of the leaf that it replaces; empty if it replaces none


class DuplicateNumber(NamedTuple):
    """Another sequence that has the same number as the one being checked."""

    path: str | None  # None if only the settings say that FDA has such a sequence
    may_be_a_copy: bool = False  # the one being checked is named after the other, and so may be only a copy of it
