"""The five sections of FDA's self-check worksheet in our own words. It only reads what the rules found."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from trc_hooks.ectd.contents.trial_summary import START_PARAMETERS
from trc_hooks.ectd.model import Leaf
from trc_hooks.ectd.vocabulary import tags
from trc_hooks.ectd.vocabulary.codes import submission_in_words, subtype_in_words
from trc_hooks.engine.outcomes import STATUSES
from trc_hooks.engine.report import Evidence, Outcome
from trc_hooks.rules import all_rules
from trc_hooks.rules.fda_1736 import Need, needs
from trc_hooks.rules.shared.file_tags import is_study_data
from trc_hooks.rules.shared.rule import RuleFinding, Shown
from trc_hooks.rules.shared.submission import Submission
from trc_hooks.support.errors import Unavailable
from trc_hooks.support.file_names import DEFINE, TS, is_dataset, is_trial_summary
from trc_hooks.support.paths import basename, parent, relative
from trc_hooks.support.text import counted, listed

_MOST_NAMED = 3
_UNKNOWN = "Not known"
_DATA_KINDS = {tags.SEND: "Tabulation (SEND)", tags.SDTM: "Tabulation (SDTM)", tags.ADAM: "Analysis (ADaM)"}


class Answer(NamedTuple):
    question: str
    answer: str
    evidence: str = ""
    failed: bool = False


class Part(NamedTuple):
    """One of the self-check worksheet's five sections."""

    title: str
    answers: tuple[Answer, ...]


def ending(outcomes: tuple[Outcome, ...]) -> str:
    """The step of FDA's flow at which a study failed, or at which its checks end."""
    steps = [outcome for outcome in outcomes if Shown.IN_FLOW_CHART in all_rules()[outcome.rule].shown]
    for status, verb in (("failed", "Fails"), ("unchecked", "No verdict at"), ("waived", "Waived at")):
        for outcome in steps:
            if outcome.status == status:
                cause = next((f for f in outcome.findings if STATUSES[f.severity] == status), outcome.findings[0])
                return f"{verb} {outcome.rule}: {cause.message}"
    for outcome in steps:
        if outcome.status == "skipped":
            return f"FDA's checks of this study end before {outcome.rule}: {outcome.note}."
    return (
        f"Passes {', '.join(outcome.rule for outcome in steps)}." if steps else "None of FDA's four steps was selected."
    )


def worksheet(result: Evidence) -> tuple[Part, ...]:
    submission = result.assessment.submission
    stf = submission.version.stf
    if submission.is_study_folder:
        later = Answer("Is each file in the STF, with the right file-tag?", _UNKNOWN, "it is not yet published")
        return (
            Part("Application", tuple(islice(_application(submission), 2))),
            Part("Study", tuple(_study_folder(result, submission))),
            Part("STF", (later,)),
            Part("Trial summary (TS)", tuple(_trial_summary(result, submission))),
            Part("Standardized datasets", tuple(_datasets(result, submission))),
        )
    return (
        Part("Application", tuple(_application(submission))),
        Part("Study", tuple(_study(result, submission))),
        Part(stf[0].upper() + stf[1:], tuple(_stf_for_keyword(result, submission))),
        Part("Trial summary (TS)", tuple(_trial_summary(result, submission))),
        Part("Standardized datasets", tuple(_datasets(result, submission))),
    )


def _some(texts: Iterable[str], separator: str = ", ") -> str:
    return listed(texts, _MOST_NAMED, separator)


def _whether(question: str, leaves: Iterable[Leaf], submission: Submission) -> Answer:
    names = _some(map(submission.name, leaves))
    return Answer(question, "Yes" if names else "No", names)


def _unless(question: str, faults: list[RuleFinding], evidence: str) -> Answer:
    """Yes, unless a rule found otherwise."""
    if not faults:
        return Answer(question, "Yes", evidence)
    said = _some((fault.message for fault in faults), " ")
    if all(fault.rule in ("history", "unavailable") for fault in faults):
        return Answer(question, _UNKNOWN, said)
    return Answer(question, "No", said, any(fault.severity == "error" for fault in faults))


def _needs(result: Evidence) -> list[Need]:
    return [] if "1736" in result.skipped else needs(result.assessment.study)


