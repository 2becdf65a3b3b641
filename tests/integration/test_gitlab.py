"""The template under gitlab-ci-local's shell executor, included as docs/gitlab.md includes it."""

import json
import shutil
from pathlib import Path
from xml.etree import ElementTree

import pytest
import yaml

from tests.support import PROJECT, blocks, commit, run


@pytest.mark.parametrize(
    ("source", "base"), [("push", "CI_COMMIT_BEFORE_SHA"), ("merge_request_event", "CI_MERGE_REQUEST_DIFF_BASE_SHA")]
)
def test_the_job_judges_the_change_and_keeps_its_reports(change, source, base):
    pipeline = yaml.safe_load(blocks("docs/gitlab.md", "yaml")[0])
    shutil.copy(PROJECT / pipeline["include"][0]["file"], "template.yml")
    Path(".gitlab-ci.yml").write_text(
        yaml.dump({**pipeline, "default": {"before_script": ["exit 9"]}, "include": [{"local": "template.yml"}]})
    )
    variables = (f"CI_PIPELINE_SOURCE={source}", f"{base}={change()}")
    options = ("--force-shell-executor", "--shell-isolation", "--home", Path("..").resolve())
    done = run("gitlab-ci-local", *options, *(f"--variable={variable}" for variable in variables))
    assert (done.returncode == 0) == change.passes, done.stdout
    kept = Path(".gitlab-ci-local/artifacts/trc-hooks/trc-reports")
    assert [suite.get("name") for suite in ElementTree.parse(kept / "junit.xml").getroot()] == ["app/0001"]
    rules = [entry["check_name"] for entry in json.loads((kept / "codequality.json").read_text())]
    assert rules == ([] if change.passes else ["1734"])
    assert "Study S1" in (kept / "worksheet.html").read_text()


@pytest.mark.parametrize(
    ("value", "is_final"), [("true", True), ("Yes", True), ("1", True), ("False", False), ("no", False), ("0", False)]
)
def test_the_final_check_is_a_variable(app, value, is_final):
    app.add()
    shutil.copy(PROJECT / ".gitlab/trc-hooks.gitlab-ci.yml", ".gitlab-ci.yml")
    commit()
    options = ("--force-shell-executor", "--shell-isolation", "--home", Path("..").resolve())
    done = run("gitlab-ci-local", *options, "--variable=TRC_HOOKS_IMAGE=x", f"--variable=TRC_HOOKS_FINAL={value}")
    assert (done.returncode != 0, "form-missing" in done.stdout) == (is_final, is_final), done.stdout
