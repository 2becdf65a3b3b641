"""Works out how far an interrupted `trc-hooks fix` came, from the temporary files that it left behind."""

from trc_hooks.ectd.facts import RepairLeftovers
from trc_hooks.ectd.vocabulary.versions import ORIGINAL_SUFFIX, STAGED_SUFFIX, is_leftover
from trc_hooks.rules.shared.rule import Explanation
from trc_hooks.rules.shared.submission import Submission
from trc_hooks.support.text import format_list


def explain_interrupted_repair(submission: Submission) -> Explanation | None:
    """Explains what an interrupted `trc-hooks fix` left and how to recover, or returns None if it left nothing.

    This relies on the order in which repair/transaction.py writes, renames and deletes the files.
    """
    sequence, backbone = submission.sequence, submission.version.backbone_name
    leftovers = all_leftovers(submission)
    if not leftovers:
        return None
    originals = [relative_path for relative_path in leftovers if relative_path.endswith(ORIGINAL_SUFFIX)]
    message = f"An interrupted `trc-hooks fix` left {format_list(leftovers, 5)}."
    if not originals:
        fix = f"Delete each {STAGED_SUFFIX} file, and run `fix` again."
        return Explanation(f"{message} The originals are in place, unchanged.", fix)
    message += f" The {ORIGINAL_SUFFIX} files are the originals"
    rename = (
        f"rename each {ORIGINAL_SUFFIX} file to its name without {ORIGINAL_SUFFIX}, replacing any file of that name"
    )
    added_ts = "If the repair had added a ts.xpt, the next check names it as having no leaf; delete it then."
    if len(originals) < len(leftovers) or sequence.backbone_failure or _is_half_swapped(submission):
        fix = f"To put them back, {rename}. Then delete each {STAGED_SUFFIX} file, and check again. {added_ts}"
        return Explanation(f"{message}, and the repair is half made.", fix)
    keep = f"To keep the repair, delete each {ORIGINAL_SUFFIX} file."
    if backbone + ORIGINAL_SUFFIX in originals:
        fix = f"{keep} To put the originals back instead, {rename}. {added_ts}"
        return Explanation(f"{message}, and the repair had finished.", fix)
    return Explanation(
        f"{message}, but the repair had finished, and may have deleted others.",
        f"{keep} To rename only these back would mix old files with new: restore the whole sequence from git or a "
        "backup if you want it as it was.",
    )


def leftovers_in_sequence(submission: Submission) -> list[str]:
    """Returns the files that an interrupted repair left among those being checked, relative to the sequence."""
    return [relative_path for (files,) in submission.facts(RepairLeftovers) for relative_path in files]


def all_leftovers(submission: Submission) -> list[str]:
    """Returns all files that an interrupted repair left, even those not in git, relative to the sequence."""
    return [*leftovers_in_sequence(submission), *filter(is_leftover, submission.with_history.uncommitted_files)]


def _is_half_swapped(submission: Submission) -> bool:
    """Returns whether a repair replaced only some of its files, as a wrong checksum or a missing file shows.

    The staged files would show this too, but someone may have deleted them.
    """
    sequence = submission.sequence
    replaced = {relative_path.removesuffix(ORIGINAL_SUFFIX) for relative_path in leftovers_in_sequence(submission)}
    return bool(sequence.checksum_mismatches) or any(
        leaf.relative_path in replaced and not leaf.has_file for leaf in sequence.leaves
    )
