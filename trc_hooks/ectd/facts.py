"""What the readers and the lifecycle notice about a sequence. The rules decide how much each fact matters."""

from typing import NamedTuple

from trc_hooks.ectd.model import Form, Leaf, Stf, StfEntry
from trc_hooks.ectd.v4.earlier_definitions import EarlierDefinitions
from trc_hooks.ectd.v4.leaf_reference import PendingLeafReference, ResolvedLeafReference, UnverifiableLeafReference
from trc_hooks.ectd.v4.message import Message
from trc_hooks.support.errors import Unreadable
from trc_hooks.support.paths import Place


class DuplicateLeafId(NamedTuple):
    """A leaf whose ID an earlier leaf of the same backbone already has."""

    leaf: Leaf


class BadModification(NamedTuple):
    """A leaf that is to replace, delete or append to something that no earlier sequence has."""

    leaf: Leaf
    target_id: str | None  # None if the leaf names no target
    in_own_sequence: bool = False  # the target exists, but in the leaf's own backbone


class DanglingReference(NamedTuple):
    """An entry of an STF that names a leaf which does not exist."""

    stf: Stf
    entry: StfEntry


class LeafInOtherSection(NamedTuple):
    """An STF references a leaf outside its own section. Only the first such entry for each section is noted."""

    stf: Stf
    entry: StfEntry
    leaf: Leaf


class SimilarStudyId(NamedTuple):
    """A study id that differs from an earlier one only in case or punctuation."""

    stf: Stf
    other_id: str
    other_sequence: str  # the folder of the first sequence that used `other_id`


class DtdViolation(NamedTuple):
    """A place where an XML file breaks its DTD."""

    place: Place
    is_stf: bool
    dtd: str  # the DTD's file name, in lower case
    complaint: str  # in libxml2's words


class NotValidated(NamedTuple):
    """An XML file that could not be validated, since it or its DTD is missing or unreadable."""

    path: str


class FormFields(NamedTuple):
    """The values in a fillable form. A PDF may hold them twice: as AcroForm fields and as XFA data."""

    acroform_numbers: tuple[str, ...]  # of applications
    xfa_numbers: tuple[str, ...]
    names: tuple[str, ...]  # what the form calls itself

    @property
    def application_numbers(self) -> tuple[str, ...]:
        """Returns the numbers in the AcroForm fields and then those in the XFA data, with any repeats."""
        return self.acroform_numbers + self.xfa_numbers


class FormContent(NamedTuple):
    """A form, and what was read from its PDF."""

    form: Form
    leaf: Leaf
    # Malformed if the PDF is not fillable, and None for a type of form that we do not know and so do not read.
    fields: FormFields | Unreadable | None


class DocumentPath(NamedTuple):
    """The path of a v4.0 unit's own document, as it is written."""

    place: Place
    href: str


class RepairLeftovers(NamedTuple):
    """The temporary files of a repair that was killed.

    They are not among the files without a leaf, so that nothing takes them for content.
    """

    files: tuple[str, ...]  # relative to the sequence


class UnitMessage(NamedTuple):
    """A v4.0 unit's submissionunit.xml, for the rules that check the message itself."""

    data: bytes
    message: Message
    earlier_definitions: EarlierDefinitions  # what earlier units say of its ids


class DocumentNotFound(NamedTuple):
    """A context of use names a document that none of the units here defines."""

    place: Place
    id: str  # of the document
    context_id: str


class NoStudyKeyword(NamedTuple):
    """A context of use in a study section has no study keyword."""

    place: Place
    leaf: Leaf
    # The code of a keyword that it has, but that nothing defines; None if it has no such keyword.
    undefined_keyword: str | None


# The facts, by the stage that notices them.
ReaderFact = (
    DuplicateLeafId
    | RepairLeftovers
    | DocumentPath
    | UnitMessage
    | DocumentNotFound
    | NoStudyKeyword
    | PendingLeafReference
)
LifecycleFact = (
    BadModification
    | DanglingReference
    | LeafInOtherSection
    | SimilarStudyId
    | ResolvedLeafReference
    | UnverifiableLeafReference
)
FinalFact = FormContent | DtdViolation | NotValidated
Fact = ReaderFact | LifecycleFact | FinalFact


def find_duplicate_ids(leaves: list[Leaf]) -> list[DuplicateLeafId]:
    """Returns a fact for each leaf that repeats the ID of an earlier leaf in the list."""
    first_by_id = {leaf.id: leaf for leaf in reversed(leaves)}
    if len(first_by_id) == len(leaves):
        return []
    return [DuplicateLeafId(leaf) for leaf in leaves if first_by_id[leaf.id] is not leaf]
