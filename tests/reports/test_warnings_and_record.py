"""Silenced and waived warnings, the table, the CSV file, and the worksheet as a record."""

import csv
import hashlib
import re
import shutil
from pathlib import Path

import pytest

import trc_hooks
from tests.builder import report, tox, trial
from tests.support import PROJECT, configure, found
from trc_hooks.support.build import source_digest

SHOUTING = trial(*(report(5, f"CRF{number}.pdf") for number in range(20)))


@pytest.mark.parametrize(
    ("settings", "options"),
    [("", ["--ignore=Upper-Case"]), ("ignore-warnings: [upper-case]", []), ("ignore-warnings: file-name", [])],
)
def test_silenced_warnings_are_counted(app, cli, settings, options):
    app.add(SHOUTING)
    configure(settings)
    ran = cli("check", "--strict", *options)
    assert ran.code == 0 and "(0 errors, 0 warnings, 20 warnings ignored)" in ran.out and "CRF" not in ran.out


def test_an_error_is_never_silenced(app):
    app.add(tox(report()))
    configure("ignore-warnings: [1734, ts-missing]")
    assert found(ignore=["ts-missing"]) == ["1734/ts-missing"]


def test_an_unknown_reason(app, cli):
    app.add()
    assert 'Did you mean "upper-case"?' in cli("check", "--ignore=uppercase").err
    configure("ignore-warnings: [uppercase]")
    assert found() == ["? config/invalid"]


def test_verbose_shows_the_rest(app, cli):
    app.add(SHOUTING)
    assert "and 17 more like this. To see them all, check with --verbose." in cli("check").out
    assert cli("check", "--verbose").out.count("has upper-case letters") == 20


def test_waived_warnings_take_one_line(app, cli):
    app.add(SHOUTING)
    configure("waivers: [{rule: file-name, reason: as delivered}]")
    said = cli("check").out
    assert "waived file-name upper-case (20 times): as delivered\n" in said and "CRF" not in said


def test_many_sequences_end_with_a_table(app, cli):
    for _ in range(4):
        app.add()
    app.add(tox(report()))
    *_, table, closing = cli("check").out.split("\n\n")
    assert [line.split() for line in table.splitlines()[-2:]] == [
        ["app/0004", "PASS", "0", "0"],
        ["app/0005", "REJECT", "1", "0", "1734"],
    ]
    assert len(table.splitlines()) == 6 and closing.startswith("REJECT: 1 of 5")


@pytest.mark.parametrize("study", ["=1+1", "+A1", "-1", "@SUM(A1)", "a;=1+1", 'a;"=1', "Étude"])
def test_csv_keeps_text_as_text(app, cli, study):
    app.add(tox(report(), id=study))
    cli("check", "--csv=out.csv")
    data = Path("out.csv").read_bytes()
    lines = data.decode("utf-8-sig").splitlines()
    (row,) = csv.DictReader(lines)
    assert data.startswith(b"\xef\xbb\xbf") and row["study"].replace("'", "") == study and row["rule"] == "1734"
    for separator in ",;":
        cells = (cell for each in csv.reader(lines, delimiter=separator) for cell in each)
        assert not any(cell.lstrip(' "').startswith(tuple("=+-@")) for cell in cells)


def page(cli, *arguments):
    cli("check", "--html=out.html", *arguments)
    return Path("out.html").read_text("utf-8")


def test_the_worksheet_names_what_was_judged_and_by_what(app, cli):
    archive = shutil.make_archive("outbox/upload", "zip", app.add(trial(report(5))))
    assert "with some rules left out" in page(cli, "--final", "--history=app", "--select=1735", archive)
    text = page(cli, "--final", "--history=app", archive)
    assert "<h1>Final check of NDA 123456, sequence 0001</h1>" in text and "<title>Final check of NDA 123456" in text
    assert f"upload.zip, with the SHA-256 <code>{hashlib.sha256(Path(archive).read_bytes()).hexdigest()}" in text
    assert cli("--version").out.strip() in text and ">Rate<" not in text and "Leaves the" not in text
    app.add()
    text = page(cli, "app")
    assert "<h1>Preliminary check (not final) of NDA 123456, sequences 0001, 0002</h1>" in text and ">Rate<" in text


def test_the_digest_follows_the_source_but_not_its_line_endings(cli):
    copy = Path(shutil.copytree(PROJECT / "trc_hooks", "copy"))
    assert re.fullmatch(rf"trc-hooks {trc_hooks.__version__} \(source {source_digest(copy)}\)\n", cli("--version").out)
    file = copy / "rules/fda_1734.py"
    file.write_bytes(file.read_bytes().replace(b"\r\n", b"\n").replace(b"\n", b"\r\n"))
    assert source_digest(copy) == source_digest()
    file.write_bytes(file.read_bytes() + b"#")
    assert source_digest(copy) != source_digest()
