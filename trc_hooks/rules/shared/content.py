"""Judges whether a dataset or define.xml is whole, and whether its content fits a study and a standard.

Every repair asks `find_content_faults` before it gives such a file a leaf, an STF entry, a file-tag or a checksum. The
rules `dataset` and `define` warn from the same function, so a person who makes such an edit by hand is told too.
"""

import re
from collections.abc import Collection, Iterable, Iterator
from posixpath import splitext
from typing import NamedTuple

from trc_hooks.ectd.model import DatasetFile, Package
from trc_hooks.ectd.vocabulary import tags
from trc_hooks.formats.define import Define
from trc_hooks.support.errors import Unreadable
from trc_hooks.support.file_names import DM, is_adam_name, is_domain_name, key_file_name
from trc_hooks.support.paths import basename
from trc_hooks.support.text import normalize_id, quoted

_LIKE_AN_ID = re.compile(r"(\S+ )?\S*\d\S*")
_POOLED_SECTION = "5.3.5.3"
_STANDARD_BY_TAG = {tags.SDTM: "SDTM", tags.SEND: "SEND", tags.ADAM: "ADaM", tags.ANALYSIS_DEFINE: "ADaM"}
_REPLACE_OR_RETAG = "Put the right file in its place. If it is the right file, correct its folder and its file-tag."


class Expectation(NamedTuple):
    """What a file is taken to be: by its study, and by the file-tags that it has or is about to get."""

    study_ids: Collection[str]  # the STUDYIDs that the study is known by; empty if there is none to compare with
    section: str  # only the module for a study folder that is not yet filed
    tags: Collection[str]

    @property
    def standard(self) -> str | None:
        """Returns "SDTM", "SEND" or "ADaM" if the tags name exactly one of them, and otherwise None."""
        tabulations = "SEND" if self.section.startswith("4") else "SDTM"
        by_tag = {**_STANDARD_BY_TAG, tags.TABULATION_DEFINE: tabulations}
        standards = {by_tag[tag] for tag in self.tags if tag in by_tag}
        return standards.pop() if len(standards) == 1 else None

    @property
    def may_pool_studies(self) -> bool:
        """Returns whether the file is analysis data that is filed as pooled, or may yet be."""
        is_analysis = self.standard == "ADaM" or tags.ANALYSIS_LEGACY in self.tags
        return is_analysis and _POOLED_SECTION.startswith(self.section[: len(_POOLED_SECTION)])


class ContentFault(NamedTuple):
    """Something that is wrong with a file, worded so that several files can share it."""

    reason: str
    description: str  # the rest of a sentence that begins with the file's name
    fix: str


def find_content_faults(
    file: DatasetFile | Define | Unreadable, package: Package, expected: Expectation
) -> Iterator[ContentFault]:
    """Yields each way in which a file is damaged, or is not what is expected.

    `file` is one of the package's datasets, or its `define`. A define.xml that is well-formed but says nothing about
    itself has no fault here.
    """
    if isinstance(file, DatasetFile):
        yield from _judge_dataset(file, package, expected)
    elif isinstance(file, Define):
        yield from _judge_define(file, package, expected)
    elif file.reason != "not-define-xml":
        yield ContentFault("unreadable", file.cause, file.fix)


def _judge_dataset(dataset: DatasetFile, package: Package, expected: Expectation) -> Iterator[ContentFault]:
    """Yields the faults that a dataset's header and first row show."""
    header = dataset.header
    if isinstance(header, Unreadable):
        yield ContentFault("unreadable", header.cause, header.fix)
        return
    if dataset.ends_within_a_row:
        description = "is cut short in the middle of a row, or holds a second dataset"
        yield ContentFault("unreadable", description, "Export it again, by itself.")
    name = basename(dataset.path).lower()
    stem = splitext(name)[0]
    is_split_part = basename(package.folder).lower() == "split" and stem.startswith(header.name.lower())
    if header.name.lower() != stem and not is_split_part:
        description = f"holds the dataset {quoted(header.name)}, not {quoted(stem.upper())}"
        fix = "Export it again with one name for both, or put the right file in its place."
        yield ContentFault("name-differs", description, fix)
    ids = set(map(normalize_id, expected.study_ids))
    study_id = dataset.study_id or ""
    if ids and normalize_id(study_id) not in ("", *ids) and not expected.may_pool_studies:
        description = f"begins with STUDYID {quoted(study_id)}, but the study's is {quoted(min(expected.study_ids))}"
        yield ContentFault("other-study", description, "Put this study's dataset in its place, or correct its STUDYID.")
    is_tabulation = key_file_name(name) == DM or (is_domain_name(name) and "DOMAIN" in header.columns)
    if expected.standard and (is_tabulation if expected.standard == "ADaM" else is_adam_name(name)):
        actual = "a tabulation" if is_tabulation else "an ADaM"
        description = f"is {actual} dataset, but stands among the {expected.standard} datasets"
        yield ContentFault("other-standard", description, _REPLACE_OR_RETAG)


def _judge_define(define: Define, package: Package, expected: Expectation) -> Iterator[ContentFault]:
    """Yields the faults of a define.xml that describes another standard or another study."""
    beside = _kind_by_names(basename(dataset.path) for dataset in package.datasets)
    described = define.standard or _kind_by_names(package.listed_names)
    if described and expected.standard and not _is_same_standard(described, expected.standard):
        description = f"describes {described} datasets, but stands in the place of the {expected.standard} define.xml"
        yield ContentFault("other-standard", description, _REPLACE_OR_RETAG)
    elif described and beside and not _is_same_standard(described, beside):
        description = f"describes {described} datasets, but lies beside {beside} datasets"
        yield ContentFault("other-standard", description, "Put the define.xml of these datasets in its place.")
    ids = set(map(normalize_id, expected.study_ids)) - {""}
    names = [normalize_id(name) for name in define.study_names]
    is_named = any(study_id in name or name in study_id for study_id in ids for name in names)
    other_ids = [name for name in define.study_names if _LIKE_AN_ID.fullmatch(name)]  # either may be free text
    if ids and other_ids and not is_named and not expected.may_pool_studies:
        description = f"is for the study {quoted(other_ids[0])}, not {quoted(min(expected.study_ids))}"
        fix = "Put this study's define.xml in its place, or correct its ProtocolName."
        yield ContentFault("other-study", description, fix)


def _kind_by_names(file_names: Iterable[str]) -> str | None:
    """Returns "ADaM" or "tabulation" if the datasets' names show that kind and not the other, and otherwise None."""
    names = list(file_names)
    has_adam, has_dm = any(map(is_adam_name, names)), DM in map(key_file_name, names)
    return None if has_adam == has_dm else "ADaM" if has_adam else "tabulation"


def _is_same_standard(first: str, second: str) -> bool:
    """Returns whether two standards may be the same, where "tabulation" stands for either SDTM or SEND."""
    return first == second or ("tabulation" in (first, second) and "ADaM" not in (first, second))
