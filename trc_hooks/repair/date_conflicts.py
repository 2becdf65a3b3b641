"""Checks a study's start date against every trial summary that may be the study's, submitted or not."""

from contextlib import suppress

from trc_hooks.ectd.contents.trial_summary import START_PARAMETERS, TS_LIMIT, read_trial_summary
from trc_hooks.ectd.model import CurrentStudy, StudyFile, TrialSummary
from trc_hooks.repair.context import RepairContext
from trc_hooks.rules.shared.assessment import Assessment
from trc_hooks.support.errors import Unreadable
from trc_hooks.support.file_names import TS, is_data_file, looks_like_trial_summary
from trc_hooks.support.paths import relative
from trc_hooks.support.text import normalize_id, quoted


def find_date_conflict(context: RepairContext, assessment: Assessment, withdrawn: tuple[StudyFile, ...]) -> str | None:
    """Looks for a trial summary that may be the study's, and gives another start date or cannot be read.

    Returns the objection as words that complete "it would", or None. The `withdrawn` files count as the study's own.
    """
    study = assessment.study
    expected_start = assessment.start_date or "NA"
    already_assessed = {file.leaf.path for file in study.trial_summaries}
    for path, belongs_to_study in _candidate_files(context, study, withdrawn).items():
        if path in already_assessed or not looks_like_trial_summary(path):
            continue
        name = relative(path, context.sequence.folder)
        summary = _load_summary(context, path)
        if summary is None:
            if belongs_to_study:
                return f"pass over {name}, which may be the study's trial summary, and whose date could not be read"
        elif belongs_to_study or _mentions_study(summary, study.id):
            starts = (row.value for row in summary.rows if row.parameter.upper() in START_PARAMETERS.values())
            for start in starts:
                if start and not start.startswith(expected_start):
                    return f"contradict {name}, which gives the start date {quoted(start)}. Submit that file as {TS}"
    return None


def _candidate_files(context: RepairContext, study: CurrentStudy, withdrawn: tuple[StudyFile, ...]) -> dict[str, bool]:
    """Maps each file that could be a trial summary to whether an STF or its path ties it to the study."""
    candidates = dict.fromkeys(context.submission.with_history.trial_summaries, False)
    for relative_path, points_to_study in context.data_files_in_no_study(study).items():
        candidates[f"{context.sequence.folder}/{relative_path}"] = points_to_study
    for file in (*study.key_files, *study.lapsed, *withdrawn):
        if is_data_file(file.leaf.file_name) and file.leaf.has_file:
            candidates[file.leaf.path] = True
    return candidates


def _mentions_study(summary: TrialSummary, study_id: str) -> bool:
    """Returns whether the id is a STUDYID or any row's value in the summary, ignoring case and punctuation."""
    return normalize_id(study_id) in map(normalize_id, (*summary.study_ids, *(row.value for row in summary.rows)))


def _load_summary(context: RepairContext, path: str) -> TrialSummary | None:
    """Returns the trial summary at the path, reading it unless the check did, or None if it is unreadable."""
    known = context.submission.with_history.trial_summaries.get(path)
    if isinstance(known, TrialSummary):
        return known
    with suppress(Unreadable):
        return read_trial_summary(context.source.read(path, TS_LIMIT))
    return None
