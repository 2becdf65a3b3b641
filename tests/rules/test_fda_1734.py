import shlex
from pathlib import Path

import pytest

import trc_hooks
from tests.builder import NEW, OLD, Application, Study, legacy, package, report, simplified, tox, trial, ts_bytes
from tests.support import configure, found, line_at, only
from trc_hooks.support.shell import word


def test_finding_says_what_where_and_how(app):
    app.add(tox(report()))
    finding = only("1734")
    assert (finding.sequence, finding.study, finding.section) == ("app/0001", "S1", "4.2.3.2")
    assert "<study-id>S1<" in line_at(finding)
    assert "`trc-hooks make-ts --study-id S1 --nonclinical --start-date YYYY-MM-DD`" in finding.fix


@pytest.mark.parametrize("study", ["A B", "x'; echo $(id) \"", "-rf", "a=b"])
def test_printed_command_mends_it(app, cli, study):
    app.add(tox(report(), id=study))
    command = only("1734").fix.split("`")[1]
    if "STUDY=" in command:
        pytest.skip("no quoting suits both Windows shells")
    assert cli(*shlex.split(command.replace("YYYY-MM-DD", OLD))[1:]).code == 0
    assert found() == []


@pytest.mark.parametrize(
    ("value", "written"),
    [("S-1", "S-1"), ("A & B", '"A & B"'), ("%PATH%", "ID"), ("$x", "ID"), ('a"b', "ID"), ("a\nb", "ID")],
)
def test_quoting_for_windows(value, written):
    assert word(value, "ID", windows=True) == written


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"date": "2014-10-26"}, []),
        ({"date": "2014-10-26", "null": "NA"}, []),
        ({"date": " 2014-10-26"}, []),
        ({"date": "2014-10-26T08:30:00"}, ["warn ts-content/time-in-date"]),
        ({"date": ""}, ["1734/start-date-missing"]),
        ({"date": "", "null": "UNK"}, ["1734/start-date-missing"]),
        ({"date": "", "null": "na"}, ["1734/start-date-missing"]),
        ({"date": "2014-10-26", "null": "UNK"}, ["1734/start-date-missing"]),
        ({"parameter": "SSTDTC"}, ["1734/start-date-missing"]),
        ({"more": [("STSTDTC", "2015-01-01", "")]}, ["warn ts-content/several-dates"]),
        ({"more": [("STSTDTC", "2015", "")]}, ["1734/start-date-invalid"]),
        *(
            ({"date": date}, ["1734/start-date-invalid"])
            for date in (
                "2014",
                "2014-10",
                "2014-02-30",
                "10/26/2014",
                "26OCT2014",
                "20141026",
                "NA",
                "2014-10-26Tx",
                "2014-W43-7",
            )
        ),
    ],
)
def test_start_date(app, options, expected):
    app.add(tox(report(), simplified(**options)))
    assert found() == expected


def test_the_other_modules_parameter_is_named(app):
    app.add(trial(simplified(module=5, parameter="STSTDTC")))
    assert "has STSTDTC, but a clinical study needs SSTDTC" in only("1734").message


@pytest.mark.parametrize(("says", "alike"), [("T7", False), ("s1", True), ("S-1", True)])
def test_id_mismatch(app, says, alike):
    app.add(tox(report(), simplified(says=says)))
    message = only("1734").message
    assert '"S1"' in message and f'"{says}"' in message
    assert ("only in case or punctuation" in message) is alike
    assert found() == ["1734/study-id-mismatch"]


def test_id_mismatch_as_a_warning_lets_later_rules_run(app):
    app.add(tox(*package("send", without=["dm.xpt"], ts=ts_bytes(NEW, study="T7", full=True))))
    configure("study-id-mismatch: warning")
    assert found() == ["1736/dm-missing", "warn 1738/study-id-mismatch"]


def test_id_mismatch_out_of_scope_is_1738(app):
    app.add(Study("S1", "5.3.5.4", [simplified(module=5, says="T7")]))
    app.add(Study("S1", "5.3.5.4", [legacy(5, "labs.xpt")]))
    assert only("1738").sequence == "app/0001"


@pytest.mark.parametrize(
    ("studies", "said"),
    [
        ([tox(report(), legacy(4, "ts_s1.xpt"))], "ts_s1.xpt"),
        ([tox(report(), legacy(4, "ts.json"))], "ts.json"),
        ([tox(report(), simplified().but(referenced=False))], "no STF references it"),
        ([tox(report()), tox(simplified(study="S2"), id="S2")], 'belongs to study "S2"'),
        ([tox(report(), simplified().but(written=False))], "is missing"),
    ],
)
def test_near_miss_is_named(app, studies, said):
    app.add(*studies)
    assert said in only("1734").message


def test_only_the_newest_sequences_ts_counts(app):
    app.add(tox(report(), simplified("2014")))
    app.add(tox(simplified().but(title="corrected")))
    assert [s.verdict for s in trc_hooks.check().sequences] == ["reject", "pass"]


def test_of_several_ts_the_latest_date_decides(app):
    app.add(trial(simplified(OLD, 5).but(title="old"), *package("sdtm", without=["dm.xpt"])))
    assert "1736/dm-missing" in found()
    assert trc_hooks.check().sequences[0].studies[0].start_date == NEW


def test_failing_hides_1735_and_1736(app):
    app.add(trial(*package("sdtm", without=["ts.xpt", "dm.xpt"], tags={"ex.xpt": None})))
    assert found() == ["1734/ts-missing"]


def test_na_ends_the_checks_with_a_warning(app):
    app.add(trial(*package("sdtm", without=["dm.xpt"], ts=ts_bytes("", 5, null="NA"))))
    assert found() == ["warn ts-content/no-date-with-data"]


def test_simplified_where_full_is_due(app):
    app.add(trial(*package("sdtm", ts=ts_bytes(NEW, 5))))
    assert found() == ["warn ts-content/simplified-ts"]


@pytest.mark.parametrize(
    ("tag", "expected"),
    [("legacy-clinical-study-report", 1), ("study-report-body", 1), ("protocol-or-amendment", 0)],
)
def test_which_documents_trigger(app, tag, expected):
    app.add(tox(report(tag=tag)))
    assert trc_hooks.check().exit_code == expected


@pytest.mark.parametrize(
    ("kind", "settings"), [("dmf", ""), ("eua", ""), ("ind", "applications: {app: {commercial: no}}")]
)
def test_exempt_applications_still_need_stfs(kind, settings):
    Application(Path("app"), kind).add(tox(report(), report(name="b.pdf").but(referenced=False)))
    configure(settings)
    assert found() == ["1789/not-in-stf"]
