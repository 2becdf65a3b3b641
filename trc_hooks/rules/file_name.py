"""file-name: names and places that work here but may not at FDA."""

from trc_hooks.ectd.model import DIRECT
from trc_hooks.rules.shared.rule import Findings, Rule
from trc_hooks.rules.shared.submission import Submission
from trc_hooks.support.paths import Place, basename, relative
from trc_hooks.support.text import quoted

_LENIENCIES = {
    "backslashes": "reading \\ as /",
    "percent-escapes": "decoding its % escapes",
    "fragment": "dropping what follows #",
    "letter-case": "ignoring letter case",
}


def check(submission: Submission) -> Findings:
    words, folder = submission.version, submission.sequence.folder
    for due, path in submission.sequence.miscased.items():
        message, fix = f"{relative(path, folder)} must be spelt {due}, in lower case.", f"Rename it to {due}."
        yield RULE.warning("upper-case", Place(path), message, fix, due)
    for leaf in submission.sequence.leaves:
        if leaf.location is not DIRECT and leaf.location.leniencies:
            how = " and ".join(_LENIENCIES[each] for each in leaf.location.leniencies)
            message = f"The {words.href} {quoted(leaf.href)} finds its file only by {how}."
            fix = f"Write the {words.href} exactly as the file's path is spelt, with / between the names."
            yield RULE.warning("inexact-href", leaf, message, fix)
        if leaf.home != folder:  # a file that FDA already has cannot be renamed
            continue
        if not leaf.inner.endswith(leaf.name) and leaf.present:
            message = f"The file name {basename(leaf.inner)} has upper-case letters."
            yield RULE.warning("upper-case", leaf, message, f"Use lower case in the name and the {words.href}.")
        if words.dataset_folder and leaf.name.endswith(".xpt") and leaf.section.startswith(("4", "5")) and leaf.present:
            layout = f"m{leaf.section[0]}/{words.dataset_folder}/"
            if not (leaf.inner.lower().startswith(layout) and "/" in leaf.inner[len(layout) :]):
                message = f"The dataset {leaf.inner} is outside FDA's folder for datasets."
                fix = f"Move the study's datasets to {layout}<study>/ and update each {words.href}."
                yield RULE.warning("dataset-folder", leaf, message, fix)


RULE = Rule(
    id="file-name",
    title="Files are named and placed as FDA asks",
    severity="warning",
    what="File names are in lower case, hrefs spell them exactly, and datasets lie in `m4/datasets/<study>/` or "
    "`m5/datasets/<study>/` (v3.2.2 only).",
    why="What opens on Windows may not be found on FDA's systems.",
    causes={
        "upper-case": "a file's name has capitals",
        "inexact-href": "an href works only by ignoring case, turning `\\`, decoding `%20` or dropping `#...`",
        "dataset-folder": "a dataset lies outside FDA's folder layout",
    },
    fix="Rename or move the file, and update its href.",
    open_points=(
        "An inexact href counts as finding its file. Names are compared without case: FDA's examples pass `DM.xpt`.",
    ),
    check=check,
    shown_for=("sequence",),
)
