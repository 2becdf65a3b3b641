"""1306: a file in the sequence has no leaf."""

import re
from collections.abc import Iterable, Iterator
from itertools import filterfalse
from posixpath import commonpath, dirname

from trc_hooks.ectd.vocabulary.versions import is_leftover
from trc_hooks.rules import EVERY_RULE
from trc_hooks.rules.shared.findings import cannot_check
from trc_hooks.rules.shared.interrupted_repair import all_leftovers, interrupted_repair, leftovers_in_sequence
from trc_hooks.rules.shared.rule import FEDERAL_REGISTER, MAY_REJECT, Findings, Needs, RejectionGround, Rule, Shown
from trc_hooks.rules.shared.submission import Submission
from trc_hooks.support.paths import Place, basename
from trc_hooks.support.text import listed

_GIT_FILES = (".gitattributes", ".gitignore", ".gitkeep", ".gitmodules")
_SUPPORT_FILES = (".dtd", ".mod", ".xsd", ".xsl", ".xslt", ".css", ".xml")
_ON_A_MAC = "On a Mac, use the zip command or `COPYFILE_DISABLE=1 tar`, and not the Finder."
_LITTER = {
    r"(eh)?thumbs\.db|desktop\.ini": "Delete it. Windows made it, and File Explorer may hide it.",
    r"\.ds_store|\._.*": "Delete it. macOS made it, and the Finder hides it.",
    r"~\$.*": "Close the document, and delete this file if it stays. Microsoft Office made it, and it may be hidden.",
}


def litter_fix(relative_path: str) -> str | None:
    """For a file that a program left behind, and that no one would send."""
    return next((fix for name, fix in _LITTER.items() if re.fullmatch(name, basename(relative_path).lower())), None)


def check(submission: Submission) -> Findings:
    words, sequence = submission.version, submission.sequence
    if advice := interrupted_repair(submission):
        first = all_leftovers(submission)[0]
        report = (
            RULE.error if leftovers_in_sequence(submission) else RULE.warning
        )  # like any other file that is not in git
        yield report("interrupted-repair", Place(f"{sequence.folder}/{first}"), *advice, first)
    for relative_path in (*sequence.files_without_leaf, *sequence.unnamed_in_util):
        if basename(relative_path) in _GIT_FILES:
            message = f"{relative_path} is git's own file, and FDA would reject a sequence that holds it."
            fix = "Move it above the sequence, or leave it out of the copy that you send."
            report = RULE.error if submission.is_final else RULE.warning
            yield report("git-file", Place(f"{sequence.folder}/{relative_path}"), message, fix, relative_path)
    for relative_path, files in _folded(
        (each for each in sequence.files_without_leaf if basename(each) not in _GIT_FILES), submission
    ):
        place = Place(f"{sequence.folder}/{relative_path}")
        if files:
            message = (
                f"The folder {relative_path} holds {len(files):,} files that no {words.leaf} names: {listed(files, 5)}."
            )
            fix = f"Take the folder out of the sequence, or give each file that belongs there a {words.leaf}."
            yield RULE.error("stray-folder", place, message, fix, relative_path)
        else:
            message = f"{relative_path} is in the sequence, but no {words.leaf} names it."
            fix = f"Take the file out of the sequence, or give it a {words.leaf} in {words.backbone}."
            yield RULE.error("stray-file", place, message, _fix(relative_path, submission) or fix, relative_path)
    for relative_path in (each for each in sequence.unnamed_in_util if basename(each) not in _GIT_FILES):
        if words.has_message or litter_fix(relative_path) or not relative_path.lower().endswith(_SUPPORT_FILES):
            message = f"No {words.leaf} names {relative_path}, and eCTD v{words.number} has no use for it in util."
            message += f" {MAY_REJECT}"
            fix = _fix(relative_path, submission) or "Take the file out of the sequence."
            yield RULE.warning("in-util", Place(f"{sequence.folder}/{relative_path}"), message, fix, relative_path)
    for relative_path, files in _folded(
        filterfalse(is_leftover, submission.with_history.uncommitted_files), submission
    ):
        what = f"The folder {relative_path}, with {len(files):,} files," if files else relative_path
        message = f"{what} lies in the sequence, but is not in git. FDA would reject the sequence as it is on disk."
        fix = f"Delete or move it before you send. If it belongs there, give it a {words.leaf} and add it to git."
        yield RULE.warning(
            "not-in-git",
            Place(f"{sequence.folder}/{relative_path}"),
            message,
            litter_fix(relative_path) or fix,
            relative_path,
        )
    for name in submission.packaging.also_in_archive:
        message = f"{name} is in the archive, but outside the sequence's folder. It would be sent too."
        fix = f"Make the archive again from the sequence's folder alone. {_ON_A_MAC}"
        yield RULE.error("outside-the-sequence", Place(submission.packaging.archive or ""), message, fix, name)
    # What cannot be read must not pass the final check, whichever rules are selected.
    blocks = EVERY_RULE if submission.is_final and RULE.id not in submission.rules else [RULE.id]
    for relative_path, problem in {**submission.sequence.closed, **submission.inspection.unsound}.items():
        yield cannot_check(Place(f"{submission.sequence.folder}/{relative_path}"), relative_path, problem, blocks)


