"""--ci, in depth-1 clones as the platforms make them. main holds a failing sequence that no change here touches."""

import json
import os
import shutil
from pathlib import Path
from types import SimpleNamespace

import pytest

from tests.builder import Application, report, tox
from tests.support import clone, commit, git, linux_only
from trc_hooks.sources import git_process

ZEROS = "0" * 40
TOPIC = ["app/0001", "app/0002"]
ALL = [*TOPIC, "old/0001"]


@pytest.fixture
def origin(app):
    Application(Path("old")).add(tox(report()))
    fork = commit()
    git("checkout", "-b", "topic")
    app.add()
    first = commit()
    app.add()
    tip = commit()
    git("checkout", "main")
    Application(Path("newer"), "bla").add()
    main = commit()
    git("checkout", "-b", "merged")
    git("merge", "--no-edit", "topic")
    git("checkout", "main")
    return SimpleNamespace(fork=fork, first=first, tip=tip, main=main)


@pytest.fixture
def job(origin, cli, monkeypatch):
    def run(branch, variables, *arguments, offline=False):
        monkeypatch.chdir(clone(".", "../job", "--depth=1", f"--branch={branch}"))
        if offline:
            git("remote", "set-url", "origin", "../nowhere")
        for name, value in variables.items():
            monkeypatch.setenv(name, value)
        report = json.loads(cli("check", "--ci", "--format=json", *arguments).out)
        return [sequence["path"] for sequence in report["sequences"]], " ".join(report["notes"])

    return run


def github(name, **event):
    path = Path("../event.json").resolve()
    path.write_text(json.dumps({"repository": {"default_branch": "main"}, **event}))
    return {"GITHUB_ACTIONS": "true", "GITHUB_EVENT_NAME": name, "GITHUB_EVENT_PATH": str(path)}


def gitlab(source, **variables):
    usual = {
        "GITLAB_CI": "true",
        "CI_DEFAULT_BRANCH": "main",
        "CI_COMMIT_BEFORE_SHA": ZEROS,
        "CI_COMMIT_BRANCH": "topic",
    }
    return {**usual, "CI_PIPELINE_SOURCE": source, **variables}


def merged_results(o, kind):
    variables = {"DIFF_BASE_SHA": o.fork, "TARGET_BRANCH_SHA": o.main, "EVENT_TYPE": kind}
    return gitlab("merge_request_event", **{f"CI_MERGE_REQUEST_{name}": value for name, value in variables.items()})


def pull_request(o, event="pull_request"):
    # The event's base is stale, as it is once main has moved on.
    return github(event, pull_request={"base": {"sha": o.fork}, "head": {"sha": o.tip}})


FOUND = {
    "pull request": ("merged", pull_request, TOPIC),
    "pull request, head checked out": (
        "topic",
        lambda o: github("pull_request", pull_request={"base": {"sha": o.main}}),
        TOPIC,
    ),
    "push": ("topic", lambda o: github("push", before=o.first, ref="refs/heads/topic"), TOPIC[1:]),
    "new branch": ("topic", lambda o: github("push", before=ZEROS, ref="refs/heads/topic"), TOPIC),
    "force push": ("topic", lambda o: github("push", before="1" * 40, forced=True, ref="refs/heads/topic"), TOPIC),
    "force push to main": ("topic", lambda o: github("push", before=o.main, forced=True, ref="refs/heads/main"), TOPIC),
    "merge queue": ("merged", lambda o: github("merge_group", merge_group={"base_sha": o.main}), TOPIC),
    "merge request": ("topic", lambda o: gitlab("merge_request_event", CI_MERGE_REQUEST_DIFF_BASE_SHA=o.fork), TOPIC),
    "merged results": ("merged", lambda o: merged_results(o, "merged_result"), TOPIC),
    "merge train": ("merged", lambda o: merged_results(o, "merge_train"), TOPIC),
    "target event, head checked out": ("topic", lambda o: pull_request(o, "pull_request_target"), TOPIC),
    "target event, merge checked out": ("merged", lambda o: pull_request(o, "pull_request_target"), TOPIC),
    "gitlab push": ("topic", lambda o: gitlab("push", CI_COMMIT_BEFORE_SHA=o.first), TOPIC[1:]),
    "gitlab new branch": ("topic", lambda o: gitlab("push"), TOPIC),
}
NOT_FOUND = {
    "schedule": (lambda o: github("schedule"), "schedule event names no base"),
    "tag": (lambda o: github("push", before=ZEROS, ref="refs/tags/v1"), "no earlier commit"),
    "first push": (lambda o: github("push", before=ZEROS, ref="refs/heads/main"), "no earlier commit"),
    "base is gone": (lambda o: github("push", before="1" * 40, ref="refs/heads/topic"), "could not be fetched"),
    "base is head": (lambda o: github("pull_request", pull_request={"base": {"sha": o.tip}}), "being checked"),
    "base is no commit id": (
        lambda o: github("merge_group", merge_group={"base_sha": "--upload-pack=x"}),
        "names no base",
    ),
    "no event file": (lambda o: {"GITHUB_ACTIONS": "true"}, "event file"),
    "gitlab schedule": (lambda o: gitlab("schedule"), "schedule pipeline"),
    "no platform": (lambda o: {}, "neither"),
}


