"""1734: the study has a ts.xpt that gives its start date."""

from collections.abc import Iterator
from functools import lru_cache

from trc_hooks.ectd.contents.trial_summary import START_PARAMETERS
from trc_hooks.ectd.lifecycle.owners import are_alike
from trc_hooks.ectd.lifecycle.studies import looks_like_ts
from trc_hooks.ectd.model import TS, CurrentStudy, Row, StudyFile
from trc_hooks.ectd.vocabulary import tags
from trc_hooks.rules import fda_1738, history
from trc_hooks.rules.shared.assessment import (
    NOT_APPLICABLE,
    Assessment,
    NotApplied,
    StudyTs,
    day_of,
    numeric_remark,
    why_lapsed,
)
from trc_hooks.rules.shared.cut_offs import SECTIONS, STUDY_DATA_RULES
from trc_hooks.rules.shared.drafts import if_not_yet_due
from trc_hooks.rules.shared.rule import TRC_TEXT, Findings, Ground, Rule, RuleFinding, Severity
from trc_hooks.rules.shared.running import Needs, On, Shown
from trc_hooks.rules.shared.submission import Submission
from trc_hooks.rules.unavailable import cannot_check
from trc_hooks.settings.request import NA_ALLOWED
from trc_hooks.support.errors import Unavailable, Unreadable
from trc_hooks.support.paths import Place, basename, in_words
from trc_hooks.support.shell import option
from trc_hooks.support.text import quoted

_CLINICAL = {"4": "nonclinical", "5": "clinical"}


class _StartDateUnknown(NotApplied):
    """1734 was set aside or taken on trust, and nothing says whether standardized data is due."""


def check_study(assessed: Assessment) -> Findings:
    yield from faults(assessed) if assessed.is_judged else ()
    require_start_date(assessed)


@lru_cache(maxsize=1)  # the rules that follow 1734 ask again
def faults(assessed: Assessment) -> list[RuleFinding]:
    study, submission = assessed.study, assessed.submission
    found = [] if study.trial_summaries else [_none(study, submission, assessed.cut_off)]
    for file in study.trial_summaries:
        found += _unread(file, study, submission)
    for ts in assessed.summaries:
        if not ts.id_matches and submission.id_mismatch_rejects:
            found.append(fda_1738.mismatch(ts, study, submission)._replace(rule=RULE.id, severity="error"))
        found += _start_date(ts, study, submission)
    return found


def stops(assessed: Assessment) -> set[Severity]:
    """The severities of the faults that end FDA's checks of the study."""
    stopping = {"unchecked"} if assessed.submission.sets_aside(RULE.id, assessed.study.id) else {"unchecked", "error"}
    return {fault.severity for fault in faults(assessed) if fault.severity in stopping}


def require_start_date(assessed: Assessment) -> None:
    """For the rules that follow 1734. Raises NotApplied unless the study's start date, or NA, is known."""
    assessed.require_judged()
    if "error" in stops(assessed):
        raise NotApplied("FDA stops at a study that fails 1734")
    if stops(assessed):
        raise NotApplied("the study's start date could not be read here")
    null_flavors = (row.null_flavor for ts in assessed.summaries for row in ts.start_rows)
    if assessed.start_day is None and NOT_APPLICABLE not in null_flavors:
        raise _StartDateUnknown("the study's start date is not known")


def if_standards_are_due(assessed: Assessment, findings: Findings) -> Findings:
    study, day, cut_off = assessed.study, assessed.start_day, assessed.cut_off
    try:
        require_start_date(assessed)
    except _StartDateUnknown:
        doubt = f"The study's start date is not known; FDA rejects this if it is after {cut_off}."
        if study.dataset_tags or any(f.leaf.name.endswith(".xpt") and f.leaf.name != TS for f in study.submitted):
            own = (finding for finding in findings if finding.rule != history.RULE.id)
            yield from (finding._replace(severity="warning", message=f"{finding.message} {doubt}") for finding in own)
        raise
    if day is None or day <= cut_off:
        why = f"the study started on {day}, not after {cut_off}" if day else "the study has no start date (NA)"
        raise NotApplied(f"{why}, so standardized data is not required")
    yield from findings


def make_ts_command(study: CurrentStudy) -> str:
    study_id = option("--study-id", study.id if study.has_id else "STUDY-ID", "STUDY-ID")
    return f"trc-hooks make-ts {study_id} --{_CLINICAL[study.module]} --start-date YYYY-MM-DD"


def start_date_option(study: CurrentStudy) -> str:
    return option("--start-date", f"{study.id}=YYYY-MM-DD", "STUDY=YYYY-MM-DD")


