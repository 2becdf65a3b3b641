"""checksum: a file is not the one whose checksum the sequence states."""

from trc_hooks.rules.shared.findings import cannot_check
from trc_hooks.rules.shared.rule import Findings, RejectionGround, Rule, Shown, When
from trc_hooks.rules.shared.submission import Submission
from trc_hooks.support.errors import Unavailable
from trc_hooks.support.paths import basename


def check(submission: Submission) -> Findings:
    algorithm = submission.version.algorithm.upper()
    restate = "state its checksum or publish the sequence again"
    if submission.is_repairable:
        restate = f"run `{submission.fix_command} --update-checksums`"
    for place, name, stated, actual, line_endings, unread in dict.fromkeys(submission.inspection.hashed.mismatches):
        reason, criterion = "wrong-checksum", "062" if name == submission.version.backbone else "064"
        message = f"The {algorithm} of {name} is {actual}, but {basename(place.path)} gives {stated[:64] or 'none'}."
        fix = f"If the file was not meant to change, restore it. If it was, {restate}."
        if isinstance(unread, Unavailable):
            yield cannot_check(place, basename(place.path), unread, [RULE.id])
            continue
        if unread:
            message = f"{basename(place.path)}, which states the {algorithm} of {name}, {unread.cause}."
            criterion, fix = "060", f"Restore it, or {restate}."
        elif line_endings:
            reason = "line-endings"
            message = f"The {algorithm} of {name} is wrong because its line endings were converted."
            fix = (
                "Put the line `* -text` in a .gitattributes in the application's folder, "
                "then restore the file as it was published and add it again."
            )
        report = RULE.error if submission.version.checksums_reject else RULE.warning
        yield report(reason, place, message, fix, name).coded(criterion)
    for leaf, problem in submission.inspection.hashed.unread:
        yield cannot_check(leaf.place, leaf.href, problem, ["checksum"])


RULE = Rule(
    id="checksum",
    title="The files that were hashed match their checksums",
    severity="warning",
    what="A file's MD5 (SHA-256 in v4.0) is the one stated for it.",
    applies_to="Every run compares the backbones, STFs and `ts.xpt` files, which it reads anyway. `--checksums` "
    "and `--final` compare every file.",
    why="A wrong checksum means that the file changed after it was published. FDA rejects a v4.0 unit for it, "
    "so there it is an error.",
    reasons={
        "wrong-checksum": "the file was edited, or its checksum is absent",
        "line-endings": "git or an editor converted its line endings",
    },
    fix="Restore the file, or after an edit by hand run `trc-hooks fix SEQUENCE --write --update-checksums`. "
    "Mark the application `-text` in `.gitattributes`.",
    check=check,
    runs_when=When.IN_FULL_WITH_CHECKSUMS,
    shown=Shown.FOR_SEQUENCE,
    grounds=(
        RejectionGround(
            "The backbone's checksum file is missing or wrong", "warning", "Not known to reject", "060 062"
        ),
        RejectionGround(
            "A file's checksum is wrong",
            "warning, with `--final`",
            "Not known to reject",
            "064",
            "error, with `--final`",
        ),
    ),
)
