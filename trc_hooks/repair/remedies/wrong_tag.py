"""Repairs 1735 by giving a dataset or define.xml the tag that its folder shows."""

from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache

from trc_hooks.ectd.model import LeafKey
from trc_hooks.formats import markup
from trc_hooks.repair.context import Declined, RepairContext
from trc_hooks.repair.remedies.evidence import infer_tag_from_path, require_fitting_content
from trc_hooks.repair.xml_editor import ElementSpan
from trc_hooks.rules.shared.file_tags import acceptable_tags, format_file_tag, is_study_data
from trc_hooks.rules.shared.rule import RuleFinding


def correct_tag(context: RepairContext, finding: RuleFinding) -> str:
    """Gives the finding's file the tag that its folder shows, and says so. Raises Declined if that is unsafe."""
    editor = context.editor
    file = context.study_files_by_tag_place[finding.place, finding.subject]
    stf = context.require_editable(file.stf)
    tag = infer_tag_from_path(file.leaf.relative_path, file.leaf.module)
    if tag not in acceptable_tags(file.leaf):
        raise Declined("It lies in a folder for legacy data, so no standard's tag is true of it.")
    if file.leaf.has_file:
        require_fitting_content(
            context, file.leaf.path, context.studies[finding.section or "", finding.study or ""], [tag]
        )
    contents = editor.doc_contents(stf)[file.leaf.key]
    blocks = [
        block for content in contents for block in _enclosing_blocks(content) if editor.find_wrong_tags(stf, block, tag)
    ]
    if not all(_fits_whole_block(context, stf.key, block, tag) for block in blocks):
        why = "The wrong tag is on a content-block that holds other files too. Tag each file by itself"
        raise Declined(f"{why}, and this one like this: `{format_file_tag(tag)}`.")
    for block in blocks:
        editor.retag(stf, block, tag)
    for content in contents:
        if not blocks or editor.find_wrong_tags(stf, content, tag):
            editor.retag(stf, content, tag)
    return (
        f"1735: tagged {finding.subject} as {tag}. Its folder shows that standard, "
        "and its content does not contradict it."
    )


def _enclosing_blocks(span: ElementSpan) -> Iterator[ElementSpan]:
    """Yields the content-block elements around an element of an STF, from the innermost outward."""
    while span.parent and markup.local_name(span.parent.name) == "content-block":
        span = span.parent
        yield span


@lru_cache(maxsize=16)  # asked for each file of the block
def _fits_whole_block(context: RepairContext, stf_key: LeafKey, block: ElementSpan, tag: str) -> bool:
    """Returns whether every file in the content-block is study data whose folder and content fit this tag."""
    stf = next(stf for stf in context.sequence.stfs if stf.key == stf_key)
    contents = context.editor.doc_contents(stf)
    keys = (key for key, spans in contents.items() if any(block in _enclosing_blocks(span) for span in spans))
    return all(_fits_tag(context, key, tag) for key in keys)


def _fits_tag(context: RepairContext, key: LeafKey, tag: str) -> bool:
    """Returns whether the leaf with this key is study data whose folder and content fit the tag."""
    if key not in context.studies_by_leaf:
        return False
    study, file = context.studies_by_leaf[key]
    leaf = file.leaf
    with suppress(Declined):
        require_fitting_content(context, leaf.path, study, [tag])
        return is_study_data(leaf) and infer_tag_from_path(leaf.relative_path, leaf.module) == tag
    return False
