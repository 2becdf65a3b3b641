"""Study tagging files."""

from collections.abc import Iterator

from trc_hooks.ectd.model import Leaf, Stf, StfEntry
from trc_hooks.ectd.vocabulary.references import FIXED_NAMESPACES, XLINK_HREFS, backbone_meant
from trc_hooks.formats.xml import Element, ParsedXml, parse, text_of
from trc_hooks.support.errors import Malformed
from trc_hooks.support.paths import Place, parent, relative

_Content = tuple[Element, list[Element]]  # a doc-content with its file-tags


def read_stf(data: bytes, leaf: Leaf) -> Stf:
    """Raises Unreadable."""
    document = _parse(data)
    return _with_entries(_heading(document, leaf), document, leaf)


def read_stf_heading(data: bytes, leaf: Leaf) -> Stf:
    """Without the entries. Raises Unreadable, for the same files."""
    return _heading(_parse(data), leaf)


def _parse(data: bytes) -> ParsedXml:
    return parse(data, "study", ("study-id", "doc-content", "file-tag"), FIXED_NAMESPACES)


def _heading(document: ParsedXml, leaf: Leaf) -> Stf:
    path, line = leaf.path, document.line
    identifier = document.root.find("study-identifier/study-id")
    study_id = text_of(identifier)
    if identifier is None or not study_id:
        fix = "Write the study's id in <study-id>, inside <study-identifier>."
        raise Malformed("no-study-id", "gives no study id", fix, 1 if identifier is None else line(identifier))

    title = " ".join(text_of(document.root.find("study-identifier/title")).split())
    follows = leaf.modifies if leaf.operation == "append" else ()
    place = Place(path, line(identifier))
    return Stf(leaf.key, study_id, title, place, path, leaf.section, follows, ())


def _with_entries(stf: Stf, document: ParsedXml, leaf: Leaf) -> Stf:
    """Runs once for each leaf of an application, so what repeats is worked out once."""
    path, line = f"{leaf.sequence_folder}/{leaf.relative_path}", document.line
    other_href, usual_href = XLINK_HREFS
    entries, miscounted = [], []
    tags_used: list[tuple[str, int]] = []
    backbones: dict[str, str] = {}
    tag_sets: dict[object, tuple[str, ...]] = {}
    for content, marks in _contents(document):
        target, _, leaf_id = (content.get(usual_href) or content.get(other_href) or "").partition("#")
        at = line(content)
        if target not in backbones:
            backbones[target], exact = backbone_meant(target, path, leaf.sequence_folder)
            if not exact:
                miscounted.append((target, relative(backbones[target], parent(path)), at))
        written = marks[0].get("name") if len(marks) == 1 else tuple(mark.get("name") for mark in marks)
        names = tag_sets.get(written)
        if names is None:
            names = tag_sets[written] = tuple(mark.get("name", "").strip() for mark in marks)
            tags_used += zip(names, map(line, marks), strict=True)
        entries.append(StfEntry(backbones[target], leaf_id.strip(), at, names, line(marks[0]) if marks else at))
    return stf._replace(entries=tuple(entries), tags_used=tuple(tags_used), miscounted=tuple(miscounted))


def _contents(document: ParsedXml) -> list[_Content]:
    root = document.root
    if next(root.iter("content-block"), None) is not None:
        return [(content, list(_own_and_inherited(content))) for content in root.iter("doc-content")]
    # Without blocks, one flat pass does it in half the time.
    contents: list[_Content] = []
    marks: list[Element] = []
    for element in root.iter("doc-content", "file-tag"):
        if element.tag == "file-tag":
            marks.append(element)
        else:
            marks = []
            contents.append((element, marks))
    return contents


def _own_and_inherited(content: Element) -> Iterator[Element]:
    yield from content.iterchildren("file-tag")
    for block in content.iterancestors("content-block"):
        for child in block:  # a block's own tags come before what it holds
            if child.tag in ("doc-content", "content-block"):
                break
            if child.tag == "file-tag":
                yield child
