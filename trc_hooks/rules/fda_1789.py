"""Rule 1789 reports each file in a study section that no study tagging file (STF) references."""

from collections.abc import Iterator

from trc_hooks.ectd.vocabulary.sections import EXEMPT_FROM_STFS
from trc_hooks.rules.shared.cut_offs import STUDY_DATA_RULES, find_cut_off
from trc_hooks.rules.shared.file_tags import acceptable_tags, is_study_data
from trc_hooks.rules.shared.rule import TRC_TEXT, Findings, RejectionGround, Rule, RunsOn, Shown
from trc_hooks.rules.shared.submission import Submission
from trc_hooks.support.errors import Unavailable
from trc_hooks.support.file_names import TS, is_dataset
from trc_hooks.support.paths import basename
from trc_hooks.support.text import quoted


def check(submission: Submission) -> Findings:
    """Yields an error for each leaf in a study section that no STF references, with a reason that names the cause."""
    if not submission.lifecycle.unreferenced_leaves:
        return
    sequence = submission.sequence
    # An STF that is unavailable here may reference every leaf of its own section.
    unknown_sections = {leaf.section for leaf, problem in sequence.unreadable_stfs if isinstance(problem, Unavailable)}
    unmarked_stfs = {leaf.section: leaf for leaf in submission.with_history.unmarked_stfs}
    unreadable_stfs = {leaf.section: leaf for leaf, _ in sequence.unreadable_stfs}
    or_run_fix = f", or run `{submission.fix_command}`" if submission.is_repairable else ""
    stfs = submission.stfs_by_heading()
    sections_with_stf = {section for section, _, _ in stfs}
    for leaf, owner, _ in submission.lifecycle.unreferenced_leaves:
        if leaf.section in unknown_sections:
            continue
        if leaf.section in unmarked_stfs:
            reason = "stf-unmarked"
            name = unmarked_stfs[leaf.section].href
            fix = (
                f"{name} is an STF, but nothing marks it as one. Begin its file name with stf-, "
                'and give its leaf version="STF version 2.2". Correct the href in that leaf too.'
            )
        elif leaf.section in unreadable_stfs:
            reason = "stf-unreadable"
            name = unreadable_stfs[leaf.section].file_name
            fix = f"Mend or restore {name} first: it could not be read, so it references nothing."
        elif stf := stfs.get((leaf.section, leaf.indication, owner)):
            reason = "not-in-stf"
            tag = f", with the file-tag {' or '.join(acceptable_tags(leaf))}" if is_study_data(leaf) else ""
            fix = f"Add a doc-content for the leaf to {basename(stf.file)}{tag}{or_run_fix}."
        elif owner is None and leaf.section in sections_with_stf:
            reason = "not-in-stf"
            fix = (
                "Add a doc-content for the leaf to the STF of the study that it belongs to, or give that study an STF."
            )
        else:
            reason = "no-stf"
            heading = f"section {leaf.section}"
            if leaf.indication:
                heading += f", indication {quoted(leaf.indication)}"
            fix = f"Add an STF for the study to {heading}, with a doc-content for each of its leaves."
            if find_cut_off(submission, leaf.section):
                what = "a report or a dataset" if leaf.module == "4" else "a dataset"
                fix += f" A study that submits {what} also needs a {TS}."
        message = f"{leaf.href or 'A file'} (leaf {leaf.id}) is in a study section, but no STF references it."
        yield RULE.error(reason, leaf, message, fix)._replace(study=None if leaf.section in unreadable_stfs else owner)


def notes(submission: Submission) -> Iterator[str]:
    """Yields a note for each file in no STF that could trigger 1734, 1735 and 1736, if 1789 is waived or not selected.

    The notes for one section are equal, and the report shows them once.
    """
    if submission.selected_rules.isdisjoint(STUDY_DATA_RULES):
        return
    for finding in check(submission):
        section = finding.section or ""
        may_trigger = section.startswith("4") or is_dataset(finding.subject)
        if (
            may_trigger
            and submission.is_waived_or_skipped(RULE.id, finding.study)
            and find_cut_off(submission, section)
        ):
            where = f"section {section} of {submission.display_folder}"
            yield f"Files in {where} are in no study, so 1734, 1735 and 1736 did not see them. Add them to an STF."


RULE = Rule(
    id="1789",
    title="Every study file is in a study tagging file",
    what="Each leaf that the sequence submits in module 4 or 5 must be referenced by a study tagging file (STF).",
    applies_to="It applies to every type of application, in eCTD v3.2.2. "
    f"Sections {', '.join(EXEMPT_FROM_STFS[:-1])} and {EXEMPT_FROM_STFS[-1]} are exempt.",
    why="The STF is how FDA's systems learn which study a file belongs to.",
    reasons={
        "not-in-stf": "A file in a study section has a leaf, but no STF of that section references the leaf.",
        "no-stf": "A file in a study section has a leaf, but the sequence has no STF for its study under that heading.",
        "stf-unmarked": "An STF is not marked as one, so its references do not count. Its file name does not begin "
        "with `stf-`, and its leaf does not say `STF version`.",
        "stf-unreadable": "The STF for a file's section is missing or cannot be read, so nothing references the file.",
    },
    fix="Add a `doc-content` entry for the leaf to its study's STF. `trc-hooks fix` can do this if the file's path "
    "contains the study's id, or if the leaf replaces one of that study's leaves.",
    more_advice={
        "no-stf": "Add an STF for the study under the same heading as the file. Give it a `doc-content` entry for "
        "each of the study's leaves.",
        "stf-unmarked": "Begin the STF's file name with `stf-`, and give its leaf the attribute version=\"STF "
        'version 2.2".',
        "stf-unreadable": "Mend or restore the STF first, and then check the sequence again.",
    },
    open_points=(
        "An STF need not reference its own leaf, or a leaf with the operation `delete`.",
        "When an STF is replaced or deleted, the file-tags that it gave stop counting.",
    ),
    check=check,
    notes=notes,
    runs_on=RunsOn.SEQUENCE_WITH_STFS,
    shown=Shown.FOR_SEQUENCE | Shown.FOR_STUDY | Shown.IN_FLOW_CHART,
    grounds=(
        RejectionGround(
            "A file in a study section is not referenced by any STF (1789)", v3_treatment="error", evidence=TRC_TEXT
        ),
    ),
)
