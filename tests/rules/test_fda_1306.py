"""1306: files and folders that no leaf names."""

import shutil
from pathlib import Path

import pytest

import trc_hooks
from tests.builder import Application, V4Application, package, report, simplified, tox, trial
from tests.builder.study_folder import define_xml
from tests.support import commit, found, git


def leave(sequence, *names):
    for name in names:
        path = Path(sequence, name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(b"x")


def only_sequence():
    (sequence,) = Path("app").iterdir()
    return sequence


@pytest.mark.parametrize("version", [Application, V4Application])
def test_a_stray_folder_is_one_finding(version):
    version(Path("app")).add(tox(report(), simplified()))
    leave(only_sequence(), "m4/old/copy/.DS_Store", *(f"m4/old/copy/{n % 3}/{n}.pdf" for n in range(40)))
    (finding,) = trc_hooks.check().findings
    assert (finding.rule, finding.reason) == ("1306", "stray-folder") and finding.path.endswith("/m4/old/copy")
    assert "41 files" in finding.message and "0/0.pdf" in finding.message


def test_a_folder_that_is_in_use_is_not_folded(app):
    app.add(tox(report(), simplified()))
    leave("app/0001", "a.txt", "b.txt", "m4/a.txt", "m4/b.txt", "one/alone.txt")
    assert [finding.reason for finding in trc_hooks.check().findings] == ["stray-file"] * 5


def test_a_folder_that_is_not_in_git_is_one_warning(app):
    app.add()
    commit()
    leave("app/0001", "old/a.pdf", "old/b.pdf")
    Path("app/0001/index-md5.txt").write_bytes(Path("app/0001/index-md5.txt").read_bytes() + b"\n")
    git("add", "app/0001/index-md5.txt")
    (finding,) = trc_hooks.check(staged=True).findings
    assert finding.reason == "not-in-git" and "2 files" in finding.message


@pytest.mark.parametrize(
    "name", ["Thumbs.db", "m4/thumbs.db", ".DS_Store", "m4/~$report.docx", "._ts.xpt", "Desktop.ini"]
)
def test_what_a_program_left_behind_is_to_be_deleted(app, cli, name):
    app.add(tox(report(), simplified()))
    leave("app/0001", name)
    (finding,) = trc_hooks.check().findings
    assert finding.severity == "error" and "delete" in finding.fix.lower() and "leaf" not in finding.fix
    assert f"Fix: {finding.fix}" in cli("fix").out


def test_fix_gives_leaves_to_a_whole_folder_of_the_studys_datasets(app, cli):
    Application(Path("../whole")).add(trial(*package("sdtm"), *package("adam")))
    app.add(trial(*package("sdtm")))
    (analysis,) = Path("../whole/0001").glob("m5/datasets/*/analysis")
    shutil.copytree(analysis, "app/0001" / analysis.relative_to("../whole/0001"))
    described = define_xml("adam", dict.fromkeys(("adsl", "adae"), ("STUDYID",)), stylesheet=None)
    next(Path("app").rglob("adam/datasets/define.xml")).write_bytes(described)
    assert found() == ["1306/stray-folder"]
    assert cli("fix", "--write").code == 0 and found(checksums=True) == []


def test_fix_leaves_a_copy_of_a_data_folder_and_says_to_take_it_out(app, cli):
    app.add(trial(*package("sdtm")))
    (sdtm,) = Path("app").rglob("sdtm")
    shutil.copytree(sdtm, sdtm.with_name("sdtm - Copy"))
    ran = cli("fix", "--write")
    assert ran.code == 1 and "Take the folder out" in ran.out and "Nothing to change" in ran.out


@pytest.mark.parametrize("version", [Application, V4Application])
@pytest.mark.parametrize("name", ["util/notes.docx", "util/dtd/Thumbs.db", "util/dtd/._ich-ectd-3-2.dtd"])
def test_util_is_no_hiding_place(version, name):
    version(Path("app")).add(tox(report(), simplified()))
    leave(only_sequence(), name)
    assert found() == ["warn 1306/in-util"]


@pytest.mark.parametrize(("version", "expected"), [(Application, []), (V4Application, ["warn 1306/in-util"])])
def test_dtds_and_stylesheets_belong_in_util_only_before_v4(version, expected):
    version(Path("app")).add(tox(report(), simplified()))
    leave(only_sequence(), "util/dtd/ich-ectd-3-2.dtd", "util/style/ectd-2-0.XSL", "util/style/valid-values.xml")
    assert found() == expected
