"""Whether a dataset or define.xml is tabulation or analysis data, and the tags that then fit it."""

from functools import cache, lru_cache

from trc_hooks.ectd.model import DEFINE, Leaf, StudyFile
from trc_hooks.ectd.vocabulary import tags
from trc_hooks.ectd.vocabulary.tags import ANALYSIS, TABULATION

KEY_DATASETS = {"dm.xpt": TABULATION, "adsl.xpt": ANALYSIS}
_FOLDERS = {"sdtm": TABULATION, "send": TABULATION, "adam": ANALYSIS}


def is_study_data(leaf: Leaf) -> bool:
    return leaf.name.endswith(".xpt") or leaf.name == DEFINE


@lru_cache(maxsize=64)
def kind_of_folder(folder: str) -> str | None:
    return next((_FOLDERS[name] for name in reversed(folder.lower().split("/")) if name in _FOLDERS), None)


def kind_by_folder(leaf: Leaf) -> str | None:
    return kind_of_folder(leaf.inner.rpartition("/")[0])


def tag_for(kind: str, is_define: bool, module: str) -> str:
    if kind == ANALYSIS:
        return tags.ANALYSIS_DEFINE if is_define else tags.ADAM
    return tags.TABULATION_DEFINE if is_define else tags.SEND if module == "4" else tags.SDTM


def fitting_tags(leaf: Leaf) -> tuple[str, ...]:
    """One where the kind is known, else two."""
    return _fitting(kind_by_folder(leaf) or KEY_DATASETS.get(leaf.name), leaf.name == DEFINE, leaf.section[:1])


@cache
def _fitting(kind: str | None, is_define: bool, module: str) -> tuple[str, ...]:
    return tuple(tag_for(each, is_define, module) for each in ((kind,) if kind else (TABULATION, ANALYSIS)))


def right_tags(file: StudyFile) -> tuple[str, ...]:
    return tuple(tag for tag in fitting_tags(file.leaf) if tag in file.tags)
