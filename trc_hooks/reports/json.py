"""The JSON report: the public result, field for field."""

from trc_hooks.engine.public import published
from trc_hooks.engine.report import Report
from trc_hooks.reports.machine import dumps


def render(report: Report) -> str:
    result = published(report)
    sequences = [{**vars(sequence), "studies": list(map(vars, sequence.studies))} for sequence in result.sequences]
    lists = {name: list(map(vars, getattr(result, name))) for name in ("findings", "study_folders", "not_judged")}
    return dumps({"schema": 1, **vars(result), "sequences": sequences, **lists})
