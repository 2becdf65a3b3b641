"""Rule 1737 warns of a dataset that is submitted as new beside a current one with the same name and title."""

from trc_hooks.ectd.model import LeafKey
from trc_hooks.rules.shared.assessment import Assessment, NotApplied
from trc_hooks.rules.shared.rule import Findings, Rule, Shown
from trc_hooks.support.file_names import is_dataset
from trc_hooks.support.text import quoted


def check_study(assessment: Assessment) -> Findings:
    """Warns of each dataset that is submitted as new although the study already has one with its name and title."""
    study, submission = assessment.study, assessment.submission
    if not any(is_dataset(file.leaf.file_name) for file in study.submitted):
        raise NotApplied("this sequence submits no dataset for the study")
    version = submission.version  # has the eCTD version's own words, such as "leaf" or "context of use"
    fix = (
        f"If it takes the other's place, give its {version.leaf_term} {version.how_to_replace}. If not, "
        "give it another title."
    )
    already_mentioned: set[LeafKey] = set()
    for leaf, duplicate in reversed(study.duplicate_datasets):
        if leaf.operation == "new" and leaf.key not in already_mentioned:
            already_mentioned.add(duplicate.key)  # two duplicates within one sequence are one problem
            name, other = submission.display_path(leaf), submission.display_path(duplicate)
            message = f"{name} is new, but the study already has {other} under the title {quoted(leaf.title or '')}."
            is_in_this_sequence = duplicate.backbone == leaf.backbone  # a leaf cannot replace one beside it
            advice = "Give one of them another title, or leave one of them out." if is_in_this_sequence else fix
            yield RULE.warning("duplicate-dataset", leaf.place, message, advice, subject=name)


RULE = Rule(
    id="1737",
    title="A dataset is submitted as new only once",
    severity="warning",
    what="A dataset that is submitted as `new` must not have the same file name and title as another current "
    "dataset of the study.",
    applies_to="It applies to every study in modules 4 and 5.",
    why="If a study has two current copies of a dataset, reviewers cannot tell which one to use.",
    reasons={
        "duplicate-dataset": "The study has two current datasets with the same file name and title. Usually an "
        "updated dataset was submitted with the operation `new` instead of `replace`.",
    },
    fix="Make the new leaf replace the earlier one. If the two datasets really are different, give them different "
    "titles.",
    open_points=(
        "FDA's text of 2016 compares only the file names, and only in the sections to which 1734 applies. We follow "
        "FDA's later wording instead.",
    ),
    check_study=check_study,
    shown=Shown.FOR_STUDY,
    v4_code="US-eCTD4-519",
)
