"""Edits one sequence's STFs and backbones in memory, and works out the checksums that follow."""

from collections.abc import Iterable
from itertools import groupby
from operator import attrgetter
from urllib.parse import quote

from trc_hooks.ectd.checksums.compare import CHECKSUM_FILE_LIMIT, HEX_DIGEST, compute_checksum
from trc_hooks.ectd.model import Leaf, LeafKey, Stf
from trc_hooks.ectd.stages import ParsedSequence
from trc_hooks.ectd.vocabulary import tags
from trc_hooks.formats import markup
from trc_hooks.formats.xml import XML_LIMIT
from trc_hooks.repair.xml_editor import ElementSpan, NewElement, XmlEditor, byte_preserving_encoding
from trc_hooks.sources.base import Source
from trc_hooks.support.file_names import is_trial_summary
from trc_hooks.support.paths import parent, relative


def _new_file_tag(tag: str) -> NewElement:
    """Returns a `file-tag` element with this name and the info-type that belongs to it."""
    return NewElement("file-tag", {"name": tag, "info-type": tags.INFO_TYPES.get(tag, "us")})


def _match_letter_case(old: str, new: str) -> str:
    """Returns `new` in upper case if `old` is in upper case, and otherwise unchanged."""
    return new.upper() if old.isupper() else new


