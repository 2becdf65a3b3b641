"""Tells from the files that a killed `fix` left behind how far it came."""

from trc_hooks.ectd.facts import Leftovers
from trc_hooks.ectd.vocabulary.versions import ORIGINAL, STAGED, is_leftover
from trc_hooks.rules.shared.submission import Submission
from trc_hooks.support.text import listed


def interrupted_repair(submission: Submission) -> tuple[str, str] | None:
    """What a killed `fix` left, and what to do. repair/transaction.py keeps the order that this is read from."""
    sequence, backbone = submission.sequence, submission.version.backbone
    files = all_leftovers(submission)
    if not files:
        return None
    originals = [relative_path for relative_path in files if relative_path.endswith(ORIGINAL)]
    left = f"An interrupted `trc-hooks fix` left {listed(files, 5)}."
    if not originals:
        return f"{left} The originals are in place, unchanged.", f"Delete each {STAGED} file, and run `fix` again."
    left += f" The {ORIGINAL} files are the originals"
    rename = f"rename each {ORIGINAL} file to its name without {ORIGINAL}, replacing any file of that name"
    added = "If the repair had added a ts.xpt, the next check names it as having no leaf; delete it then."
    if len(originals) < len(files) or sequence.failure or _is_half_swapped(submission):
        fix = f"To put them back, {rename}. Then delete each {STAGED} file, and check again. {added}"
        return f"{left}, and the repair is half made.", fix
    keep = f"To keep the repair, delete each {ORIGINAL} file."
    if backbone + ORIGINAL in originals:
        return f"{left}, and the repair had finished.", f"{keep} To put the originals back instead, {rename}. {added}"
    return (
        f"{left}, but the repair had finished, and may have deleted others.",
        f"{keep} To rename only these back would mix old files with new: restore the whole sequence from git or a "
        "backup if you want it as it was.",
    )


def leftovers_in_sequence(submission: Submission) -> list[str]:
    return [relative_path for (files,) in submission.facts(Leftovers) for relative_path in files]


def all_leftovers(submission: Submission) -> list[str]:
    """Also those that are on disk and not in git."""
    return [*leftovers_in_sequence(submission), *filter(is_leftover, submission.with_history.uncommitted_files)]


def _is_half_swapped(submission: Submission) -> bool:
    """The staged files would show it, but someone may have deleted them."""
    sequence = submission.sequence
    replaced = {relative_path.removesuffix(ORIGINAL) for relative_path in leftovers_in_sequence(submission)}
    return bool(sequence.mismatches) or any(
        leaf.relative_path in replaced and not leaf.present for leaf in sequence.leaves
    )
