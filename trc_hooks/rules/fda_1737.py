"""1737: a dataset is submitted as new beside a current one of the same name and title."""

from trc_hooks.rules.shared.assessment import Assessment, NotApplied
from trc_hooks.rules.shared.rule import Findings, Rule, Shown
from trc_hooks.support.file_names import is_dataset
from trc_hooks.support.text import quoted


def check_study(assessment: Assessment) -> Findings:
    study, submission, words = assessment.study, assessment.submission, assessment.submission.version
    if not any(is_dataset(file.leaf.name) for file in study.submitted):
        raise NotApplied("this sequence submits no dataset for the study")
    fix = f"If it takes the other's place, give its {words.leaf} {words.supersede}. If not, give it another title."
    told: set[tuple[str, str]] = set()
    for leaf, earlier in reversed(study.duplicates):
        if leaf.operation == "new" and leaf.key not in told:
            told.add(earlier.key)  # a pair within one sequence is one problem
            name, other = submission.name(leaf), submission.name(earlier)
            message = f"{name} is new, but the study already has {other} under the title {quoted(leaf.title or '')}."
            yield RULE.warning("duplicate-dataset", leaf.place, message, fix, name)


RULE = Rule(
    id="1737",
    title="A dataset is submitted as new only once",
    severity="warning",
    what="No dataset is submitted as `new` with the file name and title of another current dataset of the study.",
    applies_to="It applies to every study in modules 4 and 5.",
    why="Reviewers cannot tell which of two current copies holds.",
    reasons={"duplicate-dataset": "an updated dataset was sent as `new` instead of `replace`"},
    fix="Replace the earlier leaf, or give the two datasets different titles.",
    open_points=("FDA's 2016 text compares names alone, and only in 1734's sections. This follows the later wording.",),
    check_study=check_study,
    shown=Shown.FOR_STUDY,
    v4_code="US-eCTD4-519",
)
