"""What readers notice about the form of a sequence. The rules decide how much each matters, and word it."""

from typing import NamedTuple

from trc_hooks.ectd.model import Leaf, StfEntry, Tagging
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


def duplicate_ids(leaves: list[Leaf]) -> list[DuplicateId]:
    first = {leaf.id: leaf for leaf in reversed(leaves)}
    return [DuplicateId(leaf) for leaf in leaves if first[leaf.id] is not leaf] if len(first) < len(leaves) else []
