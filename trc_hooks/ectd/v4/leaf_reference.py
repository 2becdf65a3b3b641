"""How a v4.0 unit names a leaf of a v3.2.2 sequence (ICH's guide, 8.1.1), and what such a name leads to."""

import re
from typing import Literal, NamedTuple

from trc_hooks.ectd.model import Leaf, LeafKey, MissingHistory
from trc_hooks.ectd.v4.code_lists import LEAF_NAMESPACE

_NAMESPACE = re.compile(re.escape(LEAF_NAMESPACE.rpartition(".")[0]) + r"\.[0-9]+")
_EXTENSION = re.compile(r"(?:([^#\s]+)\.)?([0-9]{4})\.(ich|us-regional)#([^#\s]+)")


class LeafReference(NamedTuple):
    """Its parts are blank where the extension is not of ICH's form."""

    extension: str
    wrong_root: str | None  # where the root is not ICH's namespace for leaves
    application: str = ""
    sequence: str = ""
    kind: str = ""
    leaf_id: str = ""


class WantedLeaf(NamedTuple):
    """A reference that the lifecycle is to look up."""

    identifier: str
    key: LeafKey
    use: Literal["id", "document", "replaced"]
    context_id: str
    line: int


class UnreadLeaf(NamedTuple):
    """A reference that cannot be checked, since a file of the sequence that it names is here but unreadable."""

    wanted: WantedLeaf
    missing_history: MissingHistory


class NamedLeaf(NamedTuple):
    """What a reference led to when the unit arrived. There is none for a sequence that is absent or unreadable."""

    identifier: str
    leaf: Leaf | None
    is_current: bool = False
    study_ids: frozenset[str] = frozenset()
    tags: tuple[str, ...] = ()
    has_retired_dtd: bool = False  # of its sequence
    is_form: bool = False


def identifier(root: str, extension: str) -> str:
    """One text for an id. Case does not matter in a UUID, and a sound leaf reference goes by its extension."""
    if _NAMESPACE.fullmatch(root) and _EXTENSION.fullmatch(extension):
        return extension
    return f"{root.lower()} {extension}".strip()


def leaf_reference(text: str) -> LeafReference | None:
    """Of an identifier that is meant as one, by its root or by its extension."""
    if "." not in text:
        return None
    root, _, extension = (LEAF_NAMESPACE, "", text) if _EXTENSION.fullmatch(text) else text.partition(" ")
    wrong_root = None if _NAMESPACE.fullmatch(root) else root
    if parts := _EXTENSION.fullmatch(extension):
        return LeafReference(extension, wrong_root, *parts.groups(""))
    return LeafReference(extension, None) if wrong_root is None else None
