"""The rule `history` checks that submitted sequences are unchanged, and that those a verdict needs are here."""

from collections.abc import Iterator, Mapping

from trc_hooks.ectd.facts import DocumentNotFound
from trc_hooks.ectd.model import Leaf, MissingHistory
from trc_hooks.ectd.v4.leaf_reference import ResolvedLeafReference, UnverifiableLeafReference, parse_leaf_reference
from trc_hooks.rules.shared.assessment import Assessment
from trc_hooks.rules.shared.cut_offs import STUDY_DATA_RULES, find_cut_off
from trc_hooks.rules.shared.findings import missing_history_finding
from trc_hooks.rules.shared.rule import Findings, Rule, RuleFinding, RunsWhen, describe_sending_a_copy
from trc_hooks.rules.shared.submission import Submission
from trc_hooks.support.paths import Place, basename, describe_path, number_in_name, relative, within

# By git's status letter.
_VERBS = {"A": "added to", "D": "deleted from"}


def report_changes_to_submitted_sequence(sequence: str, changes: Mapping[str, str]) -> Findings:
    """Yields an error for each changed file of a sequence that FDA already has.

    `changes` maps each path to git's status letter, such as "A" for added.
    """
    fix = (
        "Undo the change and send it in a new sequence. If FDA rejected this one, name the last one that FDA has in "
        "`trc-hooks sent --force SEQUENCE`. That lowers submitted-through. If FDA has none, remove that line from "
        ".trc.yaml. Merge this change before you mark the sequence as sent again."
    )
    for path, status in changes.items():
        name = relative(path, sequence) if within(path, sequence) else f"The archive {basename(path)}"
        message = f"{name} was {_VERBS.get(status, 'changed in')} sequence {basename(sequence)}, which FDA already has."
        yield RULE.error("submitted-changed", Place(path), message, fix, name)._replace(sequence=sequence)


def check(submission: Submission) -> Findings:
    """Reports each reference into an earlier sequence or application that is absent or cannot be read."""
    for place, missing_history in submission.lifecycle.references_to_missing_history:
        message_start = f"{basename(place.path)} refers to"
        yield missing_history_finding(
            submission, missing_history, place, message_start, blocks=("stf", *STUDY_DATA_RULES)
        )
    missing_by_context_id = {}
    for wanted, missing_history in submission.facts(UnverifiableLeafReference):
        if wanted.used_as == "document":
            missing_by_context_id[wanted.context_id] = missing_history
        else:
            message_start = f"The reference to the leaf {wanted.identifier} cannot be checked without"
            place = Place(submission.sequence.backbone, wanted.line)
            yield missing_history_finding(submission, missing_history, place, message_start, blocks=["message"])
    reported_by_message = set(_find_contexts_reusing_no_file(submission))
    for leaf in submission.sequence.leaves:
        if leaf.location.missing_history and leaf.id not in reported_by_message:
            missing_history = missing_by_context_id.get(leaf.id, leaf.location.missing_history)
            finding = _file_in_missing_history_finding(leaf, missing_history, submission)
            yield finding._replace(section=leaf.section or None)


def check_study(assessment: Assessment) -> Findings:
    """Warns if the verdict read a ts.xpt of an earlier sequence that does not have the checksum in its leaf."""
    study, submission = assessment.study, assessment.submission
    for file in study.trial_summaries if assessment.is_judged else ():
        leaf = file.leaf
        if leaf.backbone != submission.sequence.backbone and leaf.key in submission.with_history.edited_trial_summaries:
            name = submission.display_path(leaf)
            message = f"{name} does not have the checksum with which it was published, so FDA may hold another version."
            fix = f"Restore the file as it was sent. If it needs correcting, {describe_sending_a_copy(submission)}."
            yield RULE.warning("sent-file-differs", study.place, message, fix, name)


def _find_contexts_reusing_no_file(submission: Submission) -> Iterator[str]:
    """Yields the ids of the v4.0 contexts of use that reuse a v3.2.2 leaf which is known to have no file.

    The rule `message` reports those.
    """
    leaves_without_file = {
        named.identifier for named in submission.facts(ResolvedLeafReference) if not (named.leaf and named.leaf.href)
    }
    for fact in submission.facts(DocumentNotFound):
        reference = parse_leaf_reference(fact.id)
        if fact.id in leaves_without_file or (reference and not reference.sequence):
            yield fact.context_id