def _none(study: CurrentStudy, submission: Submission, cut_off: str) -> RuleFinding:
    if study.gap:
        question = f"No {TS} is here for the study, whose lifecycle points to"
        return history.absent(submission, study.gap, study.place, question, STUDY_DATA_RULES)
    if submission.is_study_folder and study.dataset_tags & tags.STANDARD_DATASETS == {tags.ADAM}:
        message = (
            f"The folder holds ADaM data and no tabulations, so the study's {TS} and its start date were not checked."
        )
        fix = f"FDA needs a {TS} for the study. If it is kept elsewhere, check that folder too."
        return RULE.warning("ts-missing", study.place, message, fix)
    message = f"The study has no {TS}, so FDA cannot tell when it started."
    fix = f"A study that started after {cut_off} needs its full {TS}. For an older one, fill in the date and run "
    if submission.is_repairable:
        fix += f"`{submission.fix_command} {start_date_option(study)}`. To add the file yourself instead, make it with "
    fix += f"`{make_ts_command(study)}`. Then {submission.version.attach}."
    if lapsed := why_lapsed([file for file in study.lapsed if file.leaf.name == TS]):
        return RULE.error("ts-missing", study.place, f"{message} {lapsed[0]}", lapsed[1])
    if near_miss := _near_miss(study, submission):
        message, fix = f"{message} {near_miss[0]}", f"{near_miss[1]} {fix}"
    return if_not_yet_due(RULE.error("ts-missing", study.place, message, fix), submission)


def _near_miss(study: CurrentStudy, submission: Submission) -> tuple[str, str] | None:
    """What the user may have taken for the study's ts.xpt, and how to mend that."""
    words = submission.version
    rename = f"Submit it as SAS XPORT version 5 under the exact name {TS}."
    for file in study.key_files:
        if looks_like_ts(file.leaf.name):
            return f"It has {submission.name(file.leaf)}, but FDA takes no other name.", rename
    for leaf, owner, _ in submission.arrival.laid.left_out:
        if looks_like_ts(leaf.name) and owner in (None, study.id):
            fix = f"Reference its {words.leaf} from the study's {words.stf}." if leaf.name == TS else rename
            return f"There is {submission.name(leaf)}, but no {words.stf} references it.", fix
    for inner in submission.sequence.strays:
        if looks_like_ts(basename(inner).lower()):
            return f"There is {inner}, but it has no {words.leaf}.", f"If it is this study's, {words.attach}."
    for section, other_id in study.lookalikes:
        fix = f"If that is this study, give both the same section and {words.stf} id."
        return f"A {TS} belongs to study {quoted(other_id)} in section {section}.", fix
    for other in submission.studies:
        for file in other.trial_summaries if _may_be_one(study, other) else ():
            if file.leaf.backbone == submission.sequence.backbone:
                owner = f"study {quoted(other.id)} in section {other.section}"
                fix = f"If that is this study, give both the same section and {words.stf} id."
                return f"{submission.name(file.leaf)} belongs to {owner}.", fix
    return None


def _may_be_one(study: CurrentStudy, other: CurrentStudy) -> bool:
    """By their ids, or because the other has a ts.xpt and nothing else, which is no study by itself."""
    is_bare = other.module == study.module and {file.leaf.name for file in other.submitted} == {TS}
    return (is_bare and other.first_time) or are_alike(study.id, other.id)


def _unread(file: StudyFile, study: CurrentStudy, submission: Submission) -> Findings:
    leaf, name = file.leaf, submission.name(file.leaf)
    if leaf.location.gap:
        yield history.absent(submission, leaf.location.gap, study.place, f"The study's {TS} lies in", STUDY_DATA_RULES)
    elif not leaf.present:
        place = leaf.place if leaf.backbone == submission.sequence.backbone else study.place
        message = f"The study's {TS} has a {submission.version.leaf}, but its file {name} is missing."
        yield RULE.error(
            "ts-missing",
            place,
            message,
            "Restore the file. If it is on disk but not in git, add it with `git add`.",
            name,
        )
    elif isinstance(problem := submission.arrival.besides.summaries[leaf.path], Unavailable):
        yield cannot_check(Place(leaf.path), name, problem, (*STUDY_DATA_RULES, "1738"))
    elif isinstance(problem, Unreadable):
        yield RULE.error("ts-unreadable", Place(leaf.path), f"{name} {problem.cause}.", problem.fix, name)


