"""Reads the leaves of index.xml and us-regional.xml."""

import re
from collections.abc import Iterable
from sys import intern

from trc_hooks.ectd.model import NO_FILE, Leaf, LeafKey
from trc_hooks.ectd.reading.locate import Locator
from trc_hooks.ectd.vocabulary.references import XLINK_HREFS, resolve_backbone_path
from trc_hooks.formats.xml import Element, ParsedXml, text_of
from trc_hooks.support.file_names import DATASET_SUFFIXES, is_stf_name

_NOT_XML = (".pdf", *DATASET_SUFFIXES)
_HEADING = re.compile(r"m(\d+(?:-\d+)*)(?:-|$)")


def select_outline_leaves(document: ParsedXml) -> tuple[list[Element], frozenset[str]]:
    """Returns the leaf elements that may be an STF or us-regional.xml or act on another leaf, and all leaves' IDs."""
    ich_href, w3c_href = XLINK_HREFS
    selected = []
    all_ids = []
    for element in document.root.iter("leaf"):
        attribute = element.get
        all_ids.append(attribute("ID", "").strip())
        href = attribute(ich_href) or attribute(w3c_href) or ""
        # However such an href is spelt, it leads to no XML file.
        is_pdf_or_dataset = href.endswith(_NOT_XML) and "#" not in href
        if not is_pdf_or_dataset or attribute("operation", "new") != "new" or attribute("version") is not None:
            selected.append(element)
    return selected, frozenset(all_ids)


def read_leaves(
    document: ParsedXml, relative_path: str, locator: Locator, only: Iterable[Element] | None = None
) -> list[Leaf]:
    """Returns the leaves of a backbone, or of `only` these elements in it, each with its file looked up.

    `relative_path` is the backbone's own path within the sequence.
    """
    folder = locator.folder
    backbone = f"{folder}/{relative_path}"
    base = relative_path[: relative_path.rfind("/") + 1]
    ich_href, w3c_href = XLINK_HREFS
    line_of, locate = document.line, locator.locate  # looked up once, since the loop may run 100,000 times
    leaves = []
    heading = None
    section = indication = ""
    for element in document.root.iter("leaf") if only is None else only:
        if element.getparent() is not heading:
            heading = element.getparent()
            section, indication = _read_section(element), _read_indication(element)
        attribute = element.get
        operation = attribute("operation", "new")
        modifies: tuple[LeafKey, ...] = ()
        if operation != "new":
            operation = operation.strip().lower()
            if operation != "new" and (modified_file := attribute("modified-file")):
                modifies = (_parse_modified_file(modified_file, backbone, locator),)
        href = (attribute(ich_href) or attribute(w3c_href) or "").strip()
        sequence_folder, path, location = (folder, "", NO_FILE) if operation == "delete" else locate(href, base)
        name = path[path.rfind("/") + 1 :].lower()
        version = attribute("version")
        leaves.append(
            Leaf(  # without keywords, which would make a large check a tenth slower
                backbone,
                attribute("ID", "").strip(),
                line_of(element),
                section,
                intern(operation),
                modifies,
                href,
                sequence_folder,
                path,
                name,
                location,
                _read_title(element),
                attribute("checksum"),
                is_stf_name(name) or (version is not None and _is_stf_version(version)),
                indication,
            )
        )
    return leaves


def _read_title(leaf: Element) -> str:
    """Returns the text of a leaf element's title, or an empty string if it has none."""
    if len(leaf) and (first := leaf[0]).tag == "title":  # where the DTD puts it, and quicker than a search
        return text_of(first)
    return text_of(leaf.find("title"))


def _is_stf_version(version: str) -> bool:
    """Returns whether a leaf's version attribute marks its file as an STF, as "STF version 2.2" does."""
    return "stf version" in " ".join(version.lower().split())


def _read_section(leaf: Element) -> str:
    """Returns the section of the nearest numbered heading above a leaf element, such as "4.2.3.2", or else ""."""
    for ancestor in leaf.iterancestors():
        if heading := _HEADING.match(ancestor.tag):
            return heading[1].replace("-", ".")
    return ""


def _read_indication(leaf: Element) -> str:
    """Returns the indication of the nearest heading above a leaf element that has one, in lower case, or ""."""
    indications = (ancestor.get("indication", "") for ancestor in leaf.iterancestors())
    return " ".join(next(filter(None, indications), "").casefold().split())


def _parse_modified_file(reference: str, backbone: str, locator: Locator) -> LeafKey:
    """Returns the key of the leaf that a modified-file attribute names, given the backbone that it is in."""
    path, _, leaf_id = reference.partition("#")
    target_backbone, _ = resolve_backbone_path(path, backbone, locator.folder)
    return locator.resolve(target_backbone), leaf_id.strip()
