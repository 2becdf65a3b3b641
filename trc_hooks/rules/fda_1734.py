"""1734: the study has a ts.xpt that gives its start date."""

from __future__ import annotations

from collections.abc import Iterator

from trc_hooks.ectd.model import TS, Row, Study, StudyFile
from trc_hooks.ectd.studies import looks_like_ts
from trc_hooks.ectd.trial_summary import START_PARAMETERS
from trc_hooks.errors import Unavailable, Unreadable
from trc_hooks.findings import Finding, Place, unavailable
from trc_hooks.paths import basename
from trc_hooks.rules import fda_1738, history, stf
from trc_hooks.rules.case import Case, on_study
from trc_hooks.rules.scope import STUDY_DATA_RULES
from trc_hooks.rules.start_dates import NOT_APPLICABLE, Reading, day_of, numeric_remark
from trc_hooks.shell import option
from trc_hooks.text import quoted

_CLINICAL = {"4": "nonclinical", "5": "clinical"}


def check(study: Study, case: Case, found: list[Reading], cut_off: str) -> Iterator[Finding]:
    """Yields nothing exactly when the study passes."""
    if not study.trial_summaries:
        yield _none(study, case, cut_off)
    for file in study.trial_summaries:
        yield from _unread(file, study, case)
    for reading in found:
        if not reading.id_matches and case.id_mismatch_rejects:
            yield fda_1738.mismatch(reading, study, case)._replace(rule="1734", severity="error")
        yield from _start_date(reading, study, case)


def _error(study: Study, reason: str, place: Place, message: str, fix: str, subject: str = "") -> Finding:
    return on_study(study, "1734", reason, "error", place, message, fix, subject)


def _open_question(finding: Finding, study: Study) -> Finding:
    return finding._replace(study=study.id, section=study.section)


def make_ts_command(study: Study) -> str:
    study_id = option("--study-id", study.id, "STUDY-ID")
    return f"trc-hooks make-ts {study_id} --{_CLINICAL[study.module]} --start-date YYYY-MM-DD"


def start_date_option(study: Study) -> str:
    return option("--start-date", f"{study.id}=YYYY-MM-DD", "STUDY=YYYY-MM-DD")


def _none(study: Study, case: Case, cut_off: str) -> Finding:
    if study.gap:
        question = f"No {TS} is here for the study, whose lifecycle points to"
        return _open_question(history.absent(case, study.gap, study.place, question, STUDY_DATA_RULES), study)
    message = f"The study has no {TS}, so FDA cannot tell when it started."
    fix = (
        f"A study that started after {cut_off} needs its full {TS}. For an older one, run "
        f"`{make_ts_command(study)}`, then {case.dialect.attach}."
    )
    if lapsed := stf.lapsed([file for file in study.lapsed if file.leaf.name == TS]):
        return _error(study, "ts-missing", study.place, f"{message} {lapsed[0]}", lapsed[1])
    if near_miss := _near_miss(study, case):
        message, fix = f"{message} {near_miss[0]}", f"{near_miss[1]} {fix}"
    if case.dialect.repairable:
        fix += f" `{case.fix_command} {start_date_option(study)}` does both."
    return _error(study, "ts-missing", study.place, message, fix)


def _near_miss(study: Study, case: Case) -> tuple[str, str] | None:
    """What the user may have taken for the study's ts.xpt, and how to mend that."""
    words = case.dialect
    rename = f"Submit it as SAS XPORT version 5 under the exact name {TS}."
    for file in study.landmarks:
        if looks_like_ts(file.leaf.name):
            return f"It has {case.name(file.leaf)}, but FDA takes no other name.", rename
    for leaf, owner in case.submission.unclaimed:
        if looks_like_ts(leaf.name) and owner in (None, study.id):
            fix = f"Reference its {words.leaf} from the study's {words.tagger}." if leaf.name == TS else rename
            return f"There is {case.name(leaf)}, but no {words.tagger} references it.", fix
    for inner in case.sequence.strays:
        if looks_like_ts(basename(inner).lower()):
            return f"There is {inner}, but it has no {words.leaf}.", f"If it is this study's, {words.attach}."
    for section, other_id in study.lookalikes:
        fix = f"If that is this study, give both the same section and {words.tagger} id."
        return f"A {TS} belongs to study {quoted(other_id)} in section {section}.", fix
    for other in case.submission.studies:
        confusable = other.landmarks and other is not study and (other.module == study.module or other.id == study.id)
        for file in other.trial_summaries if confusable else ():
            if file.leaf.backbone == case.sequence.backbone:
                owner = f"study {quoted(other.id)} in section {other.section}"
                fix = f"If that is this study, give both the same section and {words.tagger} id."
                return f"{case.name(file.leaf)} belongs to {owner}.", fix
    return None


def _unread(file: StudyFile, study: Study, case: Case) -> Iterator[Finding]:
    leaf, name = file.leaf, case.name(file.leaf)
    if leaf.location.gap:
        finding = history.absent(case, leaf.location.gap, study.place, f"The study's {TS} lies in", STUDY_DATA_RULES)
        yield _open_question(finding, study)
    elif not leaf.present:
        place = leaf.place if leaf.backbone == case.sequence.backbone else study.place
        message = f"The study's {TS} has a {case.dialect.leaf}, but its file {name} is missing."
        yield _error(study, "ts-missing", place, message, "Restore the file, and `git add` it if it is on disk.", name)
    elif isinstance(problem := case.submission.summaries[leaf.path], Unavailable):
        yield _open_question(unavailable(Place(leaf.path), name, problem, (*STUDY_DATA_RULES, "1738")), study)
    elif isinstance(problem, Unreadable):
        yield _error(study, problem.reason, Place(leaf.path), f"{name} {problem.cause}.", problem.fix, name)


def _start_date(reading: Reading, study: Study, case: Case) -> Iterator[Finding]:
    leaf, parameter = reading.file.leaf, START_PARAMETERS[study.module]
    name, place = case.name(leaf), Place(leaf.path)
    fix = (
        f"Give it a row with TSPARMCD {parameter} and the date in TSVAL as YYYY-MM-DD; for a study with no start date, "
        f"leave TSVAL blank and set TSVALNF to NA. `{make_ts_command(study)}` writes a simplified {TS}."
    )
    if not reading.start_rows:
        others = (row.parameter for row in reading.summary.rows if row.parameter.upper() in START_PARAMETERS.values())
        used = next(others, None)
        instead = f" It has {used}, but a {_CLINICAL[study.module]} study needs {parameter}." if used else ""
        yield _error(
            study,
            "start-date-missing",
            place,
            f"{name} has no {parameter} row.{instead}{numeric_remark(reading)}",
            fix,
            name,
        )
    for row in reading.start_rows:
        if fault := _fault(row):
            yield _error(
                study, fault[0], place, f"The {parameter} row of {name} {fault[1]}.{numeric_remark(reading)}", fix, name
            )


def _fault(row: Row) -> tuple[str, str] | None:
    if row.null_flavor not in ("", NOT_APPLICABLE):
        return "start-date-missing", f"has TSVALNF {quoted(row.null_flavor)}, where FDA takes only NA"
    if not row.value:
        return None if row.null_flavor else ("start-date-missing", "has no date, and TSVALNF is not NA")
    return (
        None
        if day_of(row.value)
        else ("start-date-invalid", f"has {quoted(row.value)}, which is no real date in the form YYYY-MM-DD")
    )
