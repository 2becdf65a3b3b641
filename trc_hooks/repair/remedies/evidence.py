"""The file-tag that a file's folder shows. A name such as dm.xpt shows none: legacy data has those names too."""

from trc_hooks.ectd import tags
from trc_hooks.ectd.model import DEFINE
from trc_hooks.repair.mender import Declined
from trc_hooks.rules.shared.kinds import ANALYSIS, TABULATION, tag_for

_STANDARDS = {"send": ("4", TABULATION), "sdtm": ("5", TABULATION), "adam": ("5", ANALYSIS)}
_LEGACY = {"tabulations": tags.TABULATION_LEGACY, "analysis": tags.ANALYSIS_LEGACY}
_NOT_STANDARD = ("legacy", "listings", "misc", "raw")


def evident_tag(inner: str, module: str) -> str:
    """Raises Declined."""
    *folders, name = inner.lower().split("/")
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
    raise Declined(
        "Its folder does not show whether it is SDTM, SEND, ADaM or legacy data, so its tag is yours to choose."
    )
