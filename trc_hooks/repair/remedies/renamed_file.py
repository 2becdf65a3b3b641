"""1323: points a leaf at its document again, where the checksum shows which file that is."""

from posixpath import splitext

from trc_hooks.ectd.model import Leaf
from trc_hooks.ectd.vocabulary.references import REGIONAL
from trc_hooks.repair.mender import Declined, Mender
from trc_hooks.repair.remedies.evidence import require_allowed_name
from trc_hooks.rules.shared.file_tags import is_study_data
from trc_hooks.rules.shared.rule import RuleFinding
from trc_hooks.support.paths import basename


def mend(mender: Mender, finding: RuleFinding) -> str:
    own = mender.leaves[finding.place, finding.subject]
    leaf = own[0]
    leaves, files = mender.same_content[(leaf.checksum or "").strip().lower()]
    if not files or not leaf.href or leaf.home != mender.sequence.folder:
        raise Declined(f"No file without a leaf has its checksum. {finding.fix}")
    if len(leaves) > 1 or len(files) > 1:  # only the name can tell equal files apart
        leaves = [other for other in leaves if other.name == leaf.name]
        files = [inner for inner in files if basename(inner).lower() == leaf.name]
    if not len(leaves) == len(files) == len(own) == 1:
        raise Declined("Several files or leaves have its checksum, so it is not known which is meant.")
    if not _is_the_same_document(mender, leaf, files[0]):
        raise Declined(f"{files[0]} is the same file, but FDA would read it otherwise there. Rename it back.")
    require_allowed_name(files[0], leaf.inner, "Rename it back.")
    mender.draft.set_href(leaf, files[0])
    return f"1323: changed the href {leaf.href} to {files[0]}, which has the same checksum."


def _is_the_same_document(mender: Mender, leaf: Leaf, inner: str) -> bool:
    """Of the same type, in the same module, and among no other study's files. Data is known by its name and folder."""
    new = leaf._replace(name=basename(inner).lower())
    if is_study_data(leaf) or is_study_data(new) or leaf.inner.lower() == REGIONAL:
        return False
    if splitext(new.name)[1] != splitext(leaf.name)[1] or inner.partition("/")[0] != leaf.inner.partition("/")[0]:
        return False
    own = {key for key, study in mender.studies.items() if any(file.leaf is leaf for file in study.submitted)}
    return not own or mender.owners.of(inner, leaf.section[:1]) <= own | mender.owners.of(leaf.inner, leaf.section[:1])
