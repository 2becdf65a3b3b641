"""What a Define-XML file (1.0, 2.0 or 2.1) says about its datasets."""

import re
from typing import NamedTuple
from urllib.parse import unquote

from lxml import etree

from trc_hooks.formats.xml import LAST_SURE_LINE, Element, parse_as_written
from trc_hooks.support.errors import Malformed
from trc_hooks.support.file_names import DATASET_SUFFIXES

_NAMESPACES = tuple(f"http://www.cdisc.org/ns/def/v{version}" for version in ("1.0", "2.0", "2.1"))
_STANDARDS = {"send": "SEND", "adam": "ADaM", "sdtm": "SDTM"}  # SEND's name may mention the SDTM that it builds on


class DefinedDataset(NamedTuple):
    href: str
    line: int | None
    has_data: bool
    variables: dict[str, bool]  # by name in upper case: whether it has data

    @property
    def file_name(self) -> str:
        """In lower case."""
        return unquote(self.href).replace("\\", "/").rpartition("/")[2].lower()


class Define(NamedTuple):
    version: str
    standard: str | None
    stylesheet: str | None
    datasets: tuple[DefinedDataset, ...]
    study_names: tuple[str, ...]


def read_define(data: bytes) -> Define:
    """Raises Unreadable."""
    root = parse_as_written(data, "ODM")
    metadata = root.find("{*}Study/{*}MetaDataVersion")
    declared = [uri.rstrip("/") for uri in (root if metadata is None else metadata).nsmap.values()]
    namespace = next((uri for uri in _NAMESPACES if uri in declared), None)
    if metadata is None or namespace is None:
        fix = "Write it again as Define-XML, in a version that FDA's Data Standards Catalog lists."
        raise Malformed("not-define-xml", "is not Define-XML 1.0, 2.0 or 2.1", fix, 1)
    own = f"{{{namespace}}}"
    names = {item.get("OID"): item.get("Name") for item in metadata.iterchildren("{*}ItemDef")}
    groups = metadata.iterchildren("{*}ItemGroupDef")
    datasets = tuple(_dataset(group, own, names) for group in groups)
    return Define(namespace[-3:], _standard(metadata, own), _stylesheet(root), datasets, _study_names(root))


def _study_names(root: Element) -> tuple[str, ...]:
    names = (root.findtext(f"{{*}}Study/{{*}}GlobalVariables/{{*}}{each}") for each in ("ProtocolName", "StudyName"))
    return tuple(name.strip() for name in names if name and name.strip())


def _standard(metadata: Element, own: str) -> str | None:
    guides = (
        each.get("Name") for each in metadata.iterfind(f"{own}Standards/{own}Standard") if each.get("Type") == "IG"
    )
    named = " ".join(filter(None, (metadata.get(f"{own}StandardName"), *guides))).lower()
    return next((standard for word, standard in _STANDARDS.items() if word in named), None)


def _stylesheet(root: Element) -> str | None:
    for before in root.itersiblings(etree.PI, preceding=True):
        if found := re.match(r"""(?s)<\?xml-stylesheet\s.*?href\s*=\s*["']([^"']+)""", str(before)):
            return found[1].strip()
    return None


def _dataset(group: Element, own: str, names: dict[str | None, str | None]) -> DefinedDataset:
    no_data = f"{own}HasNoData"
    leaf = next(group.iterchildren(f"{own}leaf"), None)
    hrefs = () if leaf is None else (str(value) for name, value in leaf.items() if str(name).endswith("href"))
    variables = {
        name.strip().upper(): item.get(no_data) != "Yes"
        for item in group.iterchildren("{*}ItemRef")
        if (name := names.get(item.get("ItemOID")))
    }
    line: int | None = group.sourceline  # type: ignore[assignment]
    href = (
        next(iter(hrefs), "").strip()
        or f"{group.get('SASDatasetName') or group.get('Name', '')}{DATASET_SUFFIXES[0]}".lower()
    )
    return DefinedDataset(
        href, line if line and line <= LAST_SURE_LINE else None, group.get(no_data) != "Yes", variables
    )