def _file_in_missing_history_finding(
    leaf: Leaf, missing_history: MissingHistory, submission: Submission
) -> RuleFinding:
    """Returns the finding for a leaf whose file lies in a sequence that is absent or cannot be read."""
    blocks = {"1323", "1789", "stf"} if leaf.is_stf else {"1323"}
    # Without an STF's content or a file's name, there is no telling whether a study has to be judged.
    if (leaf.is_stf or not leaf.file_name) and find_cut_off(submission, leaf.section):
        blocks.update(STUDY_DATA_RULES)
    message_start = f"The {submission.version.leaf_term}'s {'file ' if leaf.file_name else ''}{leaf.href} lies in"
    return missing_history_finding(submission, missing_history, leaf.place, message_start, blocks)


def is_judged_alone(submission: Submission) -> bool:
    """Returns whether the sequence is not its application's first, although no earlier one was seen."""
    primary = submission.sequence.envelope.primary_application
    number = number_in_name(primary.sequence_number.text) if primary else None
    return number is not None and number > 1 and not submission.earlier.envelopes


def notes(submission: Submission) -> Iterator[str]:
    """Yields notes if FDA already has this sequence, if no earlier one was seen, and for each that is unreadable."""
    if submission.is_submitted:
        yield (
            "A sequence that FDA has accepted must not be mended. If FDA rejected it, first name the last one that FDA "
            "does have in `trc-hooks sent --force SEQUENCE`."
        )
    if is_judged_alone(submission):
        name = describe_path(submission.packaging.archive or submission.sequence.folder, submission.working_folder)
        yield (
            f"{name} is not its application's first sequence, but no earlier sequence was seen, "
            "so it was judged alone. "
            "If the earlier ones lie in another folder, name that with `--history`."
        )
    if number_in_name(submission.sequence.folder) is not None:
        for folder, envelope in submission.earlier.envelopes:
            if number_in_name(folder) is None and envelope.primary_application:
                yield (
                    f"{describe_path(folder, submission.working_folder)} was read as the earlier sequence "
                    f"{envelope.primary_application.sequence_number.text}. If FDA does not have it, move it elsewhere."
                )
    for folder in submission.earlier.unreadable:
        name = describe_path(folder, submission.working_folder)
        yield f"{name} could not be read, so its changes to studies are not known. Check it first."


RULE = Rule(
    id="history",
    title="Sent sequences are present and unchanged",
    what="A sequence that is marked as sent (by `submitted-through` in the settings) must not be changed. If a "
    "verdict depends on an earlier sequence, that sequence must be present and readable, and its `ts.xpt` must be "
    "the one that was sent.",
    applies_to="Every check looks for the earlier sequences that it needs. Only a check with a git option can see "
    "that a sent sequence was edited. Adding a whole sequence does not count as an edit. You may also mend a draft "
    "and mark it as sent in the same push, which passes with a note.",
    why="FDA judges a new sequence together with the earlier ones. If your copies differ from FDA's, the verdict "
    "may be wrong.",
    reasons={
        "submitted-changed": "A file was added, edited or deleted in a sequence that was already marked as sent.",
        "sent-file-differs": "(warning) The verdict relies on a `ts.xpt` in an earlier sequence, but that file does "
        "not match the checksum in its leaf. FDA may hold a different version.",
        "absent-history": "(no verdict) The verdict depends on an earlier sequence or another application that is "
        "absent or cannot be read. If the settings have `partial-history: true`, this is a warning instead.",
    },
    fix="Restore a sent sequence as it was sent, and make your change in a new sequence. Put a missing earlier "
    "sequence beside the new one, or name the folder that holds it with `--history`. If you do not have it, set "
    "`partial-history: true` in `.trc.yaml`.",
    more_advice={
        "submitted-changed": "Undo the change, and send it in a new sequence. If FDA rejected the sequence, you may "
        "mend it. First name the last sequence that FDA does have in `trc-hooks sent --force SEQUENCE`.",
        "sent-file-differs": "Restore the file as it was sent. If it needs correcting, send a corrected copy in the "
        "new sequence, with a leaf that replaces the old one.",
        "absent-history": "Put the earlier sequence beside the new one, as it was sent. If the earlier sequences "
        "are in another folder, name that folder with `--history`. A check with a git option does not read archives "
        "of earlier sequences, so unpack those. If you do not have the sequence, set `partial-history: true` for "
        "the application in `.trc.yaml`.",
    },
    check=check,
    check_study=check_study,
    notes=notes,
    runs_when=RunsWhen.IN_FULL_WITH_GIT,
)
