"""What `fix` mends, and what it leaves."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

from tests.builder import (
    NEW,
    OLD,
    Application,
    File,
    V4Application,
    dataset,
    legacy,
    package,
    report,
    simplified,
    tox,
    trial,
)
from tests.support import PROJECT, assert_valid, configure, found, needs_reference, posix_only, snapshot, swap

DATE = f"--start-date=S1={OLD}"
MISTAGGED = {"define.xml": "data-tabulation-dataset-sdtm"}


def left_out(files, name):
    return [file.but(referenced=file.name != name) for file in files]


MENDED = {
    "define.xml": (trial(*package("sdtm", tags=MISTAGGED)), "as data-tabulation-data-definition"),
    "dataset": (tox(*package("send", tags={"ex.xpt": "analysis-dataset-adam"})), "as data-tabulation-dataset-send"),
    "no tag": (trial(*package("sdtm"), *package("adam", tags={"adsl.xpt": None})), "as analysis-dataset-adam"),
    "left-out dataset": (trial(*left_out(package("sdtm"), "dm.xpt")), "tagged data-tabulation-dataset-sdtm"),
    "left-out ts": (tox(report(), simplified().but(referenced=False)), "tagged data-tabulation-dataset-legacy"),
    "left-out document": (trial(report(5).but(referenced=False)), "The tag is yours to choose"),
    "no ts": (tox(report()), "added m4/datasets/s1/tabulations/legacy/ts.xpt"),
    "no clinical ts": (trial(legacy(5, "ae.xpt")), "added m5/datasets/s1/tabulations/legacy/ts.xpt"),
}
LEFT = {
    "no date": ([tox(report())], [], "--start-date S1=YYYY-MM-DD"),
    "full TS due": ([tox(report())], [f"--start-date=S1={NEW}"], "a full TS"),
    "NA with standard data": ([tox(*package("send", without=["ts.xpt"]))], ["--start-date=S1=na"], "a full TS"),
    "a bad ts": ([tox(report(), simplified("2014"))], [DATE], "no one right repair"),
    "an absent ts": ([tox(report(), simplified().but(written=False))], [DATE], "already has a leaf"),
    "two owners": ([trial(File("m5/x.pdf", referenced=False)), trial(id="S2")], [], "<doc-content xlink:href="),
    "no STF": ([trial(report(5), stf=False)], [], "no-stf"),
    "broken STF": ([trial(report(5), edit=swap("An example", "&"))], [], "stf-unreadable"),
    "unknown kind": ([trial(*package("sdtm"), File("m5/datasets/s1/x.xpt", "synopsis"))], [], "Its folder does not"),
}


@pytest.mark.parametrize("fault", MENDED)
def test_shown_then_mended_once(app, cli, fault):
    study, said = MENDED[fault]
    app.add(study)
    before, shown = snapshot(), cli("fix", DATE)
    assert found() and snapshot() == before
    assert said in shown.out and "+++ b/app/0001/index.xml" in shown.out
    assert cli("fix", DATE, "--write").code == 0 and found(checksums=True) == []
    after = snapshot()
    assert cli("fix", DATE, "--write").out.splitlines()[-1].startswith("Nothing to change.") and snapshot() == after


@needs_reference
@pytest.mark.parametrize("fault", MENDED)
def test_the_result_is_valid_against_the_dtds(app, cli, fault):
    app.add(MENDED[fault][0])
    assert cli("fix", DATE, "--write").code == 0
    assert_valid("app/0001")


@pytest.mark.parametrize("fault", LEFT)
def test_left_with_the_reason(app, cli, fault):
    studies, flags, why = LEFT[fault]
    app.add(*studies)
    before, ran = snapshot(), cli("fix", "--write", *flags)
    assert ran.code == 1 and why in ran.out and snapshot() == before


def test_the_failing_example(cli):
    shutil.copytree(PROJECT / "examples/failing", "example")
    assert cli("fix", "--write", f"--start-date=TOX-101={OLD}").code == 0
    assert cli("check", "--checksums", "--strict").code == 0


def test_one_ts_serves_the_later_sequences(app, cli):
    app.add(tox(report()))
    second = snapshot(app.add(tox(report(name="more.pdf"))))
    assert cli("fix", "--write", "--start-date=S1=NA").code == 0
    assert found() == [] and snapshot("app/0002") == second


def test_only_the_named_sequence_changes(app, cli):
    for study in ("S1", "S2"):
        app.add(trial(*package("sdtm", study=study, tags=MISTAGGED), id=study))
    second = snapshot("app/0002")
    assert cli("fix", "--write", "app/0001").code == 0 and snapshot("app/0002") == second


@posix_only
@pytest.mark.parametrize("fault", ["define.xml", "left-out document", "no ts"])
def test_the_printed_command_leaves_older_sequences_alone(cli, fault):
    app = Application(Path("-a b'c"))
    first = app.add(tox(report(name="old.pdf")))
    before = snapshot(first)
    app.add(MENDED[fault][0])
    command = re.search("(?m)^ +trc-hooks (fix .*)", cli("check", "./-a b'c/0002").out)[1]
    assert cli(*shlex.split(command.replace("YYYY-MM-DD", OLD))).code == 0
    assert snapshot(first) == before and found("-a b'c/0002") == []


def test_a_submitted_sequence_is_never_touched(app, cli):
    app.add(tox(report()))
    app.add(tox(report(name="more.pdf")))
    configure("applications: {app: {submitted-through: 1}}")
    first = snapshot("app/0001")
    assert "already submitted" in cli("fix", "--write", "app/0001", "app/0002", DATE).out
    assert snapshot("app/0001") == first and found() == []


def test_a_waived_finding_is_not_mended(app, cli):
    app.add(tox(report()))
    configure("waivers: [{rule: 1734, reason: agreed}]")
    assert cli("fix", "--write", DATE).out.splitlines()[-1].startswith("Nothing to change.")


def test_the_checksum_of_an_unchanged_file_stays_wrong(app, cli):
    app.add(trial(*package("sdtm", tags=MISTAGGED)))
    Path("app/0001", dataset("sdtm", "dm.xpt").path).write_text("edited")
    cli("fix", "--write")
    assert found(checksums=True) == ["warn checksum/wrong-checksum"]


def test_v4_is_not_mended(cli):
    V4Application(Path("app")).add(tox(report()))
    before, ran = snapshot(), cli("fix", "--write", DATE)
    assert ran.code == 1 and "only v3.2.2" in ran.out and snapshot() == before


@pytest.mark.parametrize(
    ("dates", "said"),
    [
        ([f"s-1={OLD}"], 'Did you mean "S1"'),
        ([OLD], "names no study"),
        (["S1=2014"], "no real date"),
        (["S1=NA", f"S1={OLD}"], "two dates"),
    ],
)
def test_a_bad_start_date(app, cli, dates, said):
    app.add(tox(report()))
    before, ran = snapshot(), cli("fix", "--write", *(f"--start-date={date}" for date in dates))
    assert ran.code == 2 and said in ran.err and snapshot() == before
