"""Repairs 1789 by adding a leaf to the STF of the study that its path, or the leaf it replaces, points to."""

from xml.sax.saxutils import quoteattr

from trc_hooks.ectd.model import Leaf, Stf
from trc_hooks.repair.context import Declined, RepairContext
from trc_hooks.repair.remedies.evidence import infer_tag_from_path, require_fitting_content
from trc_hooks.rules.shared.file_tags import describe_how_to_tag, format_file_tag, guess_tags, is_study_data
from trc_hooks.rules.shared.rule import RuleFinding
from trc_hooks.support.file_names import is_backup_name
from trc_hooks.support.paths import basename, parent, relative
from trc_hooks.support.text import quoted


def add_to_stf(context: RepairContext, finding: RuleFinding) -> str:
    """References the finding's leaf in its study's STF, and says what it did. Raises Declined without evidence."""
    leaves = context.leaves_by_place[finding.place, finding.subject]
    unreferenced = [context.unreferenced_leaves[leaf.key] for leaf in leaves if leaf.key in context.unreferenced_leaves]
    if len(unreferenced) != 1:
        raise Declined("Several leaves on this line name the file, so it is not known which is meant.")
    leaf, owner, file_tags = unreferenced[0]
    if owner is None:
        raise Declined(_describe_lines_to_add(context, leaf))
    if not leaf.id or not leaf.has_file:
        raise Declined("The leaf has no ID or no file.")
    stf = context.find_stf_beside(leaf, owner)
    if is_study_data(leaf):
        if is_backup_name(parent(leaf.relative_path)):
            raise Declined(
                "It lies in a folder for copies. Put the study's own file in its package, or remove the leaf."
            )
        file_tags = file_tags or (infer_tag_from_path(leaf.relative_path, leaf.module),)
        require_fitting_content(context, leaf.path, context.studies.get((leaf.section, owner)), file_tags)
    context.editor.add_reference(stf, leaf.id, file_tags)
    if not file_tags:
        context.notes.append(_advise_tagging(context, leaf, stf))
    tagged = f"tagged {' and '.join(file_tags)}" if file_tags else "without a file-tag"
    if leaf.modifies:
        evidence = "Its leaf or its path ties it to the study's earlier files."
    elif is_study_data(leaf):
        evidence = "It lies in the study's data folder, and its content fits the study and that tag."
    else:
        evidence = f"Its path holds the id {quoted(owner)}, and no other study's."
    return f"1789: added {leaf.href} to {basename(stf.file)}, {tagged}. {evidence}"


def _describe_lines_to_add(context: RepairContext, leaf: Leaf) -> str:
    """Returns the advice for a leaf whose study nothing shows, with the lines to paste into that study's STF."""
    stfs = [stf for (section, _, _), stf in context.stfs.items() if section == leaf.section]
    hrefs = {f"{relative(leaf.backbone, parent(stf.file))}#{leaf.id}" for stf in stfs}
    href = hrefs.pop() if len(hrefs) == 1 else f"PATH-TO/{basename(leaf.backbone)}#{leaf.id}"
    tag = format_file_tag(guess_tags(leaf.relative_path, leaf.module)[0])
    return (
        "Neither an id in its path nor a leaf that it replaces shows its study. Add this to the study-document of the "
        f"right STF, with the tag that fits: `<doc-content xlink:href={quoteattr(href)}>{tag}</doc-content>`. "
        f"Then run `{context.submission.fix_command} --update-checksums`."
    )


def _advise_tagging(context: RepairContext, leaf: Leaf, stf: Stf) -> str:
    """Returns the note that a leaf was added to the STF without a file-tag, which the user must choose."""
    message = f"{leaf.href} is in {basename(stf.file)} without a file-tag."
    if leaf.module == "4":
        message += " It may be the study report, for which FDA requires a ts.xpt."
    command = f"{context.submission.fix_command} --update-checksums"
    fix = f"The tag is yours to choose. {describe_how_to_tag(leaf.relative_path, leaf.module)} Then run `{command}`."
    return f"{message} {fix}"
