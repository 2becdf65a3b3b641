"""What a run touches, counted rather than timed."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

import trc_hooks
from tests.builder import Application, dataset, package, report, simplified, tox, trial
from tests.support import clone, commit, found, git, must, needs_lfs, stage, use_lfs
from trc_hooks.sources.git import start_staged_diff_early

OPENS = """
import sys
opened = []
sys.addaudithook(lambda event, arguments: opened.append(str(arguments[0])) if event == "open" else None)
from trc_hooks.cli.main import main
main(sys.argv[1:])
print(*opened, *sys.modules, sep="\\n")
"""


def grow(app, count):
    """Each sequence opens a study and adds to the one before."""
    for n in range(1, count + 1):
        earlier = [trial(dataset("sdtm", "lb.xpt", f"S{n - 1}"), id=f"S{n - 1}")] * (n > 1)
        app.add(trial(report(5, study=f"S{n}"), *package("sdtm", study=f"S{n}"), id=f"S{n}"), *earlier)


def touched(*arguments):
    return [line.replace("\\", "/") for line in must(sys.executable, "-c", OPENS, *arguments).splitlines()]


@pytest.fixture
def processes(monkeypatch):
    started, real = [], subprocess.Popen.__init__

    def record(self, command, **options):
        started.append(command)
        real(self, command, **options)

    monkeypatch.setattr(subprocess.Popen, "__init__", record)
    return started


def test_datasets_and_documents_are_never_opened(app):
    grow(app, 2)
    if sys.platform == "linux":  # elsewhere the file would not be sparse
        with open(f"app/0001/{dataset('sdtm', 'dm.xpt').path}", "r+b") as file:
            file.truncate(5 << 30)
    names = {line.rpartition("/")[2] for line in touched("check") if "/app/" in line}
    assert names == {"index.xml", "index-md5.txt", "us-regional.xml", "stf-s1.xml", "stf-s2.xml", "ts.xpt"}


@pytest.mark.parametrize("options", [(), ("--select=1734",)])
def test_an_unrelated_commit_imports_nothing_slow(app, options):
    grow(app, 1)
    commit()
    Path("notes.md").write_text("x")
    stage()
    loaded = touched("check", "--staged", *options)
    assert "NOTHING JUDGED: the change touches no sequence or study folder." in loaded
    slow = {"lxml", "yaml", "dataclasses", "textwrap", "trc_hooks.reports", "trc_hooks.rules.shared", "trc_hooks.ectd"}
    assert not slow & set(loaded)
    assert ("trc_hooks.rules" in loaded) == bool(options), "only the list of ids is needed, to check the option"


@pytest.mark.parametrize("lfs", [False, pytest.param(True, marks=needs_lfs)])
def test_git_costs_a_handful_of_processes(app, processes, lfs):
    if lfs:
        use_lfs()
    grow(app, 12)
    stage()
    processes.clear()
    assert len(trc_hooks.check(staged=True).sequences) == 12
    assert len(processes) <= 8


@pytest.mark.parametrize("options", [("--no-checkout",), ("--sparse",), ("--no-checkout", "--depth=1")])
def test_a_blobless_clone_fetches_in_batches(app, cli, monkeypatch, options):
    grow(app, 6)
    app.add(tox(report()))
    commit()
    monkeypatch.chdir(clone(".", "../blobless", "--filter=blob:none", *options))
    packs = len(list(Path(".git/objects/pack").glob("*.pack")))
    ran = cli("check", "--rev", "HEAD", "--format", "json")
    assert [finding["rule"] for finding in json.loads(ran.out)["findings"]] == ["1734"]
    assert len(list(Path(".git/objects/pack").glob("*.pack"))) - packs == 3  # envelopes, other XML files, and ts.xpt
    lines = git("rev-list", "--objects", "--missing=print", "HEAD").splitlines()
    assert not [line for line in lines if line.endswith((".pdf", "dm.xpt", "define.xml"))]


def test_a_matrix_job_fetches_only_its_own_application(app, cli, monkeypatch):
    base = commit()
    app.add(tox(report()))
    Application(Path("other"), "bla").add(trial(*package("sdtm")))
    commit()
    monkeypatch.chdir(clone(".", "../job", "--filter=blob:none", "--sparse", "--depth=1"))
    ran = cli("check", "--ci", f"--since={base}", "app")
    assert ran.code == 1 and "REJECT: 1 of 1" in ran.out
    lines = git("rev-list", "--objects", "--missing=print", "HEAD").splitlines()
    assert not [
        line for line in lines if " other/" in line and line.endswith((".xml", ".xpt")) and "us-regional" not in line
    ]


def test_a_blobless_clone_without_its_remote_is_no_verdict(app, monkeypatch):
    commit()
    grow(app, 2)
    commit()
    monkeypatch.chdir(clone(".", "../blobless", "--filter=blob:none", "--no-checkout"))
    git("remote", "set-url", "origin", "../nowhere")
    assert found(since="HEAD~1") == ["? unavailable/not-in-clone"]


def test_earlier_sequences_of_other_studies_are_not_hashed(app):
    grow(app, 5)
    opened = [line.split("/")[-2:] for line in touched("check", "app/0005") if "/app/" in line]
    assert {folder for folder, name in opened if name == "index-md5.txt"} == {"0004", "0005"}
    assert sorted(folder for folder, name in opened if name == "index.xml") == [f"{n:04}" for n in range(1, 6)]


def test_a_long_history_is_read_through_one_process(app, processes):
    app.add(*(tox(report(study=f"S{n}"), simplified(study=f"S{n}"), id=f"S{n}") for n in range(150)))
    app.add(trial(report(5)))
    commit()
    app.add(tox(report(name="more.pdf", study="S99"), id="S99", operation="new"))
    stage()
    processes.clear()
    assert found(staged=True) == []
    assert sum("cat-file" in command for command in processes) == 1


def test_gits_head_start_spares_a_second_call(app, processes, cli):
    grow(app, 1)
    stage()
    processes.clear()
    with start_staged_diff_early():
        assert "PASS: 1 sequence" in cli("check", "--staged").out
    assert sum("diff" in command for command in processes) == 1
