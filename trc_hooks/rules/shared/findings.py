"""Builds the findings that several rules give, above all those for something that could not be checked."""

from collections.abc import Iterable

from trc_hooks.ectd.facts import DtdViolation
from trc_hooks.ectd.model import CurrentStudy, Leaf, MissingHistory, StudyFile
from trc_hooks.rules import EVERY_RULE
from trc_hooks.rules.shared.rule import MAY_REJECT, Explanation, Findings, Rule, RuleFinding, Severity
from trc_hooks.rules.shared.submission import Submission
from trc_hooks.settings.request import CONFIG_NAME
from trc_hooks.support.errors import Unavailable, Unreadable
from trc_hooks.support.paths import Place, basename, parent

STUDY_FOLDER_ADVICE = (
    f"For a study folder that is still being written, put this line in {CONFIG_NAME}, with the folder's path as seen "
    'from that file: `studies: {"FOLDER": {draft: true}}`. '
    "For one that will be filed in a section that FDA exempts, such "
    'as 5.3.5.3 for pooled data, use this line: `studies: {"FOLDER": {section: 5.3.5.3}}`. If the file already has '
    "`studies`, add only the entry to it. If the folder holds only raw data, list it under `exclude` instead."
)


def unavailable_finding(place: Place, name: str, problem: Unreadable, blocks: Iterable[str]) -> RuleFinding:
    """Returns the "unchecked" finding for a file that could not be read here, such as a Git LFS pointer.

    `blocks` has the ids of the rules that can give no verdict without the file.
    """
    message = f"{name} {problem.cause}."
    return RuleFinding(
        "unavailable", problem.reason, "unchecked", place, message, problem.fix, subject=name, blocks=frozenset(blocks)
    )


def unfinished_run_finding(path: str, reason: str, message: str, fix: str) -> RuleFinding:
    """Returns the "unchecked" finding for a run that stopped short, which leaves every rule without a verdict."""
    return RuleFinding("unavailable", reason, "unchecked", Place(path), message, fix, blocks=EVERY_RULE)


def crash_finding(path: str, error: Exception) -> RuleFinding:
    """Returns the "unchecked" finding for an unexpected exception, or a lack of memory, while checking the path."""
    if isinstance(error, MemoryError):
        return unfinished_run_finding(
            path, "past-limit", "The check ran out of memory.", "Check again with more memory."
        )
    return unfinished_run_finding(
        path,
        "internal-error",
        f"The check stopped on an unexpected {type(error).__name__}: {error}",
        "This is a fault in trc-hooks, not a verdict. Run again with TRC_HOOKS_DEBUG=1 and report the output.",
    )


def unreadable_file_finding(rule: Rule, path: str, problem: Unreadable, blocks: Iterable[str]) -> RuleFinding:
    """Returns the finding for a file that could not be read, which blocks the rules whose ids are in `blocks`.

    It is an error of `rule` if the file itself is at fault, and "unchecked" if the file is only unavailable here.
    """
    place, name = Place(path, problem.line), basename(path)
    if isinstance(problem, Unavailable):
        return unavailable_finding(place, name, problem, {rule.id, *blocks})
    finding = rule.error(problem.reason, place, f"{name} {problem.cause}.", problem.fix, name)
    return finding._replace(blocks=frozenset(blocks), is_about_absent_file=problem.reason == "missing")


def no_sequence_finding(path: str, display_path: str) -> RuleFinding:
    """Returns the "unchecked" finding for a path that holds no sequence or study folder."""
    fix = "Name a folder that holds sequences, such as nda123456/0001, or a study's .xpt files and define.xml."
    return unfinished_run_finding(
        path, "no-sequence", f"No eCTD sequence or study folder was found in {display_path}.", fix
    )


def missing_history_severity(submission: Submission, missing_history: MissingHistory) -> Severity:
    """Returns "warning" if the settings take the missing sequence on trust, and otherwise "unchecked"."""
    if submission.partial_history and not isinstance(missing_history.problem, Unavailable):
        return "warning"
    return "unchecked"


