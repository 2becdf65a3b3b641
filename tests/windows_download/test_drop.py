"""The launcher that things are dropped on."""

import shutil
import subprocess
from pathlib import Path

import pytest

from tests.support import PROJECT, found, snapshot
from tests.windows_download import machine

WAITS = "Press Enter to close this window."
DEEP = "/".join(["a folder with a long name " + "x" * 30] * 5)


def test_a_sequence_gets_the_final_check_and_its_worksheet_opens(drop, examples, worksheets, opened):
    before = snapshot(examples)
    ran = drop(examples / "failing/nda123456/0001")
    assert ran.code == 1 and all(words in ran.said for words in ("final check", "checksums:", "REJECT", WAITS))
    (worksheet,) = worksheets.iterdir()
    assert machine.recorded(opened) == [[machine.spelt(worksheet)]] and "TOX-101" in worksheet.read_text("utf-8")
    assert snapshot(examples) == before


def test_an_archive_and_a_study_folder(drop, examples, worksheets):
    archive = shutil.make_archive("0001", "gztar", examples / "passing/nda123456", "0001")
    ran = drop(Path(archive).resolve(), examples / "study-folder/tox-202")
    assert "final check on 0001.tar.gz" in ran.said and "ordinary check on tox-202" in ran.said
    assert ran.code == 1 and "PASS" in ran.said and len(list(worksheets.iterdir())) == 2


@pytest.mark.skipif(machine.NATIVE, reason="it would open the real browser")
def test_the_worksheet_goes_to_the_program_for_html_files(drop, examples, recorder, worksheets, opened, monkeypatch):
    for key, value in {
        ".html": "recorded",
        r"recorded\shell\open\command": f'"{machine.spelt(recorder)}" "%1"',
    }.items():
        assert machine.run("reg", "add", rf"HKCR\{key}", "/ve", "/d", value, "/f").code == 0
    monkeypatch.delenv("TRC_HOOKS_BROWSER")
    assert drop(examples / "passing/nda123456/0001").code == 0
    assert machine.recorded(opened) == [[machine.spelt(*worksheets.iterdir())]]


@pytest.mark.parametrize(
    "name",
    ["two words", "a&mkdir,ran&b", "%OS% 100% ^!x!", "études 試験", DEEP],
    ids=["blank", "ampersand", "percent", "accents", "long"],
)
def test_awkward_paths(drop, exe, here, worksheets, name):
    application = here / name / "nda123456"
    shutil.copytree(PROJECT / "examples/failing/nda123456", machine.long_form(application))
    ran = drop(application / "0001")
    assert ran.code == 1 and "(4 errors" in ran.said, ran.said
    assert len(list(worksheets.iterdir())) == 1
    ran = exe("fix", application / "0001", "--write", "--start-date", "TOX-101=2014-10-26")
    assert ran.code == 0, ran.said
    assert found(shutil.copytree(machine.long_form(application), "mended/nda123456"), final=True) == []
    assert not list(machine.long_form(here).rglob("ran"))


def test_a_long_path_as_explorer_spells_it(drop, here):
    shutil.copytree(PROJECT / "examples/passing", machine.long_form(here / DEEP))
    ran = drop("\\\\?\\" + machine.spelt(here / DEEP / "nda123456/0002"))
    assert ran.code == 0 and "PASS" in ran.said, ran.said


def test_an_archive_at_a_long_path(drop, here):
    archive = shutil.make_archive("0001", "zip", PROJECT / "examples/passing/nda123456", "0001")
    machine.long_form(here / DEEP).mkdir(parents=True)
    shutil.copy(archive, machine.long_form(here / DEEP))
    ran = drop(here / DEEP / "0001.zip")
    assert ran.code == 0 and "PASS" in ran.said, ran.said


def test_nothing_that_is_dropped_or_lies_beside_it_is_run(drop, examples, recorder, opened, monkeypatch):
    """In a repository, the worksheet asks git for the commit."""
    application = examples / "passing/nda123456"
    (application / ".git").mkdir()
    program = Path(shutil.copy(recorder, application / "git.exe"))
    monkeypatch.setenv("TRC_HOOKS_BROWSER", machine.spelt(application / "no such browser.exe"))
    assert drop(program).code == 2
    ran = drop(application / "0001")
    assert ran.code == 0 and "Open that file yourself" in ran.said and not opened.exists(), ran.said


@pytest.mark.parametrize(("dropped", "words"), [((), "drag a sequence's folder"), (("gone",), "cannot be found")])
def test_a_message_stays_until_it_is_read(drop, install, dropped, words):
    with machine.start(install / machine.DROP, *dropped) as process:
        said = ""
        while WAITS not in said and (line := process.stdout.readline()):
            said += line.decode()
        with pytest.raises(subprocess.TimeoutExpired):
            process.wait(1)
        process.communicate(b"\n", timeout=30)
    assert process.returncode == 2 and words in said


def test_a_half_unpacked_folder_says_so(install, here):
    shutil.copytree(install / "python", here / "python")
    ran = machine.run(Path(shutil.copy(install / machine.DROP, here)))
    assert ran.code == 2 and "Unpack the whole zip file again" in ran.said and WAITS in ran.said
