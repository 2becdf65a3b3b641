"""What readers notice about the form of a sequence. The rules decide how much each matters, and word it."""

from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from trc_hooks.ectd.model import Form, Leaf, StfEntry, Tagging
from trc_hooks.support.errors import Unreadable
from trc_hooks.support.paths import Place

if TYPE_CHECKING:
    from trc_hooks.ectd.v4.facts import DocumentNotFound, NoStudyKeyword, ReadUnit
    from trc_hooks.ectd.v4.leaf_reference import NamedLeaf, UnreadLeaf, WantedLeaf


class DuplicateId(NamedTuple):
    leaf: Leaf


class BadModification(NamedTuple):
    """A leaf that is to replace, delete or append to something that no earlier sequence has."""

    leaf: Leaf
    target_id: str | None  # None where it names nothing
    in_own_sequence: bool = False


class DanglingReference(NamedTuple):
    stf: Tagging
    entry: StfEntry


class OtherSection(NamedTuple):
    stf: Tagging
    entry: StfEntry
    leaf: Leaf


class SimilarId(NamedTuple):
    """A study id that differs from an earlier one only in case or punctuation."""

    stf: Tagging
    other_id: str
    other_sequence: str


class Invalid(NamedTuple):
    place: Place
    is_stf: bool
    dtd: str
    complaint: str  # libxml2's


class NotValidated(NamedTuple):
    path: str


class FormContent(NamedTuple):
    """What was read from the PDF of a form."""

    form: Form
    leaf: Leaf
    numbers: tuple[str, ...] | Unreadable  # the application numbers in its fields; Malformed if it is not fillable
    names: tuple[str, ...] = ()  # what the form calls itself
    layers: tuple[tuple[str, ...], ...] = ()  # the same numbers apart: those of its AcroForm, and those of its XFA


class DocumentPath(NamedTuple):
    """The path of a v4.0 unit's own document, as it is written."""

    place: Place
    href: str


class Leftovers(NamedTuple):
    """A repair was killed. Its files are not among the strays, so that nothing takes them for content."""

    files: tuple[str, ...]


# By the stage that notices them. They are quoted so that a v3.2.2 run need not import the readers of v4.0.
ReaderFact: TypeAlias = (
    "DuplicateId | Leftovers | DocumentPath | ReadUnit | DocumentNotFound | NoStudyKeyword | WantedLeaf"
)
LifecycleFact: TypeAlias = "BadModification | DanglingReference | OtherSection | SimilarId | NamedLeaf | UnreadLeaf"
FinalFact: TypeAlias = "FormContent | Invalid | NotValidated"
Fact: TypeAlias = "ReaderFact | LifecycleFact | FinalFact"


def duplicate_ids(leaves: list[Leaf]) -> list[DuplicateId]:
    first = {leaf.id: leaf for leaf in reversed(leaves)}
    return [DuplicateId(leaf) for leaf in leaves if first[leaf.id] is not leaf] if len(first) < len(leaves) else []
