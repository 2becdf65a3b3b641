"""Keeps track of the contexts of use, documents and keywords that earlier v4.0 units defined."""

from collections.abc import Callable, Iterable, Mapping
from functools import cache
from typing import NamedTuple

from trc_hooks.ectd.v4.leaf_reference import parse_leaf_reference
from trc_hooks.ectd.v4.message import Code, ContextOfUse, KeywordDefinition, Message
from trc_hooks.ectd.v4.vocabulary import find_keyword_list


class EarlierDefinitions(NamedTuple):
    """What earlier units defined, limited to the ids and keywords that one unit mentions."""

    is_incomplete: bool  # an earlier sequence is absent or unreadable
    contexts: Mapping[str, ContextOfUse]  # by id
    ended_context_ids: frozenset[str]  # those that were replaced or suspended
    document_ids: frozenset[str]
    keywords: Mapping[Code, KeywordDefinition]


class _SiblingIndexes(NamedTuple):
    """What the units of other applications defined."""

    grouped_units: "DefinitionIndex"  # only the units that were grouped with this application
    all_units: "DefinitionIndex"


class DefinitionIndex:
    """Everything that the messages added so far have defined, replaced or suspended."""

    def __init__(self) -> None:
        self._contexts: dict[str, ContextOfUse] = {}
        self._ended_context_ids: set[str] = set()
        self._document_ids: set[str] = set()
        self._keywords: dict[Code, KeywordDefinition] = {}

    def add(self, message: Message) -> None:
        """Records what the message defines, and which contexts of use it replaces or suspends."""
        for context in message.contexts:
            if context.suspended:
                self._ended_context_ids.add(context.id)
            elif context.document_id:
                self._contexts.setdefault(context.id, context)
            self._ended_context_ids.update(context.replaces)
        self._document_ids.update(document.id for document in message.documents if not document.is_update)
        self._keywords.update((keyword.code, keyword) for keyword in message.keyword_definitions)

    def look_up(
        self, message: Message, is_incomplete: bool, read_siblings: Callable[[], Iterable[Message]]
    ) -> EarlierDefinitions:
        """Returns the earlier definitions of the contexts of use, documents and keywords that the message mentions.

        `read_siblings` gives the messages of other applications. It is called only for something that this
        application does not define, and never if `is_incomplete` says that an earlier sequence is missing.
        """

        @cache
        def index_siblings() -> _SiblingIndexes:
            return _index_siblings(message, [] if is_incomplete else read_siblings())

        changed_ids = {target for context in message.contexts for target in context.replaces}
        changed_ids.update(context.id for context in message.contexts if context.suspended or not context.document_id)
        mentioned_ids = changed_ids.union(context.id for context in message.contexts)
        contexts = {
            context_id: self._contexts[context_id] for context_id in mentioned_ids if context_id in self._contexts
        }
        for context_id in changed_ids - contexts.keys():
            may_be_in_sibling = context_id and not parse_leaf_reference(context_id)
            if may_be_in_sibling and (context := index_siblings().grouped_units._contexts.get(context_id)):
                contexts[context_id] = context

        defined_codes = {keyword.code for keyword in message.keyword_definitions}
        used_codes = {code for context in message.contexts for code, _ in context.keywords}
        keywords = {code: self._keywords[code] for code in used_codes | defined_codes if code in self._keywords}
        for code in used_codes - defined_codes - keywords.keys():
            if not find_keyword_list(code.code) and (keyword := index_siblings().grouped_units._keywords.get(code)):
                keywords[code] = keyword

        document_ids = frozenset(
            document.id
            for document in message.documents
            if document.id in self._document_ids
            or (document.is_update and document.id in index_siblings().all_units._document_ids)
        )
        return EarlierDefinitions(
            is_incomplete=is_incomplete,
            contexts=contexts,
            ended_context_ids=frozenset(mentioned_ids & self._ended_context_ids),
            document_ids=document_ids,
            keywords=keywords,
        )


def _index_siblings(message: Message, siblings: Iterable[Message]) -> _SiblingIndexes:
    """Indexes the messages of other applications: all of them, and apart those that share one with `message`."""
    application_numbers = {member.number.text for member in message.envelope.applications}
    indexes = _SiblingIndexes(grouped_units=DefinitionIndex(), all_units=DefinitionIndex())
    for sibling in siblings:
        indexes.all_units.add(sibling)
        if any(member.number.text in application_numbers for member in sibling.envelope.applications):
            indexes.grouped_units.add(sibling)
    return indexes
