"""Interprets references to leaves, which are written `<path to a backbone>#<leaf ID>`."""

import posixpath
from urllib.parse import unquote

from trc_hooks.ectd.vocabulary.versions import V3
from trc_hooks.support.paths import basename, parent

US_REGIONAL_PATH = "m1/us/us-regional.xml"
# ICH's DTD spells the namespace with w3c.org, and the W3C itself with w3.org.
XLINK_HREFS = ("{http://www.w3c.org/1999/xlink}href", "{http://www.w3.org/1999/xlink}href")
# ICH's and FDA's DTDs fix these, so a valid file need not declare them.
FIXED_NAMESPACES = {
    "ectd": "http://www.ich.org/ectd",
    "fda-regional": "http://www.ich.org/fda",
    "xlink": "http://www.w3.org/1999/xlink",
}


def unescape_href(href: str) -> str:
    """Returns the href with its percent escapes, such as %20, decoded."""
    return unquote(href) if "%" in href else href


def resolve_backbone_path(path: str, written_in: str, sequence: str) -> tuple[str, bool]:
    """Returns the backbone that a reference's path means, and whether the path as written really leads there.

    `written_in` is the file that holds the reference, and `sequence` is that file's sequence folder. What follows the
    leading `../` steps decides, since tools often miscount those.
    """
    path = unescape_href(path.strip()).replace("\\", "/")
    literal = posixpath.normpath(f"{parent(written_in)}/{path}")
    steps = [step for step in posixpath.normpath(path).split("/") if step not in ("", ".", "..")] or [V3.backbone_name]
    if literal.endswith(US_REGIONAL_PATH) or steps[-1].lower() != V3.backbone_name or len(steps) > 3:
        return literal, True
    folder = sequence
    for _ in steps[:-1]:
        folder = parent(folder)
    meant = "/".join((folder, *steps[:-1], V3.backbone_name))
    return meant, meant == literal


def sequence_of_backbone(backbone: str) -> str:
    """Returns the folder of the sequence that a backbone, us-regional.xml included, belongs to."""
    return backbone.removesuffix("/" + US_REGIONAL_PATH) if backbone.endswith(US_REGIONAL_PATH) else parent(backbone)


def backbone_display_name(backbone: str) -> str:
    """Returns a backbone's path from its sequence's name on, such as "0001/index.xml", for use in a message."""
    folder = sequence_of_backbone(backbone)
    return basename(folder) + backbone[len(folder) :]
