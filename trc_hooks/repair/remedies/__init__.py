"""Holds one module for each repair.

A remedy makes its edit only on evidence, and returns a sentence that says what it did. Otherwise it raises Declined.
"""

from collections.abc import Callable

from trc_hooks.repair.context import RepairContext
from trc_hooks.repair.remedies import missing_leaf, missing_reference, missing_ts, renamed_file, wrong_tag
from trc_hooks.rules.shared.rule import RuleFinding

Remedy = Callable[[RepairContext, RuleFinding], str]

# The key is a finding's rule and reason. They are tried in this order, so that a study's own ts.xpt is found
# before one is made, and because 1735 runs only after 1734.
REMEDIES: dict[tuple[str, str], Remedy] = {
    ("1323", "file-missing"): renamed_file.update_href,
    ("1789", "not-in-stf"): missing_reference.add_to_stf,
    ("1306", "stray-file"): missing_leaf.add_leaf_for_file,
    ("1306", "stray-folder"): missing_leaf.add_leaves_for_folder,
    ("1734", "ts-missing"): missing_ts.add_simplified_ts,
    ("1735", "wrong-tag"): wrong_tag.correct_tag,
}
