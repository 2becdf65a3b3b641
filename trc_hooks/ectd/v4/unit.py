"""An eCTD v4.0 unit in the common model: contexts of use become leaves, and study keywords become taggings."""

import re
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import NamedTuple

from trc_hooks.ectd.checksums import compare_backbone
from trc_hooks.ectd.facts import Breach, DocumentPath, MalformedStudyKeyword, NoStudyKeyword, duplicate_ids
from trc_hooks.ectd.locate import Locator
from trc_hooks.ectd.model import Gap, Key, Leaf, Location, ParsedSequence, StfEntry, Tagging
from trc_hooks.ectd.references import REGIONAL, sequence_of
from trc_hooks.ectd.sections import holds_studies
from trc_hooks.ectd.v4.consistency import Elsewhere, Register, UnitCheck
from trc_hooks.ectd.v4.message import STUDY_KEYWORD_TYPE, Code, ContextOfUse, Document, Keyword, Message, read_message
from trc_hooks.ectd.v4.structure import UUID
from trc_hooks.ectd.versions import V3, V4
from trc_hooks.formats.xml import XML_LIMIT
from trc_hooks.support.errors import Unreadable
from trc_hooks.support.paths import Place, basename, parent, relative

_TAGS = {code: tag for tag, code in V4.tag_codes.items()}
_LEAF_REFERENCE = re.compile(r"(?:(.+)\.)?(\d{4})\.(ich|us-regional)#(.+)")
_SEPARATOR = "_$"


class SentDocument(NamedTuple):
    """A document, and the unit that sent it."""

    content: Document
    folder: str


class Past(NamedTuple):
    """What lies outside the v4.0 units of the application."""

    siblings: Callable[[], dict[str, Message]]  # the units of other applications, by folder
    leaf: Callable[[Key], Leaf | None]  # of a v3.2.2 sequence
    has_sequence: Callable[[str], bool]  # whether that v3.2.2 sequence is here and readable
    lost: Callable[[str], str | None]  # the latest sequence before this one that is absent or unreadable


class Units:
    """Reads the units of one application, oldest first, and remembers what each defined."""

    def __init__(self, past: Past) -> None:
        self.past = past
        self.documents: dict[str, SentDocument] = {}
        self.contexts: dict[str, Key] = {}
        self.keywords: dict[Code, Keyword] = {}
        self.last_tagging: dict[Code, Key] = {}
        self.register = Register()

    @cached_property
    def siblings_documents(self) -> dict[str, SentDocument]:
        sent = ((each, folder) for folder, message in self.past.siblings().items() for each in message.documents)
        return {each.id: SentDocument(each, folder) for each, folder in reversed(list(sent)) if each.href is not None}

    def read(self, locator: Locator) -> ParsedSequence:
        try:
            data = locator.read(V4.backbone, XML_LIMIT)
            message = read_message(data, f"{locator.folder}/{V4.backbone}")
        except Unreadable as problem:
            return ParsedSequence(locator.folder, V4, problem, strays=locator.strays(V4))
        mismatches = tuple(compare_backbone(locator, data, V4))
        return _Unit(self, locator).sequence(message)._replace(mismatches=mismatches, miscased=locator.miscased)


