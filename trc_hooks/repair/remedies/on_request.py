"""Makes the edits that only an option asks for: --update-checksums and --study-id."""

from trc_hooks.ectd.model import ChecksumMismatch, Leaf
from trc_hooks.formats.pdf_damage import is_damaged_pdf
from trc_hooks.repair.context import Declined, RepairContext
from trc_hooks.repair.remedies.evidence import require_fitting_content
from trc_hooks.rules.shared.file_tags import find_correct_tags
from trc_hooks.support.errors import Unreadable
from trc_hooks.support.paths import basename, within
from trc_hooks.support.text import quoted

_TEXT_SUFFIXES = (
    *(".xml", ".xsl", ".xslt", ".dtd", ".css", ".htm", ".html", ".svg"),
    *(".txt", ".csv", ".json", ".sas", ".r"),
)
_LARGEST_PDF = 256 << 20
_HOW_TO_RESTORE = (
    "Restore it from your publishing tool's output, or from wherever it came. If git converted it, first put the line "
    "`* -text` in a .gitattributes in the application's folder. If FTP did, transfer it in binary mode."
)


def restate_checksum(mismatch: ChecksumMismatch, context: RepairContext) -> str:
    """Replaces a wrong checksum in every leaf that states it, even if they share a line, and says what it did.

    Raises Declined if the file seems damaged, or belongs to an earlier sequence.
    """
    leaves = context.leaves_by_place.get((mismatch.place, mismatch.name), [])
    if any(leaf.sequence_folder != context.sequence.folder for leaf in leaves):
        raise Declined("The file is one that an earlier sequence sent, and FDA has it as it was. Restore it.")
    if leaves and not leaves[0].file_name.endswith(_TEXT_SUFFIXES):
        if mismatch.is_due_to_line_endings:
            raise Declined(f"Its line endings were converted, which damages such a file. {_HOW_TO_RESTORE}")
        if _is_damaged(context, leaves[0]):
            raise Declined(f"It was cut short, or its line endings were converted, which damages it. {_HOW_TO_RESTORE}")
    for leaf in leaves:
        study, file = context.studies_by_leaf.get(leaf.key, (None, None))
        # A wrong tag is mended later, and says nothing against the file.
        require_fitting_content(context, leaf.path, study, find_correct_tags(file) if file else ())
    for leaf in leaves:
        context.editor.set_checksum(leaf, mismatch.actual)
    context.editor.update_checksum_file()
    name = leaves[0].relative_path if leaves else mismatch.name
    return (
        f"checksum: restated that of {name}, from {mismatch.stated[:64] or 'none'} to {mismatch.actual}. "
        "You asked for that, and the file shows no damage."
    )


def _is_damaged(context: RepairContext, leaf: Leaf) -> bool:
    """Returns whether the leaf's file is empty, or is a PDF whose structure is broken.

    A file that had both kinds of line ending cannot be converted back, but its structure shows the damage.
    """
    try:
        _, size = context.source.read_head(leaf.path, 1)
        if leaf.file_name.endswith(".pdf"):
            return is_damaged_pdf(context.source.read(leaf.path, _LARGEST_PDF))
    except Unreadable:
        return False
    return size == 0


def correct_study_id(old_id: str, context: RepairContext) -> str:
    """Changes the study's id in this sequence's STFs to the one that --study-id gives, and says what it did."""
    new_id = context.options.study_ids[old_id]
    folder = context.sequence.folder
    stfs = {stf.file: stf for stf in context.sequence.stfs if stf.study_id == old_id and within(stf.file, folder)}
    for stf in stfs.values():
        context.editor.set_study_id(stf, new_id)
    return (
        f"stf: changed the study id in {', '.join(map(basename, stfs))} from {quoted(old_id)} to "
        f"{quoted(new_id)}, as you asked."
    )
