"""Answers the five sections of FDA's self-check worksheet for a study, in our own words.

It judges nothing itself, and only reads what the rules found.
"""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from trc_hooks.ectd.contents.trial_summary import START_PARAMETERS
from trc_hooks.ectd.model import Leaf
from trc_hooks.ectd.vocabulary import tags
from trc_hooks.ectd.vocabulary.codes import describe_submission_type, describe_subtype
from trc_hooks.ectd.vocabulary.sections import STUDY_TYPE_BY_MODULE
from trc_hooks.engine.outcomes import STATUS_BY_SEVERITY
from trc_hooks.engine.report import Evidence, Outcome
from trc_hooks.rules import all_rules
from trc_hooks.rules.fda_1736 import RequiredFile, find_required_files
from trc_hooks.rules.shared.file_tags import is_study_data
from trc_hooks.rules.shared.rule import RuleFinding, Shown
from trc_hooks.rules.shared.submission import Submission
from trc_hooks.support.errors import Unavailable
from trc_hooks.support.file_names import DEFINE, TS, is_dataset, is_trial_summary
from trc_hooks.support.paths import basename, parent, relative
from trc_hooks.support.text import format_count, format_list

_MAX_NAMED = 3
_UNKNOWN = "Not known"
_DATA_KINDS = {tags.SEND: "Tabulation (SEND)", tags.SDTM: "Tabulation (SDTM)", tags.ADAM: "Analysis (ADaM)"}


class Answer(NamedTuple):
    """One row of the worksheet: a question, its answer, and what in the files supports the answer."""

    question: str
    answer: str
    evidence: str = ""
    failed: bool = False  # the answer is a reason for rejection


class Part(NamedTuple):
    """One of the self-check worksheet's five sections."""

    title: str
    answers: tuple[Answer, ...]


def describe_study_result(outcomes: tuple[Outcome, ...]) -> str:
    """Returns a sentence that says at which step of FDA's flow chart a study fails or stops, or that it passes."""
    steps = [outcome for outcome in outcomes if Shown.IN_FLOW_CHART in all_rules()[outcome.rule].shown]
    if not steps:
        return "None of FDA's four steps was selected."
    for status, verb in (("failed", "Fails"), ("unchecked", "No verdict at"), ("waived", "Waived at")):
        for step in steps:
            if step.status == status:
                causes = (finding for finding in step.findings if STATUS_BY_SEVERITY[finding.severity] == status)
                return f"{verb} {step.rule}: {next(causes, step.findings[0]).message}"
    for step in steps:
        if step.status == "skipped":
            return f"FDA's checks of this study end before {step.rule}: {step.note}."
    return f"Passes {', '.join(step.rule for step in steps)}."


def fill_in_worksheet(evidence: Evidence) -> tuple[Part, ...]:
    """Returns the worksheet's five sections for one study, each with its questions and answers."""
    submission = evidence.assessment.submission
    if submission.is_study_folder:
        # A study folder has a center and a type of application, but no envelope and no STF.
        application = Part("Application", tuple(islice(_application_answers(submission), 2)))
        study = Part("Study", tuple(_study_folder_answers(evidence, submission)))
        question = "Is each file in the STF, with the right file-tag?"
        stf = Part("STF", (Answer(question, _UNKNOWN, "it is not yet published"),))
    else:
        application = Part("Application", tuple(_application_answers(submission)))
        study = Part("Study", tuple(_study_answers(evidence, submission)))
        stf = Part(_capitalize_first(submission.version.stf_term), tuple(_stf_answers(evidence, submission)))
    trial_summary = Part("Trial summary (TS)", tuple(_trial_summary_answers(evidence, submission)))
    datasets = Part("Standardized datasets", tuple(_dataset_answers(evidence, submission)))
    return application, study, stf, trial_summary, datasets


