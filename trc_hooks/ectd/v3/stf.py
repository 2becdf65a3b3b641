"""Reads study tagging files (STFs)."""

from collections.abc import Callable, Iterator

from trc_hooks.ectd.model import Leaf, MiscountedPath, Stf, StfEntry, StfHeading, TagUse
from trc_hooks.ectd.vocabulary.references import FIXED_NAMESPACES, XLINK_HREFS, resolve_backbone_path
from trc_hooks.formats.xml import Element, ParsedXml, parse_xml, text_of
from trc_hooks.support.errors import Malformed
from trc_hooks.support.paths import Place, parent, relative

_DocContent = tuple[Element, list[Element]]  # a doc-content element with its file-tag elements


def read_stf(data: bytes, leaf: Leaf, resolve: Callable[[str], str]) -> Stf:
    """Parses the STF that a leaf names, with all its entries. Raises Unreadable if it is malformed or has no id.

    `resolve` gives the real path of a backbone that the STF refers to.
    """
    document = _parse_stf(data)
    heading = _read_heading(document, leaf)
    stf_path = f"{leaf.sequence_folder}/{leaf.relative_path}"
    line_of = document.line
    ich_href, w3c_href = XLINK_HREFS
    entries = []
    miscounted_paths = []
    tags_used: list[TagUse] = []
    # The loop runs once for each leaf of an application, so what repeats is worked out once and kept in these.
    backbones: dict[str, str] = {}  # by the path as it is written
    stripped_tags: dict[object, tuple[str, ...]] = {}  # by the name or names as they are written
    for content, file_tags in _find_doc_contents(document):
        written_path, _, leaf_id = (content.get(w3c_href) or content.get(ich_href) or "").partition("#")
        line = line_of(content)
        if written_path not in backbones:
            backbone, is_exact = resolve_backbone_path(written_path, stf_path, leaf.sequence_folder)
            backbones[written_path] = resolve(backbone)
            if not is_exact:
                miscounted_paths.append(MiscountedPath(written_path, relative(backbone, parent(stf_path)), line))
        written_tags = file_tags[0].get("name") if len(file_tags) == 1 else tuple(tag.get("name") for tag in file_tags)
        tags = stripped_tags.get(written_tags)
        if tags is None:
            tags = stripped_tags[written_tags] = tuple(tag.get("name", "").strip() for tag in file_tags)
            tags_used += map(TagUse, tags, map(line_of, file_tags))
        tag_line = line_of(file_tags[0]) if file_tags else line
        entries.append(StfEntry(backbones[written_path], leaf_id.strip(), line, tags, tag_line))
    return Stf(
        key=heading.key,
        study_id=heading.study_id,
        title=" ".join(text_of(document.root.find("study-identifier/title")).split()),
        place=heading.place,
        file=leaf.path,
        section=heading.section,
        appends_to=heading.appends_to,
        entries=tuple(entries),
        tags_used=tuple(tags_used),
        miscounted_paths=tuple(miscounted_paths),
    )


def read_stf_heading(data: bytes, leaf: Leaf) -> StfHeading:
    """Parses an STF for its study id, and skips its entries. Raises Unreadable for the same files as `read_stf`."""
    return _read_heading(_parse_stf(data), leaf)


def _parse_stf(data: bytes) -> ParsedXml:
    """Parses an STF's bytes as XML. Raises Unreadable if they are malformed or the root element is not <study>."""
    return parse_xml(data, "study", ("study-id", "doc-content", "file-tag"), FIXED_NAMESPACES)


def _read_heading(document: ParsedXml, leaf: Leaf) -> StfHeading:
    """Returns an STF's study id, with its leaf's section and what it appends to. Raises Malformed if it has no id."""
    element = document.root.find("study-identifier/study-id")
    study_id = text_of(element)
    line = 1 if element is None else document.line(element)
    if not study_id:
        fix = "Write the study's id in <study-id>, inside <study-identifier>."
        raise Malformed("no-study-id", "gives no study id", fix, line)
    follows = leaf.modifies if leaf.operation == "append" else ()
    return StfHeading(leaf.key, study_id, Place(leaf.path, line), leaf.section, follows)


def _find_doc_contents(document: ParsedXml) -> list[_DocContent]:
    """Returns each doc-content element of an STF, with the file-tag elements that apply to it."""
    root = document.root
    if next(root.iter("content-block"), None) is not None:
        return [(content, list(_own_and_inherited_tags(content))) for content in root.iter("doc-content")]
    # Without blocks, one flat pass does it in half the time.
    contents: list[_DocContent] = []
    file_tags: list[Element] = []
    for element in root.iter("doc-content", "file-tag"):
        if element.tag == "file-tag":
            file_tags.append(element)
        else:
            file_tags = []
            contents.append((element, file_tags))
    return contents


def _own_and_inherited_tags(content: Element) -> Iterator[Element]:
    """Yields a doc-content's own file-tag elements, and then those of each content-block around it."""
    yield from content.iterchildren("file-tag")
    for block in content.iterancestors("content-block"):
        for child in block:  # a block's own tags come before what it holds
            if child.tag in ("doc-content", "content-block"):
                break
            if child.tag == "file-tag":
                yield child
