"""1306: files and folders that no leaf names."""

import shutil
from pathlib import Path

import pytest

import trc_hooks
from tests.builder import (
    Application,
    File,
    V4Application,
    package,
    report,
    simplified,
    tox,
    trial,
)
from tests.builder.parts import put
from tests.builder.study_folder import define_xml
from tests.builder.v3 import stf_path
from tests.support import (
    LFS_POINTER,
    commit,
    findings,
    found,
    git,
    only,
    outcomes,
)


def add_files_without_leaf(sequence, *names):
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
    add_files_without_leaf(
        only_sequence(), "m4/old/copy/.DS_Store", *(f"m4/old/copy/{n % 3}/{n}.pdf" for n in range(40))
    )
    (finding,) = trc_hooks.check().findings
    assert (finding.rule, finding.reason) == ("1306", "stray-folder") and finding.path.endswith("/m4/old/copy")
    assert "41 files" in finding.message and ", 0/0.pdf" in finding.message


def test_a_folder_that_is_in_use_is_not_folded(app):
    app.add(tox(report(), simplified()))
    add_files_without_leaf("app/0001", "a.txt", "b.txt", "m4/a.txt", "m4/b.txt", "one/alone.txt")
    assert [finding.reason for finding in trc_hooks.check().findings] == ["stray-file"] * 5


def test_a_folder_that_is_not_in_git_is_one_warning(app):
    app.add()
    commit()
    add_files_without_leaf("app/0001", "old/a.pdf", "old/b.pdf")
    Path("app/0001/index-md5.txt").write_bytes(Path("app/0001/index-md5.txt").read_bytes() + b"\n")
    git("add", "app/0001/index-md5.txt")
    (finding,) = trc_hooks.check(staged=True).findings
    assert finding.reason == "not-in-git" and "2 files" in finding.message


@pytest.mark.parametrize(
    "name", ["Thumbs.db", "m4/thumbs.db", ".DS_Store", "m4/~$report.docx", "._ts.xpt", "Desktop.ini"]
)
def test_what_a_program_left_behind_is_to_be_deleted(app, cli, name):
    app.add(tox(report(), simplified()))
    add_files_without_leaf("app/0001", name)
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
    add_files_without_leaf(only_sequence(), name)
    assert found() == ["warn 1306/in-util"]


@pytest.mark.parametrize(("version", "expected"), [(Application, []), (V4Application, ["warn 1306/in-util"])])
def test_dtds_and_stylesheets_belong_in_util_only_before_v4(version, expected):
    version(Path("app")).add(tox(report(), simplified()))
    add_files_without_leaf(
        only_sequence(), "util/dtd/ich-ectd-3-2.dtd", "util/style/ectd-2-0.XSL", "util/style/valid-values.xml"
    )
    assert found() == expected


@pytest.mark.parametrize(
    ("name", "expected"),
    [("m5/Thumbs.db", ["1306/stray-file"]), ("m5/.gitkeep", ["warn 1306/git-file"]), ("util/style/a.xsl", [])],
)
def test_file_without_a_leaf(app, name, expected):
    put(app.add(trial(report(5))) / name, b"")
    assert found() == expected


@pytest.mark.parametrize("name", [".gitattributes", ".gitignore", "util/.gitkeep", ".gitmodules"])
def test_gits_own_files_reject_only_in_the_final_check(app, name):
    add_files_without_leaf(app.add(), name)
    assert found() == ["warn 1306/git-file"]
    assert found(final=True, select=["1306"]) == ["1306/git-file"]


@pytest.mark.parametrize("suffix", [".dtd", ".mod", ".xsd", ".xsl", ".xslt", ".css", ".xml"])
def test_each_kind_of_support_file_may_lie_in_util(app, suffix):
    add_files_without_leaf(app.add(), f"util/file{suffix}")
    assert found() == []


