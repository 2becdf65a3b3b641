import os
from pathlib import Path

import pytest

from tests.builder import NEW, File, Study, V4Application, package, report, simplified, tox, trial
from tests.support import configure, swap

HOSTILE = "::error::x ##[error]y %0A <img src=x onerror=alert(1)> [a](http://x) *b* | ]]> \u202e\x9b"


@pytest.fixture
def mixed(app):
    """A pass, a skip, an error, a warning, a waiver and something unchecked, in both versions."""
    app.add(
        tox(report(study="OK"), simplified(study="OK"), id="OK"),
        tox(report(study="BAD"), id="BAD"),
        tox(report(study="WAIVED"), id="WAIVED"),
        trial(*package("sdtm", f"{NEW}T08:00", "WARN"), id="WARN"),
        Study("OUT", "5.3.5.4", [report(5, study="OUT")]),
    )
    pointer = b"version https://git-lfs.github.com/spec/v1\noid sha256:" + b"a" * 64 + b"\nsize 800\n"
    app.add(tox(report(study="LFS"), simplified(study="LFS").but(data=pointer), id="LFS"))
    V4Application(Path("new")).add(tox(report()))
    configure("waivers: [{rule: 1734, study: WAIVED, reason: FDA agreed}]")


@pytest.fixture
def hostile(app):
    """Submitted text that would be a command, markup or broken XML if it were not kept as text."""
    name = "::x,y\n::error::z\x1b[2J\udcff" if os.name == "posix" and os.uname().sysname == "Linux" else "x,y"
    odd_ts = simplified(study="T", says="\x01<b>\n::error::ts")
    sequence = app.add(
        tox(File("m4/report.pdf", "study-report-body"), id=HOSTILE, title=HOSTILE, stf_name="stf-a.xml"),
        tox(report(study="T"), odd_ts, id="T", edit=swap("pre-clinical-study-report", "&#10;::warning::tag")),
    )
    (sequence / name).write_text("")
    return HOSTILE
