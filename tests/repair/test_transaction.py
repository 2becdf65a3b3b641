"""A repair that is stopped, killed or refused: real processes and signals, and a user who is not root."""

import itertools
import os
import shutil
import signal
import sys
import tempfile
import traceback
from pathlib import Path

import pytest

import trc_hooks
from tests.builder import OLD, Application, package, report, tox, trial
from tests.builder.parts import put
from tests.support import found, only, snapshot, stage
from trc_hooks.cli.main import main

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs fork, POSIX signals and POSIX permissions")

FIX = ["fix", "--write", f"--start-date=T={OLD}", "app"]
NOBODY = 65534
STF = "app/0001/m4/4232/t/stf-t.xml"
ADDED = "0001/m4/datasets/t/tabulations/legacy/ts.xpt"
# Four files are rewritten and one is added: 5 writes, 9 renames and 4 removals.
SWAPPED, STEPS = 14, 18


def fresh():
    shutil.rmtree("app", ignore_errors=True)
    patients = package("sdtm", tags={"define.xml": "data-tabulation-dataset-sdtm"})
    Application(Path("app")).add(tox(report(study="T"), id="T"), trial(report(5), *patients))
    if os.geteuid() == 0:
        for path in (Path(), *Path().rglob("*")):
            os.chown(path, NOBODY, NOBODY)
    return snapshot("app")


@pytest.fixture(autouse=True)
def mended(here, monkeypatch, cli):
    """Works where any user can reach. The first repair also loads modules that the child might not be let to read."""
    with tempfile.TemporaryDirectory() as folder:
        monkeypatch.chdir(folder)
        fresh()
        assert cli(*FIX).code == 0
        yield snapshot("app")
        os.chdir(here)


def become_fix(after_step):
    """In a child, which ends here. `after_step` is told the number of each write, rename and removal."""
    code, steps = 99, itertools.count(1)

    def counted(real):
        def call(*arguments):
            real(*arguments)
            after_step(next(steps))

        return call

    try:
        if os.geteuid() == 0:
            os.setgroups([])
            os.setgid(NOBODY)
            os.setuid(NOBODY)
        for name in ("fsync", "replace", "remove"):
            setattr(os, name, counted(getattr(os, name)))
        code = main(FIX)
    except BaseException:
        traceback.print_exc()
    finally:
        os._exit(code)


def usual_signals():
    """Whatever started the tests may ignore some."""
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGQUIT):
        signal.signal(number, signal.default_int_handler if number == signal.SIGINT else signal.SIG_DFL)


def ended(child):
    return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])


def fix(signals=None, ignored=None):
    """The exit code and the output. `signals` has what is sent, by the step after which it comes."""
    read, write = os.pipe()
    if (child := os.fork()) == 0:
        sys.stdout = sys.stderr = os.fdopen(write, "w", buffering=1)
        usual_signals()
        if ignored:
            signal.signal(ignored, signal.SIG_IGN)
        become_fix(lambda step: step in (signals or {}) and os.kill(os.getpid(), signals[step]))
    os.close(write)
    with os.fdopen(read) as output:
        said = output.read()
    return ended(child), said


@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT"])
def test_a_signal_at_any_step_leaves_all_or_none(mended, name):
    number = getattr(signal, name)
    for step in range(1, STEPS + 1):
        before = fresh()
        said, files = "interrupted; sequence 0001 was left unchanged.", before
        if step > SWAPPED:
            said, files = "interrupted, but sequence 0001 had been mended in full.", mended
        assert fix({step: number}) == (128 + number, f"trc-hooks: {said}\n")
        assert snapshot("app") == files


def test_more_signals_do_not_interrupt_the_rollback():
    before = fresh()
    more = zip(range(SWAPPED + 1, 50), itertools.cycle([signal.SIGINT, signal.SIGHUP, signal.SIGTERM]))
    assert fix({SWAPPED: signal.SIGTERM, **dict(more)})[0] == 143
    assert snapshot("app") == before


def test_nohup_is_respected(mended):
    fresh()
    assert fix({8: signal.SIGHUP}, ignored=signal.SIGHUP)[0] == 0
    assert snapshot("app") == mended


def test_the_handlers_are_put_back(cli):
    fresh()
    before = signal.getsignal(signal.SIGINT), signal.getsignal(signal.SIGTERM)
    assert cli(*FIX).code == 0
    assert (signal.getsignal(signal.SIGINT), signal.getsignal(signal.SIGTERM)) == before


