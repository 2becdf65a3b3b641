"""Repairs 1734 by writing a simplified ts.xpt with the user's date, unless the study's own files say otherwise."""

from trc_hooks.ectd.lifecycle.owners import dataset_folder_name
from trc_hooks.ectd.model import CurrentStudy
from trc_hooks.ectd.vocabulary import tags
from trc_hooks.repair.context import Declined, RepairContext
from trc_hooks.repair.simplified_ts import build_simplified_ts, study_folder_name
from trc_hooks.rules.fda_1734 import start_date_option
from trc_hooks.rules.shared.assessment import Assessment
from trc_hooks.rules.shared.file_tags import data_kind_of_folder
from trc_hooks.rules.shared.rule import RuleFinding
from trc_hooks.settings.request import NA_ALLOWED
from trc_hooks.support.errors import UsageError
from trc_hooks.support.file_names import TS, is_dataset, is_trial_summary
from trc_hooks.support.paths import parent


def add_simplified_ts(context: RepairContext, finding: RuleFinding) -> str:
    """Adds a simplified ts.xpt with its leaf and STF entry, and says what it did. Raises Declined if it may not."""
    study = context.studies[finding.section or "", finding.study or ""]
    assessment = context.assess(study)
    assert assessment.triggering_file
    stf = context.require_editable(assessment.triggering_file.stf)
    date = _require_start_date(context, assessment)
    try:
        data = build_simplified_ts(study.id, study.module, date).to_xpt()
    except UsageError as error:
        raise Declined(str(error)) from None
    relative_path = _choose_ts_path(context, study)
    title = f"Trial summary (simplified), study {study.id}"
    leaf_id = context.editor.add_file(relative_path, data, title, beside=assessment.triggering_file.leaf)
    context.editor.add_reference(stf, leaf_id, [tags.TABULATION_LEGACY])
    return (
        f"1734: added {relative_path} for study {study.id}, with the start date {date or 'NA'}. "
        "You gave that date, and none of the study's files contradicts it."
    )


def _require_start_date(context: RepairContext, assessment: Assessment) -> str | None:
    """Returns the start date that the user gave for the study, or None for NA.

    Raises Declined if none was given, if the study may already have a ts.xpt, or if it needs a full TS.
    """
    study, dates = assessment.study, context.options.start_dates
    unreferenced = (
        entry.leaf for entry in context.unreferenced_leaves.values() if entry.likely_study_id in (None, study.id)
    )
    lapsed = (file.leaf for file in study.lapsed)
    if study.key_files_named(TS) or any(
        is_trial_summary(leaf.file_name) and leaf.section == study.section for leaf in (*unreferenced, *lapsed)
    ):
        raise Declined(f"A {TS} that may be the study's already has a leaf.")
    paths = [file.leaf.relative_path for file in (*study.submitted, *study.key_files)]
    paths += (path for path, points_to_study in context.data_files_in_no_study(study).items() if points_to_study)
    if study.dataset_tags & tags.STANDARD_DATASETS or any(map(_is_standardized_dataset, paths)):
        raise Declined("It has standardized datasets, so a full TS is due. Export it with the other datasets.")
    if study.id not in dates:
        raise Declined(
            f"Its start date was not given: add {start_date_option(study)}, or NA for the date. {NA_ALLOWED}"
        )
    if (dates[study.id] or "") > assessment.cut_off_date:
        raise Declined(f"It started after {assessment.cut_off_date}, so a full TS with standardized data is due.")
    return dates[study.id]


def _is_standardized_dataset(relative_path: str) -> bool:
    """Returns whether the path is that of a dataset in a folder for standardized data."""
    return is_dataset(relative_path) and data_kind_of_folder(parent(relative_path)) is not None


def _choose_ts_path(context: RepairContext, study: CurrentStudy) -> str:
    """Returns the relative path for the study's new ts.xpt, in FDA's layout. Raises Declined if it is taken."""
    folders = (dataset_folder_name(file.leaf.relative_path) for file in (*study.submitted, *study.key_files))
    name = next(filter(None, folders), None) or study_folder_name(study.id)
    taken = {leaf.relative_path.lower() for leaf in context.sequence.leaves if is_trial_summary(leaf.file_name)}
    for candidate in (name, f"{name}-{study.section.replace('.', '')}"):
        relative_path = f"m{study.module}/datasets/{candidate}/tabulations/legacy/{TS}"
        if relative_path.lower() not in taken and not context.editor.has_added(relative_path):
            if not _is_path_free(context, relative_path):
                raise Declined(f"Something else is in the place of {relative_path}.")
            return relative_path
    raise Declined(f"Another study has the folder {name}.")


def _is_path_free(context: RepairContext, relative_path: str) -> bool:
    """Returns whether nothing has that path in any letter case, and only real folders lead to it."""
    folder = context.sequence.folder
    for name in relative_path.split("/"):
        children = context.source.children(folder)
        if name not in children:
            return name.lower() not in map(str.lower, children)
        if children[name] != "folder":
            return False
        folder = f"{folder}/{name}"
    return False
