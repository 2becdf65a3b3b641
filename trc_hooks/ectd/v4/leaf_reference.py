"""Parses the ids by which a v4.0 unit refers to a v3.2.2 leaf, such as 0001.ich#a12 (ICH's guide, 8.1.1)."""

import re
from typing import Literal, NamedTuple

from trc_hooks.ectd.model import Leaf, LeafKey, MissingHistory
from trc_hooks.ectd.v4.code_lists import LEAF_NAMESPACE

_NAMESPACE = re.compile(re.escape(LEAF_NAMESPACE.rpartition(".")[0]) + r"\.[0-9]+")
_EXTENSION = re.compile(r"(?:([^#\s]+)\.)?([0-9]{4})\.(ich|us-regional)#([^#\s]+)")


class LeafReference(NamedTuple):
    """A reference to a v3.2.2 leaf. The last four fields are blank if the extension is not of ICH's form."""

    extension: str
    wrong_root: str | None  # the id's root, if it is not ICH's namespace for leaves
    application: str = ""
    sequence: str = ""
    backbone_kind: str = ""  # "ich" for index.xml, or "us-regional"
    leaf_id: str = ""


class PendingLeafReference(NamedTuple):
    """A reference to a v3.2.2 leaf, which the lifecycle is to look up."""

    identifier: str
    key: LeafKey
    used_as: Literal["id", "document", "replaced"]  # the part of the context of use that holds the reference
    context_id: str
    line: int


class UnverifiableLeafReference(NamedTuple):
    """A reference that cannot be checked, since a file of the sequence that it names is here but unreadable."""

    reference: PendingLeafReference
    missing_history: MissingHistory


class ResolvedLeafReference(NamedTuple):
    """The leaf that a reference names, as it stood just before the unit.

    A reference into a sequence that is absent or unreadable gives no such result.
    """

    identifier: str
    leaf: Leaf | None  # None if there is no such leaf
    is_current: bool = False
    study_ids: frozenset[str] = frozenset()
    tags: tuple[str, ...] = ()
    has_retired_dtd: bool = False  # the leaf's sequence uses DTD 2.01
    is_form: bool = False


def format_identifier(root: str, extension: str) -> str:
    """Returns an id's root and extension as one string, by which ids can be compared.

    The root is put in lower case, since case does not matter in a UUID. A valid leaf reference is its extension alone.
    """
    if _NAMESPACE.fullmatch(root) and _EXTENSION.fullmatch(extension):
        return extension
    return f"{root.lower()} {extension}".strip()


def parse_leaf_reference(text: str) -> LeafReference | None:
    """Parses a normalized id as a reference to a v3.2.2 leaf.

    Returns None if neither its root nor its extension shows that it is meant as one.
    """
    if "." not in text:
        return None
    if _EXTENSION.fullmatch(text):
        root, extension = LEAF_NAMESPACE, text
    else:
        root, _, extension = text.partition(" ")
    wrong_root = None if _NAMESPACE.fullmatch(root) else root
    if parts := _EXTENSION.fullmatch(extension):
        return LeafReference(extension, wrong_root, *parts.groups(""))
    return LeafReference(extension, wrong_root=None) if wrong_root is None else None