def test_a_closed_terminal():
    before = fresh()
    (reached, tell), (wait, release) = os.pipe(), os.pipe()
    child, terminal = os.forkpty()
    if child == 0:
        sys.stdout, sys.stderr = os.fdopen(1, "w"), os.fdopen(2, "w")
        usual_signals()
        become_fix(lambda step: step == 8 and os.write(tell, b".") and os.read(wait, 1))
    os.close(tell)
    assert os.read(reached, 1) == b"."
    os.close(terminal)
    os.write(release, b".")
    assert ended(child) == 129 and snapshot("app") == before
    for pipe in (reached, wait, release):
        os.close(pipe)


def files_only(files):
    return {path: data for path, data in files.items() if data is not None}


def advice():
    findings = trc_hooks.check("app").findings
    assert not any(
        "Take the f" in finding.fix or "trc-old" in finding.fix for finding in findings if not tells(finding)
    )
    (finding,) = filter(tells, findings)
    assert finding.severity == "error"
    return f"{finding.message} {finding.fix}"


def tells(finding):
    return "An interrupted `trc-hooks fix` left" in finding.message


def put_back():
    for path in list(Path("app").rglob("*.trc-old")):
        path.replace(path.with_suffix(""))
    delete("*.trc-new")


def delete(pattern):
    for path in list(Path("app").rglob(pattern)):
        path.unlink()


KILLS = [{step: "SIGKILL"} for step in range(1, STEPS)]
KILLS += [{SWAPPED: "SIGTERM", step: "SIGKILL"} for step in range(SWAPPED + 1, 2 * SWAPPED)]  # in the rollback


@pytest.mark.parametrize("signals", KILLS, ids=str)
def test_after_a_kill_the_advice_gives_a_whole_sequence(mended, signals):
    before = fresh()
    assert fix({step: getattr(signal, name) for step, name in signals.items()})[0] == -signal.SIGKILL
    left, said = snapshot("app"), advice()
    assert fix()[0] in (1, 2) and snapshot("app") == left
    assert ("The .trc-old files are the originals" in said) == any(path.endswith(".trc-old") for path in left)
    assert ("had finished" in said) == (len(signals) == 1 and min(signals) >= SWAPPED)
    if "had finished" in said:
        assert "To keep the repair, delete each .trc-old file." in said
        assert ("To put the originals back instead" in said) == (min(signals) == SWAPPED)
        delete("*.trc-old")
    else:
        assert "To put them back, rename each .trc-old file" in said or "The originals are in place" in said
        put_back()
        assert files_only(snapshot("app")) == files_only(before)
        assert fix()[0] == 0
    assert snapshot("app") == mended


def test_a_finished_repair_can_be_put_back():
    before = fresh()
    fix({SWAPPED: signal.SIGKILL})
    put_back()
    assert only("1306").path == f"app/{ADDED}"
    Path("app", ADDED).unlink()
    assert files_only(snapshot("app")) == files_only(before)


@pytest.mark.parametrize("path", ["app/0001/index.xml", "app/0001/m1/us/us-regional.xml", STF])
def test_only_the_original_is_there(cli, path):
    Path(path).rename(f"{path}.trc-old")
    left, said = snapshot(), cli("check", "app").out
    assert "The .trc-old files are the originals, and the repair is half made." in said
    assert "To put them back, rename each .trc-old file to its name without .trc-old" in said
    assert cli("fix", "--write", "--update-checksums", "app").code != 0 and snapshot() == left


def test_the_folder_of_an_original_is_never_to_be_taken_away():
    for name in ("a.xml.trc-old", "a.xml.trc-new", "note.txt", "memo.txt"):
        put(Path("app/0001/m3/alone", name), b"text")
    assert found() == ["1306/interrupted-repair", "1306/stray-file"]


def test_originals_that_are_not_in_git(here):
    shutil.copytree("app", here / "app")  # git wants its user to own the folder
    os.chdir(here)
    stage()
    shutil.copy(STF, f"{STF}.trc-old")
    shutil.copy(STF, f"{STF}.trc-new")
    finding = only("1306", staged=True)
    assert (finding.severity, finding.reason) == ("warning", "interrupted-repair")
    assert finding.fix.startswith("To put them back")


@pytest.mark.parametrize(
    ("path", "why"),
    [
        (STF, "stf-t.xml: it is read-only"),
        ("app/0001/index-md5.txt", "index-md5.txt: it is read-only"),
        ("app/0001/m4/4232/t", "stf-t.xml: its folder is read-only"),
        ("app/0001", "index.xml: its folder is read-only"),
        ("app/0001/m4", "datasets: Permission denied"),
    ],
)
def test_what_is_read_only_stays(path, why):
    before = fresh()
    Path(path).chmod(0o555)
    assert fix() == (2, f"trc-hooks: sequence 0001 was left unchanged ({why}). Mend that and run again.\n")
    assert snapshot("app") == before
