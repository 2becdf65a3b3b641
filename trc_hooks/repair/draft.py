"""Edits to one sequence's STFs and backbone, and the checksums that follow from them."""

from collections.abc import Iterable
from itertools import groupby
from operator import attrgetter
from urllib.parse import quote

from trc_hooks.ectd.checksums.compare import CHECKSUM_FILE_LIMIT, HEX_DIGEST, digest
from trc_hooks.ectd.model import Leaf, LeafKey, Stf
from trc_hooks.ectd.stages import ParsedSequence
from trc_hooks.ectd.vocabulary import tags
from trc_hooks.formats import markup
from trc_hooks.formats.xml import XML_LIMIT
from trc_hooks.repair.editor import Editor, New, Span, byte_preserving_encoding
from trc_hooks.sources.base import Source
from trc_hooks.support.file_names import TS
from trc_hooks.support.paths import parent, relative


def _file_tag(tag: str) -> New:
    return New("file-tag", {"name": tag, "info-type": tags.REALMS.get(tag, "us")})


def _in_case_of(old: str, new: str) -> str:
    return new.upper() if old.isupper() else new


class Draft:
    def __init__(self, source: Source, sequence: ParsedSequence) -> None:
        self._source = source
        self._sequence = sequence
        self._editors: dict[str, Editor] = {}
        self._new_files: dict[str, bytes] = {}
        self._ids = {leaf.id for leaf in sequence.leaves}
        self._contents: dict[str, dict[LeafKey, list[Span]]] = {}
        self._restated: dict[Leaf, str] = {}
        self._retagged: set[Span] = set()
        self._restate_backbone = False
        self._positions: dict[Leaf, int] = {}  # among the leaves of its backbone
        for _, leaves in groupby(sequence.leaves, attrgetter("backbone")):
            self._positions.update((leaf, position) for position, leaf in enumerate(leaves))

    def _editor(self, path: str) -> Editor:
        if path not in self._editors:
            self._editors[path] = Editor(self._source.read(path, XML_LIMIT))
        return self._editors[path]

    def _leaf_span(self, leaf: Leaf) -> Span:
        return self._editor(leaf.backbone).all("leaf")[self._positions[leaf]]

    def _href_attributes(self, editor: Editor, model: Span | None, href: str) -> dict[str, str]:
        """An href with the prefix that the file uses, and its declaration if that stands on the element."""
        own = editor.attributes(model) if model else {}
        declared = (n.partition(":")[2] for n, uri in editor.attributes(editor.root).items() if uri.endswith("/xlink"))
        name = next((name for name in own if markup.local(name) == "href"), f"{next(declared, 'xlink')}:href")
        return {**{name: uri for name, uri in own.items() if name.startswith("xmlns:")}, name: href}

    def contents(self, stf: Stf) -> dict[LeafKey, list[Span]]:
        """The STF's doc-contents, by the leaf that they reference."""
        if stf.file not in self._contents:
            by_leaf = self._contents[stf.file] = {}
            for entry, span in zip(stf.entries, self._editor(stf.file).all("doc-content"), strict=True):
                by_leaf.setdefault((entry.backbone, entry.leaf_id), []).append(span)
        return self._contents[stf.file]

    def misfits(self, stf: Stf, holder: Span, tag: str) -> list[Span]:
        """The file-tags of a doc-content or content-block that say it holds other data than `tag`, or say nothing."""
        named = ((span, self._editor(stf.file).attributes(span).get("name", "").strip()) for span in holder.file_tags)
        return [span for span, name in named if name != tag and (name in tags.DATA or name not in tags.VALID)]

    def retag(self, stf: Stf, holder: Span, tag: str) -> None:
        if holder in self._retagged:
            return
        self._retagged.add(holder)
        editor, own = self._editor(stf.file), holder.file_tags
        wrong = self.misfits(stf, holder, tag) or own * (len(own) == 1)
        if not wrong:
            editor.append(holder, _file_tag(tag))
            return
        for name, value in _file_tag(tag).attributes.items():
            editor.set_attribute(wrong[0], name, value)
        for span in wrong[1:]:
            editor.remove(span)

    def set_study_id(self, stf: Stf, study_id: str) -> None:
        editor = self._editor(stf.file)
        editor.set_text(editor.all("study-id")[0], study_id)

    def set_href(self, leaf: Leaf, relative_path: str) -> None:
        editor, span = self._editor(leaf.backbone), self._leaf_span(leaf)
        name = next(name for name in editor.attributes(span) if markup.local(name) == "href")
        editor.set_attribute(span, name, relative(f"{self._sequence.folder}/{relative_path}", parent(leaf.backbone)))

    def restate(self, leaf: Leaf | None, checksum: str) -> None:
        """None stands for the backbone itself."""
        if leaf:
            self._restated[leaf] = checksum
        self._restate_backbone = True

    def reference(self, stf: Stf, leaf_id: str, file_tags: Iterable[str]) -> None:
        editor = self._editor(stf.file)
        href = f"{quote(relative(self._sequence.backbone, parent(stf.file)))}#{leaf_id}"
        attributes = self._href_attributes(editor, next(iter(editor.all("doc-content")), None), href)
        content = New("doc-content", attributes, tuple(map(_file_tag, file_tags)))
        if documents := editor.all("study-document"):
            editor.append(documents[-1], content)
        else:
            editor.append(editor.root, New("study-document", {}, (content,)))

    def add_file(self, relative_path: str, data: bytes, title: str, beside: Leaf) -> str:
        self._new_files[f"{self._sequence.folder}/{relative_path}"] = data
        return self.add_leaf(relative_path, digest(data, self._sequence.version), title, beside)

    def add_leaf(self, relative_path: str, checksum: str, title: str, beside: Leaf) -> str:
        """Under the heading of `beside`. Gives the new leaf's ID."""
        version, editor, model = self._sequence.version, self._editor(beside.backbone), self._leaf_span(beside)
        prefix = "ts" if relative_path.endswith(TS) else "file"
        leaf_id = f"{prefix}-{digest(relative_path.encode(errors='replace'), version)[:12]}"
        while leaf_id in self._ids:
            leaf_id += "a"
        self._ids.add(leaf_id)
        attributes = {
            "ID": leaf_id,
            "operation": "new",
            "checksum": checksum,
            "checksum-type": editor.attributes(model).get("checksum-type") or version.algorithm,
            **self._href_attributes(editor, model, relative_path),
        }
        editor.insert_after(model, New("leaf", attributes, (New("title", {}, text=title),)))
        return leaf_id

    def has_added(self, relative_path: str) -> bool:
        return f"{self._sequence.folder}/{relative_path}" in self._new_files

    def result(self) -> dict[str, bytes]:
        """The new content of each changed file, with the checksums that follow. No other checksum is touched."""
        sequence, version = self._sequence, self._sequence.version
        backbones = dict.fromkeys([*(leaf.backbone for leaf in reversed(sequence.leaves)), sequence.backbone])
        changed = {path: e.result() for path, e in self._editors.items() if path not in backbones and e.has_edits}
        for backbone in backbones:  # us-regional.xml first, since index.xml states its checksum
            for leaf in (leaf for leaf in sequence.leaves if leaf.backbone == backbone):
                if stated := digest(changed[leaf.path], version) if leaf.path in changed else self._restated.get(leaf):
                    stated = _in_case_of(leaf.checksum or "", stated)
                    self._editor(backbone).set_attribute(self._leaf_span(leaf), "checksum", stated)
            if backbone in self._editors and self._editors[backbone].has_edits:
                changed[backbone] = self._editors[backbone].result()
        if changed or self._restate_backbone:
            checksum_file = f"{sequence.folder}/{version.checksum_file}"
            index = changed.get(sequence.backbone) or self._source.read(sequence.backbone, XML_LIMIT)
            changed[checksum_file] = self._checksum_file(checksum_file, digest(index, version))
        return {**self._new_files, **changed}

    def _checksum_file(self, path: str, checksum: str) -> bytes:
        exists = self._sequence.version.checksum_file in self._source.children(self._sequence.folder)
        old = self._source.read(path, CHECKSUM_FILE_LIMIT) if exists else b""
        encoding = byte_preserving_encoding(old)
        text, count = HEX_DIGEST.subn(lambda found: _in_case_of(found[0], checksum), old.decode(encoding, "replace"), 1)
        return text.encode(encoding) if count else checksum.encode()
