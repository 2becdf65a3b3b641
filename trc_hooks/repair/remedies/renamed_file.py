"""1323: points a leaf at its document again, where the checksum shows which file that is."""

from posixpath import splitext

from trc_hooks.ectd.model import Leaf
from trc_hooks.ectd.vocabulary.references import REGIONAL
from trc_hooks.repair.context import Declined, RepairContext
from trc_hooks.repair.remedies.evidence import require_allowed_name
from trc_hooks.rules.shared.file_tags import is_study_data
from trc_hooks.rules.shared.rule import RuleFinding
from trc_hooks.support.paths import basename


def mend(context: RepairContext, finding: RuleFinding) -> str:
    own = context.leaves[finding.place, finding.subject]
    leaf = own[0]
    leaves, files = context.same_content[(leaf.checksum or "").strip().lower()]
    if not files or not leaf.href or leaf.sequence_folder != context.sequence.folder:
        raise Declined(f"No file without a leaf has its checksum. {finding.fix}")
    if len(leaves) > 1 or len(files) > 1:  # only the name can tell equal files apart
        leaves = [other for other in leaves if other.name == leaf.name]
        files = [relative_path for relative_path in files if basename(relative_path).lower() == leaf.name]
    if not len(leaves) == len(files) == len(own) == 1:
        raise Declined("Several files or leaves have its checksum, so it is not known which is meant.")
    if not _is_the_same_document(context, leaf, files[0]):
        raise Declined(f"{files[0]} is the same file, but FDA would read it otherwise there. Rename it back.")
    require_allowed_name(files[0], leaf.relative_path, "Rename it back.")
    context.draft.set_href(leaf, files[0])
    return f"1323: changed the href {leaf.href} to {files[0]}, which has the same checksum."


def _is_the_same_document(context: RepairContext, leaf: Leaf, relative_path: str) -> bool:
    """Of the same type, in the same module, and among no other study's files. Data is known by its name and folder."""
    new = leaf._replace(name=basename(relative_path).lower())
    if is_study_data(leaf) or is_study_data(new) or leaf.relative_path.lower() == REGIONAL:
        return False
    if (
        splitext(new.name)[1] != splitext(leaf.name)[1]
        or relative_path.partition("/")[0] != leaf.relative_path.partition("/")[0]
    ):
        return False
    own = {key for key, study in context.studies.items() if any(file.leaf is leaf for file in study.submitted)}
    return not own or context.owners.of(relative_path, leaf.section[:1]) <= own | context.owners.of(
        leaf.relative_path, leaf.section[:1]
    )
