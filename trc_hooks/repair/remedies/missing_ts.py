"""1734: writes a simplified ts.xpt with the user's date, unless the study's own files say otherwise."""

from contextlib import suppress

from trc_hooks.ectd import tags
from trc_hooks.ectd.lifecycle.owners import dataset_folder
from trc_hooks.ectd.lifecycle.studies import looks_like_ts
from trc_hooks.ectd.model import TS, CurrentStudy, TrialSummary
from trc_hooks.ectd.trial_summary import START_PARAMETERS, TS_LIMIT, read_trial_summary
from trc_hooks.repair.mender import Declined, Mender
from trc_hooks.repair.simplified_ts import folder_name, simplified_ts
from trc_hooks.rules.fda_1734 import start_date_option
from trc_hooks.rules.shared.assessment import Assessment
from trc_hooks.rules.shared.kinds import kind_of_folder
from trc_hooks.rules.shared.rule import RuleFinding
from trc_hooks.settings.request import NA_ALLOWED
from trc_hooks.support.errors import Unreadable, UsageError
from trc_hooks.support.paths import basename, parent, relative
from trc_hooks.support.text import folded, quoted

_DATA_FILES = (".xpt", ".json", ".csv", ".sas7bdat", ".xlsx", ".xls")


def mend(mender: Mender, finding: RuleFinding) -> str:
    study = mender.studies[finding.section or "", finding.study or ""]
    assessed = Assessment(study, mender.submission)
    assert assessed.trigger
    stf = mender.editable(assessed.trigger.tagging)
    loose = _loose_files(mender, study)
    date = _start_date(mender, assessed, loose)
    _require_no_other_date(mender, study, loose, date)
    try:
        data = simplified_ts(study.id, study.module, date).to_xpt()
    except UsageError as error:
        raise Declined(str(error)) from None
    inner = _place(mender, study)
    title = f"Trial summary (simplified), study {study.id}"
    mender.draft.reference(
        stf, mender.draft.add_file(inner, data, title, assessed.trigger.leaf), [tags.TABULATION_LEGACY]
    )
    return f"1734: added {inner} for study {study.id}, with the start date {date or 'NA'}."


def _loose_files(mender: Mender, study: CurrentStudy) -> dict[str, bool]:
    """The data files that are in no study, and whether their path points to this one."""
    paths = (*(left.leaf.inner for left in mender.left_out.values() if left.leaf.present), *mender.sequence.strays)
    data = (inner for inner in paths if inner.lower().endswith(_DATA_FILES))
    return {inner: (study.section, study.id) in mender.owners.of(inner, study.module) for inner in data}


def _start_date(mender: Mender, assessed: Assessment, loose: dict[str, bool]) -> str | None:
    study, dates = assessed.study, mender.options.start_dates
    left_out = (left.leaf for left in mender.left_out.values() if left.owner in (None, study.id))
    lapsed = (file.leaf for file in study.lapsed)
    if study.named(TS) or any(leaf.name == TS and leaf.section == study.section for leaf in (*left_out, *lapsed)):
        raise Declined(f"A {TS} that may be the study's already has a leaf.")
    paths = (*(file.leaf.inner for file in (*study.submitted, *study.key_files)), *filter(loose.get, loose))
    if study.dataset_tags & tags.STANDARD_DATASETS or any(map(_is_standardized, paths)):
        raise Declined("It has standardized datasets, so a full TS is due. Export it with the other datasets.")
    if study.id not in dates:
        raise Declined(
            f"Its start date was not given: add {start_date_option(study)}, or NA for the date. {NA_ALLOWED}"
        )
    if (dates[study.id] or "") > assessed.cut_off:
        raise Declined(f"It started after {assessed.cut_off}, so a full TS with standardized data is due.")
    return dates[study.id]


def _is_standardized(inner: str) -> bool:
    return inner.lower().endswith(".xpt") and kind_of_folder(parent(inner)) is not None


def _require_no_other_date(mender: Mender, study: CurrentStudy, loose: dict[str, bool], date: str | None) -> None:
    own = {file.leaf.path: True for file in study.key_files if file.leaf.name.endswith(_DATA_FILES)}
    others = dict.fromkeys(mender.submission.arrival.summaries, False)
    candidates = {**others, **{f"{mender.sequence.folder}/{inner}": is_own for inner, is_own in loose.items()}, **own}
    for path, is_own in candidates.items():
        if not looks_like_ts(basename(path).lower()):
            continue
        name, summary = relative(path, mender.sequence.folder), _summary(mender, path)
        if summary is None:
            if is_own:
                raise Declined(f"{name} may be the study's trial summary, and its date could not be read.")
        elif is_own or folded(study.id) in map(folded, (*summary.study_ids, *(row.value for row in summary.rows))):
            starts = (row.value for row in summary.rows if row.parameter.upper() in START_PARAMETERS.values())
            if other := next((value for value in starts if value and not value.startswith(date or "NA")), None):
                raise Declined(f"{name} gives the start date {quoted(other)}. Submit that file as {TS}.")


def _summary(mender: Mender, path: str) -> TrialSummary | None:
    known = mender.submission.arrival.summaries.get(path)
    if isinstance(known, TrialSummary):
        return known
    with suppress(Unreadable):
        return read_trial_summary(mender.source.read(path, TS_LIMIT))
    return None


def _place(mender: Mender, study: CurrentStudy) -> str:
    folders = (dataset_folder(file.leaf.inner) for file in (*study.submitted, *study.key_files))
    name = next(filter(None, folders), None) or folder_name(study.id)
    taken = {leaf.inner.lower() for leaf in mender.sequence.leaves if leaf.name == TS}
    for candidate in (name, f"{name}-{study.section.replace('.', '')}"):
        inner = f"m{study.module}/datasets/{candidate}/tabulations/legacy/{TS}"
        if inner.lower() not in taken and not mender.draft.has_added(inner):
            if not _is_free(mender, inner):
                raise Declined(f"Something else is in the place of {inner}.")
            return inner
    raise Declined(f"Another study has the folder {name}.")


def _is_free(mender: Mender, inner: str) -> bool:
    """Whether nothing has that path in any letter case, and only real folders lead to it."""
    here = mender.sequence.folder
    for name in inner.split("/"):
        children = mender.source.children(here)
        if name not in children:
            return name.lower() not in map(str.lower, children)
        if children[name] != "folder":
            return False
        here = f"{here}/{name}"
    return False
