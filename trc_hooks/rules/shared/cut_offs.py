"""Holds FDA's table of which studies must pass 1734, 1735 and 1736, and from when standardized data is due."""

from functools import cache

from trc_hooks.ectd.model import Leaf
from trc_hooks.ectd.vocabulary.sections import is_under
from trc_hooks.rules.shared.submission import Submission
from trc_hooks.support.file_names import is_dataset
from trc_hooks.support.text import join_with_and

STUDY_DATA_RULES = ("1734", "1735", "1736")
SECTIONS = (
    *("4.2.3.1", "4.2.3.2", "4.2.3.4"),
    *("5.3.1.1", "5.3.1.2", "5.3.3.1", "5.3.3.2", "5.3.3.3", "5.3.3.4", "5.3.4", "5.3.5.1", "5.3.5.2"),
)
MARKETING, COMMERCIAL_IND = "NDA, ANDA or BLA", "commercial IND"
# By application, module and center. Standardized data is due for a study that started after the day.
# An open point of rule 1734 quotes our source for module 4 at CBER. Correct that too if those dates change.
CUT_OFFS = {
    (MARKETING, "4", "cder"): "2016-12-17",
    (MARKETING, "4", "cber"): "2023-03-15",
    (MARKETING, "5", "cder"): "2016-12-17",
    (MARKETING, "5", "cber"): "2016-12-17",
    (COMMERCIAL_IND, "4", "cder"): "2017-12-17",
    (COMMERCIAL_IND, "4", "cber"): "2023-03-15",
}


def describe_cut_offs() -> str:
    """Returns the table of cut-off dates as sentences, for `explain` and the manual."""
    places: dict[str, list[str]] = {}
    for (application, module, center), day in CUT_OFFS.items():
        places.setdefault(day, []).append(f"module {module} at {center.upper()} ({application})")
    return " ".join(f"The cut-off is {day} for {join_with_and(where)}." for day, where in sorted(places.items()))


@cache
def _is_listed_section(section: str) -> bool:
    """Returns whether the section is one of FDA's SECTIONS, or lies under one."""
    return is_under(section, SECTIONS)


def _is_covered_section(submission: Submission, section: str) -> bool:
    """Returns whether 1734, 1735 and 1736 cover the section. They cover a study folder that has no section yet."""
    has_only_a_module = submission.is_study_folder and section in ("4", "5")
    return has_only_a_module or _is_listed_section(section)


def _application_category(submission: Submission) -> str:
    """Returns the application's category as FDA's table names it, such as "commercial IND"."""
    if submission.application_type == "ind":
        return COMMERCIAL_IND if submission.is_commercial else "research IND"
    return MARKETING if submission.application_type in ("nda", "anda", "bla") else submission.application_type.upper()


def find_cut_off(submission: Submission, section: str) -> str | None:
    """Returns the date after which a study in this section must have started to need standardized data.

    Returns None if FDA does not apply 1734, 1735 and 1736 to this section of this type of application.
    """
    if not _is_covered_section(submission, section):
        return None
    return CUT_OFFS.get((_application_category(submission), section[:1], submission.center))


def explain_exemption(submission: Submission, section: str) -> str:
    """Returns a clause that says why 1734, 1735 and 1736 do not apply: the section, or the type of application."""
    if not _is_covered_section(submission, section):
        return f"FDA does not apply it to section {section}"
    return f"FDA does not apply it to module {section[:1]} of this {_application_category(submission)}"


def rules_blocked_without(leaf: Leaf, submission: Submission) -> frozenset[str]:
    """Returns the ids of the rules that cannot be checked if this leaf's file cannot be read.

    These are 1734, 1735 and 1736 if the leaf is an STF whose study FDA might check. For any other leaf there are none.
    """
    if not leaf.is_stf or find_cut_off(submission, leaf.section) is None:
        return frozenset()
    datasets = (
        unreferenced.leaf
        for unreferenced in submission.lifecycle.unreferenced_leaves
        if is_dataset(unreferenced.leaf.file_name)
    )
    may_trigger = leaf.module == "4" or any(dataset.section == leaf.section for dataset in datasets)
    return frozenset(STUDY_DATA_RULES if may_trigger else ())
