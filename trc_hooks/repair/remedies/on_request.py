"""The edits that only an option asks for: --update-checksums and --study-id."""

from collections.abc import Iterator

from trc_hooks.repair.mender import Mender
from trc_hooks.support.paths import basename, within
from trc_hooks.support.text import quoted


def restate_checksums(mender: Mender) -> Iterator[str]:
    """A file that an earlier sequence sent keeps its finding: FDA has it as it was."""
    sequence = mender.sequence
    for mismatch in dict.fromkeys(mender.submission.arrival.mismatches):
        leaf = mender.leaves.get((mismatch.place, mismatch.name))
        if leaf is None or leaf.home == sequence.folder:
            mender.draft.restate(leaf, mismatch.actual)
            name = leaf.inner if leaf else mismatch.name
            yield f"checksum: restated that of {name}, from {mismatch.stated[:64] or 'none'} to {mismatch.actual}."


def correct_study_ids(mender: Mender) -> Iterator[str]:
    for stf in {stf.file: stf for stf in mender.sequence.taggings}.values():
        new = mender.options.study_ids.get(stf.study_id, stf.study_id)
        if new != stf.study_id and within(stf.file, mender.sequence.folder):
            mender.draft.set_study_id(stf, new)
            yield f"stf: changed the study id in {basename(stf.file)} from {quoted(stf.study_id)} to {quoted(new)}."
