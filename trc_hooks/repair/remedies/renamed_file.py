"""Repairs 1323 by pointing a leaf at its document again, where the checksum shows which file that is."""

from posixpath import splitext

from trc_hooks.ectd.model import Leaf
from trc_hooks.ectd.vocabulary.references import US_REGIONAL_PATH
from trc_hooks.repair.context import Declined, RepairContext
from trc_hooks.repair.remedies.evidence import require_allowed_name
from trc_hooks.rules.shared.file_tags import is_study_data
from trc_hooks.rules.shared.rule import RuleFinding
from trc_hooks.support.paths import basename


def update_href(context: RepairContext, finding: RuleFinding) -> str:
    """Points the finding's leaf at the one file with its checksum, and says so. Raises Declined if that is unsafe."""
    leaves_on_line = context.leaves_by_place[finding.place, finding.subject]
    leaf = leaves_on_line[0]
    leaves, files = context.unmatched_by_checksum[(leaf.checksum or "").strip().lower()]
    if not files or not leaf.href or leaf.sequence_folder != context.sequence.folder:
        raise Declined(f"No file without a leaf has its checksum. {finding.fix}")
    if len(leaves) > 1 or len(files) > 1:  # only the name can tell equal files apart
        leaves = [other for other in leaves if other.file_name == leaf.file_name]
        files = [relative_path for relative_path in files if basename(relative_path).lower() == leaf.file_name]
    if not len(leaves) == len(files) == len(leaves_on_line) == 1:
        raise Declined("Several files or leaves have its checksum, so it is not known which is meant.")
    if not _is_the_same_document(context, leaf, files[0]):
        raise Declined(f"{files[0]} is the same file, but FDA would read it otherwise there. Rename it back.")
    require_allowed_name(files[0], leaf.relative_path, advice="Rename it back.")
    context.editor.set_href(leaf, files[0])
    return f"1323: changed the href {leaf.href} to {files[0]}, which has the same checksum."


def _is_the_same_document(context: RepairContext, leaf: Leaf, relative_path: str) -> bool:
    """Returns whether FDA would read the leaf's file in the same way at the new path.

    It must keep its type and module, and lie among no other study's files. Study data never qualifies, since FDA
    knows it by its name and folder.
    """
    renamed = leaf._replace(file_name=basename(relative_path).lower())
    if is_study_data(leaf) or is_study_data(renamed) or leaf.relative_path.lower() == US_REGIONAL_PATH:
        return False
    has_same_extension = splitext(renamed.file_name)[1] == splitext(leaf.file_name)[1]
    is_in_same_module = relative_path.partition("/")[0] == leaf.relative_path.partition("/")[0]
    if not (has_same_extension and is_in_same_module):
        return False
    studies = {key for key, study in context.studies.items() if any(file.leaf is leaf for file in study.submitted)}
    if not studies:
        return True
    module = leaf.section[:1]
    return context.owners.guess_studies_from_path(
        relative_path, module
    ) <= studies | context.owners.guess_studies_from_path(leaf.relative_path, module)
