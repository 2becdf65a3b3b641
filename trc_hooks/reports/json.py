"""Renders a report as JSON."""

from trc_hooks.engine.public import to_public_result
from trc_hooks.engine.report import Report
from trc_hooks.reports.json_shared import dump_json


def render(report: Report) -> str:
    """Returns the public result of `trc_hooks.check` as JSON, field for field, after the number of the schema."""
    result = to_public_result(report)
    sequences = [
        {**vars(sequence), "studies": list(map(vars, sequence.studies)), "history": vars(sequence.history)}
        for sequence in result.sequences
    ]
    lists = {name: list(map(vars, getattr(result, name))) for name in ("findings", "study_folders", "not_judged")}
    return dump_json({"schema": 1, **vars(result), "sequences": sequences, **lists})
