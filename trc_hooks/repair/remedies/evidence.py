"""Weighs the evidence that the remedies share: what a file's path shows, and whether its content agrees."""

import re
from collections.abc import Collection
from contextlib import suppress

from trc_hooks.ectd.contents.trial_summary import REFERENCE_ID, TS_LIMIT, read_trial_summary
from trc_hooks.ectd.model import CurrentStudy
from trc_hooks.ectd.vocabulary import tags
from trc_hooks.ectd.vocabulary.tags import ANALYSIS, TABULATION, standard_tag_for
from trc_hooks.repair.context import Declined, RepairContext
from trc_hooks.rules.shared.content import Expectation, find_content_faults
from trc_hooks.rules.shared.file_tags import describe_how_to_tag
from trc_hooks.support.errors import Unreadable
from trc_hooks.support.file_names import DEFINE, is_dataset, is_dataset_or_define, is_trial_summary
from trc_hooks.support.paths import basename

# For the folder of each standard: its module, and its kind of data.
_STANDARDS = {"send": ("4", TABULATION), "sdtm": ("5", TABULATION), "adam": ("5", ANALYSIS)}
_LEGACY_TAGS = {"tabulations": tags.TABULATION_LEGACY, "analysis": tags.ANALYSIS_LEGACY}
_NOT_STANDARD = ("legacy", "listings", "misc", "raw")
_LONGEST_NAME = 64
_LONGEST_PATH = 230


def infer_tag_from_path(relative_path: str, module: str) -> str:
    """Returns the file-tag that a data file's folders show, or raises Declined if they show none.

    A name such as dm.xpt is no evidence, since legacy data has it too.
    """
    *folders, name = relative_path.lower().split("/")
    standard = next((_STANDARDS[folder] for folder in reversed(folders) if folder in _STANDARDS), None)
    if standard:
        standard_module, kind = standard
        if standard_module == module and set(folders).isdisjoint(_NOT_STANDARD):
            return standard_tag_for(kind, name == DEFINE, module)
    elif "legacy" in folders and name != DEFINE:
        above_legacy = folders[folders.index("legacy") - 1]
        if above_legacy in _LEGACY_TAGS:
            return _LEGACY_TAGS[above_legacy]
    why = "Its folder does not show whether it is SDTM, SEND, ADaM or legacy data, so its tag is yours to choose."
    raise Declined(f"{why} {describe_how_to_tag(relative_path, module)}")


def require_fitting_content(
    context: RepairContext, path: str, study: CurrentStudy | None, file_tags: Collection[str]
) -> None:
    """Raises Declined if a dataset or define.xml is damaged, or is not of this study and of these tags' standard.

    Every remedy calls this before it gives a file a leaf, an STF entry, a file-tag, an href or a checksum.
    """
    if not is_dataset_or_define(path):
        return
    package = context.package_of(path)
    file = package.define if path == package.define_path else context.datasets_read.get(path)
    if file is None:
        raise Declined("It is a link, or another file in its folder has the same name in other letter case.")
    expected = Expectation(
        _study_ids_for(context, path, study) if study else (), study.section if study else "", file_tags
    )
    if fault := next(find_content_faults(file, package, expected), None):
        raise Declined(f"{basename(path)} {fault.description}. {fault.fix}")


def _study_ids_for(context: RepairContext, path: str, study: CurrentStudy) -> Collection[str]:
    """Returns the STUDYIDs that would show a file to be the study's. The file cannot vouch for itself."""
    if is_trial_summary(path):
        with suppress(Unreadable):  # a lab puts its own id in STUDYID, and the sponsor's in SPREFID
            summary = read_trial_summary(context.source.read(path, TS_LIMIT))
            if any(row.parameter == REFERENCE_ID and row.value == study.id for row in summary.rows):
                return summary.study_ids
    summaries = (ts for ts in context.assess(study).summaries if ts.file.leaf.path != path)
    if ids := {study_id for ts in summaries for study_id in ts.summary.study_ids} - {""}:
        return {study.id, *ids}
    others = (file.leaf for file in study.key_files if file.leaf.has_file and file.leaf.path != path)
    return {study.id, *(context.read_study_id(leaf.path) for leaf in others if is_dataset(leaf.path))} - {""}


def require_allowed_name(relative_path: str, path_in_use: str, advice: str) -> None:
    """Raises Declined, ending with `advice`, unless the path follows ICH's naming rules (FDA adds the underscore).

    The folders of `path_in_use` are not new names, so their characters are not checked.
    """
    *folders, name = relative_path.split("/")
    new_folders = (folder for folder in folders if folder not in path_in_use.split("/")[:-1])
    are_folders_allowed = all(re.fullmatch("[a-z0-9_-]+", folder) for folder in new_folders)
    is_name_allowed = re.fullmatch(r"[a-z0-9_-]+\.[a-z0-9]+", name)
    is_too_long = max(map(len, (*folders, name))) > _LONGEST_NAME or len(f"0000/{relative_path}") > _LONGEST_PATH
    if not are_folders_allowed or not is_name_allowed or is_too_long:
        limits = f"{_LONGEST_NAME} characters in a name and {_LONGEST_PATH} in the path"
        raise Declined(
            f"{relative_path} is no name that FDA allows, which takes lower-case letters, digits, - and _, "
            f"one extension, and at most {limits}. {advice}"
        )
