"""The advice that depends on the run, and the remarks that keep a user from being misled."""

import shlex
from pathlib import Path

import pytest

import trc_hooks
from tests.builder import form, package, report, simplified, study_folder, tox, trial
from tests.support import commit, configure, found, git, only, said


def test_an_error_that_rests_on_the_assumed_center_says_so(app):
    app.add(tox(report(), simplified("2020-01-01")), tox(report(study="B"), id="B"))
    assert "--center cber" in said("1736") and '"center: cber"' in said("1736") and "CBER" not in said("1734")
    assert "CBER" not in said("1736", center="cder")


def test_a_printed_command_repeats_the_options_that_the_verdict_rests_on(app, cli):
    app.add(tox(report()))
    command = only("1734", center="cber").fix.split("`")[1].replace("YYYY-MM-DD", "2020-01-01")
    assert cli(*shlex.split(command)[1:]).code == 0 and found(center="cber") == []


def test_a_sparse_checkout_is_told_to_get_its_files(app):
    app.add(trial(report(5), *package("sdtm")))
    commit()
    git("sparse-checkout", "set", "--no-cone", "/*", "!*.pdf")
    fix = only("1323").fix
    assert "git add" not in fix
    git(*shlex.split(fix.split("`")[1])[1:])
    assert found() == []


@pytest.mark.parametrize("name", [".trc.yaml.txt", ".trc.yml", "trc.yaml"])
def test_settings_under_another_name_are_noticed(app, name):
    app.add()
    configure("center: cber")
    assert trc_hooks.check().notes == ()
    Path(".trc.yaml").rename(name)
    assert f"{name} was not used" in trc_hooks.check().notes[0]


def test_a_study_folder_is_called_by_its_name_and_its_assumptions_take_one_sentence(cli, monkeypatch):
    monkeypatch.chdir(study_folder(Path("abc-201"), "sdtm"))
    out = cli("check").out
    assert out.startswith("abc-201  PASS") and out.count("Assumed") == 1


def test_a_placeholder_is_not_called_absent(app, cli):
    app.add()
    Path("app/0002/m5").mkdir(parents=True)
    Path("app/0002/index.xml").write_text("to do")
    assert "index.xml that is not an eCTD backbone" in cli("check").out


def test_what_has_no_verdict_is_said_in_a_sentence(app, cli):
    (app.add(forms=[form()]) / "index.xml").write_bytes(b"<ectd>" + b"<a>" * 300 + b"</a>" * 300 + b"</ectd>")
    out = cli("check").out
    assert "Something could not be checked." in out and "past-limit" not in out


def test_explain_knows_the_codes_that_are_not_checked(cli):
    assert "We do not know their texts" in cli("explain", "2024").out and cli("explain", "2027").code == 2


def test_make_ts_names_an_invisible_character(cli):
    ran = cli("make-ts", "--study-id", "TOX\u00a0101", "--nonclinical", "--no-start-date")
    assert ran.code == 2 and "no-break space" in ran.err


def test_fix_counts_only_what_check_reports(app, cli):
    app.add(trial(report(5).but(referenced=False)))
    out = cli("fix", "--write").out
    assert "without a file-tag" in out and "0 findings left" in out and found() == []


def test_the_worksheet_begins_with_what_to_do(app, cli):
    app.add(tox(report()))
    cli("check", "--html=page.html")
    page = Path("page.html").read_text("utf-8")
    parts = ('class="verdict', '<ol id="steps">', "Run the command in the folder", "<dt>Checked", 'id="signatures"')
    assert sorted(parts, key=page.index) == list(parts)