def _fix(relative_path: str, submission: Submission) -> str | None:
    if submission.packaging.archive and basename(relative_path).startswith("._"):  # it need not exist in the folder
        return f"macOS added it. Make the archive again. {_ON_A_MAC}"
    return litter_fix(relative_path)


def _folded(files_without_leaf: Iterable[str], submission: Submission) -> Iterator[tuple[str, list[str]]]:
    """Each stray file, or a folder and its files where it holds several and nothing that a leaf names."""
    files_without_leaf, sequence_folder = list(files_without_leaf), submission.sequence.folder
    leaves = (
        (leaf for leaf in submission.sequence.leaves if leaf.present and leaf.sequence_folder == sequence_folder)
        if files_without_leaf
        else ()
    )
    in_use = {
        folder for each in {dirname(leaf.relative_path) for leaf in leaves} for folder in _folders(f"{each.lower()}/")
    }
    # A folder that holds an original must not be taken away.
    in_use.update(folder for relative_path in all_leftovers(submission) for folder in _folders(relative_path.lower()))
    groups: dict[str, list[str]] = {}
    for relative_path in files_without_leaf:
        unused = (folder for folder in _folders(relative_path) if folder.lower() not in in_use)
        groups.setdefault(next(unused, relative_path), []).append(relative_path)
    for files in groups.values():
        if len(files) == 1 or all(map(litter_fix, files)):
            yield from ((relative_path, []) for relative_path in files)
        else:
            folder = commonpath(files)
            yield folder, [relative_path[len(folder) + 1 :] for relative_path in files]


def _folders(relative_path: str) -> Iterator[str]:
    """Those that hold the file, from the top down."""
    return (relative_path[: slash.start()] for slash in re.finditer("/", relative_path))


RULE = Rule(
    id="1306",
    title="Every file has a leaf",
    what="Each file in the sequence's folder is named by one of the sequence's leaves.",
    why="FDA has rejected sequences for this since March 2022.",
    reasons={
        "stray-file": "a note, a backup or a file such as `Thumbs.db` was left behind",
        "stray-folder": "a whole folder, such as a backup, has no file that a leaf names",
        "interrupted-repair": "`fix` was killed, and left the originals as `.trc-old` or its own files as `.trc-new`",
        "outside-the-sequence": "an archive holds more than the sequence, such as a `__MACOSX` folder",
        "not-in-git": "(warning) with a git option, an ignored or untracked file lies in the sequence on disk",
        "in-util": "(warning) `util/` holds a file that is no DTD, schema or stylesheet, or in v4.0 any file",
        "git-file": "`.gitattributes`, `.gitignore`, `.gitkeep` or `.gitmodules` lies in the sequence, which only "
        "warns without `--final`",
    },
    fix="Take the file out of the sequence, or give it a leaf. Delete `Thumbs.db`, `.DS_Store` and `~$` files.",
    open_points=(
        "`index.xml`, `index-md5.txt`, `submissionunit.xml`, `sha256.txt` and `util/` need no leaf.",
        "ICH asks for no `util/` in v4.0. FDA's text does not mention that folder, so a file in it only warns.",
    ),
    check=check,
    needs=Needs.REGIONAL,
    shown=Shown.FOR_SEQUENCE,
    v4_code="eCTD4-069",
    grounds=(RejectionGround("A file has no leaf (1306)", "error", FEDERAL_REGISTER, "069"),),
)
