import os
import shutil
from pathlib import Path

import pytest

import trc_hooks
from tests.builder import Application, report, simplified, tox, trial
from tests.support import clone, commit, configure, found, git, judged, needs_git, only, posix_only, run, stage

TS = f"app/0001/{simplified().path}"


@pytest.fixture
def committed(app):
    app.add(tox(report(), simplified()))
    app.add(tox(report(name="b.pdf")))
    Application(Path("other")).add(tox(report()))
    commit()
    return app


def test_first_commit_with_spaces_and_accents():
    Application(Path("affaires r\u00e9glementaires/nda 1")).add(tox(report(name="\u00e9 tude.pdf")))
    stage()
    assert only("1734", staged=True).sequence == "affaires r\u00e9glementaires/nda 1/0001"
    assert found(staged=True) == ["1734/ts-missing"]


def test_objects_are_judged_not_the_disk(committed):
    base = git("rev-parse", "HEAD")
    sequence = committed.add(tox(report(name="c.pdf")))
    stage()
    shutil.rmtree(sequence)
    os.remove(TS)
    assert (judged(staged=True), found(staged=True)) == (["app/0003"], [])
    git("commit", "-m", "Add")
    assert (judged(since=base), found(since=base)) == (["app/0003"], [])


@pytest.mark.parametrize("intent", [False, True])
def test_a_file_never_added_does_not_count(app, intent):
    app.add(trial(report(5)))
    stage()
    git("rm", "--cached", f"app/0001/{report(5).path}")
    if intent:
        git("add", "-N", ".")
    assert found(staged=True) == ["1323/file-missing"]


@pytest.mark.parametrize("change", [("rm", TS), ("mv", TS, "ts.xpt")])
def test_deletion_and_rename_reach_later_sequences(committed, change):
    git(*change)
    assert [(s.path, s.verdict) for s in trc_hooks.check(staged=True).sequences] == [
        ("app/0001", "reject"),
        ("app/0002", "reject"),
    ]


def test_deleting_a_whole_sequence(committed):
    git("rm", "-r", "app/0001")
    assert (judged(staged=True), found(staged=True)) == (["app/0002"], ["? history/absent-history"])


def test_change_in_a_sequence_that_has_no_number(app):
    app.add().rename("app/draft")
    commit()
    Path("app/draft/m1/notes.txt").write_text("x")
    stage()
    assert found(staged=True) == ["1306/stray-file"]


@pytest.mark.parametrize("name", ["notes.md", "app/notes.md", "docs/2021/index.xml"])
def test_unrelated_change(committed, name):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text("<rss/>")
    stage()
    assert trc_hooks.check(staged=True) == trc_hooks.Result(
        verdict="pass", exit_code=0, sequences=(), findings=(), notes=()
    )


def test_from_a_subfolder(committed, monkeypatch):
    git("rm", TS, f"other/0001/{report().path}")
    Path("docs").mkdir()
    monkeypatch.chdir("app")
    assert judged(staged=True) == ["0001", "0002"]
    assert "1 sequence outside" in trc_hooks.check(staged=True).notes[0]
    monkeypatch.chdir("../docs")
    assert judged(staged=True) == ["../app/0001", "../app/0002", "../other/0001"]


def test_worktree(committed, monkeypatch):
    git("worktree", "add", "../second")
    monkeypatch.chdir("../second")
    git("rm", TS)
    assert judged(staged=True) == ["app/0001", "app/0002"]


def test_repository_that_is_one_application_or_one_sequence(app, monkeypatch):
    app.add(tox(report()))
    for top, path in (("app", "0001"), ("0001", ".")):
        monkeypatch.chdir(top)
        stage()
        assert judged(staged=True) == judged() == [path]
        assert found(staged=True) == found() == ["1734/ts-missing"]


def test_since_uses_the_merge_base(committed):
    git("branch", "topic")
    Application(Path("third")).add()
    commit()
    git("checkout", "topic")
    committed.add()
    commit()
    assert judged(since="main") == ["app/0003"]


