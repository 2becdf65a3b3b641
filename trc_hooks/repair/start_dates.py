"""Whether a study's start date agrees with every trial summary that may be the study's, submitted or not."""

from contextlib import suppress

from trc_hooks.ectd.contents.trial_summary import START_PARAMETERS, TS_LIMIT, read_trial_summary
from trc_hooks.ectd.model import StudyFile, TrialSummary
from trc_hooks.repair.context import DATA_FILES, RepairContext
from trc_hooks.rules.shared.assessment import Assessment
from trc_hooks.support.errors import Unreadable
from trc_hooks.support.file_names import TS, looks_like_trial_summary
from trc_hooks.support.paths import relative
from trc_hooks.support.text import folded, quoted


def contradiction(context: RepairContext, assessment: Assessment, withdrawn: tuple[StudyFile, ...]) -> str | None:
    """Completes "it would"."""
    study, sequence_folder = assessment.study, context.sequence.folder
    files = (*study.key_files, *study.lapsed, *withdrawn)
    own = {file.leaf.path: True for file in files if file.leaf.name.endswith(DATA_FILES) and file.leaf.present}
    loose = {f"{sequence_folder}/{inner}": is_own for inner, is_own in context.loose_files(study).items()}
    counted = {file.leaf.path for file in study.trial_summaries}
    for path, is_own in {
        **dict.fromkeys(context.submission.with_history.trial_summaries, False),
        **loose,
        **own,
    }.items():
        if path in counted or not looks_like_trial_summary(path):
            continue
        name, summary = relative(path, sequence_folder), _summary(context, path)
        if summary is None:
            if is_own:
                return f"pass over {name}, which may be the study's trial summary, and whose date could not be read"
        elif is_own or folded(study.id) in map(folded, (*summary.study_ids, *(row.value for row in summary.rows))):
            starts = (row.value for row in summary.rows if row.parameter.upper() in START_PARAMETERS.values())
            if other := next(
                (each for each in starts if each and not each.startswith(assessment.start_day or "NA")), None
            ):
                return f"contradict {name}, which gives the start date {quoted(other)}. Submit that file as {TS}"
    return None


def _summary(context: RepairContext, path: str) -> TrialSummary | None:
    known = context.submission.with_history.trial_summaries.get(path)
    if isinstance(known, TrialSummary):
        return known
    with suppress(Unreadable):
        return read_trial_summary(context.source.read(path, TS_LIMIT))
    return None