def _found(result: Evidence, *reasons: str) -> list[RuleFinding]:
    return [finding for finding in result.findings if finding.reason in reasons]


def _application(submission: Submission) -> Iterator[Answer]:
    own = submission.sequence.envelope.own
    source = basename(own.number.place.path) if own else ""
    kind = submission.application_type.upper()
    if submission.application_type == "ind":
        kind = f"{'Commercial' if submission.commercial else 'Research'} IND"
    yield Answer("Reviewing center", submission.center.upper(), submission.center_from or "assumed")
    yield Answer("Type of application", kind, submission.type_from or "assumed")
    yield Answer("Application number", (own and own.number.text) or _UNKNOWN, source)
    yield Answer(
        "Sequence", basename(submission.sequence.folder), f"the folder's name; eCTD v{submission.version.number}"
    )
    said = (submission_in_words(own.submission_type.text), subtype_in_words(own.subtype.text)) if own else ()
    codes = " / ".join(filter(None, said))
    yield Answer("Submission type / sub-type", codes or _UNKNOWN, source)


def _study(result: Evidence, submission: Submission) -> Iterator[Answer]:
    study = result.assessment.study
    where = f"{relative(study.place.path, submission.sequence.folder)}, line {study.place.line}"
    yield Answer("Study id", study.id, where)
    yield Answer("Title", study.title or _UNKNOWN, basename(study.place.path))
    seen = (
        f"its lifecycle points to {study.missing_history.name}"
        if study.missing_history
        else "an earlier sequence has the study"
    )
    first = ("Yes", "no earlier sequence here has the study") if study.first_time else ("No", seen)
    yield Answer("New to this application?", *first)
    module = {"4": "nonclinical", "5": "clinical"}.get(study.module, "no study module")
    yield Answer("Section", f"{study.section} ({module})", submission.version.backbone)
    datasets = [file for file in study.submitted if is_dataset(file.leaf.name) and not is_trial_summary(file.leaf.name)]
    kinds = {_DATA_KINDS.get(tag, "Other") for file in datasets for tag in file.tags or ("",)}
    evidence = f"{counted(len(datasets), 'dataset')} besides {TS}, by {submission.version.tag}"
    yield Answer("Kinds of dataset submitted", ", ".join(sorted(kinds)) or "None", evidence)


def _study_folder(result: Evidence, submission: Submission) -> Iterator[Answer]:
    study = result.assessment.study
    by_files = "the folder's files" if study.has_id else "the folder's name, since no file gives an id"
    yield Answer("Study id", study.id, "the settings" if submission.compares_ids else by_files)
    yield Answer("Module", study.module, "the folder's files" if study.section == study.module else "the settings")
    kinds = {_DATA_KINDS.get(tag, "Other") for tag in study.dataset_tags}
    folders = (relative(package.folder, parent(submission.sequence.folder)) for package in study.packages or ())
    yield Answer("Kinds of dataset", ", ".join(sorted(kinds)) or "None", _some(folders))


def _stf_for_keyword(result: Evidence, submission: Submission) -> Iterator[Answer]:
    study, words = result.assessment.study, submission.version
    files = counted(len(study.submitted), "file")
    yield Answer(
        "Files submitted in a study section?", "Yes" if study.submitted else "No", f"{files} in {study.section}"
    )
    yield Answer(f"{words.stf[0].upper()}{words.stf[1:]} present?", "Yes", basename(study.place.path))
    question = f"Does the {words.stf} cover all of the study's files?"
    unreferenced = [left for left in submission.lifecycle.unreferenced if left.leaf.section == study.section]
    own = [left.leaf for left in unreferenced if left.owner == study.id]
    unowned = [left.leaf for left in unreferenced if left.owner is None]
    unread = (problem for stf, problem in submission.sequence.unread if stf.section == study.section)
    if own and not any(isinstance(problem, Unavailable) for problem in unread):
        yield Answer(question, "No", f"left out: {_some(map(submission.name, own))}", failed=True)
    elif own or unowned:
        yield Answer(
            question, _UNKNOWN, f"in this section, but in no study: {_some(map(submission.name, own + unowned))}"
        )
    else:
        yield Answer(question, "Yes", "no file of this section that could be the study's is left out")
    datasets = (
        file.leaf for file in study.submitted if is_dataset(file.leaf.name) and not is_trial_summary(file.leaf.name)
    )
    yield _whether(f"Datasets other than {TS}?", datasets, submission)
    if study.module == "4":
        reports = (file.leaf for file in study.submitted if set(file.tags) & set(tags.REPORTS))
        yield _whether("Any file tagged as a study report?", reports, submission)


