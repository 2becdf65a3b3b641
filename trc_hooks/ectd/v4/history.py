"""What earlier units say of the ids and keywords that a unit names."""

from collections.abc import Callable, Iterable, Mapping
from functools import cache
from typing import NamedTuple

from trc_hooks.ectd.v4.leaf_reference import leaf_reference
from trc_hooks.ectd.v4.message import Code, ContextOfUse, Keyword, Message
from trc_hooks.ectd.v4.vocabulary import keyword_list_of


class History(NamedTuple):
    """It holds only what the unit names."""

    is_incomplete: bool  # an earlier sequence is absent or unreadable
    contexts: Mapping[str, ContextOfUse]
    ended: frozenset[str]  # contexts of use that were replaced or suspended
    documents: frozenset[str]
    keywords: Mapping[Code, Keyword]


class Register:
    """What the units so far have defined."""

    def __init__(self) -> None:
        self._contexts: dict[str, ContextOfUse] = {}
        self._ended: set[str] = set()
        self._documents: set[str] = set()
        self._keywords: dict[Code, Keyword] = {}

    def add(self, message: Message) -> None:
        for context in message.contexts:
            if context.document and not context.suspended:
                self._contexts.setdefault(context.id, context)
            self._ended.update(context.replaces)
            self._ended.update([context.id] * context.suspended)
        self._documents.update(document.id for document in message.documents if not document.is_update)
        self._keywords.update((keyword.code, keyword) for keyword in message.keywords)

    def history_of(self, message: Message, is_incomplete: bool, siblings: Callable[[], Iterable[Message]]) -> History:
        """`siblings` are the units of other applications. They are read only for what this one does not define."""

        @cache
        def others() -> tuple[Register, Register]:
            """What the units grouped with this application defined, and what all of them did."""
            numbers, grouped, every = {each.number.text for each in message.envelope.members}, Register(), Register()
            for other in () if is_incomplete else siblings():
                every.add(other)
                if not numbers.isdisjoint(member.number.text for member in other.envelope.members):
                    grouped.add(other)
            return grouped, every

        acted_on = {target for context in message.contexts for target in context.replaces}
        acted_on.update(context.id for context in message.contexts if context.suspended or not context.document)
        named = acted_on.union(context.id for context in message.contexts)
        contexts = {each: self._contexts[each] for each in named if each in self._contexts}
        for each in acted_on - contexts.keys():
            if each and not leaf_reference(each) and (shared := others()[0]._contexts.get(each)):
                contexts[each] = shared

        defined = {keyword.code for keyword in message.keywords}
        used = {code for context in message.contexts for code, _ in context.keywords}
        keywords = {code: self._keywords[code] for code in used | defined if code in self._keywords}
        for code in used - defined - keywords.keys():
            if not keyword_list_of(code.code) and (keyword := others()[0]._keywords.get(code)):
                keywords[code] = keyword

        documents = frozenset(
            each.id
            for each in message.documents
            if each.id in self._documents or (each.is_update and each.id in others()[1]._documents)
        )
        return History(is_incomplete, contexts, frozenset(named & self._ended), documents, keywords)
