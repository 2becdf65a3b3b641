"""The submissions of one application, with everything read that the rules will ask for."""

from __future__ import annotations

from trc_hooks.ectd.checksums import compare_leaf
from trc_hooks.ectd.discovery import Finder
from trc_hooks.ectd.history import sequences_needed
from trc_hooks.ectd.library import Library
from trc_hooks.ectd.lifecycle import Lifecycle
from trc_hooks.ectd.model import DEFINE, Leaf, Mismatch, Study, Submission, TrialSummary
from trc_hooks.ectd.trial_summary import TS_LIMIT, read_trial_summary
from trc_hooks.errors import Unreadable
from trc_hooks.paths import parent
from trc_hooks.sources.base import Source


def read_submissions(finder: Finder, judged: list[str]) -> list[Submission]:
    """`judged` are sequences of one application, oldest first."""
    library = Library(finder, parent(judged[0]))
    lifecycle, wanted = Lifecycle(library.referenced), set(judged)
    added = [
        lifecycle.add(sequence, judged=sequence.folder in wanted) for sequence in sequences_needed(library, judged)
    ]
    return _with_trial_summaries(finder.source, [submission for submission in added if submission])


def _with_trial_summaries(source: Source, submissions: list[Submission]) -> list[Submission]:
    needed = [
        [leaf for study in submission.studies for leaf in _summaries_to_read(study) if leaf.present]
        for submission in submissions
    ]
    source.prefetch((leaf.path for leaves in needed for leaf in leaves), TS_LIMIT)
    summaries: dict[str, TrialSummary | Unreadable] = {}
    complete = []
    for submission, leaves in zip(submissions, needed, strict=True):
        sequence = submission.sequence
        mismatches: list[Mismatch] = list(sequence.mismatches)
        for leaf in leaves:
            own = leaf.backbone == sequence.backbone
            if own or leaf.path not in summaries:
                try:
                    data = source.read(leaf.path, TS_LIMIT)
                    mismatches += compare_leaf(leaf, data, sequence.dialect) if own else ()
                    summaries[leaf.path] = read_trial_summary(data)
                except Unreadable as problem:
                    summaries[leaf.path] = problem.with_traceback(None)
        complete.append(submission._replace(summaries=summaries, mismatches=tuple(mismatches)))
    return complete


def _summaries_to_read(study: Study) -> list[Leaf]:
    """A clinical study that submits only documents is never asked for its ts.xpt."""
    names = (file.leaf.name for file in study.submitted)
    asked = any(study.module == "4" or name.endswith(".xpt") or name == DEFINE for name in names)
    return [file.leaf for file in study.trial_summaries] if asked else []
