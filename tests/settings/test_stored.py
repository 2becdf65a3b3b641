"""A stored .trc.yaml with `studies` has the effect that it had in the release that brought that key."""

import shutil
from pathlib import Path

from tests.builder import Application, report, study_folder, tox
from tests.support import PROJECT


def test_the_second_format(cli):
    shutil.copy(PROJECT / "tests/stored/second-release.trc.yaml", ".trc.yaml")
    Application(Path("nda123456")).add(tox(report()))
    for folder in ("tox/pilot", "tox/pivotal", "archive/old"):
        study_folder(Path(folder), without=["ts.xpt"])
    for folder in ("clinical/abc-101", "clinical/abc-301", "m5/datasets/abc-201/tabulations/sdtm"):
        study_folder(Path(folder), "sdtm")
    study_folder(Path("work/abc-401/sdtm"), "sdtm", study="ABC-401", without=["define.xml"])
    study_folder(Path("work/abc-401/adam"), "adam", study="ABC-401")
    cli("check", "--markdown=summary.md")
    summary = Path("summary.md").read_text("utf-8")
    rows = summary.partition("### Sequences")[2].partition("###")[0].strip().splitlines()[2:]
    assert sorted(rows) == [
        "| clinical/abc-101 | pass | BLA, CBER, study folder | 1 |",
        "| clinical/abc-301 | pass | NDA, CBER, study folder | 1 |",
        "| m5/datasets/abc-201 | **reject** | ANDA, CDER, study folder | 1 |",
        "| tox/pilot | pass | IND, CBER, study folder | 1 |",
        "| tox/pivotal | **reject** | IND, CDER, study folder | 1 |",
        "| work/abc-401 | pass | NDA, CBER, study folder | 1 |",
    ]
    assert "(2 errors, 2 warnings, 1 waived)" in summary and "1734 study-id-mismatch" in summary
