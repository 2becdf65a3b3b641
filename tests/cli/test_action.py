"""The action's decisions. tests/integration runs action.yml itself."""

import ast
import re
from pathlib import Path

import pytest
import yaml

from tests.builder import NEW, Application, package, report, study_folder, tox
from tests.support import PROJECT, commit, configure, git, posix_only
from trc_hooks.cli import action, action_install

ACTION = yaml.safe_load((PROJECT / "action.yml").read_text())


def outputs():
    text = Path("../outputs").read_text("utf-8")
    return {m[1]: m[2] or m[4] for m in re.finditer(r"(?s)(\w+)(?:=([^\n]*)|<<(\w+)\n(.*?)\n\3)\n", text)}


@pytest.fixture
def step(monkeypatch, here):
    """Passes inputs through action.yml's own defaults and `env:`."""
    places = {"GITHUB_OUTPUT": "outputs", "GITHUB_STEP_SUMMARY": "summary", "RUNNER_TEMP": "."}
    for name, path in places.items():
        monkeypatch.setenv(name, str(here.parent / path))

    def run(**given):
        inputs = {name: given.get(name.replace("-", "_"), spec["default"]) for name, spec in ACTION["inputs"].items()}
        for variable, expression in ACTION["runs"]["steps"][0]["env"].items():
            if name := re.fullmatch(r"\$\{\{ inputs\.(\S+) }}", expression):
                monkeypatch.setenv(variable, inputs[name[1]])
        return action.main()

    return run


@pytest.fixture
def history(app):
    """A failing application, then a change that only warns."""
    Application(Path("old")).add(tox(report()))
    git("branch", "earlier", commit())
    app.add(tox(*package("send", f"{NEW}T08:00")))
    commit()
    configure("center: cder")
    Path("../lenient.yaml").write_text("waivers: [{rule: 1734, reason: agreed}]")


@pytest.mark.parametrize(
    ("inputs", "code", "expected"),
    [
        ({}, 1, "reject 2 1 1 0"),
        ({"base": "earlier"}, 0, "pass 1 0 1 0"),
        ({"base": "earlier", "strict": "True"}, 1, "pass 1 0 1 0"),
        ({"base": "earlier", "scope": "all"}, 1, "reject 2 1 1 0"),
        ({"path": "app"}, 0, "pass 1 0 1 0"),
        ({"path": "app\n old\n"}, 1, "reject 2 1 1 0"),
        ({"application_type": "dmf"}, 0, "pass 2 0 0 0"),
        ({"config": "../lenient.yaml"}, 0, "pass 2 0 1 0"),
        *(({name: "--x"}, 2, "unchecked 0 0 0 1") for name in ("path", "scope", "base", "center", "strict", "config")),
    ],
)
def test_inputs_and_outputs(history, step, inputs, code, expected):
    assert step(**inputs) == code
    assert " ".join(outputs()[name] for name in ("verdict", "sequences", "errors", "warnings", "unchecked")) == expected
    assert Path(outputs()["junit"]).is_file()
    assert Path("../summary").read_text("utf-8").startswith("## trc-hooks: ")


def test_every_declared_output_is_set(history, step):
    step(json="r/a.json", sarif="r/a.sarif", html="r/a.html")
    assert outputs().keys() == ACTION["outputs"].keys()
    assert "Does the study have a ts.xpt?" in Path("r/a.html").read_text("utf-8")


@posix_only
def test_a_path_cannot_set_another_output(history, step):
    step(json="a\nverdict=pass")
    assert (outputs()["verdict"], outputs()["json"]) == ("reject", "a\nverdict=pass")


def test_a_checkout_without_git(app, step):
    app.add(tox(report()))
    assert step() == 1


def test_a_failed_install_is_no_pass(step, monkeypatch, capsys):
    monkeypatch.setattr(action_install, "_CHECKOUT", Path("nowhere"))
    assert action_install.main() == 2 and outputs()["verdict"] == "unchecked"
    assert "::error title=trc-hooks::" in capsys.readouterr().out


def test_the_installer_keeps_to_the_syntax_of_python_36():
    tree = ast.parse(Path(action_install.__file__).read_text("utf-8"), feature_version=(3, 6))
    assert "__future__" not in [node.module for node in ast.walk(tree) if isinstance(node, ast.ImportFrom)]


def test_an_old_python_is_told_so(step, monkeypatch, capsys):
    monkeypatch.setattr(action_install.sys, "version_info", (3, 6, 15))
    assert action_install.main() == 2 and "needs Python 3.10" in capsys.readouterr().out


def test_a_target_event_without_git_is_no_pass(app, step, monkeypatch):
    app.add()
    monkeypatch.setenv("GITHUB_EVENT_NAME", "pull_request_target")
    assert step() == 2


def test_a_study_folder(step):
    study_folder(Path("tox"), without=["ts.xpt"])
    commit()
    assert step() == 1 and (outputs()["verdict"], outputs()["errors"]) == ("reject", "1")


def test_the_final_check(app, step):
    app.add()
    assert (step(), step(final="true")) == (0, 1)
