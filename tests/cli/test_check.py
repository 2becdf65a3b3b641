import dataclasses
import inspect
import json
import os
import subprocess
from pathlib import Path

import pytest

import trc_hooks
from tests.builder import Application, report, simplified, tox
from tests.support import COMMAND, configure, found, posix_only, snapshot, swap
from trc_hooks.cli.check import FILE_FORMATS
from trc_hooks.engine import judge, pipeline

EVERY_REPORT = [f"--{name}=out/{name}" for name in FILE_FORMATS]


def test_public_surface():
    """Programs depend on these names. Add to them, but never take one away."""
    assert trc_hooks.__all__ == "Finding History NotJudged Result Sequence Study StudyFolder UsageError check".split()
    assert " ".join(inspect.signature(trc_hooks.check).parameters) == (
        "paths staged since config application_type center select ignore strict checksums final "
        "include_submitted history"
    )
    types = (trc_hooks.Result, trc_hooks.Sequence, trc_hooks.Study, trc_hooks.Finding)
    assert [" ".join(field.name for field in dataclasses.fields(kind)) for kind in types] == [
        "verdict exit_code sequences findings notes study_folders not_judged",
        "path ectd_version application_type center verdict assumptions studies history",
        "id section start_date",
        "rule reason severity sequence study section path line message fix v4_code waiver fda_code",
    ]


def test_json_is_the_api_result(app, cli):
    app.add(tox(report()))
    expected = {"schema": 1, **dataclasses.asdict(trc_hooks.check(Path("app")))}
    assert json.loads(cli("check", "--format", "json").out) == json.loads(json.dumps(expected))
    assert expected["sequences"][0]["assumptions"] == ("the center is CDER",)


def test_api_raises_on_bad_arguments(app):
    app.add()
    for options in (
        {"paths": "nowhere"},
        {"select": ["1743"]},
        {"center": "cdrh"},
        {"config": "none.yaml"},
        {"select": []},
    ):
        with pytest.raises(trc_hooks.UsageError):
            trc_hooks.check(**options)


@pytest.mark.parametrize(
    ("arguments", "code"),
    [
        ([], 1),
        (["--ignore", "1734"], 0),
        (["--ignore", "1734", "--strict"], 1),
        (["--select", "1789, STF"], 0),
        (["--select", "1789", "--select", "1734"], 1),
        (["--application-type", "DMF"], 0),
        (["--select", "1743"], 2),
        (["--center", "cdrh"], 2),
        (["--stage"], 2),
        (["nowhere"], 2),
    ],
)
def test_exit_code(app, cli, arguments, code):
    app.add(tox(report(name="Report.pdf")))
    assert cli("check", *arguments).code == code


@pytest.mark.parametrize(
    ("damage", "options"),
    [
        ({"edit": swap("</ectd:ectd>", "")}, {"select": ["1734"]}),
        ({"edit": swap("</ectd:ectd>", "")}, {"ignore": ["backbone", "unavailable"]}),
        ({"edit": swap('stf-s1.xml"', 'stf-gone.xml"')}, {"select": ["1734"]}),
    ],
)
def test_narrowing_never_hides_that_a_rule_could_not_run(app, damage, options):
    app.add(tox(report()), **damage)
    assert trc_hooks.check(**options).verdict == "unchecked"


def test_a_broken_stf_leaves_1734_unchecked(app):
    app.add(tox(report(), edit=swap("An example", "&")))
    assert found(select=["1734"]) == ["? unavailable/malformed"]


@pytest.mark.parametrize("arguments", [[], ["nowhere"], ["--select=x"], ["--config=bad.yaml"]])
def test_reports_are_written_when_clean_and_when_stopped(app, cli, arguments):
    app.add()
    Path("bad.yaml").write_text("centre: cber")
    ran = cli("check", *EVERY_REPORT, "--format=json", *arguments)
    assert sorted(os.listdir("out")) == sorted(FILE_FORMATS)
    assert ran.out == Path("out/json").read_text()
    stopped = bool(arguments)
    assert (ran.code, bool(ran.err), "<error" in Path("out/junit").read_text()) == (2 * stopped, stopped, stopped)


