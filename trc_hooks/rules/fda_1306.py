"""Rule 1306 reports each file in a sequence that no leaf names."""

import re
from collections.abc import Iterator
from posixpath import commonpath, dirname

from trc_hooks.ectd.vocabulary.versions import is_leftover
from trc_hooks.rules import EVERY_RULE
from trc_hooks.rules.shared.findings import unavailable_finding
from trc_hooks.rules.shared.interrupted_repair import all_leftovers, explain_interrupted_repair, leftovers_in_sequence
from trc_hooks.rules.shared.rule import FEDERAL_REGISTER, MAY_REJECT, Findings, Needs, RejectionGround, Rule, Shown
from trc_hooks.rules.shared.submission import Submission
from trc_hooks.support.paths import Place, basename
from trc_hooks.support.text import format_list

_GIT_FILES = (".gitattributes", ".gitignore", ".gitkeep", ".gitmodules")
_UTIL_EXTENSIONS = (".dtd", ".mod", ".xsd", ".xsl", ".xslt", ".css", ".xml")
_MAC_ADVICE = "On a Mac, use the zip command or `COPYFILE_DISABLE=1 tar`, and not the Finder."
_FIX_BY_JUNK_FILE_PATTERN = {
    r"(eh)?thumbs\.db|desktop\.ini": "Delete it. Windows made it, and File Explorer may hide it.",
    r"\.ds_store|\._.*": "Delete it. macOS made it, and the Finder hides it.",
    r"~\$.*": "Close the document, and delete this file if it stays. Microsoft Office made it, and it may be hidden.",
}


def fix_for_junk_file(relative_path: str) -> str | None:
    """Returns the fix for a junk file that a program left behind, such as Thumbs.db, or None for any other file."""
    name = basename(relative_path).lower()
    return next((fix for pattern, fix in _FIX_BY_JUNK_FILE_PATTERN.items() if re.fullmatch(pattern, name)), None)


def check(submission: Submission) -> Findings:
    """Reports the files that would be sent without a leaf, and the parts of the sequence that could not be read."""
    yield from _check_interrupted_repair(submission)
    yield from _check_git_files(submission)
    yield from _check_files_without_leaf(submission)
    yield from _check_util_folder(submission)
    yield from _check_uncommitted_files(submission)
    yield from _check_rest_of_archive(submission)
    yield from _check_unreadable_paths(submission)


def _check_interrupted_repair(submission: Submission) -> Findings:
    """Yields one finding if an interrupted `trc-hooks fix` left its temporary files behind."""
    if explanation := explain_interrupted_repair(submission):
        first = all_leftovers(submission)[0]
        # Leftovers that are not in git only warn, like any other file that is not in git.
        report = RULE.error if leftovers_in_sequence(submission) else RULE.warning
        yield report("interrupted-repair", _place_of(first, submission), explanation.message, explanation.fix, first)


def _check_git_files(submission: Submission) -> Findings:
    """Reports git's own files in the sequence, such as .gitkeep: as errors in the final check, and else as warnings."""
    for relative_path in (*submission.sequence.files_without_leaf, *submission.sequence.util_files_without_leaf):
        if basename(relative_path) in _GIT_FILES:
            message = f"{relative_path} is git's own file, and FDA would reject a sequence that holds it."
            fix = "Move it above the sequence, or leave it out of the copy that you send."
            report = RULE.error if submission.is_final else RULE.warning
            yield report("git-file", _place_of(relative_path, submission), message, fix, relative_path)


def _check_files_without_leaf(submission: Submission) -> Findings:
    """Yields an error for each file outside util/ that has no leaf, or one error for a whole folder of such files."""
    version = submission.version
    paths = [path for path in submission.sequence.files_without_leaf if basename(path) not in _GIT_FILES]
    for path, files in _group_by_unused_folder(paths, submission):
        place = _place_of(path, submission)
        in_a_study = ""
        if path.startswith(("m4", "m5")):
            in_a_study = f" A study's file must also be in the study's {version.stf_term}."
        if files:
            message = (
                f"The folder {path} holds {len(files):,} files that no {version.leaf_term} names: "
                f"{format_list(files, 5)}."
            )
            fix = f"Take the folder out of the sequence, or give each file that belongs there a {version.leaf_term}."
            yield RULE.error("stray-folder", place, message, fix + in_a_study, path)
        else:
            message = f"{path} is in the sequence, but no {version.leaf_term} names it."
            fix = f"Take the file out of the sequence, or give it a {version.leaf_term} in {version.backbone_name}."
            yield RULE.error("stray-file", place, message, _fix_if_junk(path, submission) or fix + in_a_study, path)


