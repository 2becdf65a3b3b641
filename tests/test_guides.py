"""The guides work when their commands are followed as printed, in a real git repository."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

from tests.builder import Application, dataset, form, report, trial
from tests.builder.examples import described
from tests.support import blocks, commit, configure, git, judged, rewrite

ROUTINE = "docs/routine.md"
REJECTION = "docs/after-a-rejection.md"


@pytest.fixture
def application():
    """The guides' application, with three sound sequences, in a repository that has a remote."""
    application = Application(Path("nda123456").resolve())
    application.add(trial(report(5, study="ABC-201"), *described("sdtm"), id="ABC-201"), forms=[form()])
    application.add(forms=[form()])
    application.add(forms=[form()])
    commit()
    git("init", "-q", "--bare", "../origin.git")
    git("remote", "add", "origin", "../origin.git")
    git("push", "-q", "--set-upstream", "origin", "main")
    return application


@pytest.fixture
def follow(cli, monkeypatch):
    """Runs a block of commands and returns what trc-hooks printed. The hook must pass each commit, and CI each push."""
    monkeypatch.setenv("COLUMNS", "80")

    def run_trc_hooks(*arguments, code=0):
        ran = cli(*arguments)
        assert ran.code == code, ran.out + ran.err
        return ran.out

    def follow_block(block, code=0):
        printed = ""
        for program, *arguments in map(shlex.split, block.splitlines()):
            if program == "trc-hooks":
                printed += run_trc_hooks(*arguments, code=code)
                continue
            assert program == "git"
            if arguments[0] == "commit":
                run_trc_hooks("check", "--staged")
            if arguments[0] == "push":
                run_trc_hooks("check", "--since", "origin/main")
            git(*arguments)
        return printed

    return follow_block


def publish_with_a_wrong_tag(application):
    mistagged = dataset("sdtm", "lb.xpt", "ABC-201").but(tag="data-tabulation-dataset-send")
    application.add(trial(mistagged, id="ABC-201"), forms=[form()])


def assert_everything_is_pushed():
    assert git("status", "--porcelain") == ""
    assert git("rev-parse", "HEAD") == git("rev-parse", "origin/main")


def test_the_routine_leads_from_a_faulty_draft_to_a_sent_sequence(application, follow, cli):
    adopt, check, mend, final_check, record, _skip_the_hook = blocks(ROUTINE, "sh")
    rejected, passed, recorded = blocks(ROUTINE, "text")
    follow("trc-hooks init")
    rewrite(".trc.yaml", "# center: cder", "center: cder")
    follow(adopt)

    publish_with_a_wrong_tag(application)
    assert follow(check, code=1) == rejected
    follow(mend)
    shutil.make_archive("../outbox/0004", "zip", "nda123456", "0004")
    assert follow(final_check).endswith(passed)
    assert Path("../worksheet-0004.html").is_file()
    assert follow(record).startswith(recorded)
    assert_everything_is_pushed()

    git("rm", "-q", "nda123456/0004/m1/us/356h.pdf")
    stopped = cli("check", "--staged")
    assert stopped.code == 1 and "submitted-changed" in stopped.out


@pytest.mark.parametrize("was_first", [False, True], ids=["a later sequence", "the first sequence"])
def test_a_rejected_sequence_is_mended_in_a_commit_that_the_hook_passes(application, follow, cli, was_first):
    number = "0001" if was_first else "0004"
    explain, reproduce, correct, mend = (block.replace("0004", number) for block in blocks(REJECTION, "sh"))
    if was_first:
        shutil.rmtree("nda123456")
        files = described("sdtm", tags={"ex.xpt": "data-tabulation-dataset-send"})
        Application(Path("nda123456").resolve()).add(trial(*files, id="ABC-201"), forms=[form()])
    else:
        publish_with_a_wrong_tag(application)
    follow("trc-hooks init")
    follow(f"trc-hooks sent nda123456/{number}")
    commit()
    git("push", "-q")

    assert follow(explain).startswith("1735: ")
    reproduced = follow(reproduce, code=1)
    if was_first:
        assert "error 1735 wrong-tag" in reproduced
        configure(re.sub(r"(?m)^ *submitted-through.*\n", "", Path(".trc.yaml").read_text("utf-8")))
    else:
        assert reproduced.startswith(blocks(REJECTION, "text")[0])
        follow(correct)

    # The page warns that the hook stops a commit of the corrected settings alone.
    git("add", ".trc.yaml")
    stopped = cli("check", "--staged")
    assert stopped.code == 1 and "error 1735 wrong-tag" in stopped.out

    follow(mend)
    assert_everything_is_pushed()
    assert judged() == [f"nda123456/{number}"]
