"""The five sections of FDA's self-check worksheet in our own words. It only reads what the rules found."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from trc_hooks.ectd import tags
from trc_hooks.ectd.model import DEFINE, TS, Leaf
from trc_hooks.ectd.trial_summary import START_PARAMETERS
from trc_hooks.errors import Unavailable
from trc_hooks.findings import Answer, Finding, Part
from trc_hooks.paths import basename, relative
from trc_hooks.rules.case import Case
from trc_hooks.rules.flow import Assessment
from trc_hooks.rules.kinds import is_study_data
from trc_hooks.text import counted

_MOST_NAMED = 3
_UNKNOWN = "Not known"
_DATA_KINDS = {tags.SEND: "Tabulation (SEND)", tags.SDTM: "Tabulation (SDTM)", tags.ADAM: "Analysis (ADaM)"}


def worksheet(result: Assessment, case: Case) -> tuple[Part, ...]:
    tagger = case.dialect.tagger
    return (
        Part("Application", tuple(_application(case))),
        Part("Study", tuple(_study(result, case))),
        Part(tagger[0].upper() + tagger[1:], tuple(_tagging(result, case))),
        Part("Trial summary (TS)", tuple(_trial_summary(result, case))),
        Part("Standardized datasets", tuple(_datasets(result, case))),
    )


def _some(texts: Iterable[str], separator: str = ", ") -> str:
    texts = list(dict.fromkeys(texts))
    more = f" and {len(texts) - _MOST_NAMED:,} more" if len(texts) > _MOST_NAMED else ""
    return separator.join(texts[:_MOST_NAMED]) + more


def _whether(question: str, leaves: Iterable[Leaf], case: Case) -> Answer:
    names = _some(map(case.name, leaves))
    return Answer(question, "Yes" if names else "No", names)


def _unless(question: str, faults: list[Finding], evidence: str) -> Answer:
    """Yes, unless a rule found otherwise."""
    if not faults:
        return Answer(question, "Yes", evidence)
    said = _some((fault.message for fault in faults), " ")
    if all(fault.rule in ("history", "unavailable") for fault in faults):
        return Answer(question, _UNKNOWN, said)
    return Answer(question, "No", said, any(fault.severity == "error" for fault in faults))


def _found(result: Assessment, *reasons: str) -> list[Finding]:
    return [finding for finding in result.findings if finding.reason in reasons]


def _application(case: Case) -> Iterator[Answer]:
    envelope = case.sequence.envelope
    source = basename(envelope.place.path) if envelope.place else ""
    kind = case.application_type.upper()
    if case.application_type == "ind":
        kind = f"{'Commercial' if case.commercial else 'Research'} IND"
    yield Answer("Reviewing center", case.center.upper(), "assumed" if case.center_assumed else "the settings")
    yield Answer("Type of application", kind, case.type_from or "assumed")
    yield Answer("Application number", envelope.application_number or _UNKNOWN, source)
    yield Answer("Sequence", basename(case.sequence.folder), f"the folder's name; eCTD v{case.dialect.version}")
    codes = " / ".join(filter(None, (envelope.submission_type, envelope.submission_subtype)))
    yield Answer("Submission type / sub-type", codes or _UNKNOWN, source)


def _study(result: Assessment, case: Case) -> Iterator[Answer]:
    study = result.study
    where = f"{relative(study.place.path, case.sequence.folder)}, line {study.place.line}"
    yield Answer("Study id", study.id, where)
    yield Answer("Title", study.title or _UNKNOWN, basename(study.place.path))
    seen = f"its lifecycle points to {study.gap.name}" if study.gap else "an earlier sequence has the study"
    first = ("Yes", "no earlier sequence here has the study") if study.first_time else ("No", seen)
    yield Answer("New to this application?", *first)
    module = {"4": "nonclinical", "5": "clinical"}.get(study.module, "no study module")
    yield Answer("Section", f"{study.section} ({module})", case.dialect.backbone)
    datasets = [file for file in study.submitted if file.leaf.name.endswith(".xpt") and file.leaf.name != TS]
    kinds = {_DATA_KINDS.get(tag, "Other") for file in datasets for tag in file.tags or ("",)}
    evidence = f"{counted(len(datasets), 'dataset')} besides {TS}, by {case.dialect.tag}"
    yield Answer("Kinds of dataset submitted", ", ".join(sorted(kinds)) or "None", evidence)


def _tagging(result: Assessment, case: Case) -> Iterator[Answer]:
    study, words = result.study, case.dialect
    files = counted(len(study.submitted), "file")
    yield Answer(
        "Files submitted in a study section?", "Yes" if study.submitted else "No", f"{files} in {study.section}"
    )
    yield Answer(f"{words.tagger[0].upper()}{words.tagger[1:]} present?", "Yes", basename(study.place.path))
    question = f"Does the {words.tagger} cover all of the study's files?"
    left_out = [left for left in case.submission.unclaimed if left.leaf.section == study.section]
    own = [left.leaf for left in left_out if left.owner == study.id]
    unowned = [left.leaf for left in left_out if left.owner is None]
    unread = (problem for stf, problem in case.sequence.unread if stf.section == study.section)
    if own and not any(isinstance(problem, Unavailable) for problem in unread):
        yield Answer(question, "No", f"left out: {_some(map(case.name, own))}", failed=True)
    elif own or unowned:
        yield Answer(question, _UNKNOWN, f"in this section, but in no study: {_some(map(case.name, own + unowned))}")
    else:
        yield Answer(question, "Yes", "no file of this section that could be the study's is left out")
    datasets = (file.leaf for file in study.submitted if file.leaf.name.endswith(".xpt") and file.leaf.name != TS)
    yield _whether(f"Datasets other than {TS}?", datasets, case)
    if study.module == "4":
        reports = (file.leaf for file in study.submitted if set(file.tags) & set(tags.REPORTS))
        yield _whether("Any file tagged as a study report?", reports, case)


def _trial_summary(result: Assessment, case: Case) -> Iterator[Answer]:
    study, day, cut_off = result.study, result.start_day, result.cut_off or ""
    if not (result.judged_by_1734 and result.trigger):
        yield Answer(f"Is a {TS} required?", "No", result.skipped["1734"])
        return
    yield Answer(
        f"Is a {TS} required?",
        "Yes",
        f"section {study.section} is in scope, and {case.name(result.trigger.leaf)} is submitted",
    )
    names = _some(case.name(file.leaf) for file in study.trial_summaries)
    absent = [f for f in _found(result, "ts-missing", "absent-history") if f.rule == "1734" or not result.needs]
    yield _unless(f"Does the study have a {TS}?", absent, names)
    if absent:
        return
    unread = [
        f for f in result.findings if f.reason == "ts-unreadable" or (f.rule == "unavailable" and not result.needs)
    ]
    yield _unless("Is it readable as SAS XPORT version 5?", unread, names)
    if not result.readings:
        return
    ids = _some(value for reading in result.readings for value in (*reading.summary.study_ids, *reading.reference_ids))
    yield _unless("Does its STUDYID or SPREFID match the study id?", _found(result, "study-id-mismatch"), ids)
    rows = _some(row.value or f"TSVALNF {row.null_flavor}" for reading in result.readings for row in reading.start_rows)
    evidence = f"{START_PARAMETERS[study.module]}: {rows}"
    missing = _found(result, "start-date-missing")
    yield _unless("Does it give a start date, or NA?", missing, evidence)
    invalid = _found(result, "start-date-invalid")
    if invalid or day:
        yield _unless("Is the date a real one, as YYYY-MM-DD?", invalid, evidence)
    if "1734" not in result.skipped:
        has = "simplified" if all(reading.summary.simplified for reading in result.readings) else "full"
        due = "Full" if result.needs else "Simplified"
        yield Answer("Which kind of TS is due?", due, f"the cut-off is {cut_off}; the study's TS is a {has} one")


def _datasets(result: Assessment, case: Case) -> Iterator[Answer]:
    study, words, question = result.study, case.dialect, "Are standardized datasets required?"
    if not result.needs:
        undecided = result.judged_by_1734 and "1734" in result.skipped
        yield Answer(question, _UNKNOWN if undecided else "No", result.skipped["1736"])
        return
    yield Answer(question, "Yes", f"the study started on {result.start_day}, after {result.cut_off}")
    for need in result.needs:
        what = f"{need.name} for {need.standard}"
        faults = [] if need.met_by else [f for f in result.findings if f.rule != "1735" and what in f.subject]
        yield _unless(f"Is there a rightly tagged {what}?", faults, case.name(need.met_by.leaf) if need.met_by else "")
    wrong = _found(result, "wrong-tag")
    for label, is_define in (("dataset", False), (DEFINE, True)):
        files = [f for f in study.submitted if is_study_data(f.leaf) and (f.leaf.name == DEFINE) == is_define]
        names = {case.name(file.leaf) for file in files}
        if files:
            evidence = (
                f"{counted(len(files), 'file')}: {_some(words.spell(tag) for file in files for tag in file.tags)}"
            )
            faults = [finding for finding in wrong if finding.subject in names]
            yield _unless(f"Has every {label} submitted the right {words.tag}?", faults, evidence)
