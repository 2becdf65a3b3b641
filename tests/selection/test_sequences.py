"""Whatever may hold a sequence and is not judged is named, on disk and in git alike."""

import shutil
from pathlib import Path

import pytest

import trc_hooks
from tests.builder import Application, V4Application, package, report, simplified, tox, trial
from tests.builder.parts import put
from tests.support import commit, configure, found, git, judged, linux_only, posix_only, stage


@pytest.fixture(params=["disk", "staged", "since"])
def notes_after(request, app):
    app.add(trial(*package("sdtm")))

    def notes(change):
        base = request.param != "disk" and commit()
        change()
        if base:
            stage() if request.param == "staged" else commit()
        result = trc_hooks.check(**{"disk": {}, "staged": {"staged": True}, "since": {"since": base}}[request.param])
        assert result.exit_code == 0
        return " ".join(result.notes)

    return notes


@pytest.mark.parametrize(
    ("path", "said"),
    [
        ("app/0002/m5/report.pdf", "app/0002 has no index.xml"),
        ("app/0002/notes.txt", "app/0002 has no index.xml"),
        ("app/draft/m5/report.pdf", "app/draft has no index.xml"),
        ("other/0001/m5/report.pdf", "other/0001 has no index.xml"),
        ("app/0002.7z", "app/0002.7z is an archive"),
        ("app/latest.tar.gz", "app/latest.tar.gz is an archive"),
        ("NDA222222.rar", "NDA222222.rar is an archive"),
    ],
)
def test_a_file_in_no_sequence(notes_after, path, said):
    assert said in notes_after(lambda: put(Path(path), b"x"))


@pytest.mark.parametrize("path", ["docs/2021/notes.md", "tools/fonts.zip", "app/notes/plan.md"])
def test_ordinary_files_raise_no_note(notes_after, path):
    assert notes_after(lambda: put(Path(path), b"x")) == ""


def test_a_copy(notes_after):
    assert "app/0001 - Copy was not judged" in notes_after(lambda: shutil.copytree("app/0001", "app/0001 - Copy"))


@pytest.mark.parametrize("wrapper", ["0002", "export"])
def test_a_sequence_one_level_too_deep(notes_after, wrapper):
    said = notes_after(lambda: Application(Path("app", wrapper)).add(number="0002"))
    assert f"app/{wrapper} holds the sequence 0002 one level too deep" in said


@posix_only
def test_a_linked_application(notes_after):
    outside = Application(Path("../outside")).add(tox(report())).parent.resolve()
    assert "nda2 is a symbolic link" in notes_after(lambda: Path("nda2").symlink_to(outside))


def test_what_is_excluded_is_not_named(app):
    app.add()
    put(Path("app/0002.7z"), b"x")
    configure("exclude: [app/*.7z]")
    assert trc_hooks.check().notes == ()


def test_a_copy_is_judged_only_by_name_and_is_no_history(app):
    app.add(trial(*package("sdtm")))
    shutil.copytree("app/0001", "app/0001 - Copy")
    assert judged() == judged("app/0001") == ["app/0001"]
    assert judged("app/0001 - Copy") == ["app/0001 - Copy"] and found("app/0001 - Copy") == ["warn envelope/copy"]
    assert "envelope/number-used" in found("app/0001 - Copy", final=True)


@pytest.mark.parametrize("hidden", [None, "diff.ignoreSubmodules", "submodule.nda2.ignore"])
def test_an_application_added_as_a_submodule(app, hidden):
    app.add()
    Path(".gitmodules").write_text('[submodule "nda2"]\n\tpath = nda2\n\turl = ../nda2\n')
    commit()
    if hidden:
        git("config", hidden, "all")
    git("update-index", "--add", "--cacheinfo", f"160000,{'1' * 40},nda2")
    assert "nda2 is a git submodule" in trc_hooks.check(staged=True).notes[0]
    Path("nda2").mkdir()
    assert "nda2 is a git submodule that is not checked out" in trc_hooks.check().notes[0]


def test_an_ignored_file_in_the_sequence(app):
    Path(".gitignore").write_text("Thumbs.db\n")
    base = commit()
    put(app.add() / "m1/Thumbs.db", b"x")
    stage()
    assert found(staged=True) == ["warn 1306/not-in-git"]
    commit()
    assert found(since=base) == ["warn 1306/not-in-git"]


def test_a_path_or_files_that_git_does_not_hold(app):
    commit()
    app.add(tox(report()))
    assert found("app", staged=True) == ["? unavailable/not-in-git"]
    git("add", "-N", "app")
    assert "marked with git add -N" in trc_hooks.check(staged=True).notes[0]


@pytest.mark.parametrize("name", ["index.xml", "index-md5.txt", "m1/us/us-regional.xml"])
def test_a_backbone_in_the_wrong_case(app, name):
    path = app.add(tox(report())) / name
    path.rename("aside").rename(path.with_name(path.name.upper()))  # Wine ignores a rename in case alone
    assert {"1734/ts-missing", "warn file-name/upper-case"} <= set(found())


def test_a_v4_backbone_in_the_wrong_case():
    unit = V4Application(Path("app")).add(tox(report()))
    (unit / "submissionunit.xml").rename("aside").rename(unit / "SubmissionUnit.xml")
    assert "1734/ts-missing" in found() and any("file-name" in finding for finding in found())


def test_unreadable_history(app):
    (app.add() / "index.xml").write_text("<")
    app.add()
    assert "app/0001 could not be read" in trc_hooks.check("app/0002").notes[0]


@pytest.mark.parametrize("top", ["app", "app/0002"])
def test_a_repository_of_one_application_has_absent_siblings(app, monkeypatch, top):
    app.add(tox(report(), simplified().but(href="../../ind/0003/ts.xpt", written=False)), number="0002")
    monkeypatch.chdir(top)
    commit()
    assert found() == ["? history/absent-history"]


@linux_only
def test_a_path_in_another_case_than_gits(app):
    app.add(tox(report()))
    stage()
    Path("app").rename("APP")
    assert found("APP", staged=True) == found("APP/0001/INDEX.xml", staged=True) == ["1734/ts-missing"]
