"""A stored .trc.yaml has the effect that it had in the release that brought its keys."""

import shutil
from pathlib import Path

from tests.builder import Application, report, simplified, study_folder, tox
from tests.support import PROJECT, configure, found


def restore(name):
    shutil.copy(PROJECT / f"tests/stored/{name}.trc.yaml", ".trc.yaml")


def summarize(cli):
    """Runs a check, and returns its Markdown summary and the sorted rows of its table of verdicts."""
    cli("check", "--markdown=summary.md")
    summary = Path("summary.md").read_text("utf-8")
    return summary, sorted(summary.partition("### Sequences")[2].partition("###")[0].strip().splitlines()[2:])


def test_the_second_format(cli):
    restore("second-release")
    Application(Path("nda123456")).add(tox(report()))
    for folder in ("tox/pilot", "tox/pivotal", "archive/old"):
        study_folder(Path(folder), without=["ts.xpt"])
    for folder in ("clinical/abc-101", "clinical/abc-301", "m5/datasets/abc-201/tabulations/sdtm"):
        study_folder(Path(folder), "sdtm")
    study_folder(Path("work/abc-401/sdtm"), "sdtm", study="ABC-401", without=["define.xml"])
    study_folder(Path("work/abc-401/adam"), "adam", study="ABC-401")
    summary, rows = summarize(cli)
    assert rows == [
        "| clinical/abc-101 | pass | BLA, CBER, study folder | 1 |",
        "| clinical/abc-301 | pass | NDA, CBER, study folder | 1 |",
        "| m5/datasets/abc-201 | **reject** | ANDA, CDER, study folder | 1 |",
        "| tox/pilot | pass | IND, CBER, study folder | 1 |",
        "| tox/pivotal | **reject** | IND, CDER, study folder | 1 |",
        "| work/abc-401 | pass | NDA, CBER, study folder | 1 |",
    ]
    assert "(2 errors, 2 warnings, 1 waived)" in summary and "1734 study-id-mismatch" in summary


def test_entries_that_disagree_are_read_as_the_second_release_read_them(cli):
    restore("second-release-disagreeing")
    for folder in ("abc-101/sdtm", "abc-101/adam", "abc-201/sdtm", "abc-301/sdtm", "abc-301/adam"):
        study_folder(Path(folder), Path(folder).name)
    assert summarize(cli)[1] == [
        "| abc-101 | pass | BLA, CDER, study folder | 1 |",
        "| abc-201/sdtm | pass | ANDA, CBER, study folder | 1 |",
        "| abc-301 | pass | IND, CDER, study folder | 1 |",
    ]
    assert found() == ["warn config/entries-disagree"] and cli("check").code == 0


def test_the_third_format(app):
    restore("third-release")
    for folder in ("abc-101", "abc-201", "iss"):
        study_folder(Path(folder), "sdtm", without=["ts.xpt"])
    app.add(tox(report(), simplified().but(path="m4/datasets/s1/tabulations/legacy/TS.xpt")))
    assert found("abc-101") == ["warn 1734/ts-missing"]
    assert found("abc-201") == ["1734/ts-missing"]
    assert found("iss", "app") == []
    configure("studies: {iss: {section: 5.3.5.3}}")
    assert found("iss", "app") == ["warn define/dataset-absent", "warn file-name/upper-case"]
