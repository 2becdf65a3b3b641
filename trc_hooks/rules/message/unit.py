"""One unit's facts, arranged for the criteria."""

from collections.abc import Iterator
from typing import NamedTuple

from trc_hooks.ectd.facts import ReadUnit
from trc_hooks.ectd.v4.code_lists import DEFINED_TYPES
from trc_hooks.ectd.v4.elements import Elements
from trc_hooks.ectd.v4.leaf_reference import NamedLeaf
from trc_hooks.ectd.v4.message import Code, ContextOfUse, Keyword
from trc_hooks.ectd.v4.vocabulary import is_official, keyword_list_of
from trc_hooks.rules.shared.submission import Submission
from trc_hooks.support.paths import Place


class Meaning(NamedTuple):
    """What a keyword on a context of use stands for."""

    type: str | None  # in the words of the code lists, or a definition's own code for it; None if nothing says
    definition: Keyword | None
    is_official: bool  # meant as a code of ICH's or FDA's, rightly or not


class Unit:
    def __init__(self, read: ReadUnit, submission: Submission) -> None:
        self.submission = submission
        self.message, self.history = read.message, read.history
        self.elements = Elements(read.data, submission.sequence.backbone)
        self.leaves = {each.identifier: each for each in submission.facts(NamedLeaf)}
        self.active = [context for context in self.message.contexts if not context.suspended]
        definitions = {**self.history.keywords, **{keyword.code: keyword for keyword in self.message.keywords}}
        used = {code for context in self.message.contexts for code, _ in context.keywords}
        self.meanings = {code: _meaning(code, definitions.get(code)) for code in used}

    def at(self, line: int) -> Place:
        return Place(self.submission.sequence.backbone, line)

    def may_have_been_sent(self, context_id: str) -> bool:
        return context_id in self.history.contexts or self.history.is_incomplete

    def types_of(self, context: ContextOfUse) -> list[str | None]:
        return [self.meanings[code].type for code, _ in context.keywords]

    def study_ids(self, context: ContextOfUse) -> Iterator[str]:
        meanings = (self.meanings[code] for code, _ in context.keywords)
        return (each.definition.study[0] for each in meanings if each.definition and each.type == "study")


def _meaning(code: Code, definition: Keyword | None) -> Meaning:
    if definition:
        return Meaning(DEFINED_TYPES.get(definition.type, definition.type) or None, definition, False)
    own = keyword_list_of(code.code)
    return Meaning(own.name if own else None, None, own is not None or is_official(code.system))
