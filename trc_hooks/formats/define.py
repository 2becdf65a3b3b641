"""Reads what a Define-XML file (1.0, 2.0 or 2.1) says about its datasets."""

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
    """A dataset as a Define-XML file describes it."""

    href: str
    line: int | None
    has_data: bool
    variables: dict[str, bool]  # by name in upper case: whether it has data

    @property
    def file_name(self) -> str:
        """Returns the name of the dataset's file, in lower case and without its folder."""
        return unquote(self.href).replace("\\", "/").rpartition("/")[2].lower()


class Define(NamedTuple):
    """The parts of a Define-XML file that the rules need."""

    version: str
    standard: str | None
    stylesheet: str | None
    datasets: tuple[DefinedDataset, ...]
    study_names: tuple[str, ...]


def read_define(data: bytes) -> Define:
    """Parses a Define-XML file. Raises Unreadable if it is not XML, or not Define-XML of a known version."""
    root = parse_as_written(data, "ODM")
    metadata = root.find("{*}Study/{*}MetaDataVersion")
    declared = [uri.rstrip("/") for uri in (root if metadata is None else metadata).nsmap.values()]
    namespace = next((uri for uri in _NAMESPACES if uri in declared), None)
    if metadata is None or namespace is None:
        fix = "Write it again as Define-XML, in a version that FDA's Data Standards Catalog lists."
        raise Malformed("not-define-xml", "is not Define-XML 1.0, 2.0 or 2.1", fix, 1)
    def_prefix = f"{{{namespace}}}"  # how lxml spells "def:" in a name
    variable_names = {item.get("OID"): item.get("Name") for item in metadata.iterchildren("{*}ItemDef")}
    groups = metadata.iterchildren("{*}ItemGroupDef")
    return Define(
        version=namespace[-3:],
        standard=_read_standard(metadata, def_prefix),
        stylesheet=_read_stylesheet(root),
        datasets=tuple(_read_dataset(group, def_prefix, variable_names) for group in groups),
        study_names=_read_study_names(root),
    )


def _read_study_names(root: Element) -> tuple[str, ...]:
    """Returns the file's ProtocolName and StudyName, leaving out any that is blank."""
    names = (root.findtext(f"{{*}}Study/{{*}}GlobalVariables/{{*}}{tag}") for tag in ("ProtocolName", "StudyName"))
    return tuple(name.strip() for name in names if name and name.strip())


def _read_standard(metadata: Element, def_prefix: str) -> str | None:
    """Returns "SEND", "ADaM" or "SDTM" by the standard that the metadata names, or None if it names none of them."""
    standards = metadata.iterfind(f"{def_prefix}Standards/{def_prefix}Standard")
    guides = (standard.get("Name") for standard in standards if standard.get("Type") == "IG")
    names = " ".join(filter(None, (metadata.get(f"{def_prefix}StandardName"), *guides))).lower()
    return next((standard for word, standard in _STANDARDS.items() if word in names), None)


def _read_stylesheet(root: Element) -> str | None:
    """Returns the href of the xml-stylesheet instruction before the root element, if there is one."""
    for instruction in root.itersiblings(etree.PI, preceding=True):
        if match := re.match(r"""(?s)<\?xml-stylesheet\s.*?href\s*=\s*["']([^"']+)""", str(instruction)):
            return match[1].strip()
    return None


def _read_dataset(group: Element, def_prefix: str, variable_names: dict[str | None, str | None]) -> DefinedDataset:
    """Returns the dataset that an ItemGroupDef describes. `variable_names` maps each ItemDef's OID to its name."""
    has_no_data = f"{def_prefix}HasNoData"
    variables = {
        name.strip().upper(): item.get(has_no_data) != "Yes"
        for item in group.iterchildren("{*}ItemRef")
        if (name := variable_names.get(item.get("ItemOID")))
    }
    line: int | None = group.sourceline  # type: ignore[assignment]
    return DefinedDataset(
        href=_read_href(group, def_prefix),
        line=line if line and line <= LAST_SURE_LINE else None,
        has_data=group.get(has_no_data) != "Yes",
        variables=variables,
    )


def _read_href(group: Element, def_prefix: str) -> str:
    """Returns the link to an ItemGroupDef's file, or the file name that the dataset's name implies if it has none."""
    leaf = next(group.iterchildren(f"{def_prefix}leaf"), None)
    hrefs = [] if leaf is None else [str(value) for name, value in leaf.items() if str(name).endswith("href")]
    if hrefs and hrefs[0].strip():
        return hrefs[0].strip()
    return f"{group.get('SASDatasetName') or group.get('Name', '')}{DATASET_SUFFIXES[0]}".lower()
