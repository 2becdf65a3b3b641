"""What a path shows, and which may be written. A name such as dm.xpt shows no tag: legacy data has it too."""

import re

from trc_hooks.ectd.vocabulary import tags
from trc_hooks.ectd.vocabulary.tags import ANALYSIS, TABULATION
from trc_hooks.repair.context import Declined
from trc_hooks.rules.shared.file_tags import how_to_tag, tag_for
from trc_hooks.support.file_names import DEFINE

_STANDARDS = {"send": ("4", TABULATION), "sdtm": ("5", TABULATION), "adam": ("5", ANALYSIS)}
_LEGACY = {"tabulations": tags.TABULATION_LEGACY, "analysis": tags.ANALYSIS_LEGACY}
_NOT_STANDARD = ("legacy", "listings", "misc", "raw")
_LONGEST_NAME, _LONGEST_PATH = 64, 230


def evident_tag(relative_path: str, module: str) -> str:
    """Raises Declined."""
    *folders, name = relative_path.lower().split("/")
    standard = next((_STANDARDS[folder] for folder in reversed(folders) if folder in _STANDARDS), None)
    if standard and standard[0] == module and set(folders).isdisjoint(_NOT_STANDARD):
        return tag_for(standard[1], name == DEFINE, module)
    if (
        not standard
        and "legacy" in folders
        and name != DEFINE
        and (tag := _LEGACY.get(folders[folders.index("legacy") - 1]))
    ):
        return tag
    why = "Its folder does not show whether it is SDTM, SEND, ADaM or legacy data, so its tag is yours to choose."
    raise Declined(f"{why} {how_to_tag(relative_path, module)}")


def require_allowed_name(relative_path: str, in_use: str, otherwise: str) -> None:
    """ICH's rules for names, with the underscore that FDA allows. The folders of `in_use` are no new names."""
    *folders, name = relative_path.split("/")
    new = (folder for folder in folders if folder not in in_use.split("/")[:-1])
    is_plain = all(re.fullmatch("[a-z0-9_-]+", each) for each in new) and re.fullmatch(r"[a-z0-9_-]+\.[a-z0-9]+", name)
    if (
        not is_plain
        or max(map(len, relative_path.split("/"))) > _LONGEST_NAME
        or len(f"0000/{relative_path}") > _LONGEST_PATH
    ):
        limits = f"{_LONGEST_NAME} characters in a name and {_LONGEST_PATH} in the path"
        raise Declined(
            f"{relative_path} is no name that FDA allows, which takes lower-case letters, digits, - and _, "
            f"one extension, and at most {limits}. {otherwise}"
        )
