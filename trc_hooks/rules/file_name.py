"""file-name: names and places that work here but may not at FDA."""

from __future__ import annotations

from collections.abc import Iterator

from trc_hooks.ectd.model import DIRECT
from trc_hooks.findings import Finding, Place
from trc_hooks.paths import basename, relative
from trc_hooks.rules.case import Case, on_leaf
from trc_hooks.text import quoted


def check(case: Case) -> Iterator[Finding]:
    words, folder = case.dialect, case.sequence.folder
    for due, path in case.sequence.miscased.items():
        message, fix = f"{relative(path, folder)} must be spelt {due}, in lower case.", f"Rename it to {due}."
        yield Finding("file-name", "upper-case", "warning", Place(path), message, fix, subject=due)
    for leaf in case.sequence.leaves:
        if leaf.location is not DIRECT and leaf.present and leaf.location.detail:
            message = f"The {words.href} {quoted(leaf.href)} finds its file only by {leaf.location.detail}."
            fix = f"Write the {words.href} exactly as the file's path is spelt, with / between the names."
            yield on_leaf(leaf, "file-name", "inexact-href", "warning", message, fix)
        if leaf.home != folder:  # a file that FDA already has cannot be renamed
            continue
        if not leaf.inner.endswith(leaf.name) and leaf.present:
            message = f"The file name {basename(leaf.inner)} has upper-case letters."
            yield on_leaf(
                leaf, "file-name", "upper-case", "warning", message, f"Use lower case in the name and the {words.href}."
            )
        if words.dataset_folder and leaf.name.endswith(".xpt") and leaf.section.startswith(("4", "5")) and leaf.present:
            layout = f"m{leaf.section[0]}/{words.dataset_folder}/"
            if not (leaf.inner.lower().startswith(layout) and "/" in leaf.inner[len(layout) :]):
                message = f"The dataset {leaf.inner} is outside FDA's folder for datasets."
                fix = f"Move the study's datasets to {layout}<study>/ and update each {words.href}."
                yield on_leaf(leaf, "file-name", "dataset-folder", "warning", message, fix)
