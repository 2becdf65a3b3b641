"""Study tagging files."""

from __future__ import annotations

from collections.abc import Iterator

from trc_hooks.ectd import tags
from trc_hooks.ectd.model import Entry, Leaf, Tagging, build
from trc_hooks.ectd.references import backbone_meant
from trc_hooks.ectd.xml import XLINK_HREFS, Document, Element, parse, text_of
from trc_hooks.errors import Malformed
from trc_hooks.findings import Finding, Place
from trc_hooks.paths import parent, relative
from trc_hooks.text import nearest, quoted

_Content = tuple[Element, list[Element]]  # a doc-content with its file-tags


def read_stf(data: bytes, leaf: Leaf) -> tuple[Tagging, list[Finding]]:
    """The tagging, and warnings on its form. Raises Unreadable."""
    document = parse(data, "study", ("study-id", "doc-content", "file-tag"))
    path, line = leaf.path, document.line
    identifier = document.root.find("study-identifier/study-id")
    study_id = text_of(identifier)
    if identifier is None or not study_id:
        fix = "Write the study's id in <study-id>, inside <study-identifier>."
        raise Malformed("no-study-id", "gives no study id", fix, 1 if identifier is None else line(identifier))

    entries, warnings = _entries(document, leaf)
    title = " ".join(text_of(document.root.find("study-identifier/title")).split())
    follows = leaf.modifies if leaf.operation == "append" else ()
    place = Place(path, line(identifier))
    tagging = Tagging(leaf.key, study_id, title, place, path, leaf.section, follows, tuple(entries))
    return tagging, [warning._replace(study=study_id, section=leaf.section) for warning in warnings]


def _entries(document: Document, stf: Leaf) -> tuple[list[Entry], list[Finding]]:
    """Runs once for each leaf of an application, so what repeats is worked out once."""
    path, line = stf.path, document.line
    other_href, usual_href = XLINK_HREFS
    entries = []
    warnings: list[Finding] = []
    backbones: dict[str, str] = {}
    tag_sets: dict[object, tuple[str, ...]] = {}
    for content, marks in _contents(document):
        target, _, leaf_id = (content.get(usual_href) or content.get(other_href) or "").partition("#")
        at = line(content)
        if target not in backbones:
            backbones[target], exact = backbone_meant(target, f"{stf.home}/{stf.inner}", stf.home)
            if not exact:
                warnings.append(_wrong_depth(Place(path, at), target, backbones[target], stf))
        written = marks[0].get("name") if len(marks) == 1 else tuple(mark.get("name") for mark in marks)
        names = tag_sets.get(written)
        if names is None:
            names = tag_sets[written] = tuple(mark.get("name", "").strip() for mark in marks)
            warnings += (
                _unknown_tag(Place(path, line(mark)), name)
                for name, mark in zip(names, marks, strict=True)
                if name not in tags.VALID
            )
        entries.append(build(Entry, (backbones[target], leaf_id.strip(), at, names, line(marks[0]) if marks else at)))
    return entries, warnings


def _contents(document: Document) -> list[_Content]:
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


def _wrong_depth(place: Place, written: str, meant: str, stf: Leaf) -> Finding:
    right = relative(meant, parent(f"{stf.home}/{stf.inner}"))
    return Finding(
        "stf",
        "wrong-depth",
        "warning",
        place,
        f"The path {quoted(written.strip())} in {stf.name} does not lead to an index.xml; it was read as {right}.",
        f'Begin these references with "{right}#".',
        subject=written,
    )


def _unknown_tag(place: Place, name: str) -> Finding:
    guess = nearest(name, sorted(tags.VALID))
    return Finding(
        "stf",
        "unknown-tag",
        "warning",
        place,
        f"{quoted(name)} is not one of the file-tags that ICH and FDA allow.",
        f'Did you mean "{guess}"? Change it wherever this STF uses it.'
        if guess
        else "Use a tag from valid-values.xml.",
        subject=name,
    )
