"""An eCTD v4.0 unit in the common model: contexts of use become leaves, and study keywords become taggings."""

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import NamedTuple

from trc_hooks.ectd.checksums.compare import compare_backbone
from trc_hooks.ectd.facts import DocumentNotFound, DocumentPath, NoStudyKeyword, ReaderFact, ReadUnit, duplicate_ids
from trc_hooks.ectd.model import Leaf, LeafKey, Location, MissingHistory, Stf, StfEntry
from trc_hooks.ectd.reading.locate import Locator
from trc_hooks.ectd.stages import ParsedSequence
from trc_hooks.ectd.v4.history import Register
from trc_hooks.ectd.v4.leaf_reference import WantedLeaf, leaf_reference
from trc_hooks.ectd.v4.message import STUDY_KEYWORD_TYPE, Code, ContextOfUse, Document, Keyword, Message, read_message
from trc_hooks.ectd.vocabulary.references import REGIONAL
from trc_hooks.ectd.vocabulary.sections import holds_studies
from trc_hooks.ectd.vocabulary.versions import V3, V4
from trc_hooks.formats.xml import XML_LIMIT
from trc_hooks.support.errors import Unreadable
from trc_hooks.support.paths import Place, basename, parent, relative

_TAGS = {code: tag for tag, code in V4.tag_codes.items()}


class SentDocument(NamedTuple):
    """A document, and the unit that sent it."""

    content: Document
    folder: str


class Past(NamedTuple):
    """What lies outside the v4.0 units of the application."""

    siblings: Callable[[], dict[str, Message]]  # the units of other applications, by folder
    leaf: Callable[[LeafKey], Leaf | None]  # of a v3.2.2 sequence
    application: Callable[[str], str]  # the folder of the sibling that a name such as "nda123456" means
    lost: Callable[[str], str | None]  # the latest sequence before this one that is absent or unreadable


class Units:
    """Reads the units of one application, oldest first, and remembers what each defined."""

    def __init__(self, past: Past) -> None:
        self.past = past
        self.documents: dict[str, SentDocument] = {}
        self.contexts: dict[str, LeafKey] = {}
        self.keywords: dict[Code, Keyword] = {}
        self.last_stf: dict[Code, LeafKey] = {}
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
            return ParsedSequence(locator.folder, V4, problem, files_without_leaf=locator.files_without_leaf(V4))
        mismatches = tuple(compare_backbone(locator, data, V4))
        return _Unit(self, locator, message).sequence(data)._replace(mismatches=mismatches, miscased=locator.miscased)


