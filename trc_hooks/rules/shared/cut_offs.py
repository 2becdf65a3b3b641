"""FDA's table of who must pass 1734, 1735 and 1736, and from which day standardized data is due."""

from functools import cache

from trc_hooks.ectd.model import Leaf
from trc_hooks.ectd.vocabulary.sections import under
from trc_hooks.rules.shared.submission import Submission
from trc_hooks.support.file_names import is_dataset

STUDY_DATA_RULES = ("1734", "1735", "1736")
SECTIONS = (
    *("4.2.3.1", "4.2.3.2", "4.2.3.4"),
    *("5.3.1.1", "5.3.1.2", "5.3.3.1", "5.3.3.2", "5.3.3.3", "5.3.3.4", "5.3.4", "5.3.5.1", "5.3.5.2"),
)
MARKETING, COMMERCIAL_IND = "NDA, ANDA or BLA", "commercial IND"
# By application, module and center. Standardized data is due for a study that started after the day.
CUT_OFFS = {
    (MARKETING, "4", "cder"): "2016-12-17",
    (MARKETING, "4", "cber"): "2023-03-15",
    (MARKETING, "5", "cder"): "2016-12-17",
    (MARKETING, "5", "cber"): "2016-12-17",
    (COMMERCIAL_IND, "4", "cder"): "2017-12-17",
    (COMMERCIAL_IND, "4", "cber"): "2023-03-15",
}


@cache
def _is_listed(section: str) -> bool:
    return under(section, SECTIONS)


def _in_sections(submission: Submission, section: str) -> bool:
    return (submission.is_study_folder and section in ("4", "5")) or _is_listed(section)  # if none is chosen yet


def _application(submission: Submission) -> str:
    if submission.application_type == "ind":
        return COMMERCIAL_IND if submission.commercial else "research IND"
    return MARKETING if submission.application_type in ("nda", "anda", "bla") else submission.application_type.upper()


def cut_off(submission: Submission, section: str) -> str | None:
    """None where the rules are not applied."""
    return (
        CUT_OFFS.get((_application(submission), section[:1], submission.center))
        if _in_sections(submission, section)
        else None
    )


def why_not_applied(submission: Submission, section: str) -> str:
    if not _in_sections(submission, section):
        return f"FDA does not apply it to section {section}"
    return f"FDA does not apply it to module {section[:1]} of this {_application(submission)}"


def hidden_by(leaf: Leaf, submission: Submission) -> frozenset[str]:
    """The rules that cannot be checked without this leaf's file: some, if it is an STF that may hide a study."""
    if not leaf.is_stf or cut_off(submission, leaf.section) is None:
        return frozenset()
    datasets = (left.leaf for left in submission.lifecycle.unreferenced if is_dataset(left.leaf.name))
    may_trigger = leaf.section.startswith("4") or any(dataset.section == leaf.section for dataset in datasets)
    return frozenset(STUDY_DATA_RULES if may_trigger else ())
