"""Rule 1323 reports each leaf whose file is absent."""

from collections.abc import Callable
from posixpath import splitext

from trc_hooks.ectd.model import Leaf
from trc_hooks.ectd.vocabulary.versions import EctdVersion
from trc_hooks.rules.shared.cut_offs import rules_blocked_without
from trc_hooks.rules.shared.rule import FEDERAL_REGISTER, Explanation, Findings, Needs, RejectionGround, Rule, Shown
from trc_hooks.rules.shared.submission import Submission
from trc_hooks.support.paths import basename, parent

# By the `detail` of the leaf's location.
_WHY_ABSENT: dict[object, str] = {
    None: "is missing",
    "no-sequence": "lies in no sequence, so FDA would not receive it",
    "later-sequence": "lies in a later sequence, which FDA will not have yet",
}
# What a file may keep when it is renamed or moved, with the strongest evidence first.
_SIMILARITY_KEYS: tuple[Callable[[str], object], ...] = (
    basename,
    lambda path: (parent(path), splitext(path)[1]),  # its folder and extension
    lambda path: splitext(path)[0],  # all but its extension
    lambda path: splitext(path)[1],  # only its extension
)


def check(submission: Submission) -> Findings:
    """Yields an error for each leaf whose file is absent, unless it is a `delete` leaf."""
    sequence = submission.sequence
    absent = [leaf for leaf in sequence.leaves if leaf.location.state == "absent" and leaf.operation != "delete"]
    missing_paths = [leaf.relative_path for leaf in absent if leaf.sequence_folder == sequence.folder]
    new_paths = _guess_renames(missing_paths, sequence.files_without_leaf)
    for leaf in absent:
        message, fix = _explain_absent_file(leaf, new_paths.get(leaf.relative_path), submission.version)
        yield RULE.error("file-missing", leaf, message, fix)._replace(
            blocks=rules_blocked_without(leaf, submission), is_about_absent_file=True
        )


def _explain_absent_file(leaf: Leaf, new_path: str | None, version: EctdVersion) -> Explanation:
    """Returns the message and fix for a leaf without its file. `new_path` is what the file may have been renamed to."""
    fix = f"Put the file there, or correct the {version.href_term}. If it is not to be sent, publish again without it."
    if not leaf.href:
        return Explanation(f"The {version.leaf_term} {leaf.id} names no file.", fix)
    message = f"{leaf.href} {_WHY_ABSENT[leaf.location.detail]}, but a {version.leaf_term} names it."
    if leaf.location.detail:
        fix = f"Copy the file into this sequence, and correct the {version.href_term}."
    if new_path is not None:
        message += f" It may have been renamed to {new_path}, which has no {version.leaf_term}."
        fix = (
            f"If {new_path} is the right name, write it as the {version.href_term}. Otherwise rename it to {leaf.href}."
        )
    return Explanation(message, fix)


def _guess_renames(missing_paths: list[str], files_without_leaf: tuple[str, ...]) -> dict[str, str]:
    """Returns a dict from a missing file's path to the one file without a leaf whose path resembles it.

    No file is opened, so this is only a guess.
    """
    renames: dict[str, str] = {}
    for similarity_key in _SIMILARITY_KEYS:
        old_groups = _group_paths(set(missing_paths) - renames.keys(), similarity_key)
        new_groups = _group_paths(set(files_without_leaf) - set(renames.values()), similarity_key)
        for key, old_paths in old_groups.items():
            new_paths = new_groups.get(key, [])
            if len(old_paths) == len(new_paths) == 1:
                renames[old_paths[0]] = new_paths[0]
    return renames


def _group_paths(paths: set[str], key: Callable[[str], object]) -> dict[object, list[str]]:
    """Groups the paths by what `key` returns for each of them in lower case."""
    groups: dict[object, list[str]] = {}
    for path in paths:
        groups.setdefault(key(path.lower()), []).append(path)
    return groups


RULE = Rule(
    id="1323",
    title="Every leaf has its file",
    what="The file that a leaf points to must exist. It may be in this sequence, in an earlier one, or in another "
    "application whose folder lies beside this one's.",
    why="Since March 2022, FDA has rejected sequences in which a leaf has no file.",
    reasons={
        "file-missing": "A leaf points to a file that is not there. The file may have been renamed or deleted, or "
        "never added to git.",
    },
    fix="Add the file, correct the leaf's href, or remove the leaf.",
    check=check,
    needs=Needs.REGIONAL,
    shown=Shown.FOR_SEQUENCE,
    v4_code="eCTD4-051",
    grounds=(
        RejectionGround(
            "A leaf has no file (1323)", v3_treatment="error", evidence=FEDERAL_REGISTER, v4_criteria="051"
        ),
    ),
)
