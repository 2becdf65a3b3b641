"""1735, 1736 and 1737."""

import pytest

from tests.builder import NEW, OLD, File, Study, dataset, legacy, package, tox, trial
from tests.support import found, line_at, only

SDTM, ADAM = "data-tabulation-dataset-sdtm", "analysis-dataset-adam"
DEFINE = "data-tabulation-data-definition"


def elsewhere(name, tag):
    return File(f"m5/datasets/s1/{name}", tag)


@pytest.mark.parametrize(
    ("study", "expected"),
    [
        (trial(*package("sdtm", tags={"define.xml": SDTM})), ["1735/wrong-tag", "1736/define-missing"]),
        (trial(*package("sdtm", tags={"ex.xpt": None})), ["1735/wrong-tag"]),
        (trial(*package("sdtm", tags={"ex.xpt": "data-tabulation-dataset-legacy"})), ["1735/wrong-tag"]),
        (tox(*package("send", tags={"ex.xpt": SDTM})), ["1735/wrong-tag"]),
        (trial(*package("sdtm"), *package("adam", tags={"adsl.xpt": SDTM})), ["1735/wrong-tag", "1736/adsl-missing"]),
        (
            trial(*package("sdtm"), *package("adam", tags={"define.xml": DEFINE})),
            ["1735/wrong-tag", "1736/define-missing"],
        ),
        (trial(*package("sdtm"), elsewhere("x.xpt", SDTM)), []),
        (trial(*package("sdtm"), *package("adam"), elsewhere("x.xpt", ADAM)), []),
        (trial(*package("sdtm"), *package("adam"), elsewhere("sdtm/ADaM/x.xpt", SDTM)), ["1735/wrong-tag"]),
        (trial(*package("sdtm"), elsewhere("adsl.xpt", SDTM)), ["1735/wrong-tag"]),
        (tox(*package("send"), legacy(4, "tumor.xpt")), ["warn 1735/legacy-beside-standard"]),
        (tox(*package("send", without=["dm.xpt"]), legacy(4, "tumor.xpt")), ["1735/wrong-tag", "1736/dm-missing"]),
        (tox(*package("send"), File("m4/datasets/s1/adam/adx.xpt", ADAM)), ["warn 1735/adam-in-module-4"]),
        (trial(*package("sdtm", OLD, without=["dm.xpt"], tags={"ex.xpt": None})), []),
        (trial(*package("sdtm", without=["define.xml"])), ["1736/define-missing"]),
        (trial(*package("sdtm"), *package("adam", without=["define.xml"])), ["1736/define-missing"]),
        (trial(*package("sdtm", without=["dm.xpt"]), *package("adam")), ["1736/dm-missing"]),
        (trial(*package("sdtm", without=["dm.xpt"]), dataset("sdtm", "DM.xpt")), ["warn file-name/upper-case"]),
        (
            trial(*package("sdtm", without=["dm.xpt"]), dataset("sdtm", "dm.xpt").but(written=False)),
            ["1323/file-missing", "1736/dm-missing"],
        ),
    ],
)
def test_one_sequence(app, study, expected):
    app.add(study)
    assert found() == expected


def test_both_errors_point_at_the_wrong_tag(app):
    app.add(trial(*package("sdtm", tags={"define.xml": "synopsis"})))
    for rule in ("1735", "1736"):
        assert 'name="synopsis"' in line_at(only(rule))
        assert DEFINE in only(rule).fix


@pytest.mark.parametrize(("date", "expected"), [(NEW, ["warn 1735/wrong-tag"]), (OLD, [])])
def test_mistagged_define_alone(app, date, expected):
    app.add(trial(*package("sdtm", date)))
    app.add(trial(dataset("sdtm", "define.xml").replacing("0001").but(tag=SDTM)))
    assert found() == expected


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
