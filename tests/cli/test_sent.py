"""`trc-hooks sent`, and the advice that leads to it."""

import difflib
import shlex
import shutil
from pathlib import Path

import pytest

from tests.builder import package, report, tox, trial
from tests.support import commit, configure, judged, linux_only

SETTINGS = Path(".trc.yaml")


@pytest.fixture
def three(app):
    for _ in range(3):
        app.add(tox(report()))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
@pytest.mark.parametrize(
    "text",
    [
        "",
        "# für uns",
        "---\n",
        "center: cder  # für uns\n",
        "center: cder\n...\n",
        "{center: cder}\n",
        "applications:  # none yet\ncenter: cder\n",
        "applications: {}\n",
        "applications:\n    other: {type: ind}\n# the end\n",
        "applications:\n  'a*': {submitted-through: 1}\n",
        'applications:\n  "APP/":\n    # center: cder\n\nexclude: [x]\n',
        "applications:\n  app:\n      type: nda  # ours\n  other:\n",
        "applications:\n  app: {type: nda}\n",
        "applications: {app: }\n",
        "applications:\n  app:\n    submitted-through:  # ask\n",
        "waivers:\n- rule: 1735\n  reason: |\n    Two\n    lines\n",
    ],
)
def test_it_only_adds_to_the_file(three, cli, text, newline, encoding):
    before = text.replace("\n", newline).encode(encoding)
    SETTINGS.write_bytes(before)
    assert cli("sent", "app/0002").code == 0 and judged() == ["app/0003"]
    rest = iter(SETTINGS.read_bytes())
    assert all(byte in rest for byte in before)
    after = SETTINGS.read_bytes().decode(encoding)
    assert "\r\n" not in text.replace("\n", newline) or after.count("\n") == after.count("\r\n")


def test_it_changes_only_the_number_and_lowers_it_only_by_force(three, cli):
    configure("applications:\n  app: {submitted-through: 0001}  # ours\n")
    cli("sent", "app/0002")
    raised = 'applications:\n  app: {submitted-through: "0002"}  # ours\n'
    assert SETTINGS.read_text() == raised
    assert cli("sent", "app/0001").code == 2 and "already says" in cli("sent", "app/0002").out
    assert SETTINGS.read_text() == raised
    assert cli("sent", "--force", "app/0001").code == 0 and judged() == ["app/0002", "app/0003"]


def test_a_new_file_goes_to_the_top_of_the_repository(three, cli, monkeypatch, here):
    commit()
    monkeypatch.chdir("app/0002")
    assert cli("sent", ".").code == 0
    assert (here / SETTINGS).read_text() == 'applications:\n  app:\n    submitted-through: "0002"\n'


def test_after_init(three, cli):
    cli("init")
    before = SETTINGS.read_text().splitlines()
    cli("sent", "app/0001")
    changes = [line for line in difflib.ndiff(before, SETTINGS.read_text().splitlines()) if line[0] != " "]
    assert changes[0] == '+     submitted-through: "0001"' and "CHECK: which is the last sequence" in changes[1]
    assert len(changes) == 5 and "CHECK: which center" in SETTINGS.read_text()


@pytest.mark.parametrize(
    ("text", "path"),
    [
        ("centre: cder\n", "app/0001"),
        ("applications:\n  app: &same {type: nda}\n  other: *same\n", "app/0001"),
        ("", "app"),
        ("", "app/0009"),
    ],
)
def test_what_it_refuses(three, cli, text, path):
    configure(text)
    assert cli("sent", path).code == 2 and SETTINGS.read_text() == text


def test_the_report_says_first_and_last_that_fda_may_have_them(three, cli):
    lines = cli("check").out.splitlines()
    assert lines[:3] == lines[-3:] and lines[0].startswith("FDA may already have 2 earlier sequences of app")
    assert cli(*shlex.split(lines[1])[1:]).code == 0 and judged() == ["app/0003"]
    assert "may already have" not in cli("check").out


def test_nothing_is_said_where_only_the_newest_fails(app, cli):
    app.add()
    app.add(tox(report()))
    assert "already ha" not in cli("check").out


def test_fix_says_so_first(app, cli):
    for _ in range(2):
        app.add(trial(*package("sdtm", tags={"ex.xpt": None})))
    assert "may already have" not in cli("fix", "app/0002").out
    assert cli("fix", "--write").out.startswith("FDA may already have 1 earlier sequence of app")


def test_the_advice_keeps_the_settings_file_and_spares_what_is_about_to_be_sent(three, cli):
    Path("other.yaml").write_text("")
    assert "trc-hooks sent app/0002 --config other.yaml\n" in cli("check", "--config=other.yaml").out
    assert "already ha" not in cli("check", "--final", "app/0001").out


@linux_only
def test_two_applications_that_differ_only_in_case(three, cli):
    shutil.copytree("app", "APP")
    assert cli("sent", "app/0001").code == 2 and not SETTINGS.exists()


def test_after_a_rejection_the_way_back_is_named(three, cli):
    cli("sent", "app/0002")
    said = cli("check", "--include-submitted", "app/0002", "--final").out
    assert "trc-hooks sent --force SEQUENCE" in said and "trc-hooks fix" not in said
