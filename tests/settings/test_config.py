from pathlib import Path

import pytest

import trc_hooks
from tests.builder import Application, report, simplified, tox, trial
from tests.support import PROJECT, configure, found, judged, only
from trc_hooks.selection.scope import RULE_NAMES
from trc_hooks.settings.config import ApplicationSettings, Config, Waiver
from trc_hooks.settings.config_file import parse_config
from trc_hooks.support.paths import to_windows_long_path

STORED = (PROJECT / "tests/stored/first-release.trc.yaml").read_text()


@pytest.mark.parametrize(
    "data",
    [
        STORED.encode(),
        STORED.encode("utf-8-sig"),
        STORED.encode("utf-16"),
        STORED.replace("\n", " \r\n").replace("Every", "\u00c9very").encode("cp1252"),
        STORED.replace("cber", "CBER").replace("false", "No").replace('"0012"', "0012").encode(),
        STORED.replace("  ", "\xa0\xa0").encode(),
    ],
)
def test_what_was_stored_opens_whole(data):
    assert parse_config(data, "/p", RULE_NAMES) == Config(
        path="/p",
        center="cber",
        id_mismatch_rejects=False,
        exclude=("archive/**",),
        applications=(("ind*", ApplicationSettings("ind", "cder", False, 12, True)),),
        waivers=(Waiver("1735", "nda123456/0003", "ABC-101", "FDA waiver of 2026-03-02", 13),),
    )


@pytest.mark.parametrize(
    ("text", "line", "said"),
    [
        ("\ncentre: cber", 2, 'Did you mean "center"'),
        ("center: cbre", 1, 'Did you mean "cber"'),
        ("applications:\n  app:\n    submited-through: 1", 3, '"submitted-through"'),
        ("applications:\n  app: {submitted-through: last}", 2, "sequence number"),
        ("applications:\n  app: {commercial: maybe}", 2, "true, false"),
        ("applications: [app]", 1, "key: value"),
        ("center:cber", 1, "blank after the colon"),
        ("center: cder\ncenter: cber", 2, "second time"),
        ("center: [cder]", 1, "single value"),
        ("applications:\n\tapp: {}", 2, "tabs"),
        ("exclude: [**/old]", 1, "quotes"),
        ("waivers:\n- {rule: 1734}", 2, "without a reason"),
        ("waivers:\n- {rule: unavailable, reason: x}", 2, "unknown value"),
        ("exclude: &a [*a]", 1, "single value"),
        ("center: \x01", None, "not valid YAML"),
        pytest.param("[" * 5000, None, "not valid YAML", id="deep"),
    ],
)
def test_mistake_is_named_with_its_line(app, cli, text, line, said):
    app.add()
    configure(text)
    finding = only("config")
    assert (finding.path, finding.line) == (".trc.yaml", line)
    ran = cli("check")
    assert ran.code == 2 and said in ran.err and not ran.out


def test_the_nearest_file_governs_and_a_bad_one_stops_only_its_own():
    for name in ("a", "b", "c"):
        Application(Path(name, "app")).add()
    configure("center: cber")
    configure("", "b")
    configure("centre: x", "c")
    result = trc_hooks.check()
    assert [(s.path, s.center) for s in result.sequences] == [("a/app/0001", "cber"), ("b/app/0001", "cder")]
    assert result.exit_code == 2
    assert trc_hooks.check("a/app/0001").sequences[0].center == "cber"


def test_the_search_ends_at_the_repository(app):
    app.add()
    configure("centre: x", "..")
    Path(".git").mkdir()
    assert found() == []


def test_an_explicit_file_is_keyed_from_its_own_folder(app):
    app.add(tox(report()))
    Path("ci").mkdir()
    Path("ci/settings.yaml").write_text("applications: {../app: {type: dmf}}")
    assert found(config="ci/settings.yaml") == []


@pytest.mark.parametrize(
    ("pattern", "excluded"),
    [
        ("old/**", True),
        ("old", True),
        ("./OLD/", True),
        ("old\\x", True),
        ("**/app", True),
        ("*/app", False),
        ("ol", False),
    ],
)
def test_exclude(pattern, excluded):
    Application(Path("old/x/app")).add()
    configure(f"exclude: ['{pattern}']")
    assert judged() == ["old/x/app/0001"] * (not excluded)


def test_a_name_wins_over_a_pattern(app):
    app.add()
    configure("applications: {app: {type: bla}, '*': {type: ind, center: cber}}")
    sequence = trc_hooks.check().sequences[0]
    assert (sequence.application_type, sequence.center, sequence.assumptions) == ("bla", "cber", ())


def test_submitted_sequences_are_history_only(app):
    app.add(tox(report(), simplified()), trial(report(5), stf=False), number="0012")
    app.add(tox(report(name="b.pdf")))
    configure("applications: {app: {submitted-through: 0012}}")
    assert (judged(), found()) == (["app/0013"], [])


@pytest.mark.parametrize(
    ("waiver", "expected"),
    [
        ("rule: 1734, sequence: app/0001, study: S1", ["waived 1734/ts-missing"]),
        ("rule: 1734, sequence: app/*", ["waived 1734/ts-missing"]),
        ("rule: 1734, sequence: app/0001, study: S2", ["1734/ts-missing", "warn config/unused-waiver"]),
        ("rule: 1734, sequence: app/0002", ["1734/ts-missing"]),
    ],
)
def test_waiver(app, waiver, expected):
    app.add(tox(report()))
    configure(f"waivers: [{{{waiver}, reason: agreed}}]")
    assert found() == expected
    assert found(select=["1789", "config"]) == []


def test_long_windows_paths():
    assert (to_windows_long_path("C:/a/b"), to_windows_long_path("//host/share/a")) == (
        "\\\\?\\C:\\a\\b",
        "\\\\?\\UNC\\host\\share\\a",
    )