def _application_answers(submission: Submission) -> Iterator[Answer]:
    """Yields the worksheet's answers on the center, the application's type and number, and the sequence."""
    envelope = submission.sequence.envelope.primary_application
    envelope_file = basename(envelope.number.place.path) if envelope else ""
    application_type = submission.application_type.upper()
    if submission.application_type == "ind":
        application_type = f"{'Commercial' if submission.is_commercial else 'Research'} IND"
    yield Answer("Reviewing center", submission.center.upper(), submission.center_source or "assumed")
    yield Answer("Type of application", application_type, submission.type_source or "assumed")
    yield Answer("Application number", (envelope and envelope.number.text) or _UNKNOWN, envelope_file)
    yield Answer(
        "Sequence", basename(submission.sequence.folder), f"the folder's name; eCTD v{submission.version.number}"
    )
    types = []
    if envelope:
        types = [describe_submission_type(envelope.submission_type.text), describe_subtype(envelope.subtype.text)]
    yield Answer("Submission type / sub-type", " / ".join(filter(None, types)) or _UNKNOWN, envelope_file)


def _study_answers(evidence: Evidence, submission: Submission) -> Iterator[Answer]:
    """Yields the worksheet's answers on a study in a sequence: its id, title, history, section and kinds of dataset."""
    study = evidence.assessment.study
    location = f"{relative(study.place.path, submission.sequence.folder)}, line {study.place.line}"
    yield Answer("Study id", study.id, location)
    yield Answer("Title", study.title or _UNKNOWN, basename(study.place.path))
    question = "New to this application?"
    if study.is_first_submission:
        yield Answer(question, "Yes", "no earlier sequence here has the study")
    elif study.missing_history:
        yield Answer(question, "No", f"its lifecycle points to {study.missing_history.name}")
    else:
        yield Answer(question, "No", "an earlier sequence has the study")
    module = STUDY_TYPE_BY_MODULE.get(study.module, "no study module")
    yield Answer("Section", f"{study.section} ({module})", submission.version.backbone_name)
    datasets = [file for file in study.submitted if _is_dataset_other_than_ts(file.leaf)]
    kinds = {_DATA_KINDS.get(tag, "Other") for file in datasets for tag in file.tags or ("",)}
    basis = f"{format_count(len(datasets), 'dataset')} besides {TS}, by {submission.version.tag_term}"
    yield Answer("Kinds of dataset submitted", ", ".join(sorted(kinds)) or "None", basis)


def _study_folder_answers(evidence: Evidence, submission: Submission) -> Iterator[Answer]:
    """Yields the worksheet's answers on a study folder that is in no sequence: its id, module and kinds of dataset."""
    study = evidence.assessment.study
    id_source = "the folder's files" if study.has_id else "the folder's name, since no file gives an id"
    yield Answer("Study id", study.id, "the settings" if submission.has_study_id else id_source)
    yield Answer("Module", study.module, "the folder's files" if study.section == study.module else "the settings")
    kinds = {_DATA_KINDS.get(tag, "Other") for tag in study.dataset_tags}
    folders = (relative(package.folder, parent(submission.sequence.folder)) for package in study.packages or ())
    yield Answer("Kinds of dataset", ", ".join(sorted(kinds)) or "None", _list_first_few(folders))


def _stf_answers(evidence: Evidence, submission: Submission) -> Iterator[Answer]:
    """Yields the worksheet's answers on the study's STF, or its keyword in eCTD v4.0, and the files it covers."""
    study = evidence.assessment.study
    files = format_count(len(study.submitted), "file")
    yield Answer(
        "Files submitted in a study section?", "Yes" if study.submitted else "No", f"{files} in {study.section}"
    )
    yield Answer(f"{_capitalize_first(submission.version.stf_term)} present?", "Yes", basename(study.place.path))
    yield _answer_whether_stf_is_complete(evidence, submission)
    datasets = (file.leaf for file in study.submitted if _is_dataset_other_than_ts(file.leaf))
    yield _answer_yes_if_any(f"Datasets other than {TS}?", datasets, submission)
    if study.module == "4":
        reports = (file.leaf for file in study.submitted if file.is_report)
        yield _answer_yes_if_any("Any file tagged as a study report?", reports, submission)


