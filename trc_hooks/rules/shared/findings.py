"""The findings that several rules give, above all those for what could not be checked."""

import json
from collections.abc import Iterable

from trc_hooks.ectd.facts import Invalid
from trc_hooks.ectd.model import MissingHistory
from trc_hooks.rules import EVERY_RULE
from trc_hooks.rules.shared.rule import MAY_REJECT, Findings, Rule, RuleFinding, Severity
from trc_hooks.rules.shared.submission import StudyFolderEntry, Submission
from trc_hooks.settings.request import CONFIG_NAME
from trc_hooks.support.errors import Unavailable, Unreadable
from trc_hooks.support.paths import Place, basename


def cannot_check(place: Place, name: str, problem: Unreadable, blocks: Iterable[str]) -> RuleFinding:
    message = f"{name} {problem.cause}."
    return RuleFinding(
        "unavailable", problem.reason, "unchecked", place, message, problem.fix, subject=name, blocks=frozenset(blocks)
    )


def unfinished(path: str, reason: str, message: str, fix: str) -> RuleFinding:
    """The run itself stopped short."""
    return RuleFinding("unavailable", reason, "unchecked", Place(path), message, fix, blocks=EVERY_RULE)


def crashed(path: str, error: Exception) -> RuleFinding:
    if isinstance(error, MemoryError):
        return unfinished(path, "past-limit", "The check ran out of memory.", "Check again with more memory.")
    return unfinished(
        path,
        "internal-error",
        f"The check stopped on an unexpected {type(error).__name__}: {error}",
        "This is a fault in trc-hooks, not a verdict. Run again with TRC_HOOKS_DEBUG=1 and report the output.",
    )


def unread(rule: Rule, path: str, problem: Unreadable, blocks: Iterable[str]) -> RuleFinding:
    """An error of `rule` if the file is at fault; else no verdict."""
    place, name = Place(path, problem.line), basename(path)
    if isinstance(problem, Unavailable):
        return cannot_check(place, name, problem, {rule.id, *blocks})
    finding = rule.error(problem.reason, place, f"{name} {problem.cause}.", problem.fix, name)
    return finding._replace(blocks=frozenset(blocks))


def no_sequence(path: str, shown: str) -> RuleFinding:
    fix = "Name a folder that holds sequences, such as nda123456/0001, or a study's .xpt files and define.xml."
    return unfinished(path, "no-sequence", f"No eCTD sequence or study folder was found in {shown}.", fix)


def missing_history_severity(submission: Submission, missing_history: MissingHistory) -> Severity:
    """Returns "warning" if the settings take the missing sequence on trust, and otherwise "unchecked"."""
    return (
        "warning"
        if submission.partial_history and not isinstance(missing_history.problem, Unavailable)
        else "unchecked"
    )


def missing_history_finding(
    submission: Submission, missing_history: MissingHistory, place: Place, question: str, blocks: Iterable[str]
) -> RuleFinding:
    """`question` is the start of a sentence that ends in the gap's name."""
    if isinstance(missing_history.problem, Unavailable):
        return cannot_check(place, f"{question} {missing_history.name}, which", missing_history.problem, blocks)
    state = missing_history.problem.cause if missing_history.problem else "is not in the checked tree"
    message = f"{question} {missing_history.name}, which {state}."
    remedy = f"Mend {missing_history.name}" if missing_history.problem else "Add it to the repository"
    if missing_history_severity(submission, missing_history) == "warning":
        fix = f"{remedy} to have this checked. partial-history is set, so it is taken on trust."
        return RuleFinding("history", "absent-history", "warning", place, message, fix, subject=question)
    fix = f"{remedy}. If the repository begins mid-application, set partial-history: true for it in .trc.yaml."
    return RuleFinding(
        "history", "absent-history", "unchecked", place, message, fix, subject=question, blocks=frozenset(blocks)
    )


def invalid_against_dtd(rule: Rule, submission: Submission, *, in_stfs: bool) -> Findings:
    for place, is_stf, dtd, complaint in submission.facts(Invalid):
        if is_stf == in_stfs:
            message = f"{basename(place.path)} is not valid against {dtd}: {complaint}. {MAY_REJECT}"
            yield rule.warning("invalid", place, message, "Correct that line, or publish it again.", complaint)


def if_not_yet_due(finding: RuleFinding, submission: Submission) -> RuleFinding:
    """For the error that a study has no such file. In a draft it is a warning; else it names the ways on."""
    study_folder_entry = submission.study_folder_entry
    if study_folder_entry is None:
        return finding
    if study_folder_entry.is_draft:
        message = f"{finding.message} The study is marked as a draft, so this fails only the final check."
        return finding._replace(severity="warning", message=message)
    exempt = "If it is filed in a section that FDA exempts, such as 5.3.5.3 for pooled data"
    ways = (
        []
        if submission.is_final
        else [f"If the study is still being written, {_how(study_folder_entry, 'draft: true')}."]
    )
    ways.append(f"{exempt}, {_how(study_folder_entry, 'section: 5.3.5.3')}.")
    ways += ["If that file has `studies` already, add only the entry to it."] * (not study_folder_entry.has_entry)
    ways.append("If the folder holds only raw data, add it to `exclude` there.")
    return finding._replace(fix=" ".join((finding.fix, *ways)))


def _how(study_folder_entry: StudyFolderEntry, setting: str) -> str:
    if study_folder_entry.has_entry:
        return f"add `{setting}` to its entry in {CONFIG_NAME}"
    key = json.dumps(study_folder_entry.key, ensure_ascii=not study_folder_entry.key.isprintable())
    return f"put this line in {CONFIG_NAME}: `studies: {{{key}: {{{setting}}}}}`"