def _trial_summary(result: Evidence, submission: Submission) -> Iterator[Answer]:
    study, day, cut_off = result.assessment.study, result.assessment.start_day, result.assessment.cut_off
    if not (result.assessment.is_judged and result.assessment.trigger):
        yield Answer(f"Is a {TS} required?", "No", result.skipped["1734"])
        return
    section = "its section" if submission.is_study_folder else f"section {study.section}"
    trigger = submission.name(result.assessment.trigger.leaf)
    yield Answer(f"Is a {TS} required?", "Yes", f"{section} is in scope, and {trigger} is submitted")
    names = _some(submission.name(file.leaf) for file in study.trial_summaries)
    absent = [f for f in _found(result, "ts-missing", "absent-history") if f.rule == "1734" or not _needs(result)]
    yield _unless(f"Does the study have a {TS}?", absent, names)
    if absent:
        return
    unread = [
        f for f in result.findings if f.reason == "ts-unreadable" or (f.rule == "unavailable" and not _needs(result))
    ]
    yield _unless("Is it readable as SAS XPORT version 5?", unread, names)
    if not result.assessment.summaries:
        return
    ids = _some(value for ts in result.assessment.summaries for value in (*ts.summary.study_ids, *ts.reference_ids))
    question = "Does its STUDYID or SPREFID match the study id?"
    if submission.compares_ids:
        yield _unless(question, _found(result, "study-id-mismatch"), ids)
    else:
        yield Answer(question, _UNKNOWN, f"the STF must give one of: {ids}")
    rows = _some(
        row.value or f"TSVALNF {row.null_flavor}" for ts in result.assessment.summaries for row in ts.start_rows
    )
    evidence = f"{START_PARAMETERS[study.module]}: {rows}"
    missing = _found(result, "start-date-missing")
    yield _unless("Does it give a start date, or NA?", missing, evidence)
    invalid = _found(result, "start-date-invalid")
    if invalid or day:
        yield _unless("Is the date a real one, as YYYY-MM-DD?", invalid, evidence)
    if "1734" not in result.skipped:
        has = "simplified" if all(ts.summary.simplified for ts in result.assessment.summaries) else "full"
        due = "Full" if _needs(result) else "Simplified"
        yield Answer("Which kind of TS is due?", due, f"the cut-off is {cut_off}; the study's TS is a {has} one")


def _datasets(result: Evidence, submission: Submission) -> Iterator[Answer]:
    study, words, question = result.assessment.study, submission.version, "Are standardized datasets required?"
    if not _needs(result):
        undecided = result.assessment.is_judged and "1734" in result.skipped
        yield Answer(question, _UNKNOWN if undecided else "No", result.skipped["1736"])
        return
    yield Answer(
        question, "Yes", f"the study started on {result.assessment.start_day}, after {result.assessment.cut_off}"
    )
    for need in _needs(result):
        what = f"{need.name} for {need.standard}"
        faults = [] if need.met_by else [f for f in result.findings if f.rule != "1735" and what in f.subject]
        yield _unless(
            f"Is there a {'rightly tagged ' * bool(words.tag)}{what}?",
            faults,
            submission.name(need.met_by.leaf) if need.met_by else "",
        )
    if submission.is_study_folder:
        return
    wrong = _found(result, "wrong-tag")
    for label, is_define in (("dataset", False), (DEFINE, True)):
        files = [f for f in study.submitted if is_study_data(f.leaf) and (f.leaf.name == DEFINE) == is_define]
        names = {submission.name(file.leaf) for file in files}
        if files:
            evidence = (
                f"{counted(len(files), 'file')}: {_some(words.spell(tag) for file in files for tag in file.tags)}"
            )
            faults = [finding for finding in wrong if finding.subject in names]
            yield _unless(f"Has every {label} submitted the right {words.tag}?", faults, evidence)
