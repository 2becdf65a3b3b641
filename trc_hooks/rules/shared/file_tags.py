"""Says which file-tags FDA expects on a dataset or define.xml, and guesses the tags of any other file.

The "kind" of study data is either tabulation (SDTM or SEND) or analysis (ADaM).
"""

import re
from functools import cache, lru_cache

from trc_hooks.ectd.model import Leaf, StudyFile
from trc_hooks.ectd.vocabulary import tags
from trc_hooks.ectd.vocabulary.tags import ANALYSIS, TABULATION, standard_tag_for
from trc_hooks.support.file_names import ADSL, DEFINE, DM, is_dataset, is_dataset_or_define, key_file_name
from trc_hooks.support.paths import basename

KIND_BY_KEY_DATASET: dict[str | None, str] = {DM: TABULATION, ADSL: ANALYSIS}
_KIND_BY_FOLDER_NAME = {"sdtm": TABULATION, "send": TABULATION, "adam": ANALYSIS}


def is_study_data(leaf: Leaf) -> bool:
    """Returns whether the leaf's file is a dataset or a define.xml."""
    return is_dataset_or_define(leaf.file_name)


@lru_cache(maxsize=64)
def data_kind_of_folder(folder: str) -> str | None:
    """Returns TABULATION or ANALYSIS by the last folder in the path that is named sdtm, send or adam, or else None."""
    return next(
        (_KIND_BY_FOLDER_NAME[name] for name in reversed(folder.lower().split("/")) if name in _KIND_BY_FOLDER_NAME),
        None,
    )


def data_kind_from_path(leaf: Leaf) -> str | None:
    """Returns TABULATION or ANALYSIS by the nearest sdtm, send or adam folder above the leaf's file, or else None."""
    return data_kind_of_folder(leaf.relative_path.rpartition("/")[0])


def acceptable_tags(leaf: Leaf) -> tuple[str, ...]:
    """Returns the file-tags that FDA would accept on a dataset or define.xml.

    There is one if the file's folder or name shows whether it is tabulation or analysis data, and otherwise two.
    """
    kind = data_kind_from_path(leaf) or KIND_BY_KEY_DATASET.get(key_file_name(leaf.file_name))
    return _tags_for_kind(kind, leaf.file_name == DEFINE, leaf.module)


@cache
def _tags_for_kind(kind: str | None, is_define: bool, module: str) -> tuple[str, ...]:
    """Returns the file-tag for this kind of data, or both the tabulation and the analysis tag if `kind` is None."""
    possible_kinds = (kind,) if kind else (TABULATION, ANALYSIS)
    return tuple(standard_tag_for(possible_kind, is_define, module) for possible_kind in possible_kinds)


def find_correct_tags(file: StudyFile) -> tuple[str, ...]:
    """Returns those of the file's own tags that FDA would accept on it. There are none if it is mistagged."""
    return tuple(tag for tag in acceptable_tags(file.leaf) if tag in file.tags)


_TAG_BY_NAME_PATTERN = {
    "protocol|amend": "protocol-or-amendment",
    "synopsis": "synopsis",
    "acrf|blankcrf|annotated": "annotated-crf",
    r"\bcrf": "sample-case-report-form",
    r"\bsap\b|statistical": "statistical-methods-interim-analysis-plan",
    "adrg": "analysis-data-reviewers-guide",
    "sdrg": "study-data-reviewers-guide",
    r"\.(sas|r)$|program": "analysis-program",
    "signature": "signatures-investigators",
}


def guess_tags(relative_path: str, module: str) -> list[str]:
    """Guesses file-tags from a file's name and its module, and returns them with the likeliest first."""
    name = basename(relative_path).lower().replace("_", "-")
    if name == DEFINE or name.endswith(".xsl"):
        return [tags.TABULATION_DEFINE, tags.ANALYSIS_DEFINE]
    if is_dataset(name):
        if module == "4":
            return [tags.SEND, tags.TABULATION_LEGACY, tags.ANALYSIS_LEGACY]
        tabulations, analysis = [tags.SDTM, tags.TABULATION_LEGACY], [tags.ADAM, tags.ANALYSIS_LEGACY]
        return [*analysis, *tabulations] if name.startswith("ad") else [*tabulations, *analysis]
    tags_from_name = [tag for pattern, tag in _TAG_BY_NAME_PATTERN.items() if re.search(pattern, name)]
    reports = ["pre-clinical-study-report"] if module == "4" else ["study-report-body", "legacy-clinical-study-report"]
    return list(dict.fromkeys((*tags_from_name, *reports, "protocol-or-amendment")))


def format_file_tag(tag: str) -> str:
    """Returns the `<file-tag>` element for a tag, as it is written in an STF."""
    return f'<file-tag name="{tag}" info-type="{tags.INFO_TYPES[tag]}"/>'


def describe_how_to_tag(relative_path: str, module: str) -> str:
    """Returns advice that names a file's likely tags, with a `<file-tag>` element to paste into the STF."""
    first, *others = guess_tags(relative_path, module)
    line = format_file_tag(first)
    rest = ", ".join(f"{tag} (info-type {tags.INFO_TYPES[tag]})" for tag in others)
    return (
        f"The likely tags are {first}, {rest}. Write yours into the file's doc-content in the STF, like this: `{line}`."
    )