class _Unit:
    def __init__(self, units: Units, locator: Locator, message: Message) -> None:
        self._message = message
        self._units = units
        self._locator = locator
        self._folder = locator.folder
        self._backbone = f"{locator.folder}/{V4.backbone}"
        self._lost = units.past.lost(locator.folder)
        self._entries: dict[Code, list[StfEntry]] = {}  # by study keyword
        self._facts: list[ReaderFact] = []
        self._gaps: list[tuple[Place, MissingHistory]] = []

    def sequence(self, data: bytes) -> ParsedSequence:
        message, siblings = self._message, self._units.past.siblings
        history = self._units.register.history_of(message, self._lost is not None, lambda: siblings().values())
        self._facts += (ReadUnit(data, message, history), *self._wanted_leaves())
        self._units.register.add(message)
        for content in message.documents:
            self._define_document(content)
        for keyword in message.keywords:
            self._define_keyword(keyword)
        leaves = [leaf for context in message.contexts if (leaf := self._leaf(context))]
        self._units.contexts.update((leaf.id, leaf.key) for leaf in leaves)
        self._facts += (
            DocumentPath(Place(self._backbone, each.line), each.href) for each in message.documents if each.href
        )
        return ParsedSequence(
            folder=self._folder,
            version=V4,
            region=message.region,
            envelope=message.envelope,
            leaves=tuple(leaves),
            stfs=tuple(self._stf_for_keyword(code, entries) for code, entries in self._entries.items()),
            files_without_leaf=self._locator.files_without_leaf(V4),
            unnamed_in_util=self._locator.unnamed_in_util(),
            hashed=(self._backbone,),
            references_to_missing_history=tuple(self._gaps),
            facts=(*self._facts, *duplicate_ids(leaves)),
            closed=self._locator.listing.closed,
        )

    def _wanted_leaves(self) -> Iterator[WantedLeaf]:
        for context in self._message.contexts:
            if key := self._leaf_key(context.id):
                yield WantedLeaf(context.id, key, "id", context.id, context.line)
            if key := self._leaf_key(context.document):
                yield WantedLeaf(context.document, key, "document", context.id, context.line)
            for each in context.replaces:
                if key := self._leaf_key(each):
                    yield WantedLeaf(each, key, "replaced", context.id, context.line)

    def _define_document(self, content: Document) -> None:
        documents = self._units.documents
        if content.href is not None:
            documents[content.id] = SentDocument(content, self._folder)
        elif content.title and (earlier := documents.get(content.id)):
            documents[content.id] = earlier._replace(content=earlier.content._replace(title=content.title))

    def _define_keyword(self, keyword: Keyword) -> None:
        self._units.keywords[keyword.code] = keyword
        # A correction, even if no context of use here carries it.
        if keyword.type == STUDY_KEYWORD_TYPE and keyword.code in self._units.last_stf:
            self._entries.setdefault(keyword.code, [])

    def _leaf(self, context: ContextOfUse) -> Leaf | None:
        blank = Leaf(self._backbone, context.id, context.line, context.section, sequence_folder=self._folder)
        if context.suspended:
            return blank._replace(id=f"{context.id} suspended", operation="delete", modifies=(self._key(context.id),))
        if not context.document:
            return None  # it submits no file; at most it gives an earlier context of use a new priority
        leaf = self._with_document(blank, context.document)
        if context.replaces:
            leaf = leaf._replace(operation="replace", modifies=tuple(map(self._key, context.replaces)))
        self._assign(context, leaf)
        return leaf

    def _key(self, context_id: str) -> LeafKey:
        """An id that no unit here defines is laid at the door of a lost one, if there is one."""
        known = self._leaf_key(context_id) or self._units.contexts.get(context_id)
        return known or (f"{self._lost or self._folder}/{V4.backbone}", context_id)

    def _leaf_key(self, identifier: str) -> LeafKey | None:
        reference = leaf_reference(identifier)
        if reference is None or not reference.sequence:
            return None
        own, name = self._message.envelope.own, reference.application
        is_own = not name or (own is not None and name.lower() == f"{own.type}{own.number.text}")
        folder = parent(self._folder) if is_own else self._units.past.application(name)
        return (
            f"{folder}/{reference.sequence}/{V3.backbone if reference.kind == 'ich' else REGIONAL}",
            reference.leaf_id,
        )

    def _with_document(self, leaf: Leaf, document_id: str) -> Leaf:
        known: SentDocument | None
        if key := self._leaf_key(document_id):
            old = self._units.past.leaf(key)
            known = (
                SentDocument(Document("", old.title or "", old.relative_path, 0, None), old.sequence_folder)
                if old and old.relative_path
                else None
            )
        else:
            known = self._units.documents.get(document_id) or self._units.siblings_documents.get(document_id)
        if known is None:
            self._facts.append(DocumentNotFound(leaf.place, document_id, leaf.id))
            missing_history = MissingHistory("an earlier sequence or another application")
            return leaf._replace(
                href=f"document {document_id}", location=Location("missing-history", missing_history=missing_history)
            )
        content, own = known.content, known.folder == self._folder
        href = content.href or ""
        if href and not own:
            href = f"{relative(known.folder, self._folder)}/{href}"
        sequence_folder, relative_path, location = self._locator.locate(href)
        return leaf._replace(
            line=content.line if own else leaf.line,
            href=href,
            sequence_folder=sequence_folder,
            relative_path=relative_path,
            name=basename(relative_path).lower(),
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
            self._gaps.append((place, MissingHistory(f"sequence {basename(self._lost)}")))
        else:
            self._facts.append(NoStudyKeyword(place, leaf, undefined[0].code if undefined else None))

    def _stf_for_keyword(self, code: Code, entries: list[StfEntry]) -> Stf:
        keyword, key = self._units.keywords[code], (self._backbone, f"keyword {code.code} {code.system}")
        study_id, title = keyword.study
        earlier = self._units.last_stf.get(code)
        self._units.last_stf[code] = key
        # A fault of this unit is mended in this unit, also where an earlier one defined the keyword.
        own = keyword.place.path == self._backbone
        place = keyword.place if own else Place(self._backbone, entries[0].line)
        follows = (earlier,) if earlier else ()
        return Stf(key, study_id, title, place, self._backbone, None, follows, tuple(entries))
