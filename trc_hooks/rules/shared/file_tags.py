"""Which file-tags fit a dataset or define.xml, and which are likely for any other file."""

import re
from functools import cache, lru_cache

from trc_hooks.ectd.model import Leaf, StudyFile
from trc_hooks.ectd.vocabulary import tags
from trc_hooks.ectd.vocabulary.tags import ANALYSIS, TABULATION
from trc_hooks.support.file_names import ADSL, DEFINE, DM, is_dataset, is_dataset_or_define, key_file_name
from trc_hooks.support.paths import basename

KEY_DATASETS: dict[str | None, str] = {DM: TABULATION, ADSL: ANALYSIS}
_FOLDERS = {"sdtm": TABULATION, "send": TABULATION, "adam": ANALYSIS}


def is_study_data(leaf: Leaf) -> bool:
    return is_dataset_or_define(leaf.name)


@lru_cache(maxsize=64)
def kind_of_folder(folder: str) -> str | None:
    return next((_FOLDERS[name] for name in reversed(folder.lower().split("/")) if name in _FOLDERS), None)


def kind_by_folder(leaf: Leaf) -> str | None:
    return kind_of_folder(leaf.relative_path.rpartition("/")[0])


def tag_for(kind: str, is_define: bool, module: str) -> str:
    if kind == ANALYSIS:
        return tags.ANALYSIS_DEFINE if is_define else tags.ADAM
    return tags.TABULATION_DEFINE if is_define else tags.SEND if module == "4" else tags.SDTM


def fitting_tags(leaf: Leaf) -> tuple[str, ...]:
    """One where the kind is known, else two."""
    return _fitting(
        kind_by_folder(leaf) or KEY_DATASETS.get(key_file_name(leaf.name)), leaf.name == DEFINE, leaf.section[:1]
    )


@cache
def _fitting(kind: str | None, is_define: bool, module: str) -> tuple[str, ...]:
    return tuple(tag_for(each, is_define, module) for each in ((kind,) if kind else (TABULATION, ANALYSIS)))


def right_tags(file: StudyFile) -> tuple[str, ...]:
    return tuple(tag for tag in fitting_tags(file.leaf) if tag in file.tags)


_BY_WORD = {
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


def likely_tags(relative_path: str, module: str) -> list[str]:
    name = basename(relative_path).lower().replace("_", "-")
    if name == DEFINE or name.endswith(".xsl"):
        return [tags.TABULATION_DEFINE, tags.ANALYSIS_DEFINE]
    if is_dataset(name):
        if module == "4":
            return [tags.SEND, tags.TABULATION_LEGACY, tags.ANALYSIS_LEGACY]
        tabulations, analysis = [tags.SDTM, tags.TABULATION_LEGACY], [tags.ADAM, tags.ANALYSIS_LEGACY]
        return [*analysis, *tabulations] if name.startswith("ad") else [*tabulations, *analysis]
    named = [tag for words, tag in _BY_WORD.items() if re.search(words, name)]
    reports = ["pre-clinical-study-report"] if module == "4" else ["study-report-body", "legacy-clinical-study-report"]
    return list(dict.fromkeys((*named, *reports, "protocol-or-amendment")))


def tag_line(tag: str) -> str:
    return f'<file-tag name="{tag}" info-type="{tags.REALMS[tag]}"/>'


def how_to_tag(relative_path: str, module: str) -> str:
    first, *others = likely_tags(relative_path, module)
    line = tag_line(first)
    rest = ", ".join(f"{tag} (info-type {tags.REALMS[tag]})" for tag in others)
    return (
        f"The likely tags are {first}, {rest}. Write yours into the file's doc-content in the STF, like this: `{line}`."
    )
