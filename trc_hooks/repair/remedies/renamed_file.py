"""1323: points a leaf at its file again, where the checksum shows which file that is."""

from posixpath import splitext

from trc_hooks.ectd.model import TS, Leaf
from trc_hooks.ectd.references import REGIONAL
from trc_hooks.repair.mender import Declined, Mender
from trc_hooks.rules.shared.kinds import KEY_DATASETS, is_study_data, kind_by_folder, kind_of_folder
from trc_hooks.rules.shared.rule import RuleFinding
from trc_hooks.support.paths import basename, parent


def mend(mender: Mender, finding: RuleFinding) -> str:
    leaf = mender.leaves[finding.place, finding.subject]
    leaves, files = mender.same_content[(leaf.checksum or "").strip().lower()]
    if not files or not leaf.href or leaf.home != mender.sequence.folder:
        raise Declined(f"No file without a leaf has its checksum. {finding.fix}")
    if len(leaves) > 1 or len(files) > 1:  # only the name can tell equal files apart
        leaves = [other for other in leaves if other.name == leaf.name]
        files = [inner for inner in files if basename(inner).lower() == leaf.name]
    if not len(leaves) == len(files) == 1:
        raise Declined("Several files or leaves have its checksum, so it is not known which is meant.")
    if _changes_its_meaning(mender, leaf, files[0]):
        raise Declined(f"{files[0]} is the same file, but FDA would read it otherwise there. Rename it back.")
    if not files[0].isprintable():
        raise Declined("Its new name cannot be written in an href. Rename it back.")
    mender.draft.set_href(leaf, files[0])
    return f"1323: changed the href {leaf.href} to {files[0]}, which has the same checksum."


def _changes_its_meaning(mender: Mender, leaf: Leaf, inner: str) -> bool:
    """FDA knows a file's type by its extension, and a dataset's part in the study by its name and folder."""
    name = basename(inner).lower()
    if splitext(name)[1] != splitext(leaf.name)[1] or leaf.inner.lower() == REGIONAL:
        return True
    if name != leaf.name and name in (TS, *KEY_DATASETS):
        return f"{mender.identity(f'{mender.sequence.folder}/{inner}')[0]}.XPT" != name.upper()
    return is_study_data(leaf) and kind_by_folder(leaf) not in (None, kind_of_folder(parent(inner)))