def _answer_whether_stf_is_complete(evidence: Evidence, submission: Submission) -> Answer:
    """Answers whether the STF covers all of the study's files, from the files of its section that no STF refers to."""
    study = evidence.assessment.study
    question = f"Does the {submission.version.stf_term} cover all of the study's files?"
    unreferenced = [entry for entry in submission.lifecycle.unreferenced_leaves if entry.leaf.section == study.section]
    of_this_study = [entry.leaf for entry in unreferenced if entry.likely_study_id == study.id]
    of_no_study = [entry.leaf for entry in unreferenced if entry.likely_study_id is None]
    read_errors = (error for stf, error in submission.sequence.unreadable_stfs if stf.section == study.section)
    if of_this_study and not any(isinstance(error, Unavailable) for error in read_errors):
        return Answer(
            question, "No", f"left out: {_list_first_few(map(submission.display_path, of_this_study))}", failed=True
        )
    if of_this_study or of_no_study:
        names = _list_first_few(map(submission.display_path, of_this_study + of_no_study))
        return Answer(question, _UNKNOWN, f"in this section, but in no study: {names}")
    return Answer(question, "Yes", "no file of this section that could be the study's is left out")


def _trial_summary_answers(evidence: Evidence, submission: Submission) -> Iterator[Answer]:
    """Yields the worksheet's answers on whether ts.xpt is required, present and readable, and then on its contents."""
    assessment = evidence.assessment
    if not (assessment.is_judged and assessment.triggering_file):
        yield Answer(f"Is a {TS} required?", "No", evidence.skip_reasons["1734"])
        return
    section = "its section" if submission.is_study_folder else f"section {assessment.study.section}"
    trigger = submission.display_path(assessment.triggering_file.leaf)
    yield Answer(f"Is a {TS} required?", "Yes", f"{section} is in scope, and {trigger} is submitted")
    names = _list_first_few(submission.display_path(file.leaf) for file in assessment.study.trial_summaries)
    missing = [
        finding
        for finding in _findings_with_reason(evidence, "ts-missing", "absent-history")
        if finding.rule == "1734" or not _list_required_files(evidence)
    ]
    yield _answer_yes_unless(f"Does the study have a {TS}?", missing, names)
    if missing:
        return
    unreadable = [
        finding
        for finding in evidence.findings
        if finding.reason == "ts-unreadable" or (finding.rule == "unavailable" and not _list_required_files(evidence))
    ]
    yield _answer_yes_unless("Is it readable as SAS XPORT version 5?", unreadable, names)
    if assessment.summaries:
        yield from _trial_summary_content_answers(evidence, submission)


def _trial_summary_content_answers(evidence: Evidence, submission: Submission) -> Iterator[Answer]:
    """Yields the worksheet's answers on the study id and start date in ts.xpt, and on which kind of TS is due."""
    assessment = evidence.assessment
    ids = _list_first_few(value for ts in assessment.summaries for value in (*ts.summary.study_ids, *ts.reference_ids))
    question = "Does its STUDYID or SPREFID match the study id?"
    if submission.has_study_id:
        yield _answer_yes_unless(question, _findings_with_reason(evidence, "study-id-mismatch"), ids)
    else:
        yield Answer(question, _UNKNOWN, f"the STF must give one of: {ids}")
    start_values = (row.value or f"TSVALNF {row.null_flavor}" for ts in assessment.summaries for row in ts.start_rows)
    basis = f"{START_PARAMETERS[assessment.study.module]}: {_list_first_few(start_values)}"
    missing = _findings_with_reason(evidence, "start-date-missing")
    yield _answer_yes_unless("Does it give a start date, or NA?", missing, basis)
    invalid = _findings_with_reason(evidence, "start-date-invalid")
    if invalid or assessment.start_date:
        yield _answer_yes_unless("Is the date a real one, as YYYY-MM-DD?", invalid, basis)
    if "1734" not in evidence.skip_reasons:
        actual_kind = "simplified" if all(ts.summary.is_simplified for ts in assessment.summaries) else "full"
        due_kind = "Full" if _list_required_files(evidence) else "Simplified"
        basis = f"the cut-off is {assessment.cut_off_date}; the study's TS is a {actual_kind} one"
        yield Answer("Which kind of TS is due?", due_kind, basis)


