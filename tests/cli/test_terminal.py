"""What a person reads: wrapped prose, and commands that can be copied."""

import os
import re
import shlex
import shutil
from pathlib import Path

import pytest

from tests.builder import Application, report, simplified, tox
from tests.builder.examples import EXAMPLES
from tests.support import commit
from trc_hooks.rules import all_rules
from trc_hooks.support.prose import split_advice, terminal_width, wrap_advice
from trc_hooks.support.shell import quote_argument


def commands(output):
    return [line.strip() for line in output.splitlines() if line.lstrip().startswith(("trc-hooks ", "git "))]


@pytest.mark.parametrize("width", [60, 80, 120])
@pytest.mark.parametrize(
    "arguments",
    ["check", "check --final", "check --center=none", "fix", "explain", "explain 1734", "explain entity"],
)
def test_prose_fits_the_terminal(app, cli, monkeypatch, width, arguments):
    app.add(tox(report()))
    monkeypatch.setenv("COLUMNS", str(width))
    ran = cli(*arguments.split())
    lines = (ran.out + ran.err).splitlines()
    assert len(lines) > 1 and [x for x in lines if len(x) >= width and x.strip() not in commands(x)] == []


def test_wrapping_loses_no_word(cli, monkeypatch):
    whole = cli("check", EXAMPLES).out
    monkeypatch.setenv("COLUMNS", "50")
    assert cli("check", EXAMPLES).out.split() == whole.split()


def test_each_command_has_its_own_line(app, cli, monkeypatch):
    study = "A study, with a name that is long"
    app.add(tox(report(study="x"), id=study))
    monkeypatch.setenv("COLUMNS", "40")
    (easy,) = commands(cli("check").out)
    assert cli(*shlex.split(easy.replace("YYYY-MM-DD", "26OCT2014"))[1:]).code == 0
    assert cli("check").code == 0


@pytest.mark.parametrize("windows", [False, True])
@pytest.mark.parametrize("value", ["a b", "it's", "a`b", "`x`", 'say "x"', "a;b", "\u00e9", "$HOME", "a\nb"])
def test_every_quoted_argument_stays_in_its_command(value, windows):
    command = f"git add {quote_argument(value, 'PATH', windows)}"
    assert wrap_advice(f"Run `{command}`. Then rest.", 40) == ["Run:", f"  {command}", "Then rest."]


@pytest.mark.parametrize("name", ["`rm -rf ~`", "`git add x; rm y`", "`git add $(rm y)`", "a`git add x`b"])
def test_a_submitted_name_is_not_taken_for_a_command(name):
    assert list(split_advice(f"Mend {name} first.")) == [("prose", f"Mend {name} first.")]


def test_no_wrapped_line_becomes_a_workflow_command(app, cli, monkeypatch):
    app.add(tox(report(), simplified(says=" ".join(["::error::x"] * 15))))
    monkeypatch.setenv("COLUMNS", "40")
    lines = cli("check").out.splitlines()
    assert sum("::error" in line for line in lines) > 3 and not [x for x in lines if x.lstrip().startswith("::")]


@pytest.mark.parametrize(("columns", "width"), [("", 80), ("wide", 80), ("-3", 80), ("0", 80), ("5", 40), ("132", 132)])
def test_the_width_without_a_terminal(monkeypatch, capfd, columns, width):
    monkeypatch.setenv("COLUMNS", columns)
    assert terminal_width() == width


@pytest.mark.skipif(os.name == "nt", reason="Windows has no pty")
def test_the_width_is_the_terminals(app):
    import fcntl
    import struct
    import subprocess
    import sys
    import termios

    app.add(tox(report()))
    ours, theirs = os.openpty()
    fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", 24, 55, 0, 0))
    environment = {**os.environ, "COLUMNS": "", "NO_COLOR": "1"}
    subprocess.run([sys.executable, "-m", "trc_hooks", "check"], stdout=theirs, env=environment, check=False)
    os.close(theirs)
    with open(ours, "rb", buffering=0) as terminal:
        lines = terminal.read(1 << 16).decode().splitlines()
    assert 45 < max(len(line) for line in lines if not commands(line)) < 55


def test_every_reason_can_be_explained(cli):
    for rule in all_rules().values():
        for reason, cause in rule.reasons.items():
            said = cli("explain", reason.upper()).out
            assert f"{rule.id}: {rule.title}" in said and cause[-20:] in said


def test_a_mistyped_reason_gets_a_guess(cli):
    ran = cli("explain", "ts-mising")
    assert ran.code == 2 and 'Did you mean "ts-missing"?' in ran.err


@pytest.mark.parametrize("command", ["check", "hook", "fix"])
def test_help_does_not_speak_of_an_index(cli, command):
    assert "index" not in cli(command, "--help").out


@pytest.mark.parametrize("date", ["26OCT2014", "10/26/2014", "26.10.2014", "20141026", "October 26, 2014"])
def test_the_command_line_takes_the_dates_that_a_table_may_hold(app, cli, date):
    app.add(tox(report()))
    cli("make-ts", "--study-id=S1", "--nonclinical", "--start-date=2014-10-26", "--output=plain")
    assert "2014-10-26" in cli("make-ts", "--study-id=S1", "--nonclinical", "--start-date", date).out
    assert cli("fix", "app", "--write", f"--start-date=S1={date}").code == 0
    assert {path.read_bytes() for path in Path().glob("**/ts.xpt")} == {Path("plain").read_bytes()}


def test_a_date_with_two_readings_is_refused_on_the_command_line(app, cli):
    app.add(tox(report()))
    for arguments in (["make-ts", "--study-id=S1", "--clinical", "--start-date="], ["fix", "--start-date=S1="]):
        ran = cli(*arguments[:-1], arguments[-1] + "01/02/2014")
        assert ran.code == 2 and "ambiguous" in ran.err


@pytest.mark.parametrize("kind", ["nda", "ind", None])
def test_the_lines_that_init_offers_end_every_assumption(cli, kind):
    if kind:
        Application(Path("app"), kind).add(tox(report(), simplified()))
    else:
        shutil.copytree(EXAMPLES / "study-folder", "data")
    assert "Assumed" in cli("check").out
    cli("init")
    settings = Path(".trc.yaml")
    answered = re.sub(r"# ((center|type|commercial): )", r"\1", settings.read_text()).replace("# id:", "id: TOX-202")
    settings.write_text(answered)
    said = cli("check").out
    assert "Assumed" not in said and "CDER" in said


@pytest.mark.parametrize("options", [(), ("--rev=HEAD",)])
def test_progress_is_measured_in_bytes(app, cli, monkeypatch, options):
    app.add(tox(report().but(data=b"%PDF" * 700_000), simplified()))
    commit()
    bars = []
    monkeypatch.setattr("tqdm.tqdm.__exit__", lambda bar, *_: bars.append((bar.n, bar.total, bar.unit)) or bar.close())
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    cli("check", "--checksums", *options)
    size = sum(path.stat().st_size for path in Path("app/0001").glob("m*/**/*.*"))
    assert bars == [(size, size, "B")]
