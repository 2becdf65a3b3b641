"""The standard of each file in a package: by the define.xml that lists it, else by the files, else by the folder."""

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


def _kind(standard: str | None) -> str | None:
    return standard and (ANALYSIS if standard == "ADaM" else TABULATION)


def defined_standard(package: Package) -> str | None:
    return package.define.standard if isinstance(package.define, Define) else None


def kinds(package: Package, by_folder: str | None) -> dict[str, str | None]:
    """By name in lower case, for its datasets and its define.xml. None where nothing tells."""
    names = [basename(dataset.path).lower() for dataset in package.datasets]
    defined = _kind(defined_standard(package))
    stems = {splitext(name)[0] for name in package.listed_names} if defined else set()
    own = {name: defined if dataset_name(name) in stems else ANALYSIS if is_adam_name(name) else None for name in names}
    # Analysis data may have any name, so beside it only DM shows tabulations that no define.xml lists.
    has_analysis = ANALYSIS in (defined, *own.values())
    has_unlisted_dm = any(key_file_name(name) == DM and kind is None for name, kind in own.items())
    has_tabulations = has_unlisted_dm or (not has_analysis and any(map(is_trial_summary, names)))
    usual = defined or (TABULATION if has_tabulations else ANALYSIS if has_analysis else _kind(by_folder))
    found = {
        name: kind or (TABULATION if is_trial_summary(name) or (has_tabulations and is_domain_name(name)) else usual)
        for name, kind in own.items()
    }
    return found | ({DEFINE: usual} if package.define_path else {})


def is_analysis_only(kinds_of_files: Mapping[str, str | None]) -> bool:
    """A ts.xpt makes no tabulation package of it: FDA's example 9 has one beside ADaM data."""
    return {kind for name, kind in kinds_of_files.items() if not is_trial_summary(name)} == {ANALYSIS}
