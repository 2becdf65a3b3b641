"""One module a repair. Each makes its edit on evidence and says what it did, or raises Declined."""

from collections.abc import Callable

from trc_hooks.repair.context import RepairContext
from trc_hooks.repair.remedies import missing_leaf, missing_reference, missing_ts, renamed_file, wrong_tag
from trc_hooks.rules.shared.rule import RuleFinding

Remedy = Callable[[RepairContext, RuleFinding], str]

# In the order they are tried: a study's own ts.xpt is found before one is made, and 1735 runs only after 1734.
REMEDIES: dict[tuple[str, str], Remedy] = {
    ("1323", "file-missing"): renamed_file.mend,
    ("1789", "not-in-stf"): missing_reference.mend,
    ("1306", "stray-file"): missing_leaf.mend,
    ("1306", "stray-folder"): missing_leaf.mend_folder,
    ("1734", "ts-missing"): missing_ts.mend,
    ("1735", "wrong-tag"): wrong_tag.mend,
}
