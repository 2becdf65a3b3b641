from pathlib import Path

import pytest

from tests.support import PROJECT, blocks, run

SCHEMA = ("check-jsonschema", "--builtin-schema")


@pytest.mark.parametrize(
    "command",
    [
        ("zizmor", "--offline", "--strict-collection", "action.yml", ".github/workflows"),
        ("hadolint", "Dockerfile"),
        (*SCHEMA, "github-actions", "action.yml"),
        (*SCHEMA, "github-workflows", ".github/workflows/ci.yml"),
        (*SCHEMA, "gitlab-ci", ".gitlab/trc-hooks.gitlab-ci.yml"),
        ("pre-commit", "validate-manifest", ".pre-commit-hooks.yaml"),
    ],
    ids=" ".join,
)
def test_clean(command):
    done = run(*command, cwd=PROJECT)
    assert done.returncode == 0, done.stdout


@pytest.mark.parametrize(("page", "schema"), [("docs/github.md", "github-workflows"), ("docs/gitlab.md", "gitlab-ci")])
def test_the_file_to_paste_is_valid(page, schema):
    Path("pasted.yml").write_text(blocks(page, "yaml")[0])
    done = run(*SCHEMA, schema, "pasted.yml")
    assert done.returncode == 0, done.stdout
