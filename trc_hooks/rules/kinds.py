"""Whether a dataset or define.xml is tabulation or analysis data, and the tags that then fit it."""

from __future__ import annotations

from functools import lru_cache

from trc_hooks.ectd import tags
from trc_hooks.ectd.model import DEFINE, Leaf, StudyFile

TABULATION, ANALYSIS = "tabulation", "analysis"
KEY_DATASETS = {"dm.xpt": TABULATION, "adsl.xpt": ANALYSIS}
_FOLDERS = {"sdtm": TABULATION, "send": TABULATION, "adam": ANALYSIS}


def is_study_data(leaf: Leaf) -> bool:
    return leaf.name.endswith(".xpt") or leaf.name == DEFINE


@lru_cache(maxsize=64)
def _kind_of_folder(folder: str) -> str | None:
    return next((_FOLDERS[name] for name in reversed(folder.lower().split("/")) if name in _FOLDERS), None)


def kind_by_folder(leaf: Leaf) -> str | None:
    return _kind_of_folder(leaf.inner.rpartition("/")[0])


def tag_for(kind: str, is_define: bool, module: str) -> str:
    if kind == ANALYSIS:
        return tags.ANALYSIS_DEFINE if is_define else tags.ADAM
    return tags.TABULATION_DEFINE if is_define else tags.SEND if module == "4" else tags.SDTM


def fitting_tags(leaf: Leaf) -> tuple[str, ...]:
    """One where the kind is known, else two."""
    kind, is_define, module = kind_by_folder(leaf) or KEY_DATASETS.get(leaf.name), leaf.name == DEFINE, leaf.section[:1]
    if kind:
        return (tag_for(kind, is_define, module),)
    return tag_for(TABULATION, is_define, module), tag_for(ANALYSIS, is_define, module)


def right_tags(file: StudyFile) -> list[str]:
    return [tag for tag in fitting_tags(file.leaf) if tag in file.tags]
