"""The leaves of index.xml and us-regional.xml."""

import re
from collections.abc import Iterable
from sys import intern

from trc_hooks.ectd.model import NOWHERE, Leaf, LeafKey
from trc_hooks.ectd.reading.locate import Locator
from trc_hooks.ectd.vocabulary.references import XLINK_HREFS, backbone_meant
from trc_hooks.formats.xml import Element, ParsedXml, text_of
from trc_hooks.support.file_names import DATASET_SUFFIXES, is_stf_name

_HEADING = re.compile(r"m(\d+(?:-\d+)*)(?:-|$)")


def outline_of(document: ParsedXml) -> tuple[list[Element], frozenset[str]]:
    """The leaves that may be an STF or us-regional.xml, or act on another leaf; and the IDs of all."""
    usual_href, other_href = XLINK_HREFS
    shaping, ids = [], []
    for element in document.root.iter("leaf"):
        attribute = element.get
        ids.append(attribute("ID", "").strip())
        href = attribute(usual_href) or attribute(other_href) or ""
        is_plain = (
            href.endswith((".pdf", *DATASET_SUFFIXES)) and "#" not in href
        )  # however it is spelt, it leads to no .xml
        if not is_plain or attribute("operation", "new") != "new" or attribute("version") is not None:
            shaping.append(element)
    return shaping, frozenset(ids)


def read_leaves(
    document: ParsedXml, relative_path: str, locator: Locator, only: Iterable[Element] | None = None
) -> list[Leaf]:
    """`inner` is the backbone's own path within the sequence."""
    folder = locator.folder
    backbone, base = f"{folder}/{relative_path}", relative_path[: relative_path.rfind("/") + 1]
    usual_href, other_href = XLINK_HREFS
    line, locate = document.line, locator.locate
    leaves = []
    heading, section, indication = None, "", ""
    for element in document.root.iter("leaf") if only is None else only:
        if element.getparent() is not heading:
            heading = element.getparent()
            section, indication = _section(element), _indication(element)
        attribute = element.get
        operation, modified = attribute("operation", "new"), None
        if operation != "new":
            operation, modified = operation.strip().lower(), attribute("modified-file")
        href = (attribute(usual_href) or attribute(other_href) or "").strip()
        sequence_folder, path, location = (folder, "", NOWHERE) if operation == "delete" else locate(href, base)
        name = path[path.rfind("/") + 1 :].lower()
        version = attribute("version")
        leaves.append(
            Leaf(
                backbone=backbone,
                id=attribute("ID", "").strip(),
                line=line(element),
                section=section,
                operation=intern(operation),
                modifies=_modified(modified, backbone, folder) if modified and operation != "new" else (),
                href=href,
                sequence_folder=sequence_folder,
                relative_path=path,
                name=name,
                location=location,
                title=_title(element),
                checksum=attribute("checksum"),
                is_stf=is_stf_name(name) or (version is not None and _says_stf(version)),
                indication=indication,
            )
        )
    return leaves


def _title(leaf: Element) -> str:
    for child in leaf:
        if child.tag == "title":
            return text_of(child)
    return ""


def _says_stf(version: str) -> bool:
    return "stf version" in " ".join(version.lower().split())


def _section(leaf: Element) -> str:
    for ancestor in leaf.iterancestors():
        if heading := _HEADING.match(ancestor.tag):
            return heading[1].replace("-", ".")
    return ""


def _indication(leaf: Element) -> str:
    named = (ancestor.get("indication", "") for ancestor in leaf.iterancestors())
    return " ".join(next(filter(None, named), "").casefold().split())


def _modified(reference: str, backbone: str, folder: str) -> tuple[LeafKey, ...]:
    path, _, leaf_id = reference.partition("#")
    return ((backbone_meant(path, backbone, folder)[0], leaf_id.strip()),)
