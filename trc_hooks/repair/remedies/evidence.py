"""Tells which file-tag a path is evidence for, and whether a path may be written into a backbone."""

import re

from trc_hooks.ectd.vocabulary import tags
from trc_hooks.ectd.vocabulary.tags import ANALYSIS, TABULATION
from trc_hooks.repair.context import Declined
from trc_hooks.rules.shared.file_tags import describe_how_to_tag, standard_tag_for
from trc_hooks.support.file_names import DEFINE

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
