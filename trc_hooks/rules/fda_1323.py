"""1323: a leaf's file is absent."""

from collections.abc import Callable
from posixpath import splitext

from trc_hooks.rules.shared.cut_offs import hidden_by
from trc_hooks.rules.shared.file_tags import is_study_data
from trc_hooks.rules.shared.rule import FEDERAL_REGISTER, Findings, Needs, RejectionGround, Rule, Shown
from trc_hooks.rules.shared.submission import Submission
from trc_hooks.support.paths import basename, parent

_ABSENCES: dict[object, str] = {
    None: "is missing",
    "no-sequence": "lies in no sequence, so FDA would not receive it",
    "later-sequence": "lies in a later sequence, which FDA will not have yet",
}


def check(submission: Submission) -> Findings:
    words = submission.version
    absent = [
        leaf for leaf in submission.sequence.leaves if leaf.location.state == "absent" and leaf.operation != "delete"
    ]
    moved = _moved(
        [leaf.relative_path for leaf in absent if leaf.sequence_folder == submission.sequence.folder],
        submission.sequence.files_without_leaf,
    )
    for leaf in absent:
        fix = (
            f"Put the file there, correct the {words.href}, or remove the {words.leaf}. "
            "If the file is on disk but not in git, add it with `git add`."
        )
        if not leaf.href:
            message = f"The {words.leaf} {leaf.id} names no file."
        else:
            message = f"{leaf.href} {_ABSENCES[leaf.location.detail]}, but a {words.leaf} names it."
            if leaf.relative_path in moved:
                message += f" It may have been renamed to {moved[leaf.relative_path]}, which has no {words.leaf}."
                fix = f"If it is the same file, rename it back or correct the {words.href}. If not, add the file."
                if is_study_data(leaf):
                    fix = (
                        "If it is the same file, rename it back: FDA knows a dataset by its name. If not, add the file."
                    )
        yield RULE.error("file-missing", leaf, message, fix)._replace(blocks=hidden_by(leaf, submission))


def _moved(missing: list[str], files_without_leaf: tuple[str, ...]) -> dict[str, str]:
    """Pairs a missing file with the one stray that is like it. No file is opened, so this is only a guess."""
    pairs: dict[str, str] = {}
    for likeness in _LIKENESSES:
        groups: dict[object, tuple[list[str], list[str]]] = {}
        for side, paths in enumerate((set(missing) - pairs.keys(), set(files_without_leaf) - set(pairs.values()))):
            for path in paths:
                groups.setdefault(likeness(path.lower()), ([], []))[side].append(path)
        pairs.update((lost[0], found[0]) for lost, found in groups.values() if len(lost) == len(found) == 1)
    return pairs


_LIKENESSES: tuple[Callable[[str], object], ...] = (
    basename,
    lambda path: (parent(path), splitext(path)[1]),
    lambda path: splitext(path)[0],
    lambda path: splitext(path)[1],
)


RULE = Rule(
    id="1323",
    title="Every leaf has its file",
    what="The file that a leaf names exists, in this sequence, an earlier one or a sibling application.",
    why="FDA has rejected sequences for this since March 2022.",
    reasons={"file-missing": "the file was renamed, deleted or never added to git"},
    fix="Add the file, correct the href, or remove the leaf.",
    check=check,
    needs=Needs.REGIONAL,
    shown=Shown.FOR_SEQUENCE,
    v4_code="eCTD4-051",
    grounds=(RejectionGround("A leaf has no file (1323)", "error", FEDERAL_REGISTER, "051"),),
)
