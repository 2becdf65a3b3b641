"""How the eCTD versions differ in words and policy. Rules use these values and never ask which version they serve."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from trc_hooks.ectd import tags


class Dialect(NamedTuple):
    version: str
    backbone: str
    checksum_file: str
    algorithm: str
    leaf: str
    href: str
    tag: str
    tagger: str
    attach: str  # how a file becomes one of a study's
    supersede: str  # how a leaf takes the place of an earlier one
    tag_codes: Mapping[str, str]
    rule_codes: Mapping[str, str]
    lacks: frozenset[str]  # rules that do not exist in this version
    id_mismatch_can_reject: bool
    dataset_folder: str | None
    repairable: bool

    def spell(self, tag: str) -> str:
        """A tag as its user has to write it."""
        return f"{self.tag_codes[tag]} ({tag})" if tag in self.tag_codes else tag


V3 = Dialect(
    version="3.2.2",
    backbone="index.xml",
    checksum_file="index-md5.txt",
    algorithm="md5",
    leaf="leaf",
    href="href",
    tag="file-tag",
    tagger="STF",
    attach="give it a leaf in index.xml and reference that leaf from the study's STF",
    supersede='operation="replace" and a modified-file that names the other leaf',
    tag_codes={},
    rule_codes={},
    lacks=frozenset(),
    id_mismatch_can_reject=True,
    dataset_folder="datasets",
    repairable=True,
)

_DOCUMENT_TYPES = {
    **dict(zip((1, 2, 4), tags.REPORTS, strict=True)),
    47: tags.TABULATION_LEGACY,
    48: tags.TABULATION_DEFINE,
    49: tags.LISTING,
    50: tags.LISTING_DEFINE,
    51: tags.ANALYSIS_LEGACY,
    53: tags.ANALYSIS_DEFINE,
    71: tags.SDTM,
    72: tags.SEND,
    73: tags.ADAM,
}

V4 = Dialect(
    version="4.0",
    backbone="submissionunit.xml",
    checksum_file="sha256.txt",
    algorithm="sha256",
    leaf="context of use",
    href="reference",
    tag="document type",
    tagger="study keyword",
    attach="give it a document and a context of use that carries the study's keyword",
    supersede="a replacementOf that names the other context of use",
    tag_codes={tag: f"ich_document_type_{code}" for code, tag in _DOCUMENT_TYPES.items()},
    rule_codes={
        "1734": "US-eCTD4-516",
        "1735": "US-eCTD4-517",
        "1736": "US-eCTD4-518",
        "1737": "US-eCTD4-519",
        "1738": "US-eCTD4-554",
    },
    lacks=frozenset(("1789", "stf")),
    id_mismatch_can_reject=False,
    dataset_folder=None,
    repairable=False,
)
