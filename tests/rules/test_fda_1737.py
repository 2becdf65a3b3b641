"""1737: a dataset is submitted as new only once."""

import pytest

from tests.builder import Study, dataset, legacy, package, report, trial
from tests.support import found, line_at, only, outcomes


@pytest.mark.parametrize(
    ("again", "warned"),
    [
        (dataset("sdtm", "ex.xpt"), True),
        (dataset("sdtm", "ex.xpt").but(title="Exposure, part 2"), False),
        (dataset("sdtm", "ex.xpt").replacing("0001"), False),
    ],
)
def test_dataset_sent_again(app, again, warned):
    app.add(trial(*package("sdtm")))
    app.add(trial(again))
    assert found() == ["warn 1737/duplicate-dataset"] * warned


def test_twins_in_one_sequence_are_one_finding(app):
    app.add(Study("S1", "5.3.5.4", [dataset("sdtm", "ex.xpt"), legacy(5, "ex.xpt")]))
    assert "legacy/ex.xpt" in line_at(only("1737"))


def test_a_replacement_beside_a_current_twin_is_not_new(app):
    app.add(Study("S1", "5.3.5.4", [dataset("sdtm", "ex.xpt"), legacy(5, "ex.xpt")]))
    app.add(Study("S1", "5.3.5.4", [dataset("sdtm", "ex.xpt").replacing("0001")]))
    assert found("app/0002") == []


@pytest.mark.parametrize(("files", "status"), [([], "skipped"), ([legacy(5, "ex.xpt")], "passed")])
def test_it_applies_only_if_a_dataset_is_submitted(app, files, status):
    app.add(trial(report(5), *files))
    assert outcomes(study="S1")["1737"].startswith(status)
