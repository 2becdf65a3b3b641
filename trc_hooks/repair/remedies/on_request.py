"""The edits that only an option asks for: --update-checksums and --study-id."""

from trc_hooks.ectd.model import ChecksumMismatch, Leaf
from trc_hooks.formats.pdf_damage import is_damaged_pdf
from trc_hooks.formats.xpt import RECORD
from trc_hooks.repair.context import Declined, RepairContext
from trc_hooks.support.errors import Unreadable
from trc_hooks.support.file_names import is_dataset
from trc_hooks.support.paths import basename, within
from trc_hooks.support.text import quoted

_TEXT = (".xml", ".xsl", ".xslt", ".dtd", ".css", ".htm", ".html", ".txt", ".csv", ".json", ".sas", ".r", ".svg")
_LARGEST_PDF = 256 << 20
_RESTORE = (
    "Restore it from your publishing tool's output, or from wherever it came. If git converted it, first put the line "
    "`* -text` in a .gitattributes in the application's folder. If FTP did, transfer it in binary mode."
)


def restate_checksum(mismatch: ChecksumMismatch, context: RepairContext) -> str:
    """In every leaf that states it, also where several share a line."""
    leaves = context.leaves.get((mismatch.place, mismatch.name), [])
    if any(leaf.sequence_folder != context.sequence.folder for leaf in leaves):
        raise Declined("The file is one that an earlier sequence sent, and FDA has it as it was. Restore it.")
    if leaves and not leaves[0].name.endswith(_TEXT):
        if mismatch.line_endings:
            raise Declined(f"Its line endings were converted, which damages such a file. {_RESTORE}")
        if _is_damaged(context, leaves[0]):
            raise Declined(f"It was cut short, or its line endings were converted, which damages it. {_RESTORE}")
    for leaf in leaves:
        context.draft.restate(leaf, mismatch.actual)
    context.draft.restate(None, mismatch.actual)
    name = leaves[0].relative_path if leaves else mismatch.name
    return f"checksum: restated that of {name}, from {mismatch.stated[:64] or 'none'} to {mismatch.actual}."


def _is_damaged(context: RepairContext, leaf: Leaf) -> bool:
    """A file that had both kinds of line ending cannot be converted back, but its structure shows the damage."""
    try:
        head, size = context.source.head(leaf.path, RECORD)
        if leaf.name.endswith(".pdf"):
            return is_damaged_pdf(context.source.read(leaf.path, _LARGEST_PDF))
    except Unreadable:
        return False
    return size == 0 or (is_dataset(leaf.name) and head.startswith(b"HEADER RECORD") and size % RECORD != 0)


def correct_study_id(old: str, context: RepairContext) -> str:
    new, own = context.options.study_ids[old], context.sequence.folder
    stfs = {stf.file: stf for stf in context.sequence.stfs if stf.study_id == old and within(stf.file, own)}
    for stf in stfs.values():
        context.draft.set_study_id(stf, new)
    return f"stf: changed the study id in {', '.join(map(basename, stfs))} from {quoted(old)} to {quoted(new)}."
