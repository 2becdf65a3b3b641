"""Repairs 1323 by pointing a leaf at its document again, where the checksum shows which file that is."""

from posixpath import splitext

from trc_hooks.ectd.model import Leaf
from trc_hooks.ectd.vocabulary.references import US_REGIONAL_PATH
from trc_hooks.repair.context import Declined, RepairContext
from trc_hooks.repair.remedies.evidence import require_allowed_name, require_fitting_content
from trc_hooks.rules.shared.file_tags import find_correct_tags, is_study_data
from trc_hooks.rules.shared.rule import RuleFinding
from trc_hooks.support.file_names import is_backup_name
from trc_hooks.support.paths import basename, parent, within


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
    advice = f"If {files[0]} is meant, write that as the href. Otherwise put the file at {leaf.href}."
    if not (parent(files[0]) == parent(leaf.relative_path) or _is_folder_renamed(context, leaf, files[0])):
        raise Declined(f"A file with its checksum lies in another folder, where it may have been put aside. {advice}")
    if not _is_the_same_document(context, leaf, files[0]):
        raise Declined(f"The file with its checksum has another name or place, which matters to FDA. {advice}")
    require_allowed_name(files[0], leaf.relative_path, advice=f"Rename it to {leaf.relative_path}.")
    study, file = context.studies_by_leaf.get(leaf.key, (None, None))
    path = f"{context.sequence.folder}/{files[0]}"
    require_fitting_content(context, path, study, find_correct_tags(file) if file else ())
    context.editor.set_href(leaf, files[0])
    return (
        f"1323: changed the href {leaf.href} to {files[0]}. That file has the leaf's checksum, and no leaf of its own."
    )


def _is_folder_renamed(context: RepairContext, leaf: Leaf, relative_path: str) -> bool:
    """Returns whether the new path differs from the leaf's in one folder's name, and that folder was renamed.

    It was if the old folder is gone, and the new one holds no file that has a leaf, and is not named like a backup.
    """
    old_steps, new_steps = leaf.relative_path.split("/"), relative_path.split("/")
    if len(old_steps) != len(new_steps):
        return False
    changed = [index for index, step in enumerate(old_steps) if step != new_steps[index]]
    if len(changed) != 1 or is_backup_name(new_steps[changed[0]]):
        return False
    old_folder, new_folder = ("/".join(steps[: changed[0] + 1]) for steps in (old_steps, new_steps))
    is_gone = basename(old_folder) not in context.source.children(parent(f"{context.sequence.folder}/{old_folder}"))
    with_file = (other for other in context.sequence.leaves if other.has_file and not other.is_stf)
    return is_gone and not any(within(other.relative_path, new_folder) for other in with_file)


def _is_the_same_document(context: RepairContext, leaf: Leaf, relative_path: str) -> bool:
    """Returns whether FDA would read the leaf's file in the same way at the new path.

    It must keep its type and module, and its path must name no other study. Study data must also keep its name, since
    FDA knows it by that.
    """
    renamed = leaf._replace(file_name=basename(relative_path).lower())
    if leaf.relative_path.lower() == US_REGIONAL_PATH:
        return False
    if (is_study_data(leaf) or is_study_data(renamed)) and renamed.file_name != leaf.file_name:
        return False
    has_same_extension = splitext(renamed.file_name)[1] == splitext(leaf.file_name)[1]
    is_in_same_module = relative_path.partition("/")[0] == leaf.relative_path.partition("/")[0]
    if not (has_same_extension and is_in_same_module):
        return False
    studies = {key for key, study in context.studies.items() if any(file.leaf is leaf for file in study.submitted)}
    old, new = (
        context.owners.guess_studies_from_path(path, leaf.module) for path in (leaf.relative_path, relative_path)
    )
    return not studies or new <= studies | old