class SequenceEditor:
    """Collects the edits to one sequence. It writes nothing: `changed_files` returns the new content."""

    def __init__(self, source: Source, sequence: ParsedSequence) -> None:
        self._source = source
        self._sequence = sequence
        self._editors: dict[str, XmlEditor] = {}
        self._new_files: dict[str, bytes] = {}
        self._leaf_ids = {leaf.id for leaf in sequence.leaves}
        self._doc_contents: dict[str, dict[LeafKey, list[ElementSpan]]] = {}
        self._new_checksums: dict[Leaf, str] = {}
        self._retagged: set[ElementSpan] = set()
        self._must_update_checksum_file = False
        self._leaf_positions: dict[Leaf, int] = {}  # among the leaves of its backbone
        for _, leaves in groupby(sequence.leaves, attrgetter("backbone")):
            self._leaf_positions.update((leaf, position) for position, leaf in enumerate(leaves))

    def _editor_for(self, path: str) -> XmlEditor:
        """Returns the editor of an XML file, reading the file the first time that it is asked for."""
        if path not in self._editors:
            self._editors[path] = XmlEditor(self._source.read(path, XML_LIMIT))
        return self._editors[path]

    def _leaf_span(self, leaf: Leaf) -> ElementSpan:
        """Returns the place of the leaf's element in the text of its backbone."""
        return self._editor_for(leaf.backbone).find_all("leaf")[self._leaf_positions[leaf]]

    def _href_attributes(self, editor: XmlEditor, example: ElementSpan | None, href: str) -> dict[str, str]:
        """Returns the attributes that give a new element this href, with the xlink prefix that the file uses.

        Namespace declarations on `example`, an existing element of the same kind, are copied too.
        """
        existing = editor.attributes(example) if example else {}
        root_attributes = editor.attributes(editor.root)
        prefixes = (name.partition(":")[2] for name, uri in root_attributes.items() if uri.endswith("/xlink"))
        default_name = f"{next(prefixes, 'xlink')}:href"
        href_name = next((name for name in existing if markup.local_name(name) == "href"), default_name)
        declarations = {name: uri for name, uri in existing.items() if name.startswith("xmlns:")}
        return {**declarations, href_name: href}

    def doc_contents(self, stf: Stf) -> dict[LeafKey, list[ElementSpan]]:
        """Returns the STF's doc-content elements, grouped by the key of the leaf that they reference."""
        if stf.file not in self._doc_contents:
            by_leaf = self._doc_contents[stf.file] = {}
            for entry, span in zip(stf.entries, self._editor_for(stf.file).find_all("doc-content"), strict=True):
                by_leaf.setdefault((entry.backbone, entry.leaf_id), []).append(span)
        return self._doc_contents[stf.file]

    def find_wrong_tags(self, stf: Stf, element: ElementSpan, tag: str) -> list[ElementSpan]:
        """Returns the file-tags of a doc-content or content-block that are invalid or name other data than `tag`."""
        editor = self._editor_for(stf.file)
        named = ((span, editor.attributes(span).get("name", "").strip()) for span in element.file_tags)
        return [span for span, name in named if name != tag and (name in tags.STUDY_DATA or name not in tags.VALID)]

    def retag(self, stf: Stf, element: ElementSpan, tag: str) -> None:
        """Gives a doc-content or content-block the file-tag, in place of its wrong tags or of its only tag."""
        if element in self._retagged:
            return
        self._retagged.add(element)
        editor = self._editor_for(stf.file)
        wrong = self.find_wrong_tags(stf, element, tag)
        if not wrong and len(element.file_tags) == 1:
            wrong = element.file_tags
        if not wrong:
            editor.append(element, _new_file_tag(tag))
            return
        for name, value in _new_file_tag(tag).attributes.items():
            editor.set_attribute(wrong[0], name, value)
        for span in wrong[1:]:
            editor.remove(span)

    def set_study_id(self, stf: Stf, study_id: str) -> None:
        editor = self._editor_for(stf.file)
        editor.set_text(editor.find_all("study-id")[0], study_id)

    def set_href(self, leaf: Leaf, relative_path: str) -> None:
        """Points the leaf at another file, whose path is given relative to the sequence's folder."""
        editor, span = self._editor_for(leaf.backbone), self._leaf_span(leaf)
        name = next(name for name in editor.attributes(span) if markup.local_name(name) == "href")
        editor.set_attribute(span, name, relative(f"{self._sequence.folder}/{relative_path}", parent(leaf.backbone)))

    def set_checksum(self, leaf: Leaf, checksum: str) -> None:
        """Makes the leaf state this checksum."""
        self._new_checksums[leaf] = checksum
        self.update_checksum_file()

    def update_checksum_file(self) -> None:
        """Makes the sequence's checksum file state the backbone's checksum anew, even if nothing else is edited."""
        self._must_update_checksum_file = True

    def add_reference(self, stf: Stf, leaf_id: str, file_tags: Iterable[str]) -> None:
        """Adds a doc-content to the STF that references the leaf and has these file-tags."""
        editor = self._editor_for(stf.file)
        href = f"{quote(relative(self._sequence.backbone, parent(stf.file)))}#{leaf_id}"
        attributes = self._href_attributes(editor, next(iter(editor.find_all("doc-content")), None), href)
        content = NewElement("doc-content", attributes, tuple(map(_new_file_tag, file_tags)))
        if documents := editor.find_all("study-document"):
            editor.append(documents[-1], content)
        else:
            editor.append(editor.root, NewElement("study-document", {}, (content,)))

    def add_file(self, relative_path: str, data: bytes, title: str, beside: Leaf) -> str:
        """Adds a new file with a leaf under the same heading as `beside`, and returns the new leaf's ID."""
        self._new_files[f"{self._sequence.folder}/{relative_path}"] = data
        return self.add_leaf(relative_path, compute_checksum(data, self._sequence.version), title, beside)

    def add_leaf(self, relative_path: str, checksum: str, title: str, beside: Leaf) -> str:
        """Adds a leaf for the file under the same heading as `beside`, and returns the new leaf's ID."""
        version = self._sequence.version
        editor, sibling = self._editor_for(beside.backbone), self._leaf_span(beside)
        prefix = "ts" if is_trial_summary(relative_path) else "file"
        leaf_id = f"{prefix}-{compute_checksum(relative_path.encode(errors='replace'), version)[:12]}"
        while leaf_id in self._leaf_ids:
            leaf_id += "a"
        self._leaf_ids.add(leaf_id)
        attributes = {
            "ID": leaf_id,
            "operation": "new",
            "checksum": checksum,
            "checksum-type": editor.attributes(sibling).get("checksum-type") or version.algorithm,
            **self._href_attributes(editor, sibling, relative_path),
        }
        editor.insert_after(sibling, NewElement("leaf", attributes, (NewElement("title", {}, text=title),)))
        return leaf_id

    def has_added(self, relative_path: str) -> bool:
        """Returns whether `add_file` has already added a file at this path."""
        return f"{self._sequence.folder}/{relative_path}" in self._new_files

    def changed_files(self) -> dict[str, bytes]:
        """Returns the new content of each changed file by path. Only checksums that the edits affect are updated."""
        sequence, version = self._sequence, self._sequence.version
        backbones = dict.fromkeys([*(leaf.backbone for leaf in reversed(sequence.leaves)), sequence.backbone])
        changed = {
            path: editor.to_bytes()
            for path, editor in self._editors.items()
            if path not in backbones and editor.has_edits
        }
        for backbone in backbones:  # us-regional.xml first, since index.xml states its checksum
            for leaf in (leaf for leaf in sequence.leaves if leaf.backbone == backbone):
                checksum = (
                    compute_checksum(changed[leaf.path], version)
                    if leaf.path in changed
                    else self._new_checksums.get(leaf)
                )
                if checksum:
                    checksum = _match_letter_case(leaf.checksum or "", checksum)
                    self._editor_for(backbone).set_attribute(self._leaf_span(leaf), "checksum", checksum)
            if backbone in self._editors and self._editors[backbone].has_edits:
                changed[backbone] = self._editors[backbone].to_bytes()
        if changed or self._must_update_checksum_file:
            checksum_file = f"{sequence.folder}/{version.checksum_file}"
            index = changed.get(sequence.backbone) or self._source.read(sequence.backbone, XML_LIMIT)
            changed[checksum_file] = self._checksum_file_content(checksum_file, compute_checksum(index, version))
        return {**self._new_files, **changed}

    def _checksum_file_content(self, path: str, checksum: str) -> bytes:
        """Returns the checksum file with its digest replaced, or only the new checksum if the file held no digest."""
        exists = self._sequence.version.checksum_file in self._source.children(self._sequence.folder)
        old = self._source.read(path, CHECKSUM_FILE_LIMIT) if exists else b""
        encoding = byte_preserving_encoding(old)
        old_text = old.decode(encoding, "replace")
        text, count = HEX_DIGEST.subn(lambda match: _match_letter_case(match[0], checksum), old_text, count=1)
        return text.encode(encoding) if count else checksum.encode()
