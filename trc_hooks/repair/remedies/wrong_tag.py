"""1735: gives a dataset or define.xml the tag that its folder shows."""

from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache

from trc_hooks.ectd.model import Leaf, LeafKey
from trc_hooks.formats import markup
from trc_hooks.repair.context import Declined, RepairContext
from trc_hooks.repair.editor import Span
from trc_hooks.repair.remedies.evidence import evident_tag
from trc_hooks.rules.shared.file_tags import fitting_tags, is_study_data, tag_line
from trc_hooks.rules.shared.rule import RuleFinding


def mend(context: RepairContext, finding: RuleFinding) -> str:
    file, draft = context.tagged[finding.place, finding.subject], context.draft
    stf, tag = context.editable(file.stf), evident_tag(file.leaf.relative_path, file.leaf.section[:1])
    if tag not in fitting_tags(file.leaf):
        raise Declined("It lies in a folder for legacy data, so no standard's tag is true of it.")
    contents = draft.contents(stf)[file.leaf.key]
    blocks = [block for content in contents for block in _blocks(content) if draft.misfits(stf, block, tag)]
    if not all(_needs_only(context, stf.key, block, tag) for block in blocks):
        why = "The wrong tag is on a content-block that holds other files too. Tag each file by itself"
        raise Declined(f"{why}, and this one like this: `{tag_line(tag)}`.")
    for holder in (*blocks, *(c for c in contents if not blocks or draft.misfits(stf, c, tag))):
        draft.retag(stf, holder, tag)
    return f"1735: tagged {finding.subject} as {tag}."


def _blocks(span: Span) -> Iterator[Span]:
    while span.parent and markup.local(span.parent.name) == "content-block":
        span = span.parent
        yield span


@lru_cache(maxsize=16)  # asked for each file of the block
def _needs_only(context: RepairContext, stf_key: LeafKey, block: Span, tag: str) -> bool:
    """Whether the tag is the evident one for every file in the block."""
    stf = next(stf for stf in context.sequence.stfs if stf.key == stf_key)
    keys = (key for key, spans in context.draft.contents(stf).items() if any(block in _blocks(s) for s in spans))
    return all(_has_evident(context.by_key.get(key), tag) for key in keys)


def _has_evident(leaf: Leaf | None, tag: str) -> bool:
    with suppress(Declined):
        return leaf is not None and is_study_data(leaf) and evident_tag(leaf.relative_path, leaf.section[:1]) == tag
    return False
