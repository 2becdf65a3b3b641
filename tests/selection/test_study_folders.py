"""When a study folder is judged."""

import json
import shutil
from pathlib import Path

import pytest

import trc_hooks
from tests.builder import OLD, study_folder
from tests.support import clone, commit, configure, found, git, needs_lfs, stage, use_lfs


def folders(*paths, **options):
    return [folder.path for folder in trc_hooks.check(paths, **options).study_folders]


def changed():
    """The same from the index and from the commit."""
    stage()
    staged = folders(staged=True)
    commit()
    assert folders(since="HEAD~1") == staged
    return staged


@pytest.fixture
def two():
    for name in ("a/sdtm", "b/sdtm"):
        study_folder(Path(name), "sdtm")
    study_folder(Path("b/adam"), "adam")
    commit()


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        (lambda: Path("a/sdtm/ts.xpt").unlink(), ["a/sdtm"]),
        (lambda: Path("a/sdtm/define.xsl").unlink(), ["a/sdtm"]),
        (lambda: Path("b/adam/adsl.xpt").write_bytes(b""), ["b"]),
        (lambda: shutil.rmtree("b/sdtm"), ["b/adam"]),
        (lambda: configure("studies: {b: {id: X}}"), ["b"]),
        (lambda: Path("a/sdtm/dm.sas").write_text("run;"), []),
        (lambda: Path("settings.json").write_text("{}"), []),
    ],
    ids=range(7),
)
def test_a_change_selects_the_study_that_it_touches(two, change, expected):
    change()
    assert changed() == expected


def test_what_is_staged_is_judged(two):
    git("rm", "--cached", "a/sdtm/ts.xpt")
    assert found() == [] and "1734/ts-missing" in found(staged=True)


def test_ci(two, cli, monkeypatch):
    base = commit()
    Path("a/sdtm/ts.xpt").unlink()
    commit()
    monkeypatch.chdir(clone(".", "../job", "--depth=1"))
    monkeypatch.setenv("GITLAB_CI", "true")
    monkeypatch.setenv("CI_COMMIT_BEFORE_SHA", base)
    assert (cli("check", "--ci").code, cli("check", "--ci", "b").code) == (1, 0)


def test_beside_sequences_it_is_only_named_unless_asked_for(app):
    app.add()
    study_folder(Path("tox/a"), without=["ts.xpt"])
    stage()
    for result in (trc_hooks.check(), trc_hooks.check(staged=True)):
        assert result.exit_code == 0 and "Not checked: the study data in tox/a" in result.notes[0]
    assert folders("tox") == folders("tox/a/dm.xpt") == folders("tox/a", staged=True) == ["tox/a"]
    configure("studies: {tox/*: {}}")
    assert folders() == changed() == ["tox/a"]


def test_the_datasets_of_a_sequence_are_no_study_folder(app):
    sequence = app.add()
    study_folder(sequence / "m4/datasets/a/tabulations/send")
    assert folders() == folders(sequence / "m4/datasets/a/tabulations/send/ts.xpt") == []


@pytest.mark.parametrize("lfs", [False, pytest.param(True, marks=needs_lfs)])
def test_headers_are_read_from_git(lfs):
    if lfs:
        use_lfs()
    data = study_folder(Path("send"), date=OLD)
    (data / "ex.xpt").write_bytes((data / "dm.xpt").read_bytes() + b"S1      1       " * 200_000)
    stage()
    shutil.rmtree(data)
    assert found(staged=True) == ["warn dataset/name-differs"]


@pytest.mark.parametrize("options", [("--filter=blob:none", "--no-checkout"), pytest.param((), marks=needs_lfs)])
def test_no_dataset_is_downloaded_for_a_warning(cli, monkeypatch, options):
    if not options:
        use_lfs()
    study_folder(Path("send"))
    commit()
    monkeypatch.chdir(clone(".", "../job", *options))
    report = json.loads(cli("check", "--ci", "--format=json").out)
    assert report["findings"] == [] and report["study_folders"][0]["start_date"]
    assert "The headers of 2 files in send were not read" in report["notes"][-1]


def test_init(two, cli):
    before, ran = trc_hooks.check(), cli("init")
    assert ran.code == 0 and "Found the study folder b." in ran.out and trc_hooks.check() == before
    Path(".trc.yaml").write_text(Path(".trc.yaml").read_text().replace("# id:", "id: X"))
    assert found() == ["1734/study-id-mismatch"]


def test_init_beside_sequences_turns_nothing_on(two, app, cli):
    app.add()
    cli("init")
    assert folders() == []
    Path(".trc.yaml").write_text(Path(".trc.yaml").read_text().replace('# "b"', '"b"'))
    assert folders() == ["b"]
