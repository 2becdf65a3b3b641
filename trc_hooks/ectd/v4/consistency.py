"""FDA's v4.0 criteria on what a unit's ids and keywords refer to, in the unit and before it."""

import re
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import NamedTuple

from trc_hooks.ectd.facts import Breach
from trc_hooks.ectd.sections import NEED_STUDY_KEYWORDS, under
from trc_hooks.ectd.v4.message import Code, ContextOfUse, Document, Keyword, Message
from trc_hooks.support.paths import Place

_VOCABULARY = ("ich_", "us_")
_NUMBERED = re.compile(r"(ich_document_type|us_form_type)_(?!\d+$)")


class Elsewhere(NamedTuple):
    """What the application's own v4.0 units may not show."""

    is_incomplete: bool  # an earlier sequence is absent or unreadable
    leaf_section: Callable[[str], str | None]  # of a v3.2.2 leaf; None if there is none, and blank if unknown
    siblings: Callable[[], list[Message]]  # the units of other applications, which may be grouped with this one


class Register:
    """What the units so far have defined."""

    def __init__(self) -> None:
        self.contexts: dict[str, ContextOfUse] = {}
        self.ended: set[str] = set()  # replaced or suspended
        self.documents: set[str] = set()
        self.keywords: dict[Code, Keyword] = {}

    def add(self, message: Message) -> None:
        for context in message.contexts:
            if context.document:
                self.contexts.setdefault(context.id, context)
            self.ended.update(context.replaces)
            self.ended.update([context.id] * context.suspended)
        self.documents.update(document.id for document in message.documents)
        self.keywords.update((keyword.code, keyword) for keyword in message.keywords)


class UnitCheck:
    def __init__(self, message: Message, path: str, earlier: Register, elsewhere: Elsewhere) -> None:
        self._message, self._path, self._earlier, self._elsewhere = message, path, earlier, elsewhere
        self._keywords = {**earlier.keywords, **{keyword.code: keyword for keyword in message.keywords}}

    @cached_property
    def _shared(self) -> Register:
        """What grouped submissions, kept in other applications' folders, defined for this application too."""
        numbers, shared = {member.number.text for member in self._message.envelope.members}, Register()
        for message in self._elsewhere.siblings():
            if not numbers.isdisjoint(member.number.text for member in message.envelope.members):
                shared.add(message)
        return shared

    def breaches(self) -> Iterator[Breach]:
        for context in self._message.contexts:
            place = Place(self._path, context.line)
            yield from self._lifecycle(context, place)
            yield from self._keywords_of(context, place)
        yield from self._documents()
        for keyword in self._message.keywords:
            before = self._earlier.keywords.get(keyword.code)
            if before and before.display != keyword.display and not keyword.is_update:
                yield Breach("068", keyword.place, "inconsistent", keyword.display)

    def _was_sent(self, context_id: str) -> bool:
        """Errs toward yes."""
        if "#" in context_id:
            return self._elsewhere.leaf_section(context_id) is not None
        return (
            context_id in self._earlier.contexts or self._elsewhere.is_incomplete or context_id in self._shared.contexts
        )

    def _lifecycle(self, context: ContextOfUse, place: Place) -> Iterator[Breach]:
        before = self._earlier.contexts.get(context.id)
        if context.suspended:
            if context.id and not self._was_sent(context.id):
                yield Breach("080", place, "bad-reference", context.id)
            if context.has_reference:
                yield Breach("028", place, "inconsistent", context.document)
        elif not context.document and (context.has_reference or not self._was_sent(context.id)):
            yield Breach("027", place, "missing")
        elif before and context.document not in ("", before.document):
            yield Breach("021", place, "repeated", context.id)
        for target in filter(None, context.replaces):
            if target in self._earlier.ended or not self._was_sent(target):
                yield Breach("026", place, "bad-reference", target)
            elif self._differs(context, target):
                yield Breach("025", place, "inconsistent", target)

    def _differs(self, context: ContextOfUse, target: str) -> bool:
        if "#" in target:  # we cannot map v3.2.2's attributes to keywords, and module 1 was renumbered
            section = self._elsewhere.leaf_section(target) or ""
            return section.startswith(("4", "5")) and section != context.section
        before = self._earlier.contexts.get(target)
        return before is not None and _heading(before) != _heading(context)

    def _keywords_of(self, context: ContextOfUse, place: Place) -> Iterator[Breach]:
        types = set()
        for code, line in context.keywords:
            definition, at = self._keywords.get(code), Place(self._path, line)
            is_listed = definition is None and code.code.startswith(_VOCABULARY)
            if is_listed and _NUMBERED.match(code.code):
                yield Breach("032", at, "wrong-form", code.code)
            elif not (definition or is_listed or self._elsewhere.is_incomplete or code in self._shared.keywords):
                yield from [Breach("032", at, "bad-reference", code.code)] * bool(code.code)
            kind = definition.type if definition else code.code.rpartition("_")[0] if is_listed else None
            if kind and kind in types:
                yield Breach("072", at, "repeated", kind)
            types.add(kind)
        if context.document and under(context.section, NEED_STUDY_KEYWORDS) and "ich_document_type" not in types:
            yield Breach("070", place, "missing")

    def _documents(self) -> Iterator[Breach]:
        used = {context.document for context in self._message.contexts}
        seen: dict[str, Document] = {}
        for document in (each for each in self._message.documents if each.id and not each.is_update):
            place, first = Place(self._path, document.line), seen.setdefault(document.id, document)
            # Each application of a group may list the same document.
            is_listed_again = first.application_number != document.application_number and first.href == document.href
            if document.id in self._earlier.documents or not (first is document or is_listed_again):
                yield Breach("046", place, "repeated", document.id)
            if document.id not in used:
                yield Breach("082", place, "bad-reference", document.href or document.id)


def _heading(context: ContextOfUse) -> tuple[str, set[str]]:
    """Without the code systems, since their versions change."""
    return context.code, {code.code for code, _ in context.keywords}
