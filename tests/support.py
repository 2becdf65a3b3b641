"""Ways of running the product, and real git repositories."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from lxml import etree

import trc_hooks
from trc_hooks.engine import pipeline
from trc_hooks.rules import all_rules
from trc_hooks.selection.trees import open_trees
from trc_hooks.settings.request import Request

PROJECT = Path(__file__).parents[1]
REFERENCE = PROJECT.parent / "shared"
COMMAND = [sys.executable, "-m", "trc_hooks"]
LFS_POINTER = b"version https://git-lfs.github.com/spec/v1\noid sha256:" + b"0" * 64 + b"\nsize 9\n"
HAS_GIT = bool(shutil.which("git"))

needs_reference = pytest.mark.skipif(
    not REFERENCE.is_dir(), reason="FDA's, ICH's and public files are not beside the project"
)
# Only for a test in which the product alone runs git: `run` and all built on it skip by themselves.
needs_git = pytest.mark.skipif(not HAS_GIT, reason="git is not installed")
needs_lfs = pytest.mark.skipif(not shutil.which("git-lfs"), reason="git-lfs is not installed")
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX file names, links or limits")
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux")


def found(*paths, **options):
    """Each finding as "rule/reason", with a prefix unless it is an error."""
    marks = {"error": "", "warning": "warn ", "unchecked": "? ", "waived": "waived "}
    findings = trc_hooks.check(paths, **options).findings
    unexplained = [f for f in findings if f.reason not in all_rules()[f.rule].reasons and f.rule != "unavailable"]
    assert not unexplained, "the rule does not declare this reason"
    assert not [f.fix for f in findings if len(f.fix.split()) > 65], "a fix should give one step, in about 60 words"
    return sorted({f"{marks[f.severity]}{f.rule}/{f.reason}" for f in findings})


def only(rule, **options):
    (finding,) = (f for f in trc_hooks.check(**options).findings if f.rule == rule)
    return finding


def findings(rule, *paths, **options):
    return [finding for finding in trc_hooks.check(paths, **options).findings if finding.rule == rule]


def said(rule, *paths, **options):
    """The messages and fixes of a rule's findings, as one text."""
    return " ".join(f"{finding.message} {finding.fix}" for finding in findings(rule, *paths, **options))


def report_of(*paths, **options):
    """The report as the formats get it, which holds more than the public result."""
    request = Request(paths=paths, **options)
    return pipeline.run_check(request, open_trees(request))


def outcomes(*paths, study=None, **options):
    """How each rule went for the last sequence, or for one of its studies, such as "failed" or "skipped: why"."""
    sequence = report_of(*paths, **options).sequences[-1]
    (judged,) = [each for each in sequence.studies if each.id == study] if study else [sequence]
    return {each.rule: f"{each.status}: {each.note}" if each.note else each.status for each in judged.outcomes}


def judged(*paths, **options):
    return [sequence.path for sequence in trc_hooks.check(paths, **options).sequences]


def line_at(finding):
    return Path(finding.path).read_text("utf-8").split("\n")[finding.line - 1]


def configure(text, folder="."):
    Path(folder, ".trc.yaml").write_text(text, "utf-8")


def rewrite(path, old, new):
    data = Path(path).read_bytes()
    assert old.encode() in data
    Path(path).write_bytes(data.replace(old.encode(), new.encode()))


def swap(old, new):
    """An edit for the builder, which fails rather than do nothing."""

    def edit(text):
        assert old in text
        return text.replace(old, new)

    return edit


def also_references(href, tag="synopsis"):
    """An edit for the builder, which adds an entry to an STF."""
    content = f'<doc-content xlink:href="{href}"><file-tag name="{tag}" info-type="us"/></doc-content>'
    return swap("</study-document>", f"{content}</study-document>")


def snapshot(folder="."):
    files = (path for path in Path(folder).rglob("*") if ".git" not in path.parts)
    return {path.relative_to(folder).as_posix(): path.read_bytes() if path.is_file() else None for path in files}


def run(*command, env=None, **options):
    """A real process, with its output and errors in one text."""
    if command[0] == "git" and not HAS_GIT:
        pytest.skip("git is not installed")
    return subprocess.run(
        list(map(str, command)),
        env={**os.environ, **(env or {})},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
        check=False,
        **options,
    )


def must(*command, **options):
    done = run(*command, **options)
    assert done.returncode == 0, done.stdout
    return done.stdout.strip()


def git(*arguments, cwd=".", **options):
    return must("git", *arguments, cwd=cwd, **options)


def stage(cwd="."):
    if not Path(cwd, ".git").exists():
        git("init", "-q", "-b", "main", cwd=cwd)
    git("add", "-A", cwd=cwd)


def commit(cwd="."):
    stage(cwd)
    git("commit", "-q", "--no-verify", "--allow-empty", "-m", "Change", cwd=cwd)
    return git("rev-parse", "HEAD", cwd=cwd)


def clone(origin, target, *options, env=None):
    for setting in ("uploadpack.allowFilter", "uploadpack.allowAnySHA1InWant"):
        git("config", setting, "true", cwd=origin)
    git("clone", "-q", *options, Path(origin).resolve().as_uri(), target, env=env)
    return Path(target).resolve()


def use_lfs(cwd="."):
    stage(cwd)
    git("lfs", "install", "--local", cwd=cwd)
    git("lfs", "track", "*.xpt", "*.pdf", cwd=cwd)


def copy_project(target):
    """The project as it stands, without what tools have left in it."""
    litter = shutil.ignore_patterns(".git", ".venv*", "__pycache__", ".*_cache", "dist")
    return Path(shutil.copytree(PROJECT, target, ignore=litter, dirs_exist_ok=True))


def blocks(page, language):
    """The code blocks of a docs page, so that tests run what users paste."""
    return re.findall(rf"^```{language}\n(.*?)^```", (PROJECT / page).read_text("utf-8"), re.DOTALL | re.MULTILINE)


def assert_valid(sequence):
    dtds = {"index.xml": "ich-ectd-3-2.dtd", "stf-*.xml": "ich-stf-v2-2.dtd", "us-regional.xml": "us-regional-v3-3.dtd"}
    for pattern, name in dtds.items():
        dtd, paths = etree.DTD(str(REFERENCE / "reference/dtd" / name)), list(Path(sequence).rglob(pattern))
        assert paths
        for path in paths:
            assert dtd.validate(etree.fromstring(path.read_bytes())), dtd.error_log


def history(*paths, **options):
    """How many earlier sequences were read for the last one, followed by the numbers of those that were not."""
    result = trc_hooks.check(paths, **options).sequences[-1].history
    return result.read, *result.not_read
