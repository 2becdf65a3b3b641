"""Converts eCTD v4.0 units to the common model: contexts of use become leaves, and study keywords become STFs."""

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import NamedTuple

from trc_hooks.ectd.checksums.compare import compare_backbone_checksum
from trc_hooks.ectd.facts import (
    DocumentNotFound,
    DocumentPath,
    NoStudyKeyword,
    ReaderFact,
    UnitMessage,
    find_duplicate_ids,
)
from trc_hooks.ectd.model import Leaf, LeafKey, Location, MissingHistory, Stf, StfEntry
from trc_hooks.ectd.reading.locate import Locator
from trc_hooks.ectd.stages import ParsedSequence
from trc_hooks.ectd.v4.earlier_definitions import DefinitionIndex
from trc_hooks.ectd.v4.leaf_reference import PendingLeafReference, parse_leaf_reference
from trc_hooks.ectd.v4.message import (
    STUDY_KEYWORD_TYPE,
    Code,
    ContextOfUse,
    Document,
    KeywordDefinition,
    Message,
    read_message,
)
from trc_hooks.ectd.vocabulary.references import US_REGIONAL_PATH
from trc_hooks.ectd.vocabulary.sections import may_need_study_keyword
from trc_hooks.ectd.vocabulary.versions import V3, V4
from trc_hooks.formats.xml import XML_LIMIT
from trc_hooks.support.errors import Unreadable
from trc_hooks.support.paths import Place, basename, parent, relative

_FILE_TAG_BY_DOCUMENT_TYPE = {code: tag for tag, code in V4.tag_codes.items()}


class SentDocument(NamedTuple):
    """A document, and the folder of the sequence that sent it."""

    document: Document
    folder: str


class ExternalLookups(NamedTuple):
    """The functions by which the reader looks up what lies outside the application's own v4.0 units."""

    read_sibling_messages: Callable[[], dict[str, Message]]  # returns the messages of other applications, by folder
    find_v3_leaf: Callable[[LeafKey], Leaf | None]  # returns a leaf of a v3.2.2 sequence
    # Returns the folder of the application that a name such as "nda123456" means.
    find_application_folder: Callable[[str], str]
    # Returns the latest absent or unreadable sequence before the given one.
    find_missing_sequence_before: Callable[[str], str | None]
    describe_missing: Callable[[str], MissingHistory]  # takes what the function above returned


class V4Reader:
    """Reads the units of one application, oldest first, and remembers what each defined."""

    def __init__(self, lookups: ExternalLookups) -> None:
        self.lookups = lookups
        self.documents: dict[str, SentDocument] = {}  # by id
        self.leaf_keys: dict[str, LeafKey] = {}  # by the id of the context of use
        self.keywords: dict[Code, KeywordDefinition] = {}
        self.last_stf_keys: dict[Code, LeafKey] = {}  # by study keyword
        self.definitions = DefinitionIndex()

    @cached_property
    def sibling_documents(self) -> dict[str, SentDocument]:
        """Returns the documents that other applications sent, by id. If several have one id, the first counts."""
        documents: dict[str, SentDocument] = {}
        for folder, message in self.lookups.read_sibling_messages().items():
            for document in message.documents:
                if document.href is not None:
                    documents.setdefault(document.id, SentDocument(document, folder))
        return documents

    def read(self, locator: Locator) -> ParsedSequence:
        """Reads the unit in the locator's folder. If its message is unreadable, the result holds that failure."""
        try:
            data = locator.read_fixed_file(V4.backbone_name, XML_LIMIT)
            message = read_message(data, f"{locator.folder}/{V4.backbone_name}")
        except Unreadable as problem:
            return ParsedSequence(locator.folder, V4, problem, files_without_leaf=locator.files_without_leaf(V4))
        mismatches = tuple(compare_backbone_checksum(locator, data, V4))
        sequence = _UnitConverter(self, locator, message).convert(data)
        return sequence._replace(checksum_mismatches=mismatches, miscased_paths=locator.miscased_paths)