def _start_date(ts: StudyTs, study: CurrentStudy, submission: Submission) -> Findings:
    leaf, parameter = ts.file.leaf, START_PARAMETERS[study.module]
    name, place = submission.name(leaf), Place(leaf.path)
    fix = (
        f"Give it a row with TSPARMCD {parameter} and the date in TSVAL as YYYY-MM-DD. If there is no start date, "
        f"leave TSVAL blank and set TSVALNF to NA. {NA_ALLOWED} "
        f"If a simplified {TS} is all that the study needs, make one with `{make_ts_command(study)}`."
    )
    if not ts.start_rows:
        others = (row.parameter for row in ts.summary.rows if row.parameter.upper() in START_PARAMETERS.values())
        used = next(others, None)
        instead = f" It has {used}, but a {_CLINICAL[study.module]} study needs {parameter}." if used else ""
        message = f"{name} has no {parameter} row.{instead}{numeric_remark(ts)}"
        yield RULE.error("start-date-missing", place, message, fix, name)
    for row in ts.start_rows:
        if fault := _fault(row):
            message = f"The {parameter} row of {name} {fault[1]}.{numeric_remark(ts)}"
            yield RULE.error(fault[0], place, message, fix, name)


def _fault(row: Row) -> tuple[str, str] | None:
    if row.null_flavor not in ("", NOT_APPLICABLE):
        return "start-date-missing", f"has TSVALNF {quoted(row.null_flavor)}, where FDA takes only NA"
    if not row.value:
        return None if row.null_flavor else ("start-date-missing", "has no date, and TSVALNF is not NA")
    if day_of(row.value):
        return None
    return "start-date-invalid", f"has {quoted(row.value)}, which is no real date in the form YYYY-MM-DD"


def notes(submission: Submission) -> Iterator[str]:
    if submission.is_study_folder:
        try:
            Assessment(submission.studies[0], submission).require_judged()
        except NotApplied as why:
            yield f"1734 and 1736 were not applied to {in_words(submission.sequence.folder, submission.here)}: {why}."


RULE = Rule(
    id="1734",
    title="The study has a ts.xpt with its start date",
    what="The study has a current `ts.xpt`, from this or an earlier sequence, that carries its id and its start date.",
    applies_to="It applies to NDAs, ANDAs and BLAs, and to module 4 of a commercial IND. A study is judged when the "
    "sequence submits an `.xpt` file for it or, in module 4, a study report. The sections are "
    f"{', '.join(SECTIONS)}.",
    why="The start date decides whether standardized data is due. Even an old study sent as a PDF needs one.",
    causes={
        "ts-missing": "no file named `ts.xpt` is among the study's, or its file is absent",
        "ts-unreadable": "it is not XPORT version 5, is truncated or empty, or lacks STUDYID, TSPARMCD or TSVAL",
        "study-id-mismatch": "the study id is neither its STUDYID nor the value of a SPREFID row",
        "start-date-missing": "there is no STSTDTC (module 4) or SSTDTC (module 5) row, or its date is blank "
        "and its TSVALNF is not `NA`, or its TSVALNF holds something other than `NA`",
        "start-date-invalid": "the value is not a real date written `YYYY-MM-DD`",
    },
    fix="Submit the study's `ts.xpt`. For a study that started by the cut-off, a simplified one is enough. To add "
    "it to the sequence, run `trc-hooks fix SEQUENCE --write --start-date STUDY=YYYY-MM-DD`.",
    open_points=(
        "Only a study for which the sequence submits a dataset or a nonclinical report is judged. "
        "That follows FDA's flow chart; its prose is broader.",
        "Module 4 at CBER is judged, with the cut-off 2023-03-15. FDA's August 2021 text exempts CBER; "
        "its May 2021 webinar says that the exemption ends on that day.",
        "Of several `ts.xpt`, those of the newest sequence count. All must pass, and the latest date decides. "
        "Several start-date rows are treated alike.",
        "A `ts.xpt` in XPORT version 8 fails.",
        "A time after the date passes, with a `ts-content` warning.",
        "A date together with TSVALNF `NA` counts as the date, since FDA's sample script writes both.",
        "A study id that does not match fails this rule, although FDA later gave that fault a rule of medium severity, "
        "1738. The setting `study-id-mismatch: warning` turns it into that warning.",
    ),
    check_study=check_study,
    notes=notes,
    runs_on=On.SEQUENCE | On.STUDY_FOLDER | On.LONE_TS,
    needs=Needs.REGIONAL,
    shown=Shown.FOR_STUDY | Shown.IN_FLOW_CHART,
    v4_code="US-eCTD4-516",
    grounds=(Ground("A study has no `ts.xpt` with its start date (1734)", "error", TRC_TEXT, "516"),),
)
