"""The hooks under real pre-commit, installed by it from a git copy of this project."""

import json
import os
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

from tests.builder import OLD, Application, package, report, simplified, study_folder, tox, trial
from tests.support import commit, copy_project, git, must, run, stage, swap

PRE_COMMIT = [sys.executable, "-m", "pre_commit"]
TS = f"app/0001/{simplified().path}"


@pytest.fixture(scope="session")
def hook_repository(tmp_path_factory, own_environment):
    folder = copy_project(tmp_path_factory.mktemp("hooks"))
    return {"repo": folder.as_uri(), "rev": commit(folder)}, tmp_path_factory.mktemp("pre-commit")


@pytest.fixture
def install(hook_repository, monkeypatch):
    repository, home = hook_repository
    monkeypatch.setenv("PRE_COMMIT_HOME", str(home))

    def install(*hooks, types=("pre-commit",), **settings):
        listed = [hook if isinstance(hook, dict) else {"id": hook} for hook in hooks or ["trc-check"]]
        Path(".pre-commit-config.yaml").write_text(json.dumps({"repos": [{**repository, "hooks": listed}], **settings}))
        commit()
        must(*PRE_COMMIT, "install", *(f"--hook-type={name}" for name in types))

    return install


def try_commit(*options, cwd="."):
    return run("git", "commit", "-m", "Change", *options, cwd=cwd)


def assert_blocked(done, *said):
    assert done.returncode == 1 and all(text in done.stdout for text in said), done.stdout


def test_a_missing_ts_blocks_says_how_and_leaves_junit(app, install):
    install({"id": "trc-check", "args": ["--junit", "../junit.xml"]})
    app.add(tox(report()))
    stage()
    assert_blocked(try_commit(), "1734 ts-missing", "--start-date S1=YYYY-MM-DD")
    assert ElementTree.parse("../junit.xml").getroot().get("failures") == "1"


def test_deleting_ts_blocks_although_no_file_is_passed(app, install):
    app.add(tox(report(), simplified()))
    install()
    git("rm", TS)
    assert_blocked(try_commit(), "1734")


@pytest.mark.parametrize("options", [("-a",), (TS,)])
def test_temporary_index(app, install, options):
    app.add(tox(report(), simplified()))
    install()
    Path(TS).write_text("a,b")
    assert_blocked(try_commit(*options), "ts-unreadable")


def test_an_untracked_ts_gives_no_pass(app, install):
    install()
    app.add(tox(report(), simplified()))
    stage()
    git("rm", "--cached", TS)
    assert_blocked(try_commit(), "1734")


def test_worktree_and_subfolder(app, install):
    app.add(tox(report(), simplified()))
    install()
    git("worktree", "add", "../second")
    os.remove(f"../second/{TS}")
    assert_blocked(try_commit("-a", cwd="../second/app"), "1734")


def test_a_warning_on_a_passing_commit_is_seen_once(app, install):
    install(types=("pre-commit", "commit-msg", "post-commit"))
    app.add(tox(report(), simplified("2014-10-26T08:00")))
    stage()
    done = try_commit()
    assert done.returncode == 0 and done.stdout.count("time-in-date") == 1
    assert done.stdout.count("FDA technical rejection criteria") == 1


def test_old_faults_do_not_block_other_commits(app, install):
    app.add(tox(report()))
    install()
    Path("notes.md").write_text("x")
    stage()
    assert try_commit().returncode == try_commit("--amend").returncode == 0


@pytest.mark.parametrize(("settings", "staged"), [({}, False), ({}, True), ({"exclude": "^app/"}, False)])
def test_all_files_sees_what_is_committed(app, install, settings, staged):
    app.add(tox(report()))
    (Application(Path("lost")).add() / "index.xml").unlink()
    install(**settings)
    if staged:
        Application(Path("new")).add()
        stage()
    assert_blocked(run(*PRE_COMMIT, "run", "--all-files"), "1734", "index.xml is missing")


def test_all_files_sees_unstaged_edits_and_files_narrows(app, install):
    app.add(tox(report(), simplified()))
    Application(Path("other")).add()
    install()
    assert "PASS: 2 sequences" in must(*PRE_COMMIT, "run", "--all-files")
    os.remove(TS)
    assert_blocked(run(*PRE_COMMIT, "run", "--all-files"), "1734")
    assert "PASS: 1 sequence" in must(*PRE_COMMIT, "run", "--files", "other/0001/index.xml")