class _UnitConverter:
    """Converts one unit's message to a ParsedSequence, and records in the reader what the unit defines."""

    def __init__(self, reader: V4Reader, locator: Locator, message: Message) -> None:
        self._message = message
        self._reader = reader
        self._locator = locator
        self._folder = locator.folder
        self._backbone = f"{locator.folder}/{V4.backbone_name}"
        self._missing_sequence = reader.lookups.find_missing_sequence_before(locator.folder)
        self._entries_by_study: dict[Code, list[StfEntry]] = {}
        self._facts: list[ReaderFact] = []
        self._references_to_missing_history: list[tuple[Place, MissingHistory]] = []

    def convert(self, data: bytes) -> ParsedSequence:
        """Returns the unit as a sequence of leaves and STFs. `data` is the message's bytes, which the rules query."""
        message, reader = self._message, self._reader
        earlier = reader.definitions.look_up(
            message,
            is_incomplete=self._missing_sequence is not None,
            read_siblings=lambda: reader.lookups.read_sibling_messages().values(),
        )
        self._facts.append(UnitMessage(data, message, earlier))
        self._facts.extend(self._find_leaf_references())
        reader.definitions.add(message)
        for document in message.documents:
            self._record_document(document)
        for keyword in message.keyword_definitions:
            self._record_keyword(keyword)
        leaves = [leaf for context in message.contexts if (leaf := self._convert_context(context))]
        reader.leaf_keys.update((leaf.id, leaf.key) for leaf in leaves)
        for document in message.documents:
            if document.href:
                self._facts.append(DocumentPath(Place(self._backbone, document.line), document.href))
        return ParsedSequence(
            folder=self._folder,
            version=V4,
            other_region=message.region,
            envelope=message.envelope,
            leaves=tuple(leaves),
            stfs=tuple(self._build_stf(code, entries) for code, entries in self._entries_by_study.items()),
            files_without_leaf=self._locator.files_without_leaf(V4),
            util_files_without_leaf=self._locator.util_files_without_leaf(),
            hashed_paths=(self._backbone,),
            references_to_missing_history=tuple(self._references_to_missing_history),
            facts=(*self._facts, *find_duplicate_ids(leaves)),
            unlistable_paths=self._locator.listing.unreadable,
        )

    def _find_leaf_references(self) -> Iterator[PendingLeafReference]:
        """Yields each reference to a v3.2.2 leaf that a context of use has as its id, document or replaced id."""
        for context in self._message.contexts:
            if key := self._key_of_v3_leaf(context.id):
                yield PendingLeafReference(context.id, key, "id", context.id, context.line)
            if key := self._key_of_v3_leaf(context.document_id):
                yield PendingLeafReference(context.document_id, key, "document", context.id, context.line)
            for replaced_id in context.replaces:
                if key := self._key_of_v3_leaf(replaced_id):
                    yield PendingLeafReference(replaced_id, key, "replaced", context.id, context.line)

    def _record_document(self, document: Document) -> None:
        """Records a new document in the reader, or gives an earlier document its corrected title."""
        documents = self._reader.documents
        if document.href is not None:
            documents[document.id] = SentDocument(document, self._folder)
        elif document.title and (earlier := documents.get(document.id)):
            documents[document.id] = earlier._replace(document=earlier.document._replace(title=document.title))

    def _record_keyword(self, keyword: KeywordDefinition) -> None:
        """Records a keyword's definition in the reader. A study keyword that is redefined gets an STF in this unit."""
        self._reader.keywords[keyword.code] = keyword
        # The new definition corrects the study's id or title, even if no context of use here carries the keyword.
        if keyword.type == STUDY_KEYWORD_TYPE and keyword.code in self._reader.last_stf_keys:
            self._entries_by_study.setdefault(keyword.code, [])

    def _convert_context(self, context: ContextOfUse) -> Leaf | None:
        """Returns the leaf for a context of use, and adds it to its studies. A suspension becomes a "delete" leaf.

        Returns None for an active context of use without a document, which at most gives an earlier one a new priority.
        """
        leaf = Leaf(self._backbone, context.id, context.line, context.section, sequence_folder=self._folder)
        if context.suspended:
            suspended_key = self._key_of_target(context.id)
            return leaf._replace(id=f"{context.id} suspended", operation="delete", modifies=(suspended_key,))
        if not context.document_id:
            return None
        leaf = self._attach_document(leaf, context.document_id)
        if context.replaces:
            leaf = leaf._replace(operation="replace", modifies=tuple(map(self._key_of_target, context.replaces)))
        self._add_to_studies(context, leaf)
        return leaf

    def _key_of_target(self, target_id: str) -> LeafKey:
        """Returns the key of the leaf that is replaced or suspended under this id.

        An id that no unit here defines is taken to be in the latest missing sequence, or else in this unit.
        """
        key = self._key_of_v3_leaf(target_id) or self._reader.leaf_keys.get(target_id)
        return key or (f"{self._missing_sequence or self._folder}/{V4.backbone_name}", target_id)

    def _key_of_v3_leaf(self, identifier: str) -> LeafKey | None:
        """Returns the key of the v3.2.2 leaf that an id refers to, or None if the id is not of that form."""
        reference = parse_leaf_reference(identifier)
        if reference is None or not reference.sequence:
            return None
        primary, name = self._message.envelope.primary_application, reference.application
        if not name or (primary is not None and name.lower() == f"{primary.type}{primary.number.text}"):
            application_folder = parent(self._folder)
        else:
            application_folder = self._reader.lookups.find_application_folder(name)
        backbone = V3.backbone_name if reference.backbone_kind == "ich" else US_REGIONAL_PATH
        return self._locator.resolve(f"{application_folder}/{reference.sequence}/{backbone}"), reference.leaf_id

    def _find_document(self, document_id: str) -> SentDocument | None:
        """Returns the document with this id, from this application or another, or the file of the leaf it names."""
        key = self._key_of_v3_leaf(document_id)
        if key is None:
            return self._reader.documents.get(document_id) or self._reader.sibling_documents.get(document_id)
        v3_leaf = self._reader.lookups.find_v3_leaf(key)
        if v3_leaf is None or not v3_leaf.relative_path:
            return None
        document = Document(id="", title=v3_leaf.title or "", href=v3_leaf.relative_path, line=0, checksum=None)
        return SentDocument(document, v3_leaf.sequence_folder)

    def _attach_document(self, leaf: Leaf, document_id: str) -> Leaf:
        """Returns the leaf with its document's file, title and checksum. Records a fact if there is no document."""
        sent = self._find_document(document_id)
        if sent is None:
            self._facts.append(DocumentNotFound(leaf.place, document_id, leaf.id))
            missing_history = MissingHistory(
                "an earlier sequence or another application",
                remedy=(
                    "Put the unit that sent the document, unpacked, in its application's folder, and that "
                    "beside this one. If the earlier units lie in another folder, name that with `--history`."
                ),
            )
            return leaf._replace(
                href=f"document {document_id}", location=Location("missing-history", missing_history=missing_history)
            )
        document = sent.document
        is_in_this_unit = sent.folder == self._folder
        href = document.href or ""
        if href and not is_in_this_unit:
            href = f"{relative(sent.folder, self._folder)}/{href}"
        sequence_folder, relative_path, location = self._locator.locate(href)
        return leaf._replace(
            line=document.line if is_in_this_unit else leaf.line,
            href=href,
            sequence_folder=sequence_folder,
            relative_path=relative_path,
            file_name=basename(relative_path).lower(),
            location=location,
            title=document.title,
            checksum=document.checksum if is_in_this_unit else None,
        )

    def _add_to_studies(self, context: ContextOfUse, leaf: Leaf) -> None:
        """Adds the leaf to each study whose keyword the context of use has, or records that it needs such a keyword."""
        defined = self._reader.keywords
        studies = [code for code, _ in context.keywords if code in defined and defined[code].type == STUDY_KEYWORD_TYPE]
        if studies:
            entry = self._build_stf_entry(context)
            for code in studies:
                self._entries_by_study.setdefault(code, []).append(entry)
        elif may_need_study_keyword(context.section):
            self._record_missing_study_keyword(context, leaf)

    def _build_stf_entry(self, context: ContextOfUse) -> StfEntry:
        """Returns the STF entry for a context of use, with its document type keywords as file-tags."""
        tags, tag_lines = [], []
        for code, line in context.keywords:
            if code.code.startswith("ich_document_type_") and code not in self._reader.keywords:
                tags.append(_FILE_TAG_BY_DOCUMENT_TYPE.get(code.code, code.code))
                tag_lines.append(line)
        return StfEntry(self._backbone, context.id, context.line, tuple(tags), tag_lines[0] if tags else context.line)

    def _record_missing_study_keyword(self, context: ContextOfUse, leaf: Leaf) -> None:
        """Records that a context of use has no study keyword, or has a keyword that a missing sequence may define."""
        place = Place(self._backbone, context.line)
        undefined = [
            code.code
            for code, _ in context.keywords
            if code not in self._reader.keywords and not code.code.startswith(("ich_", "us_"))
        ]
        if undefined and self._missing_sequence:
            missing_history = self._reader.lookups.describe_missing(self._missing_sequence)
            self._references_to_missing_history.append((place, missing_history))
        else:
            self._facts.append(NoStudyKeyword(place, leaf, undefined[0] if undefined else None))

    def _build_stf(self, study_code: Code, entries: list[StfEntry]) -> Stf:
        """Returns the STF that stands for this unit's uses of a study keyword, and records it as the study's latest."""
        keyword = self._reader.keywords[study_code]
        study_id, title = keyword.study_id_and_title
        key = (self._backbone, f"keyword {study_code.code} {study_code.system}")
        previous_key = self._reader.last_stf_keys.get(study_code)
        self._reader.last_stf_keys[study_code] = key
        # A mistake in this unit is corrected in this unit, so findings point here even for an earlier unit's keyword.
        is_defined_here = keyword.place.path == self._backbone
        return Stf(
            key=key,
            study_id=study_id,
            title=title,
            place=keyword.place if is_defined_here else Place(self._backbone, entries[0].line),
            file=self._backbone,
            section=None,
            appends_to=(previous_key,) if previous_key else (),
            entries=tuple(entries),
        )
