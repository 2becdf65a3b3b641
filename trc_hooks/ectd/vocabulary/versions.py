"""How the eCTD versions differ in words and policy. Rules use these values and never ask which version they serve."""

from collections.abc import Mapping
from typing import NamedTuple

from trc_hooks.ectd.vocabulary import tags

ORIGINAL_SUFFIX, STAGED_SUFFIX = ".trc-old", ".trc-new"  # what `fix` adds to a file's name while it writes


def is_leftover(name: str) -> bool:
    """Returns whether a file's name is that of a temporary file which an interrupted `fix` left behind."""
    return name.endswith((ORIGINAL_SUFFIX, STAGED_SUFFIX))


class EctdVersion(NamedTuple):
    """The file names, words and policies of one eCTD version."""

    number: str
    backbone_name: str  # the name of the file that lists a sequence's content; empty for a study folder
    checksum_file: str  # the name of the file that holds the backbone's checksum; likewise
    algorithm: str  # of the checksums, as hashlib names it
    # These four are this version's words, in messages, for what v3.2.2 calls a leaf, an href, a file-tag and an STF.
    leaf_term: str
    href_term: str
    tag_term: str
    stf_term: str
    how_to_attach: str  # advice on how to make a file one of a study's
    how_to_replace: str  # advice on how to make a leaf take the place of an earlier one
    tag_codes: Mapping[str, str]  # from a file-tag's name to this version's code for it; empty if names are used
    has_stfs: bool
    sequence_digits: int | None  # how many digits a sequence number has; None if that is not fixed
    checksums_reject: bool  # a wrong checksum is an error, and not only a warning
    id_mismatch_can_reject: bool  # FDA may reject a study whose ts.xpt gives another study id
    dataset_folder: str | None  # the folder in m4 and m5 where datasets belong; None if they may lie anywhere
    is_repairable: bool  # `fix` can edit such a sequence

    @property
    def has_message(self) -> bool:
        """Returns whether the backbone is a v4.0 message, submissionunit.xml."""
        return bool(self.backbone_name) and not self.has_stfs

    def spell_tag(self, tag: str) -> str:
        """Returns a tag as a user of this version has to write it: in v4.0, its code and then its name in brackets."""
        return f"{self.tag_codes[tag]} ({tag})" if tag in self.tag_codes else tag


V3 = EctdVersion(
    number="3.2.2",
    backbone_name="index.xml",
    checksum_file="index-md5.txt",
    algorithm="md5",
    leaf_term="leaf",
    href_term="href",
    tag_term="file-tag",
    stf_term="STF",
    how_to_attach="give it a leaf in index.xml and reference that leaf from the study's STF",
    how_to_replace='operation="replace" and a modified-file that names the other leaf',
    tag_codes={},
    has_stfs=True,
    sequence_digits=4,
    checksums_reject=False,
    id_mismatch_can_reject=True,
    dataset_folder="datasets",
    is_repairable=True,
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

V4 = EctdVersion(
    number="4.0",
    backbone_name="submissionunit.xml",
    checksum_file="sha256.txt",
    algorithm="sha256",
    leaf_term="context of use",
    href_term="reference",
    tag_term="document type",
    stf_term="study keyword",
    how_to_attach="give it a document and a context of use that carries the study's keyword",
    how_to_replace="a replacementOf that names the other context of use",
    tag_codes={tag: f"ich_document_type_{code}" for code, tag in _DOCUMENT_TYPES.items()},
    has_stfs=False,
    sequence_digits=None,
    checksums_reject=True,
    id_mismatch_can_reject=False,
    dataset_folder=None,
    is_repairable=False,
)

# Datasets that are in no sequence yet go through the same rules, in these words.
UNPUBLISHED = EctdVersion(
    number="",
    backbone_name="",
    checksum_file="",
    algorithm="md5",
    leaf_term="file",
    href_term="path",
    tag_term="",
    stf_term="settings file",
    how_to_attach="put it beside the study's other datasets",
    how_to_replace="",
    tag_codes={},
    has_stfs=False,
    sequence_digits=None,
    checksums_reject=False,
    id_mismatch_can_reject=True,
    dataset_folder=None,
    is_repairable=False,
)
