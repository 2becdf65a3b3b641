"""1306: a file in the sequence has no leaf."""

from trc_hooks.rules.shared.rule import FEDERAL_REGISTER, Findings, Ground, Rule
from trc_hooks.rules.shared.submission import Submission
from trc_hooks.rules.unavailable import cannot_check
from trc_hooks.support.paths import Place, basename

_GIT_FILES = (".gitattributes", ".gitignore", ".gitkeep", ".gitmodules")


def check(submission: Submission) -> Findings:
    words = submission.version
    for inner in submission.sequence.strays:
        place = Place(f"{submission.sequence.folder}/{inner}")
        if basename(inner) in _GIT_FILES:
            message = f"{inner} is git's own file, and FDA would reject a sequence that holds it."
            fix = "Move it above the sequence, or leave it out of the copy that you send."
            yield RULE.warning("git-file", place, message, fix, inner)
        else:
            message = f"{inner} is in the sequence, but no {words.leaf} names it."
            fix = f"Take the file out of the sequence, or give it a {words.leaf} in {words.backbone}."
            yield RULE.error("stray-file", place, message, fix, inner)
    for inner in submission.arrival.uncommitted:
        message = (
            f"{inner} lies in the sequence's folder, but is not in git. FDA would reject the folder as it is on disk."
        )
        fix = f"Delete or move it before you send the folder. If it belongs there, give it a {words.leaf} and add it."
        yield RULE.warning("not-in-git", Place(f"{submission.sequence.folder}/{inner}"), message, fix, inner)
    for name in submission.arrival.also_in_archive:
        message = f"{name} is in the archive, but outside the sequence's folder. It would be sent too."
        fix = "Make the archive again from the sequence's folder alone. On a Mac, use `zip -r -X` and not the Finder."
        yield RULE.error("outside-the-sequence", Place(submission.arrival.archive or ""), message, fix, name)
    for inner, problem in submission.sequence.closed.items():
        yield cannot_check(Place(f"{submission.sequence.folder}/{inner}"), inner, problem, [RULE.id])


RULE = Rule(
    id="1306",
    title="Every file has a leaf",
    what="Each file in the sequence's folder is named by one of the sequence's leaves.",
    why="FDA has rejected sequences for this since March 2022.",
    causes={
        "stray-file": "a note, a backup or a file such as `Thumbs.db` was left behind",
        "outside-the-sequence": "a zip file holds more than the sequence, such as a `__MACOSX` folder",
        "not-in-git": "(warning) with a git option, an ignored or untracked file lies in the sequence on disk",
        "git-file": "(warning) `.gitattributes`, `.gitignore`, `.gitkeep` or `.gitmodules` lies in the sequence",
    },
    fix="Take the file out of the sequence, or give it a leaf.",
    open_points=("`index.xml`, `index-md5.txt`, `submissionunit.xml`, `sha256.txt` and `util/` are exempt.",),
    check=check,
    shown_for=("sequence",),
    needs_regional=True,
    v4_code="eCTD4-069",
    grounds=(Ground("A file has no leaf (1306)", "error", FEDERAL_REGISTER, "069"),),
)
