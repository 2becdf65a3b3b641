"""1738: the ids in ts.xpt are not the study's."""

from __future__ import annotations

from collections.abc import Iterator

from trc_hooks.ectd.model import TS, Study
from trc_hooks.errors import Unavailable
from trc_hooks.findings import Finding, Place, unavailable
from trc_hooks.rules.case import Case, on_study
from trc_hooks.rules.start_dates import Reading, numeric_remark
from trc_hooks.text import folded, quoted

_MOST_IDS_SHOWN = 3


def submits_ts(study: Study, case: Case) -> bool:
    return any(file.leaf.backbone == case.sequence.backbone for file in study.trial_summaries)


def left_to_1734(case: Case) -> bool:
    return case.id_mismatch_rejects and "1734" in case.rules


def check(study: Study, case: Case, found: list[Reading], judged_by_1734: bool) -> Iterator[Finding]:
    if not (judged_by_1734 and left_to_1734(case)):
        yield from (mismatch(reading, study, case) for reading in found if not reading.id_matches)
    if not judged_by_1734:
        for leaf in (file.leaf for file in study.trial_summaries):
            if isinstance(problem := case.submission.summaries.get(leaf.path), Unavailable):
                finding = unavailable(Place(leaf.path), case.name(leaf), problem, ["1738"])
                yield finding._replace(study=study.id, section=study.section)


def mismatch(reading: Reading, study: Study, case: Case) -> Finding:
    name, tagger = case.name(reading.file.leaf), case.dialect.tagger
    ids = (("STUDYID", reading.summary.study_ids), ("SPREFID", reading.reference_ids))
    shown = " and ".join(
        f"{label} {', '.join(map(quoted, values[:_MOST_IDS_SHOWN]))}" for label, values in ids if values
    )
    alike = folded(study.id) in {folded(value) for _, values in ids for value in values}
    message = f"The {tagger} gives the study id {quoted(study.id)}, but {name} has {shown}."
    if alike:
        message += " They differ only in case or punctuation, and FDA wants an exact match."
    message += numeric_remark(reading)
    fix = f"Make the two the same, or add a row to {TS} with TSPARMCD SPREFID and TSVAL {quoted(study.id)}."
    return on_study(study, "1738", "study-id-mismatch", "warning", study.place, message, fix, name)
