"""The rule `checksum` reports each file that does not have the checksum which the sequence states for it."""

from trc_hooks.ectd.model import ChecksumMismatch
from trc_hooks.ectd.vocabulary.versions import EctdVersion
from trc_hooks.rules.shared.findings import unavailable_finding
from trc_hooks.rules.shared.rule import Findings, RejectionGround, Rule, RuleFinding, RunsWhen, Shown
from trc_hooks.rules.shared.submission import Submission
from trc_hooks.support.errors import Unavailable
from trc_hooks.support.paths import basename


def check(submission: Submission) -> Findings:
    """Reports each hashed file whose checksum is wrong, and each file that could not be read for hashing."""
    results = submission.inspection.checksums
    update_advice = "publish the sequence again"
    if submission.is_repairable:
        update_advice = f"run `{submission.fix_command} --update-checksums`"
    for mismatch in dict.fromkeys(results.mismatches):  # without repeats
        yield _mismatch_finding(mismatch, submission.version, update_advice)
    for leaf, problem in results.unreadable_files:
        yield unavailable_finding(leaf.place, leaf.href, problem, blocks=[RULE.id])


def _mismatch_finding(mismatch: ChecksumMismatch, version: EctdVersion, update_advice: str) -> RuleFinding:
    """Returns the finding for one wrong checksum. `update_advice` is a clause on how to state the new one."""
    name = mismatch.name
    stating_file = basename(mismatch.place.path)
    if isinstance(mismatch.checksum_file_failure, Unavailable):
        return unavailable_finding(mismatch.place, stating_file, mismatch.checksum_file_failure, blocks=[RULE.id])
    algorithm = version.algorithm.upper()
    reason = "wrong-checksum"
    criterion = "062" if name == version.backbone_name else "064"
    if mismatch.checksum_file_failure:
        criterion = "060"
        message = f"{stating_file}, which states the {algorithm} of {name}, {mismatch.checksum_file_failure.cause}."
        fix = f"Restore it, or {update_advice}."
    elif mismatch.is_due_to_line_endings:
        reason = "line-endings"
        message = f"The {algorithm} of {name} is wrong because its line endings were converted."
        fix = (
            "Put the line `* -text` in a .gitattributes in the application's folder, "
            "then restore the file as it was published and add it again."
        )
    else:
        stated = mismatch.stated[:64] or "none"
        message = f"The {algorithm} of {name} is {mismatch.actual}, but {stating_file} gives {stated}."
        fix = f"If the file was not meant to change, restore it. If it was, {update_advice}."
    report = RULE.error if version.checksums_reject else RULE.warning
    return report(reason, mismatch.place, message, fix, subject=name).with_fda_codes(criterion)


RULE = Rule(
    id="checksum",
    title="Files match their checksums",
    severity="warning",
    what="Each file must have the checksum that the sequence states for it. That is an MD5 in eCTD v3.2.2, and a "
    "SHA-256 in v4.0.",
    applies_to="Every check compares the checksums of the backbones, STFs and `ts.xpt` files. With `--checksums` or "
    "`--final`, it compares those of all files.",
    why="A wrong checksum means that the file was changed after it was published. In v4.0 this is an error, because "
    "FDA rejects the sequence for it. In v3.2.2 it is a warning, because FDA is not known to do so.",
    reasons={
        "wrong-checksum": "A file does not have the checksum that the sequence states for it, or no checksum is "
        "stated. In v4.0 this is an error.",
        "line-endings": "A file does not match its checksum because git or an editor converted its line endings. In "
        "v4.0 this is an error.",
    },
    fix="If the file was not meant to change, restore it. If you edited it on purpose, run `trc-hooks fix SEQUENCE "
    "--write --update-checksums`.",
    more_advice={
        "wrong-checksum": "If the file was not meant to change, restore it. If you edited it on purpose, run "
        "`trc-hooks fix SEQUENCE --write --update-checksums`.",
        "line-endings": "Restore the file as it was published. To keep git from converting it again, put the line "
        "`* -text` in a `.gitattributes` file in the application's folder.",
    },
    check=check,
    runs_when=RunsWhen.IN_FULL_WITH_CHECKSUMS,
    shown=Shown.FOR_SEQUENCE,
    grounds=(
        RejectionGround(
            "The backbone's checksum file is missing or wrong",
            v3_treatment="warning",
            evidence="FDA is not known to reject for this",
            v4_criteria="060 062",
        ),
        RejectionGround(
            "A file's checksum is wrong",
            v3_treatment="warning, with `--final`",
            evidence="FDA is not known to reject for this",
            v4_criteria="064",
            v4_treatment="error, with `--final`",
        ),
    ),
)