def _check_util_folder(submission: Submission) -> Findings:
    """Warns of each file in util/ without a leaf, unless it is a DTD, schema or stylesheet of a v3.2.2 sequence."""
    version = submission.version
    for path in submission.sequence.util_files_without_leaf:
        if basename(path) in _GIT_FILES:
            continue
        if version.has_message or fix_for_junk_file(path) or not path.lower().endswith(_UTIL_EXTENSIONS):
            message = f"No {version.leaf_term} names {path}, and eCTD v{version.number} has no use for it in util."
            fix = _fix_if_junk(path, submission) or "Take the file out of the sequence."
            yield RULE.warning("in-util", _place_of(path, submission), f"{message} {MAY_REJECT}", fix, path)


def _check_uncommitted_files(submission: Submission) -> Findings:
    """Warns of files without a leaf that lie in the sequence on disk but are not in git."""
    paths = [path for path in submission.with_history.uncommitted_files if not is_leftover(path)]
    version = submission.version
    fix = f"Delete or move it before you send. If it belongs there, give it a {version.leaf_term} and add it to git."
    for path, files in _group_by_unused_folder(paths, submission):
        name = f"The folder {path}, with {len(files):,} files," if files else path
        message = f"{name} lies in the sequence, but is not in git. FDA would reject the sequence as it is on disk."
        yield RULE.warning("not-in-git", _place_of(path, submission), message, fix_for_junk_file(path) or fix, path)


def _check_rest_of_archive(submission: Submission) -> Findings:
    """Yields an error for each entry of the sequence's archive that lies outside the sequence's folder."""
    mounted = submission.packaging.mounted
    for name in mounted.other_names if mounted else ():
        message = f"{name} is in the archive, but outside the sequence's folder. It would be sent too."
        fix = f"Make the archive again from the sequence's folder alone. {_MAC_ADVICE}"
        yield RULE.error("outside-the-sequence", Place(submission.packaging.archive or ""), message, fix, name)


def _check_unreadable_paths(submission: Submission) -> Findings:
    """Yields an "unchecked" finding for each folder that could not be listed and each file that could not be sent."""
    # What cannot be read must not pass the final check, whichever rules are selected.
    blocks = EVERY_RULE if submission.is_final and RULE.id not in submission.selected_rules else [RULE.id]
    unsendable_files = submission.inspection.unsendable_files or {}
    for relative_path, problem in {**submission.sequence.unlistable_paths, **unsendable_files}.items():
        yield unavailable_finding(_place_of(relative_path, submission), relative_path, problem, blocks)


def _place_of(relative_path: str, submission: Submission) -> Place:
    """Returns the place for a finding about a file or folder, given its path within the sequence."""
    return Place(f"{submission.sequence.folder}/{relative_path}")


def _fix_if_junk(relative_path: str, submission: Submission) -> str | None:
    """Returns the fix for a junk file, including one that macOS added to an archive, or None for any other file."""
    if submission.packaging.archive and basename(relative_path).startswith("._"):  # it need not exist in the folder
        return f"macOS added it. Make the archive again. {_MAC_ADVICE}"
    return fix_for_junk_file(relative_path)