def test_thousands_of_files_make_one_run(app, install):
    install()
    app.add(tox(*(report(name=f"{'a' * 60}{n}.pdf") for n in range(2000))))
    stage()
    for done in (try_commit(), run(*PRE_COMMIT, "run", "--all-files")):
        assert done.stdout.count("REJECT:") == 1, done.stdout


def test_push_judges_the_pushed_commit(app, install):
    install(types=("pre-push",))
    git("init", "--bare", "../remote")
    git("remote", "add", "origin", "../remote")
    git("checkout", "-b", "bad")
    app.add(tox(report()))
    commit()
    git("checkout", "main")
    assert_blocked(run("git", "push", "origin", "bad"), "1734")  # with the root commit, so there is no range
    Application(Path("good")).add()
    commit()
    git("push", "origin", "main")
    assert_blocked(run("git", "push", "origin", "bad"), "1734")
    assert_blocked(run(*PRE_COMMIT, "run", "--from-ref", "main", "--to-ref", "bad"), "1734")


@pytest.mark.parametrize(
    ("study", "failing"),
    [
        (tox(report()), {"trc-ts"}),
        (trial(report(5), edit=swap("An example", "A & B")), {"trc-stf"}),
        (trial(*package("sdtm", tags={"ex.xpt": None})), {"trc-stf"}),
        (trial(*package("sdtm", without=["dm.xpt"])), set()),
    ],
)
def test_narrow_hooks(app, install, study, failing):
    install("trc-stf", "trc-ts")
    app.add(study)
    stage()
    assert {hook for hook in ("trc-stf", "trc-ts") if run(*PRE_COMMIT, "run", hook).returncode} == failing


def test_check_all_runs_only_by_hand(app, install):
    app.add(tox(report()))
    install("trc-check-all")
    assert try_commit("--allow-empty").returncode == 0
    assert_blocked(run(*PRE_COMMIT, "run", "--hook-stage", "manual"), "1734")


def test_from_years_of_old_sequences_to_a_mended_commit(app, install, cli):
    app.add(tox(report(study="OLD"), id="OLD"))
    app.add(trial(report(5), stf=False))
    install()
    cli("init")
    settings = Path(".trc.yaml")
    settings.write_text(settings.read_text().replace("# submitted-through:", "submitted-through: 0002"))
    stage()
    assert try_commit().returncode == run(*PRE_COMMIT, "run", "--all-files").returncode == 0
    app.add(tox(report()))
    stage()
    assert_blocked(try_commit(), "trc-hooks fix app/0003 --write --start-date S1=YYYY-MM-DD")
    assert cli("fix", "app/0003", "--write", "--start-date", f"S1={OLD}").code == 0
    assert_blocked(try_commit(), "git add app/0003")
    stage()
    assert try_commit().returncode == 0


@pytest.mark.parametrize(
    ("narrowing", "where", "staged"),
    [
        ({"exclude": "^app/"}, "top", None),
        ({"exclude": "^app/"}, "top", "good/0001/index.xml"),
        ({"exclude": "."}, "top", "notes.md"),
        ({"files": "^good/"}, "top", None),
        ({"exclude": "^app/"}, "hook", None),
    ],
)
def test_pre_commits_own_patterns_narrow_nothing(app, install, narrowing, where, staged):
    app.add(tox(report()))
    Application(Path("good")).add()
    install(**narrowing) if where == "top" else install({"id": "trc-check", **narrowing})
    if staged:
        with open(staged, "a") as file:
            file.write("\n")
        stage()
    assert_blocked(run(*PRE_COMMIT, "run", "--all-files"), "1734")


def test_a_fix_that_pre_commit_put_aside_is_to_be_staged(app, install, cli):
    install()
    app.add(trial(*package("sdtm", tags={"ex.xpt": None})))
    stage()
    assert "git add" not in cli("check", "--staged").out
    assert "git add app/0001" in cli("fix", "--write").out
    assert "unstaged changes on disk" in cli("check", "--staged").out
    assert_blocked(try_commit(), "git add app/0001")


def test_a_repository_of_study_data(install):
    data = study_folder(Path("sdtm"), "sdtm")
    install()
    assert "PASS: 1 study folder" in must(*PRE_COMMIT, "run", "--all-files")
    git("rm", data / "dm.xpt")
    assert_blocked(try_commit(), "1736 dm-missing")


def test_the_final_check_runs_only_by_hand(app, install):
    app.add()
    install("trc-final")
    assert try_commit("--allow-empty").returncode == 0
    assert_blocked(run(*PRE_COMMIT, "run", "trc-final", "--hook-stage", "manual"), "form-missing")
