"""1734: writes a simplified ts.xpt with the user's date, unless the study's own files say otherwise."""

from trc_hooks.ectd.lifecycle.owners import dataset_folder
from trc_hooks.ectd.model import CurrentStudy
from trc_hooks.ectd.vocabulary import tags
from trc_hooks.repair.mender import Declined, Mender
from trc_hooks.repair.simplified_ts import folder_name, simplified_ts
from trc_hooks.rules.fda_1734 import start_date_option
from trc_hooks.rules.shared.assessment import Assessment
from trc_hooks.rules.shared.file_tags import kind_of_folder
from trc_hooks.rules.shared.rule import RuleFinding
from trc_hooks.settings.request import NA_ALLOWED
from trc_hooks.support.errors import UsageError
from trc_hooks.support.file_names import TS, is_dataset, is_trial_summary
from trc_hooks.support.paths import parent


def mend(mender: Mender, finding: RuleFinding) -> str:
    study = mender.studies[finding.section or "", finding.study or ""]
    assessed = Assessment(study, mender.submission)
    assert assessed.trigger
    stf = mender.editable(assessed.trigger.tagging)
    date = _start_date(mender, assessed, mender.loose_files(study))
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


def _start_date(mender: Mender, assessed: Assessment, loose: dict[str, bool]) -> str | None:
    study, dates = assessed.study, mender.options.start_dates
    left_out = (left.leaf for left in mender.left_out.values() if left.owner in (None, study.id))
    lapsed = (file.leaf for file in study.lapsed)
    if study.named(TS) or any(
        is_trial_summary(leaf.name) and leaf.section == study.section for leaf in (*left_out, *lapsed)
    ):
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
    return is_dataset(inner) and kind_of_folder(parent(inner)) is not None


def _place(mender: Mender, study: CurrentStudy) -> str:
    folders = (dataset_folder(file.leaf.inner) for file in (*study.submitted, *study.key_files))
    name = next(filter(None, folders), None) or folder_name(study.id)
    taken = {leaf.inner.lower() for leaf in mender.sequence.leaves if is_trial_summary(leaf.name)}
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
