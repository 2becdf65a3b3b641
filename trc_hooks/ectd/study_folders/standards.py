"""Tells tabulations from analysis data: by the define.xml that lists a file, else by the files, else by the folder."""

from collections.abc import Mapping
from posixpath import splitext

from trc_hooks.ectd.model import Package
from trc_hooks.ectd.vocabulary.tags import ANALYSIS, TABULATION
from trc_hooks.formats.define import Define
from trc_hooks.support.file_names import (
    DEFINE,
    DM,
    dataset_name,
    is_adam_name,
    is_domain_name,
    is_trial_summary,
    key_file_name,
)
from trc_hooks.support.paths import basename


def _kind_of_standard(standard: str | None) -> str | None:
    """Returns ANALYSIS for ADaM, TABULATION for any other standard, and None for no standard."""
    return standard and (ANALYSIS if standard == "ADaM" else TABULATION)


def standard_from_define(package: Package) -> str | None:
    """Returns the standard that the package's define.xml states, or None if it has no readable define.xml."""
    return package.define.standard if isinstance(package.define, Define) else None


def classify_files(package: Package, folder_standard: str | None) -> dict[str, str | None]:
    """Maps the lower-case name of each dataset, and of the define.xml, to TABULATION, ANALYSIS or None if unknown.

    `folder_standard` is the standard that the folder is named for, which counts only where the files show nothing.
    """
    names = [basename(dataset.path).lower() for dataset in package.datasets]
    define_kind = _kind_of_standard(standard_from_define(package))
    listed_stems = {splitext(name)[0] for name in package.listed_names} if define_kind else set()
    kinds: dict[str, str | None] = {}
    for name in names:
        if dataset_name(name) in listed_stems:
            kinds[name] = define_kind
        else:
            kinds[name] = ANALYSIS if is_adam_name(name) else None
    # Analysis data may have any name, so beside it only DM shows tabulations that no define.xml lists.
    has_analysis = ANALYSIS in (define_kind, *kinds.values())
    has_unlisted_dm = any(key_file_name(name) == DM and kind is None for name, kind in kinds.items())
    has_tabulations = has_unlisted_dm or (not has_analysis and any(map(is_trial_summary, names)))
    default: str | None
    if define_kind:
        default = define_kind
    elif has_tabulations:
        default = TABULATION
    else:
        default = ANALYSIS if has_analysis else _kind_of_standard(folder_standard)
    for name, kind in kinds.items():
        if not kind:
            is_tabulation = is_trial_summary(name) or (has_tabulations and is_domain_name(name))
            kinds[name] = TABULATION if is_tabulation else default
    if package.define_path:
        kinds[DEFINE] = default
    return kinds


def is_analysis_only(kinds_of_files: Mapping[str, str | None]) -> bool:
    """Returns whether the files are all analysis data, apart from any ts.xpt.

    A ts.xpt does not make a package one of tabulations: FDA's example 9 has one beside ADaM data.
    """
    return {kind for name, kind in kinds_of_files.items() if not is_trial_summary(name)} == {ANALYSIS}
