"""What readers notice about the form of a sequence. The rules decide how much each matters, and word it."""

from typing import NamedTuple

from trc_hooks.ectd.model import Form, Leaf, Stf, StfEntry
from trc_hooks.ectd.v4.history import History
from trc_hooks.ectd.v4.leaf_reference import NamedLeaf, UnreadLeaf, WantedLeaf
from trc_hooks.ectd.v4.message import Message
from trc_hooks.support.errors import Unreadable
from trc_hooks.support.paths import Place


class DuplicateId(NamedTuple):
    leaf: Leaf


class BadModification(NamedTuple):
    """A leaf that is to replace, delete or append to something that no earlier sequence has."""

    leaf: Leaf
    target_id: str | None  # None where it names nothing
    in_own_sequence: bool = False


class DanglingReference(NamedTuple):
    stf: Stf
    entry: StfEntry


class OtherSection(NamedTuple):
    stf: Stf
    entry: StfEntry
    leaf: Leaf


class SimilarId(NamedTuple):
    """A study id that differs from an earlier one only in case or punctuation."""

    stf: Stf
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


class ReadUnit(NamedTuple):
    data: bytes
    message: Message
    history: History


class DocumentNotFound(NamedTuple):
    """A context of use names a document that no unit at hand defines."""

    place: Place
    id: str
    context_id: str


class NoStudyKeyword(NamedTuple):
    place: Place
    leaf: Leaf
    undefined: str | None  # a keyword that it has, but that nothing defines


# The facts, by the stage that notices them.
ReaderFact = DuplicateId | Leftovers | DocumentPath | ReadUnit | DocumentNotFound | NoStudyKeyword | WantedLeaf
LifecycleFact = BadModification | DanglingReference | OtherSection | SimilarId | NamedLeaf | UnreadLeaf
FinalFact = FormContent | Invalid | NotValidated
Fact = ReaderFact | LifecycleFact | FinalFact


def duplicate_ids(leaves: list[Leaf]) -> list[DuplicateId]:
    first = {leaf.id: leaf for leaf in reversed(leaves)}
    return [DuplicateId(leaf) for leaf in leaves if first[leaf.id] is not leaf] if len(first) < len(leaves) else []
