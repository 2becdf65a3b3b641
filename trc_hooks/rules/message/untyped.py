"""In module 4, a file's document type decides whether the study rules apply."""

from trc_hooks.ectd.v4.message import ContextOfUse
from trc_hooks.ectd.vocabulary import tags
from trc_hooks.rules.message.criterion import Fault
from trc_hooks.rules.message.unit import Unit
from trc_hooks.rules.shared.cut_offs import STUDY_DATA_RULES, cut_off


def without_a_document_type(unit: Unit, context: ContextOfUse, fault: Fault) -> Fault:
    """The fault blocks the study rules, unless a report of the same study sets them off."""
    if not (context.document and context.section.startswith("4") and cut_off(unit.submission, context.section)):
        return fault
    ids = set(unit.study_ids(context))
    studies = (each for each in unit.submission.studies if each.section == context.section and each.id in ids)
    if any(tag in tags.REPORTS for study in studies for file in study.submitted for tag in file.tags):
        return fault
    rules = ", ".join(STUDY_DATA_RULES)
    seen = f"{fault.seen} The study rules {rules} go by the document type, so they may have skipped this file."
    return fault._replace(seen=seen, blocks=frozenset(STUDY_DATA_RULES))