@pytest.mark.parametrize(("module", "stage"), [(pipeline, "select_targets"), (judge, "judge")])
def test_a_crash_is_no_pass(app, cli, monkeypatch, module, stage):
    app.add()
    monkeypatch.delenv("TRC_HOOKS_DEBUG")
    monkeypatch.setattr(module, stage, lambda *_: 1 / 0)
    ran = cli("check", *EVERY_REPORT)
    assert ran.code == 2 and "ZeroDivisionError" in ran.err and "PASS" not in ran.out
    assert json.loads(Path("out/json").read_text())["verdict"] == "unchecked"
    assert "NO VERDICT" in Path("out/html").read_text("utf-8")


def test_an_interruption_leaves_no_half_written_report(app, cli, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    app.add()
    Path("junit.xml").write_text("earlier")
    before = snapshot()
    monkeypatch.setattr(os, "replace", interrupt)
    assert cli("check", "--junit", "junit.xml").code == 130
    assert snapshot() == before


@pytest.mark.parametrize("path", ["app/0001/junit.xml", "app/0001/new/folder/junit.xml", "app/0001/index.xml", "app"])
def test_nothing_is_written_into_a_submission(app, cli, path):
    app.add()
    before = snapshot()
    ran = cli("check", "--junit", path)
    assert ran.code == 2 and path in ran.err
    assert snapshot() == before


@pytest.mark.parametrize("function", ["open", "scandir"])
def test_what_the_system_refuses_is_no_verdict(app, monkeypatch, function):
    app.add(tox(report(), simplified()))
    app.add(tox(report(), id="S2"))
    real = getattr(os, function)

    def refuse(path, *arguments):
        if "legacy" in str(path):
            raise PermissionError(13, "Permission denied")
        return real(path, *arguments)

    monkeypatch.setattr(os, function, refuse)
    result = trc_hooks.check()
    assert [sequence.verdict for sequence in result.sequences] == ["unchecked", "reject"]
    assert "Permission denied" in result.findings[0].message


def test_paths_in_two_repositories():
    for name in ("a", "b"):
        Application(Path(name, "app")).add(tox(report()))
        Path(name, ".git").mkdir()
    configure("applications: {app: {type: dmf}}", "b")
    assert [sequence.verdict for sequence in trc_hooks.check(["a", "b"]).sequences] == ["reject", "pass"]


@pytest.mark.parametrize("code_page", ["cp437", "cp1252", "ascii"])
def test_any_console_code_page(app, code_page):
    app.add(tox(report(), id="\u8a66\u9a13-\u00e9"))
    for name, expected in (("text", b"\\u8a66"), ("junit", "\u8a66".encode())):
        environment = {**os.environ, "PYTHONIOENCODING": code_page}
        done = subprocess.run([*COMMAND, "check", "--format", name], capture_output=True, env=environment, check=False)
        assert (done.returncode, done.stderr) == (1, b"") and expected in done.stdout


@posix_only
def test_colour_and_progress_only_on_a_terminal(app, cli, monkeypatch):
    import pty
    import termios

    app.add(tox(report()))
    assert "\x1b" not in cli("check", "--checksums").out
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.delenv("NO_COLOR", raising=False)
    screen, terminal = pty.openpty()
    getattr(termios, "tcsetwinsize", lambda *_: None)(terminal, (24, 80))
    subprocess.run([*COMMAND, "check", "--checksums"], stdout=terminal, stderr=terminal, check=False)
    shown = os.read(screen, 4096)
    assert b"\x1b[31m" in shown
    assert b"checksums" in shown or not hasattr(termios, "tcsetwinsize")


def test_a_closed_pipe_keeps_the_verdict(app):
    app.add(tox(report()))
    with subprocess.Popen([*COMMAND, "check"], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 1)
