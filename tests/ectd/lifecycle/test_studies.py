"""Two studies stay two."""

from pathlib import Path

import pytest

import trc_hooks
from tests.builder import NEW, V4Application, dataset, package, report, simplified, tox, trial, ts_bytes
from tests.support import found, only


def renamed(was, now):
    ts = dataset("sdtm", "ts.xpt", was).but(data=ts_bytes(NEW, 5, now, full=True)).replacing("0001")
    return trial(ts, id=now, follows=("0001", was))


@pytest.mark.parametrize("second", ["S3", "S1"])
@pytest.mark.parametrize("step", [1, -1])
def test_corrections_apply_all_at_once(app, second, step):
    app.add(trial(*package("sdtm")), trial(*package("sdtm", study="S2", without=["dm.xpt"]), id="S2"))
    app.add(*[renamed("S1", "S2"), renamed("S2", second)][::step])
    errors = [f for f in trc_hooks.check("app/0002").findings if f.severity == "error"]
    assert [(f.rule, f.study) for f in errors] == [("1736", second)]


def test_a_second_stf_on_a_continued_study_begins_its_own(app):
    app.add(trial(*package("sdtm")))
    app.add(trial(dataset("sdtm", "lb.xpt")), trial(dataset("sdtm", "lb.xpt", "Z9"), id="Z9", follows=("0001", "S1")))
    assert only("1734").study == "Z9"


@pytest.mark.parametrize(
    ("without", "said"), [(["dm.xpt"], "would fail 1736."), (["ts.xpt"], "would fail 1734."), ([], "would pass")]
)
def test_a_correction_names_what_a_second_study_would_fail(app, without, said):
    app.add(trial(*package("sdtm", ts=ts_bytes(NEW, 5, sprefid="S2", full=True))))
    app.add(trial(*package("sdtm", study="S2", without=without), id="S2", follows=("0001", "S1")))
    assert said in only("stf").message


def test_a_v4_keyword_is_its_code_and_its_code_system():
    def one_code(text):
        return text.replace('code="study-A" codeSystem="2.999.1"', 'code="K" codeSystem="1.1"').replace(
            'code="study-B" codeSystem="2.999.1"', 'code="K" codeSystem="1.2"'
        )

    studies = tox(report(study="A"), simplified(study="A"), id="A"), tox(report(study="B"), id="B")
    V4Application(Path("app")).add(*studies, edit=one_code)
    assert found() == ["1734/ts-missing"] and only("1734").study == "B"
