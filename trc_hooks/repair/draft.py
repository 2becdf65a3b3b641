"""Edits to one sequence's STFs and backbone, and the checksums that follow from them."""

from urllib.parse import quote

from trc_hooks.ectd import tags
from trc_hooks.ectd.checksums import CHECKSUM_FILE_LIMIT, HEX_DIGEST, digest
from trc_hooks.ectd.model import Leaf, ParsedSequence, StudyFile, Tagging
from trc_hooks.formats import markup
from trc_hooks.formats.xml import XML_LIMIT
from trc_hooks.repair.editor import Editor, New, Span, byte_preserving_encoding
from trc_hooks.sources.base import Source
from trc_hooks.support.paths import parent, relative

_DATA_TAGS = tags.STANDARD_DATASETS | tags.NOT_STANDARDIZED | {tags.TABULATION_DEFINE, tags.ANALYSIS_DEFINE}


def _file_tag(tag: str) -> New:
    return New("file-tag", {"name": tag, "info-type": "us"})  # every tag for data is in FDA's realm


def _in_case_of(old: str, new: str) -> str:
    return new.upper() if old.isupper() else new


class Draft:
    def __init__(self, source: Source, sequence: ParsedSequence) -> None:
        self._source = source
        self._sequence = sequence
        self._editors: dict[str, Editor] = {}
        self._new_files: dict[str, bytes] = {}
        self._ids = {leaf.id for leaf in sequence.leaves}
        self._positions: dict[str, dict[str, int]] = {}

    def _editor(self, path: str) -> Editor:
        if path not in self._editors:
            self._editors[path] = Editor(self._source.read(path, XML_LIMIT))
        return self._editors[path]

    def _leaf_span(self, leaf: Leaf) -> Span:
        return self._editor(leaf.backbone).all("leaf")[self._sequence.leaves.index(leaf)]

    def _href_attributes(self, editor: Editor, model: Span | None, href: str) -> dict[str, str]:
        """An href with the prefix that the file uses, and its declaration if that stands on the element."""
        own = editor.attributes(model) if model else {}
        declared = (n.partition(":")[2] for n, uri in editor.attributes(editor.root).items() if uri.endswith("/xlink"))
        name = next((name for name in own if markup.local(name) == "href"), f"{next(declared, 'xlink')}:href")
        return {**{name: uri for name, uri in own.items() if name.startswith("xmlns:")}, name: href}

    def retag(self, file: StudyFile, tag: str) -> None:
        path, editor = file.tagging.file, self._editor(file.tagging.file)
        if path not in self._positions:
            entries = reversed(list(enumerate(file.tagging.entries)))
            self._positions[path] = {e.leaf_id: position for position, e in entries if e.backbone == file.leaf.backbone}
        content = editor.all("doc-content")[self._positions[path][file.leaf.id]]
        own = content.named("file-tag")
        names = [editor.attributes(span).get("name", "").strip() for span in own]
        wrong = [
            s
            for s, name in zip(own, names, strict=True)
            if len(own) == 1 or name in _DATA_TAGS or name not in tags.VALID
        ]
        if not wrong:
            editor.append(content, _file_tag(tag))
            return
        for name, value in _file_tag(tag).attributes.items():
            editor.set_attribute(wrong[0], name, value)

    def reference(self, stf: Tagging, leaf_id: str, tag: str | None) -> None:
        editor = self._editor(stf.file)
        href = f"{quote(relative(self._sequence.backbone, parent(stf.file)))}#{leaf_id}"
        attributes = self._href_attributes(editor, next(iter(editor.all("doc-content")), None), href)
        content = New("doc-content", attributes, (_file_tag(tag),) if tag else ())
        if documents := editor.all("study-document"):
            editor.append(documents[-1], content)
        else:
            editor.append(editor.root, New("study-document", {}, (content,)))

    def add_file(self, inner: str, data: bytes, title: str, beside: Leaf) -> str:
        """Adds a file, with its leaf under the heading of `beside`. Gives the leaf's ID."""
        version, editor, model = self._sequence.version, self._editor(beside.backbone), self._leaf_span(beside)
        leaf_id = f"ts-{digest(inner.encode(), version)[:12]}"
        while leaf_id in self._ids:
            leaf_id += "a"
        self._ids.add(leaf_id)
        attributes = {
            "ID": leaf_id,
            "operation": "new",
            "checksum": digest(data, version),
            "checksum-type": editor.attributes(model).get("checksum-type") or version.algorithm,
            **self._href_attributes(editor, model, inner),
        }
        editor.insert_after(model, New("leaf", attributes, (New("title", {}, text=title),)))
        self._new_files[f"{self._sequence.folder}/{inner}"] = data
        return leaf_id

    def has_added(self, inner: str) -> bool:
        return f"{self._sequence.folder}/{inner}" in self._new_files

    def result(self) -> dict[str, bytes]:
        """The new content of each changed file. No other file's checksum is touched."""
        sequence, version = self._sequence, self._sequence.version
        changed = {path: editor.result() for path, editor in self._editors.items() if path != sequence.backbone}
        if not changed:
            return {}
        index = self._editor(sequence.backbone)
        for leaf in sequence.leaves:
            if leaf.is_stf and leaf.path in changed and leaf.backbone == sequence.backbone:
                stated = _in_case_of(leaf.checksum or "", digest(changed[leaf.path], version))
                index.set_attribute(self._leaf_span(leaf), "checksum", stated)
        backbone = index.result()
        checksum_file = f"{sequence.folder}/{version.checksum_file}"
        stated_anew = self._restated(checksum_file, digest(backbone, version))
        return {**self._new_files, **changed, sequence.backbone: backbone, checksum_file: stated_anew}

    def _restated(self, path: str, checksum: str) -> bytes:
        exists = self._sequence.version.checksum_file in self._source.children(self._sequence.folder)
        old = self._source.read(path, CHECKSUM_FILE_LIMIT) if exists else b""
        encoding = byte_preserving_encoding(old)
        text, count = HEX_DIGEST.subn(lambda found: _in_case_of(found[0], checksum), old.decode(encoding, "replace"), 1)
        return text.encode(encoding) if count else checksum.encode()
