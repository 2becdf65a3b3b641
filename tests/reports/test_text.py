from tests.builder import report, simplified, tox
from tests.support import swap


def test_grouped_with_what_fdas_notice_gives(mixed, cli):
    lines = cli("check").out.splitlines()
    assert lines[:4] == [
        "app/0001  REJECT  (NDA, CDER, eCTD v3.2.2)",
        "  Study BAD, section 4.2.3.2",
        "    error 1734 ts-missing",
        "      app/0001/m4/4232/bad/stf-bad.xml:6",
    ]
    assert {"      Waived: FDA agreed", "    error 1734 (US-eCTD4-516) ts-missing"} <= set(lines)
    assert lines[-2:] == [
        "Assumed: the center is CDER. Set it in .trc.yaml.",
        "REJECT: 2 of 3 sequences would be rejected (2 errors, 1 warning, 1 unchecked, 1 waived).",
    ]


def test_300_files_under_a_broken_stf_are_one_problem(app, cli):
    app.add(tox(*(report(name=f"{n}.pdf") for n in range(300)), simplified(), edit=swap("An example", "R & D")))
    out = cli("check").out
    assert "error 1789 stf-unreadable (301 times)" in out and "... and 298 more like this." in out
    assert len(out.splitlines()) < 25


def test_many_passes_take_one_line(app, cli):
    for _ in range(11):
        app.add()
    assert (
        cli("check", "--center=cder").out == "11 sequences  PASS\nPASS: 11 sequences checked (0 errors, 0 warnings).\n"
    )