def _dataset_answers(evidence: Evidence, submission: Submission) -> Iterator[Answer]:
    """Yields the worksheet's answers on whether standardized datasets are required, present and rightly tagged."""
    assessment = evidence.assessment
    question = "Are standardized datasets required?"
    required_files = _list_required_files(evidence)
    if not required_files:
        is_undecided = assessment.is_judged and "1734" in evidence.skip_reasons
        yield Answer(question, _UNKNOWN if is_undecided else "No", evidence.skip_reasons["1736"])
        return
    yield Answer(question, "Yes", f"the study started on {assessment.start_date}, after {assessment.cut_off_date}")
    for required in required_files:
        subject = f"{required.name} for {required.standard}"
        question = f"Is there a rightly tagged {subject}?" if submission.version.tag_term else f"Is there a {subject}?"
        if required.matching_file:
            yield Answer(question, "Yes", submission.display_path(required.matching_file.leaf))
        else:
            faults = [finding for finding in evidence.findings if finding.rule != "1735" and subject in finding.subject]
            yield _answer_yes_unless(question, faults, "")
    if not submission.is_study_folder:
        yield from _file_tag_answers(evidence, submission)


def _file_tag_answers(evidence: Evidence, submission: Submission) -> Iterator[Answer]:
    """Yields the worksheet's answers on whether the submitted datasets and define.xml files have the right tags."""
    version = submission.version
    wrong_tags = _findings_with_reason(evidence, "wrong-tag")
    data_files = [file for file in evidence.assessment.study.submitted if is_study_data(file.leaf)]
    datasets = [file for file in data_files if file.leaf.file_name != DEFINE]
    defines = [file for file in data_files if file.leaf.file_name == DEFINE]
    for label, files in (("dataset", datasets), (DEFINE, defines)):
        if files:
            names = {submission.display_path(file.leaf) for file in files}
            faults = [finding for finding in wrong_tags if finding.subject in names]
            used_tags = _list_first_few(version.spell_tag(tag) for file in files for tag in file.tags)
            question = f"Has every {label} submitted the right {version.tag_term}?"
            yield _answer_yes_unless(question, faults, f"{format_count(len(files), 'file')}: {used_tags}")


def _answer_yes_if_any(question: str, leaves: Iterable[Leaf], submission: Submission) -> Answer:
    """Answers "Yes", with the names of the first few files, if there are any leaves, and otherwise "No"."""
    names = _list_first_few(map(submission.display_path, leaves))
    return Answer(question, "Yes" if names else "No", names)


def _answer_yes_unless(question: str, faults: list[RuleFinding], evidence_for_yes: str) -> Answer:
    """Answers "Yes" if there are no faults, and otherwise "No" with their messages.

    The answer is "Not known" if the faults only say that earlier sequences or files were not available.
    """
    if not faults:
        return Answer(question, "Yes", evidence_for_yes)
    messages = _list_first_few((fault.message for fault in faults), " ")
    if all(fault.rule in ("history", "unavailable") for fault in faults):
        return Answer(question, _UNKNOWN, messages)
    return Answer(question, "No", messages, failed=any(fault.severity == "error" for fault in faults))


def _list_required_files(evidence: Evidence) -> list[RequiredFile]:
    """Returns the files, such as DM and define.xml, that rule 1736 requires of the study, or [] if it is skipped."""
    return [] if "1736" in evidence.skip_reasons else find_required_files(evidence.assessment.study)


def _findings_with_reason(evidence: Evidence, *reasons: str) -> list[RuleFinding]:
    """Returns the study's findings that have any of the given reasons."""
    return [finding for finding in evidence.findings if finding.reason in reasons]


def _is_dataset_other_than_ts(leaf: Leaf) -> bool:
    return is_dataset(leaf.file_name) and not is_trial_summary(leaf.file_name)


def _list_first_few(texts: Iterable[str], separator: str = ", ") -> str:
    """Joins the first three different texts, and adds how many more there are."""
    return format_list(texts, _MAX_NAMED, separator)


def _capitalize_first(text: str) -> str:
    """Returns the text with its first letter in upper case and the rest unchanged."""
    return text[0].upper() + text[1:]