def missing_history_finding(
    submission: Submission, missing_history: MissingHistory, place: Place, message_start: str, blocks: Iterable[str]
) -> RuleFinding:
    """Returns the finding for a check that needs an earlier sequence or application which is absent or unreadable.

    The message is `message_start` followed by the name of what is missing. The finding is only a warning if
    `partial-history` is set. Otherwise it leaves the rules in `blocks` without a verdict.
    """
    if isinstance(missing_history.problem, Unavailable):
        return unavailable_finding(
            place, f"{message_start} {missing_history.name}, which", missing_history.problem, blocks
        )
    state = missing_history.problem.cause if missing_history.problem else "was not found"
    message = f"{message_start} {missing_history.name}, which {state}."
    if missing_history.remedy:
        fix = missing_history.remedy
    elif missing_history.problem:
        fix = f"Restore {missing_history.name} as it was sent."
    else:
        fix = f"Put {missing_history.name} beside this one. If it lies in another folder, name that with `--history`."
    if missing_history_severity(submission, missing_history) == "warning":
        fix += " Until then it is taken on trust, because partial-history is set."
        return RuleFinding("history", "absent-history", "warning", place, message, fix, subject=message_start)
    key = submission.application_key
    fix += f" If you do not have it, add this to {CONFIG_NAME}: `applications: {{{key}: {{partial-history: true}}}}`."
    return RuleFinding(
        "history",
        "absent-history",
        "unchecked",
        place,
        message,
        fix,
        subject=message_start,
        blocks=frozenset(blocks),
        is_about_absent_file=missing_history.problem is None,
    )


def possibly_withdrawn_finding(
    submission: Submission, study: CurrentStudy, leaf: Leaf, blocks: Iterable[str]
) -> RuleFinding:
    """Returns the finding for a file that the verdict needs, but that an unread sequence may have changed."""
    unread = study.possibly_withdrawn[leaf.key]
    message_start = f"The study's {submission.display_path(leaf)} may have been replaced or deleted by"
    finding = missing_history_finding(submission, unread, study.place, message_start, blocks)
    return finding._replace(severity="warning", blocks=frozenset()) if submission.partial_history else finding


def report_dtd_violations(rule: Rule, submission: Submission, *, in_stfs: bool) -> Findings:
    """Yields a warning of `rule` for each DTD violation in the STFs if `in_stfs` is true, or else in the backbones."""
    for place, is_stf, dtd, complaint in submission.facts(DtdViolation):
        if is_stf == in_stfs:
            message = f"{basename(place.path)} is not valid against {dtd}: {complaint}. {MAY_REJECT}"
            yield rule.warning("invalid", place, message, "Correct that line, or publish it again.", complaint)


def adapt_to_study_folder(finding: RuleFinding, submission: Submission) -> RuleFinding:
    """Adapts the error that a study lacks a file to a study folder, and returns it unchanged for a sequence.

    If the study is marked as a draft, the error becomes a warning. Otherwise its fix also names the settings that help.
    """
    if not submission.is_study_folder:
        return finding
    if submission.is_draft:
        return finding.as_warning("The study is marked as a draft, so this fails only the final check.")
    settings = (
        "is exempt, give it a `section`"
        if submission.is_final
        else "is unfinished or exempt, give it `draft` or a `section`"
    )
    advice = f"If the study {settings} in {CONFIG_NAME}. To see how, run `trc-hooks explain {finding.reason}`."
    return finding._replace(fix=f"{finding.fix} {advice}")


def explain_file_lost_with_stf(lost_files: list[StudyFile]) -> Explanation | None:
    """Explains that a file left its study only because the STF that listed it was replaced or deleted.

    The explanation is about the last of the files. Returns None if the list is empty.
    """
    if not lost_files:
        return None
    file_sequence = basename(parent(lost_files[-1].leaf.backbone))
    stf_backbone, _ = lost_files[-1].stf.key
    stf_sequence = basename(parent(stf_backbone))
    return Explanation(
        message=f"Sequence {file_sequence} sent one, but the STF of sequence {stf_sequence} that referenced it "
        "was replaced or deleted.",
        fix='Give the new STF\'s leaf operation="append", not "replace". '
        f"Or reference each file of sequence {file_sequence} again.",
    )