class _Unit:
    def __init__(self, units: Units, locator: Locator) -> None:
        self._units = units
        self._locator = locator
        self._folder = locator.folder
        self._backbone = f"{locator.folder}/{V4.backbone}"
        self._lost = units.past.lost(locator.folder)
        self._entries: dict[Code, list[StfEntry]] = {}  # by study keyword
        self._facts: list[object] = []
        self._gaps: list[tuple[Place, Gap]] = []

    def sequence(self, message: Message) -> ParsedSequence:
        siblings = self._units.past.siblings
        elsewhere = Elsewhere(self._lost is not None, self._leaf_section, lambda: list(siblings().values()))
        self._facts += (
            *message.breaches,
            *UnitCheck(message, self._backbone, self._units.register, elsewhere).breaches(),
        )
        self._units.register.add(message)
        for content in message.documents:
            self._define_document(content)
        for keyword in message.keywords:
            self._define_keyword(keyword)
        leaves = [leaf for context in message.contexts if (leaf := self._leaf(context))]
        self._units.contexts.update((leaf.id, leaf.key) for leaf in leaves)
        strays = self._locator.strays(V4)
        self._facts += self._documents_not_found(leaves, strays)
        self._facts += (
            DocumentPath(Place(self._backbone, each.line), each.href) for each in message.documents if each.href
        )
        return ParsedSequence(
            folder=self._folder,
            version=V4,
            region=message.region,
            envelope=message.envelope,
            leaves=tuple(leaves),
            taggings=tuple(self._tagging(code, entries) for code, entries in self._entries.items()),
            strays=strays,
            unnamed_in_util=self._locator.unnamed_in_util(),
            hashed=(self._backbone,),
            gaps=tuple(self._gaps),
            facts=(*self._facts, *duplicate_ids(leaves)),
            closed=self._locator.listing.closed,
        )

    def _leaf_section(self, reference: str) -> str | None:
        key, past = self._key(reference), self._units.past
        if leaf := past.leaf(key):
            return leaf.section
        return None if _LEAF_REFERENCE.fullmatch(reference) and past.has_sequence(sequence_of(key[0])) else ""

    def _documents_not_found(self, leaves: list[Leaf], strays: tuple[str, ...]) -> Iterator[Breach]:
        """Another application may hold the document. It is a slip where this unit has a document or file to spare."""
        has_spare = any(inner.lower().endswith((".pdf", ".xpt", ".xml")) for inner in strays) and not self._lost
        for leaf in (leaf for leaf in leaves if leaf.location.gap and not leaf.name):
            document_id = leaf.href.removeprefix("document ")
            is_leaf = "#" in document_id
            if self._leaf_section(document_id) is None if is_leaf else has_spare or not re.fullmatch(UUID, document_id):
                yield Breach("076", leaf.place, "bad-reference", document_id)

    def _define_document(self, content: Document) -> None:
        documents = self._units.documents
        if content.href is not None:
            documents[content.id] = SentDocument(content, self._folder)
        elif content.title and (earlier := documents.get(content.id)):
            documents[content.id] = earlier._replace(content=earlier.content._replace(title=content.title))

    def _define_keyword(self, keyword: Keyword) -> None:
        self._units.keywords[keyword.code] = keyword
        if keyword.type != STUDY_KEYWORD_TYPE:
            return
        if keyword.code in self._units.last_tagging:  # a correction, even if no context of use here carries it
            self._entries.setdefault(keyword.code, [])
        study_id, separator, _ = keyword.display.partition(_SEPARATOR)
        if not (study_id.strip() and separator):
            self._facts.append(MalformedStudyKeyword(keyword.place, keyword.code.code, keyword.display))

    def _leaf(self, context: ContextOfUse) -> Leaf | None:
        blank = Leaf(self._backbone, context.id, context.line, context.section, home=self._folder)
        if context.suspended:
            return blank._replace(id=f"{context.id} suspended", operation="delete", modifies=(self._key(context.id),))
        earlier = context.id in self._units.contexts or "#" in context.id
        if not context.document and (earlier or self._lost):
            return None  # an earlier context of use is only given a new priority
        leaf = self._with_document(blank, context.document)
        if context.replaces:
            leaf = leaf._replace(operation="replace", modifies=tuple(map(self._key, context.replaces)))
        self._assign(context, leaf)
        return leaf

    def _key(self, context_id: str) -> Key:
        """An id that no unit here defines is laid at the door of a lost one, if there is one."""
        if reference := _LEAF_REFERENCE.fullmatch(context_id):
            application, sequence, kind, leaf_id = reference.groups()
            folder = f"{parent(parent(self._folder))}/{application}" if application else parent(self._folder)
            return f"{folder}/{sequence}/{V3.backbone if kind == 'ich' else REGIONAL}", leaf_id
        return self._units.contexts.get(context_id) or (f"{self._lost or self._folder}/{V4.backbone}", context_id)

    def _with_document(self, leaf: Leaf, document_id: str) -> Leaf:
        if not document_id:
            return leaf
        past = self._units.past
        if "#" in document_id and (old := past.leaf(self._key(document_id))):
            known: SentDocument | None = SentDocument(Document(document_id, old.title, old.inner, 0, None), old.home)
        else:
            known = self._units.documents.get(document_id) or self._units.siblings_documents.get(document_id)
        if known is None:
            gap = Gap("an earlier sequence or another application")
            return leaf._replace(href=f"document {document_id}", location=Location("gap", gap=gap))
        content, own = known.content, known.folder == self._folder
        href = content.href or ""
        if href and not own:
            href = f"{relative(known.folder, self._folder)}/{href}"
        home, inner, location = self._locator.locate(href)
        return leaf._replace(
            line=content.line if own else leaf.line,
            href=href,
            home=home,
            inner=inner,
            name=basename(inner).lower(),
            location=location,
            title=content.title,
            checksum=content.checksum if own else None,
        )

    def _assign(self, context: ContextOfUse, leaf: Leaf) -> None:
        keywords = self._units.keywords
        types = [
            (c.code, line)
            for c, line in context.keywords
            if c.code.startswith("ich_document_type_") and c not in keywords
        ]
        tags = tuple(_TAGS.get(code, code) for code, _ in types)
        entry = StfEntry(self._backbone, leaf.id, context.line, tags, types[0][1] if types else context.line)
        studies = [
            code for code, _ in context.keywords if code in keywords and keywords[code].type == STUDY_KEYWORD_TYPE
        ]
        for code in studies:
            self._entries.setdefault(code, []).append(entry)
        if studies or not holds_studies(context.section):
            return
        place = Place(self._backbone, context.line)
        undefined = [c for c, _ in context.keywords if c not in keywords and not c.code.startswith(("ich_", "us_"))]
        if undefined and self._lost:
            self._gaps.append((place, Gap(f"sequence {basename(self._lost)}")))
        else:
            self._facts.append(NoStudyKeyword(place, leaf, undefined[0].code if undefined else None))

    def _tagging(self, code: Code, entries: list[StfEntry]) -> Tagging:
        keyword, key = self._units.keywords[code], (self._backbone, f"keyword {code.code} {code.system}")
        study_id, _, title = keyword.display.partition(_SEPARATOR)
        earlier = self._units.last_tagging.get(code)
        self._units.last_tagging[code] = key
        # A fault of this unit is mended in this unit, also where an earlier one defined the keyword.
        own = keyword.place.path == self._backbone
        place = keyword.place if own else Place(self._backbone, entries[0].line)
        follows = (earlier,) if earlier else ()
        return Tagging(key, study_id.strip(), title.strip(), place, self._backbone, None, follows, tuple(entries))
