"""What the reader of a v4.0 unit gives the rules, besides the common model."""

from typing import NamedTuple

from trc_hooks.ectd.model import Leaf
from trc_hooks.ectd.v4.history import History
from trc_hooks.ectd.v4.message import Message
from trc_hooks.support.paths import Place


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
