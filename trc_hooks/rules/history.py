"""history: submitted sequences stay as they are, and absent ones leave questions open."""

from collections.abc import Iterator, Mapping

from trc_hooks.ectd.facts import DocumentNotFound
from trc_hooks.ectd.model import Leaf, MissingHistory
from trc_hooks.ectd.v4.leaf_reference import NamedLeaf, UnreadLeaf, leaf_reference
from trc_hooks.rules.shared.cut_offs import STUDY_DATA_RULES, cut_off
from trc_hooks.rules.shared.findings import missing_history_finding
from trc_hooks.rules.shared.rule import Findings, Rule, RuleFinding, When
from trc_hooks.rules.shared.submission import Submission
from trc_hooks.support.paths import Place, basename, in_words, relative

_VERBS = {"A": "added to", "D": "deleted from"}


def submitted_sequence_changed(sequence: str, changes: Mapping[str, str]) -> Findings:
    fix = "Undo the change and send it in a new sequence. If FDA does not have this one, as after a rejection, "
    fix += "lower submitted-through with `trc-hooks sent --force SEQUENCE`, naming the last one that FDA has."
    for path, status in changes.items():
        name = relative(path, sequence)
        message = f"{name} was {_VERBS.get(status, 'changed in')} sequence {basename(sequence)}, which FDA already has."
        yield RULE.error("submitted-changed", Place(path), message, fix, name)._replace(sequence=sequence)


def check(submission: Submission) -> Findings:
    for place, missing_history in submission.lifecycle.references_to_missing_history:
        yield missing_history_finding(
            submission, missing_history, place, f"{basename(place.path)} refers to", ("stf", *STUDY_DATA_RULES)
        )
    unread = {}
    for wanted, missing_history in submission.facts(UnreadLeaf):
        if wanted.use == "document":
            unread[wanted.context_id] = missing_history
        else:
            question = f"The reference to the leaf {wanted.identifier} cannot be checked without"
            yield missing_history_finding(
                submission, missing_history, Place(submission.sequence.backbone, wanted.line), question, ["message"]
            )
    mistaken = set(_mistaken_references(submission))
    for leaf in submission.sequence.leaves:
        if leaf.location.missing_history and leaf.id not in mistaken:
            finding = _file_elsewhere(leaf, unread.get(leaf.id, leaf.location.missing_history), submission)
            yield finding._replace(section=leaf.section or None)


def _mistaken_references(submission: Submission) -> Iterator[str]:
    """The contexts of use that reuse a leaf which is known to have no file. `message` reports them."""
    fileless = {each.identifier for each in submission.facts(NamedLeaf) if not (each.leaf and each.leaf.href)}
    for fact in submission.facts(DocumentNotFound):
        reference = leaf_reference(fact.id)
        if fact.id in fileless or (reference and not reference.sequence):
            yield fact.context_id


def _file_elsewhere(leaf: Leaf, missing_history: MissingHistory, submission: Submission) -> RuleFinding:
    blocks = {"1323", "1789", "stf"} if leaf.is_stf else {"1323"}
    # Without an STF's content or a file's name, there is no telling whether a study has to be judged.
    if (leaf.is_stf or not leaf.name) and cut_off(submission, leaf.section):
        blocks.update(STUDY_DATA_RULES)
    return missing_history_finding(
        submission,
        missing_history,
        leaf.place,
        f"The {submission.version.leaf}'s {'file ' if leaf.name else ''}{leaf.href} lies in",
        blocks,
    )


def notes(submission: Submission) -> Iterator[str]:
    if submission.is_submitted:
        yield (
            "A sequence that FDA has accepted must not be mended. If FDA rejected it, first name the last one that FDA "
            "does have in `trc-hooks sent --force SEQUENCE`."
        )
    for shown in (in_words(folder, submission.here) for folder in submission.earlier.unread):
        yield f"{shown} could not be read, so its changes to studies are not known. Check it first."


RULE = Rule(
    id="history",
    title="Submitted sequences are present and unchanged",
    what="No change touches a sequence at or below `submitted-through`, and the sequences that a study's lifecycle "
    "points to are here when the verdict needs them.",
    applies_to="Every run looks for absent sequences. Only a run with a git option can see a change, and adding a "
    "whole sequence does not count as one.",
    why="The repository must hold what FDA holds, or later verdicts are wrong.",
    reasons={
        "submitted-changed": "a file of a submitted sequence was added, edited or deleted",
        "absent-history": "(no verdict, or a warning if `partial-history` is set) a needed sequence or application "
        "is absent or unreadable",
    },
    fix="Undo the change and send it in a new sequence. Add an absent sequence, or set `partial-history: true`.",
    check=check,
    notes=notes,
    runs_when=When.IN_FULL_WITH_GIT,
)