def _group_by_unused_folder(files_without_leaf: list[str], submission: Submission) -> Iterator[tuple[str, list[str]]]:
    """Groups the files so that a folder of which the sequence uses nothing can be reported once.

    Yields (folder, paths within it) for such a folder if it holds several files, and (path, []) for every other file.
    """
    if not files_without_leaf:
        return
    folders_in_use = _find_folders_in_use(submission)
    groups: dict[str, list[str]] = {}
    for relative_path in files_without_leaf:
        unused = (folder for folder in _parent_folders(relative_path) if folder.lower() not in folders_in_use)
        groups.setdefault(next(unused, relative_path), []).append(relative_path)
    for files in groups.values():
        if len(files) == 1 or all(map(fix_for_junk_file, files)):
            yield from ((relative_path, []) for relative_path in files)
        else:
            folder = commonpath(files)
            yield folder, [relative_path[len(folder) + 1 :] for relative_path in files]


def _find_folders_in_use(submission: Submission) -> set[str]:
    """Returns, in lower case, each folder that holds a leaf's file or an interrupted repair's file at any depth."""
    sequence_folder = submission.sequence.folder
    leaves = (leaf for leaf in submission.sequence.leaves if leaf.has_file and leaf.sequence_folder == sequence_folder)
    leaf_folders = {dirname(leaf.relative_path) for leaf in leaves}
    # A folder that holds the original of a repaired file must not be taken away either.
    paths = [f"{folder}/" for folder in leaf_folders] + all_leftovers(submission)
    return {folder for path in paths for folder in _parent_folders(path.lower())}


def _parent_folders(relative_path: str) -> Iterator[str]:
    """Yields the folders above a file from the top down, such as "m4" and "m4/old" for "m4/old/a.pdf"."""
    return (relative_path[: slash.start()] for slash in re.finditer("/", relative_path))


RULE = Rule(
    id="1306",
    title="Every file has a leaf",
    what="Each file in the sequence's folder must have a leaf in that sequence.",
    why="Since March 2022, FDA has rejected sequences that contain a file without a leaf.",
    reasons={
        "stray-file": "The sequence contains a file that no leaf points to, such as a note, a backup or `Thumbs.db`.",
        "stray-folder": "The sequence contains a whole folder, such as a backup, in which no file has a leaf.",
        "interrupted-repair": "`trc-hooks fix` was stopped while it was writing. It left original files that end in "
        "`.trc-old`, or new files that end in `.trc-new`.",
        "outside-the-sequence": "The archive contains something besides the sequence, such as a `__MACOSX` folder.",
        "not-in-git": "(warning) The sequence's folder on disk contains a file that git ignores or does not track. "
        "Only a check with a git option reports this.",
        "in-util": "(warning) The `util` folder contains a file that is not a DTD, schema or stylesheet. In v4.0, "
        "any file in that folder gets this warning.",
        "git-file": "The sequence contains `.gitattributes`, `.gitignore`, `.gitkeep` or `.gitmodules`. This is an "
        "error in the final check, and otherwise a warning.",
    },
    fix="Take the file out of the sequence, or give it a leaf. You can delete `Thumbs.db`, `.DS_Store` and files "
    "whose names begin with `~$`.",
    more_advice={
        "stray-folder": "Take the folder out of the sequence, or give a leaf to each file that belongs there.",
        "interrupted-repair": "Follow the advice in the finding. Do not simply delete a `.trc-old` file, because it "
        "holds your original.",
        "outside-the-sequence": "Make the archive again from the sequence's folder alone.",
        "not-in-git": "Delete or move the file before you send the sequence. If it belongs there, give it a leaf "
        "and add it to git.",
        "in-util": "Take the file out of the sequence.",
        "git-file": "Move the file to a folder above the sequence, or leave it out of the copy that you send.",
    },
    open_points=(
        "`index.xml`, `index-md5.txt`, `submissionunit.xml`, `sha256.txt` and the files in `util` need no leaf.",
        "ICH does not ask for a `util` folder in v4.0, and FDA's text does not mention one. So a file in that "
        "folder is only a warning.",
    ),
    check=check,
    needs=Needs.REGIONAL,
    shown=Shown.FOR_SEQUENCE,
    v4_code="eCTD4-069",
    grounds=(
        RejectionGround(
            "A file has no leaf (1306)", v3_treatment="error", evidence=FEDERAL_REGISTER, v4_criteria="069"
        ),
    ),
)