@pytest.mark.parametrize("ref", ["HEAD~1", "no-such-branch"])
def test_a_base_that_cannot_be_had_means_everything(committed, monkeypatch, ref):
    commit()
    monkeypatch.chdir(clone(".", "../shallow", "--depth=1"))
    result = trc_hooks.check(since=ref)
    assert (len(result.sequences), result.exit_code) == (3, 1)
    assert ref in result.notes[0]


def test_submitted_sequences_may_be_added_but_not_changed(committed):
    configure("applications: {app: {submitted-through: 0003}}")
    committed.add(tox(report(), id="S2"))
    stage()
    assert found(staged=True) == []
    commit()
    Path("app/0003/extra.pdf").write_text("x")
    git("rm", "-r", "app/0002")
    stage()
    result = trc_hooks.check(staged=True)
    assert {(f.sequence, f.reason) for f in result.findings} == {
        ("app/0002", "submitted-changed"),
        ("app/0003", "submitted-changed"),
    }
    assert result.exit_code == 1


def test_settings_come_from_git(committed):
    committed.add(tox(report(), id="S2"))
    stage()
    configure("waivers: [{rule: 1734, reason: agreed}]")
    result = trc_hooks.check(staged=True)
    assert result.exit_code == 1 and "git add" in result.notes[0]


def test_changed_settings_select_the_sequences_they_bear_on(committed):
    configure("waivers: [{rule: 1734, sequence: other/0001, reason: agreed}]")
    commit()
    for text, expected in (
        ("# a comment\nwaivers: [{rule: 1734, sequence: other/0001, reason: agreed}]", []),
        ("", ["other/0001"]),
    ):
        configure(text)
        stage()
        assert judged(staged=True) == expected
    configure("centre: cber")
    stage()
    assert found(staged=True) == ["? config/invalid"]


def test_merge_conflict(committed):
    for branch in ("a", "b"):
        git("checkout", "-b", branch, "main")
        Path(TS).write_text(branch)
        commit()
    assert run("git", "merge", "a").returncode
    assert found(staged=True) == ["? unavailable/conflict"]


def test_autocrlf_is_explained(app):
    to_crlf = lambda text: text.replace("\n", "\r\n")  # noqa: E731
    app.add(edit=to_crlf)
    git("init")
    git("config", "core.autocrlf", "true")
    stage()
    assert (found(), found(staged=True)) == ([], ["warn checksum/line-endings"])


def test_a_sequence_kept_as_a_submodule_is_no_pass(committed):
    git("update-index", "--add", "--cacheinfo", f"160000,{'1' * 40},app/0003")
    assert found(staged=True) == ["? unavailable/submodule"]


@posix_only
def test_names_that_are_not_utf8(app, cli):
    (app.add() / os.fsdecode(b"caf\xe9\n.pdf")).write_text("")
    stage()
    ran = cli("check", "--staged", "--junit", "j.xml", "--sarif", "s.json", "--html", "p.html")
    assert ran.code == 1 and "caf\\udce9\\n.pdf" in ran.out and not ran.err


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["--since=--output=x"], 'begin with "-"'),
        (["--rev=nowhere"], "names no commit"),
        (["--staged", "--ci"], "cannot go with"),
        (["--staged", "nowhere"], "does not exist"),
    ],
)
def test_bad_usage(committed, cli, arguments, said):
    ran = cli("check", *arguments)
    assert ran.code == 2 and said in ran.err and not Path("x").exists()


def test_git_is_needed_only_for_git_options(committed, cli, monkeypatch):
    monkeypatch.setenv("PATH", "")
    assert cli("check", "app").code == 0
    assert "Install git" in cli("check", "--staged").err


@needs_git
def test_not_a_repository(app, cli):
    app.add()
    ran = cli("check", "--staged")
    assert ran.code == 2 and "not a git repository" in ran.err
