"""action.yml under act, which runs a job's steps on this machine."""

import json
from pathlib import Path
from xml.etree import ElementTree

from tests.builder import report, tox
from tests.support import commit, copy_project, git, run

ACT = ("act", "-P", "ubuntu-latest=-self-hosted", "--action-offline-mode", "--no-cache-server")
KEEP = """
printf %s "$OUTPUTS" > "$KEPT/outputs.json"
cp "$JUNIT" "$KEPT/junit.xml"
cp -r reports "$KEPT" || true
python3 -m pip freeze > "$KEPT/after.txt"
"""


def act(*arguments):
    own = str(Path("../act").resolve())
    environment = {"ACT_DISABLE_VERSION_CHECK": "1", "XDG_CACHE_HOME": own, "XDG_CONFIG_HOME": own}
    return run(*ACT, *arguments, env=environment)


def write_workflow(**inputs):
    project = copy_project(".github/trc-hooks")
    git("init", "-q", "-b", "main")
    Path(".git/info/exclude").write_text(f"/{project.as_posix()}/examples\n")
    outputs = {"OUTPUTS": "${{ toJSON(steps.trc.outputs) }}", "JUNIT": "${{ steps.trc.outputs.junit }}"}
    steps = [
        {"uses": "actions/checkout@v7"},
        {"run": 'python3 -m pip freeze > "$KEPT/before.txt"'},
        {"id": "trc", "uses": "./.github/trc-hooks", "with": inputs},
        {"if": "always()", "env": outputs, "run": KEEP},
    ]
    job = {"runs-on": "ubuntu-latest", "env": {"KEPT": str(Path("..").resolve())}, "steps": steps}
    Path(".github/workflows").mkdir()
    Path(".github/workflows/trc.yml").write_text(json.dumps({"on": "push", "jobs": {"trc": job}}))


def outputs():
    return json.loads(Path("../outputs.json").read_text())


def test_without_inputs_it_judges_the_change(change):
    write_workflow()
    Path("../event.json").write_text(json.dumps({"before": change(), "ref": "refs/heads/main"}))
    done = act("push", "--eventpath", "../event.json")
    failures = "0" if change.passes else "1"
    assert (done.returncode == 0) == change.passes, done.stdout
    assert ("::error file=app/0001/m4/4232/s1/stf-s1.xml,line=6," in done.stdout) != change.passes
    assert [outputs()[name] for name in ("sequences", "errors")] == ["1", failures]
    assert outputs()["verdict"] == ("pass" if change.passes else "reject")
    assert ElementTree.parse("../junit.xml").getroot().get("failures") == failures
    assert Path("../before.txt").read_text() == Path("../after.txt").read_text()


def test_inputs_stay_text_and_reports_are_written(app):
    folder = 'a $(touch x) "b"'
    files = {name: f"reports/trc.{name}" for name in ("junit", "json", "sarif", "html")}
    write_workflow(path=folder, scope="all", center="cber", **{"application-type": "bla"}, **files)
    app.add(tox(report()))
    app.folder.rename(folder)
    commit()
    done = act("push")
    assert f"{folder}/0001  REJECT  (BLA, CBER" in done.stdout
    assert files.items() <= outputs().items()
    assert all(Path("..", path).stat().st_size for path in files.values())


def test_the_projects_own_job():
    copy_project(".")
    commit()
    done = act("push", "--job", "action", "--matrix", "os:ubuntu-latest")
    assert done.returncode == 0 and "One example passed" in done.stdout, done.stdout