@pytest.mark.parametrize(
    ("name", "fix"),
    [
        ("notes.txt", "Take the file out of the sequence, or give"),
        ("util/notes.txt", "Take the file out"),
        ("util/Thumbs.db", "Delete it"),
        ("._a", "Delete it"),
    ],
)
def test_the_fix_fits_the_file(app, name, fix):
    add_files_without_leaf(app.add(), name)
    assert only("1306").fix.startswith(fix)


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        (["old/Thumbs.db", "old/desktop.ini"], ["old/Thumbs.db", "old/desktop.ini"]),
        (["old/Thumbs.db", "old/a.pdf"], ["old"]),
        (["m5/lost/a.pdf", "m5/lost/b.pdf"], ["m5/lost"]),
        (["m5/earlier/a.pdf", "m5/earlier/b.pdf"], ["m5/earlier"]),
    ],
)
def test_a_folder_is_reported_whole_unless_it_is_in_use_or_holds_only_litter(app, names, expected):
    earlier = File("m5/earlier/c.pdf", "synopsis")
    app.add(trial(earlier))
    files = (
        report(5),
        File("m5/lost/c.pdf", "synopsis", written=False),
        earlier.but(href=f"../0001/{earlier.path}", written=False),
    )
    add_files_without_leaf(app.add(trial(*files)), *names)
    assert [each.path.removeprefix("app/0002/") for each in findings("1306")] == expected


def test_an_archive_holds_nothing_but_the_sequence(app):
    add_files_without_leaf(app.add(), "._index.xml", "notes.txt")
    add_files_without_leaf("app", "__MACOSX/._0001")
    shutil.make_archive("0001", "zip", "app")
    fixes = {each.path.rpartition("/")[2]: each.fix for each in findings("1306", "0001.zip")}
    assert {name: fix.split(".")[0] for name, fix in fixes.items()} == {
        "0001.zip": "Make the archive again from the sequence's folder alone",
        "._index.xml": "macOS added it",
        "notes.txt": "Take the file out of the sequence, or give it a leaf in index",
    }


@pytest.mark.parametrize(
    ("options", "exit_code"), [({"select": ["1734"]}, 0), ({"select": ["1734"], "final": True}, 2)]
)
def test_the_final_check_passes_no_file_that_cannot_be_read(app, options, exit_code):
    put(app.add() / "util/dtd/a.dtd", LFS_POINTER)
    assert trc_hooks.check(**options).exit_code == exit_code


def test_a_file_that_cannot_be_read_leaves_only_this_rule_open(app):
    put(app.add() / "util/dtd/a.dtd", LFS_POINTER)
    assert [rule for rule, status in outcomes(final=True, checksums=True).items() if status == "unchecked"] == ["1306"]


STF = stf_path(trial())


@pytest.mark.parametrize(
    ("left", "gone", "state"),
    [
        (["index.xml.trc-new"], [], "The originals are in place"),
        (["index.xml.trc-new", f"{STF}.trc-old"], [], "half made"),
        ([f"{STF}.trc-old"], [STF], "half made"),
        (["index.xml.trc-old", "index-md5.txt.trc-old"], ["index-md5.txt"], "half made"),
        (["index.xml.trc-old"], ["index.xml"], "half made"),
        (["index.xml.trc-old", f"{STF}.trc-old"], [report(5).path], "the repair had finished."),
        ([f"{STF}.trc-old"], [], "may have deleted others"),
    ],
)
def test_what_an_interrupted_repair_left_says_how_far_it_came(app, left, gone, state):
    sequence = app.add(trial(report(5)))
    add_files_without_leaf(sequence, *left)
    for name in gone:
        (sequence / name).unlink()
    (finding,) = (each for each in trc_hooks.check().findings if "interrupted" in each.message)
    assert finding.severity == "error" and state in finding.message


def test_a_folder_that_holds_an_original_is_not_to_be_taken_out(app):
    add_files_without_leaf(app.add(), "old/a.pdf", "old/b.pdf", "old/c.xml.trc-old")
    assert found() == ["1306/interrupted-repair", "1306/stray-file"]


def test_files_that_are_not_in_git_only_warn(app):
    app.add()
    git("init", "-q")
    git("add", "app")
    add_files_without_leaf("app/0001", "Thumbs.db", "a.pdf", "index.xml.trc-new")
    warnings = findings("1306", staged=True)
    assert [(each.severity, each.reason, each.message.split()[0], each.fix.split()[1]) for each in warnings] == [
        ("warning", "not-in-git", "Thumbs.db", "it."),
        ("warning", "not-in-git", "a.pdf", "or"),
        ("warning", "interrupted-repair", "An", "each"),
    ]
