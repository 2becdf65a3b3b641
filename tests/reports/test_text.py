from pathlib import Path

import pytest

from tests.builder import report, simplified, tox
from tests.support import configure, swap


def test_grouped_with_what_fdas_notice_gives(mixed, cli):
    lines = cli("check").out.splitlines()[4:-3]  # between the advice on sequences that FDA may have
    assert lines[:5] == [
        "app/0001  REJECT  (NDA, CDER, eCTD v3.2.2)",
        "  If FDA already has this sequence, do not mend it.",
        "  Study BAD, section 4.2.3.2",
        "    error 1734 ts-missing",
        "      app/0001/m4/4232/bad/stf-bad.xml:6",
    ]
    assert {"      Waived: FDA agreed", "    error 1734 (US-eCTD4-516) ts-missing"} <= set(lines)
    assert lines[-2:] == [
        "Assumed for app: the center is CDER. You can settle this in .trc.yaml.",
        "REJECT: 2 of 3 sequences would be rejected (2 errors, 1 warning, 1 not checked, 1 waived).",
    ]


def test_300_files_under_a_broken_stf_are_one_problem(app, cli):
    app.add(tox(*(report(name=f"{n}.pdf") for n in range(300)), simplified(), edit=swap("An example", "R & D")))
    out = cli("check").out
    assert "error 1789 stf-unreadable (301 times)" in out and "... and 298 more like this." in out
    assert len(out.splitlines()) < 25


def test_many_passes_take_one_line_each(app, cli):
    for _ in range(11):
        app.add()
    lines = cli("check", "--center=cder").out.splitlines()
    assert sum(line.startswith("app/00") for line in lines[:15]) == 11
    assert lines[15] == "PASS: 11 sequences checked (0 errors, 0 warnings)."


@pytest.mark.parametrize("form", ["text", "markdown", "github"])
def test_a_run_that_judged_nothing_does_not_say_pass(app, cli, form):
    app.add(tox(report()))
    configure("applications: {app: {submitted-through: 1}}")
    ran = cli("check", f"--format={form}", "--html=../page.html")
    assert ran.code == 0 and "NOTHING JUDGED" in ran.out
    assert "PASS" not in ran.out + Path("../page.html").read_text("utf-8")


def test_rules_that_were_left_out_are_named(app, cli):
    app.add()
    assert "Only these rules were checked: 1734.\n" in cli("check", "--select=1734").out
    assert "These rules were not checked: 1734.\n" in cli("check", "--ignore=1734").out