@pytest.mark.parametrize("event", FOUND)
def test_base_is_found(origin, job, event):
    branch, variables, expected = FOUND[event]
    assert job(branch, variables(origin)) == (expected, "")


@pytest.mark.parametrize("event", NOT_FOUND)
def test_everything_is_checked_and_the_reason_given(origin, job, event):
    variables, reason = NOT_FOUND[event]
    sequences, notes = job("topic", variables(origin))
    assert sequences == ALL and reason in notes


def test_no_remote(origin, job):
    sequences, notes = job("merged", pull_request(origin), offline=True)
    assert len(sequences) == 4 and "could not be fetched" in notes


@pytest.mark.parametrize(("option", "expected"), [("--since=origin/main", TOPIC), ("--all", ALL)])
def test_options(origin, job, option, expected):
    assert job("topic", gitlab("push", CI_COMMIT_BEFORE_SHA=origin.first), option)[0] == expected


def test_the_bases_files_are_not_fetched(origin, job):
    job("topic", gitlab("push"))
    lines = git("rev-list", "--objects", "--missing=print", "--no-walk", origin.main).splitlines()
    assert not [line for line in lines if line.endswith("newer/0001/index.xml") and line[0] != "?"]
    assert any(line.startswith("?") for line in lines)


def test_a_path_that_git_does_not_hold_is_no_pass(origin, cli, monkeypatch):
    Application(Path("built")).add()
    for name, value in gitlab("push", CI_COMMIT_BEFORE_SHA=origin.fork).items():
        monkeypatch.setenv(name, value)
    assert cli("check", "--ci", "built").code == 2


@linux_only
def test_only_the_jobs_workspace_is_trusted(origin, cli, monkeypatch, here):
    if os.geteuid():
        pytest.skip("only root can give a folder to another user")
    shutil.chown(here, 12345)
    monkeypatch.setenv("CI_PROJECT_DIR", str(here.parent))
    assert "dubious ownership" in cli("check", "--ci").err
    monkeypatch.setenv("CI_PROJECT_DIR", str(here))
    assert cli("check", "--ci").code == 1


@pytest.mark.parametrize("options", [(), ("--all",), ("--since=origin/main",)])
@pytest.mark.parametrize("event", ["pull_request_target", "pull_request"])
def test_a_checkout_without_the_pull_request_is_no_pass(origin, cli, monkeypatch, event, options):
    for name, value in pull_request(origin, event).items():
        monkeypatch.setenv(name, value)
    ran = cli("check", "--ci", *options)
    assert ran.code == 2 and "does not hold the pull request" in ran.err


@pytest.mark.parametrize("options", [(), ("--since=origin/main",), ("--since=main",)])
def test_a_reused_workspace_is_not_blamed_for_mains_changes(origin, cli, monkeypatch, options):
    monkeypatch.chdir(clone(".", "../job", "--branch=merged"))
    git("update-ref", "refs/remotes/origin/main", origin.fork)
    git("branch", "main", origin.fork)
    for name, value in gitlab("push").items():
        monkeypatch.setenv(name, value)
    report = json.loads(cli("check", "--ci", "--format=json", *options).out)
    assert [sequence["path"] for sequence in report["sequences"]] == TOPIC


def stand_in_git(monkeypatch, cases):
    """The real git, but for the shell cases given."""
    script = Path("../bin/git").resolve()
    script.parent.mkdir()
    script.write_text(f'#!/bin/sh\ncase "$*" in\n{cases}\nesac\nexec {shutil.which("git")} "$@"\n')
    script.chmod(0o755)
    monkeypatch.setenv("PATH", f"{script.parent}{os.pathsep}{os.environ['PATH']}")


@linux_only
def test_a_fetch_has_a_time_limit_and_never_asks_for_a_login(origin, job, monkeypatch):
    stand_in_git(monkeypatch, 'fetch*) echo "$GCM_INTERACTIVE $GIT_TERMINAL_PROMPT" > ../asked; exec sleep 60;;')
    monkeypatch.setattr(git_process, "TIME_LIMIT", 3)
    sequences, notes = job("topic", gitlab("push", CI_COMMIT_BEFORE_SHA=origin.first))
    assert sequences == ALL and "no answer within 3 seconds" in notes
    assert Path("../asked").read_text() == "Never 0\n"


@linux_only
def test_a_git_too_old_to_fetch_is_named(origin, job, monkeypatch):
    stand_in_git(
        monkeypatch, '--version) echo git version 2.25.1; exit;; fetch*) echo "usage: git fetch" >&2; exit 129;;'
    )
    _, notes = job("topic", gitlab("push", CI_COMMIT_BEFORE_SHA=origin.first))
    assert "git 2.25 is too old: trc-hooks needs git 2.29" in notes and "usage" not in notes


@linux_only
def test_a_git_too_old_to_trust_the_workspace_is_named(origin, cli, monkeypatch):
    stand_in_git(monkeypatch, '--version) echo git version 2.36.1; exit;; *) echo "add safe.directory" >&2; exit 128;;')
    assert "git 2.36 is too old: trc-hooks needs git 2.38" in cli("check", "--ci").err
