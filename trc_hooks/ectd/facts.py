"""What readers notice about the form of a sequence. The rules decide how much each matters, and word it."""

from typing import Literal, NamedTuple

from trc_hooks.ectd.model import Form, Leaf, StfEntry, Tagging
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


class MalformedStudyKeyword(NamedTuple):
    place: Place
    code: str
    display: str


class NoStudyKeyword(NamedTuple):
    place: Place
    leaf: Leaf
    undefined: str | None  # a keyword that it has, but that nothing defines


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


class DocumentPath(NamedTuple):
    """The path of a v4.0 unit's own document, as it is written."""

    place: Place
    href: str


class Breach(NamedTuple):
    """Something in a v4.0 unit that one of FDA's validation criteria forbids."""

    criterion: str  # its three digits
    place: Place
    how: Literal["missing", "repeated", "wrong-form", "unknown-code", "bad-reference", "inconsistent"]
    value: str = ""


def duplicate_ids(leaves: list[Leaf]) -> list[DuplicateId]:
    first = {leaf.id: leaf for leaf in reversed(leaves)}
    return [DuplicateId(leaf) for leaf in leaves if first[leaf.id] is not leaf] if len(first) < len(leaves) else []
