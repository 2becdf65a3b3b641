"""Rule 1738 warns of a ts.xpt that does not have its study's id."""

from trc_hooks.rules.shared.assessment import Assessment, NotApplied
from trc_hooks.rules.shared.findings import unavailable_finding
from trc_hooks.rules.shared.rule import Findings, Rule, RunsOn, Shown
from trc_hooks.rules.shared.trial_summary import describe_id_mismatch
from trc_hooks.support.errors import Unavailable
from trc_hooks.support.file_names import TS
from trc_hooks.support.paths import Place


def check_study(assessment: Assessment) -> Findings:
    """Warns of each ts.xpt that has the study's id neither as STUDYID nor as SPREFID, unless 1734 reports that."""
    study, submission = assessment.study, assessment.submission
    submits_ts = any(file.leaf.backbone == submission.sequence.backbone for file in study.trial_summaries)
    if submits_ts and not assessment.is_judged:  # for a study that FDA judges, 1734 reports an unavailable file
        for file in study.trial_summaries:
            problem = submission.with_history.trial_summaries.get(file.leaf.path)
            if isinstance(problem, Unavailable):
                yield unavailable_finding(
                    Place(file.leaf.path), submission.display_path(file.leaf), problem, blocks=[RULE.id]
                )
    if not (assessment.summaries and (assessment.is_judged or submits_ts)):
        raise NotApplied(f"this sequence submits no readable {TS} for the study")
    mismatched = [ts for ts in assessment.summaries if not ts.id_matches]
    if mismatched and assessment.is_judged and submission.id_mismatch_rejects and "1734" in submission.selected_rules:
        raise NotApplied("1734 reports the mismatch")
    for ts in mismatched:
        message, fix = describe_id_mismatch(ts, study, submission)
        yield RULE.warning("study-id-mismatch", study.place, message, fix, submission.display_path(ts.file.leaf))


RULE = Rule(
    id="1738",
    title="The id in ts.xpt is the study's",
    severity="warning",
    what="A `ts.xpt` that the sequence submits must give the study's id, either as its STUDYID or in a SPREFID row.",
    applies_to="It applies to every study, unless 1734 already reports the mismatch as an error. In eCTD v4.0, a "
    "mismatch is always reported as this warning.",
    why="FDA uses the id to connect the datasets with the study's documents.",
    reasons={
        "study-id-mismatch": "The `ts.xpt` does not give the study's id. Often it has a contract lab's id instead, "
        "or the two ids differ in letter case or punctuation.",
    },
    fix="Make the two ids the same, or add a SPREFID row with the sponsor's id to the `ts.xpt`.",
    check_study=check_study,
    runs_on=RunsOn.SEQUENCE | RunsOn.STUDY_FOLDER | RunsOn.LONE_TS,
    shown=Shown.FOR_STUDY,
    v4_code="US-eCTD4-554",
)
