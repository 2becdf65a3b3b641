"""Every dependency installs without a compiler, on each Python and platform that the README names."""

import re
from pathlib import Path

import pytest

from tests.support import PROJECT, must, run

PYTHONS = ["3.10", "3.11", "3.12", "3.13", "3.14", "3.15"]
PLATFORMS = [
    "x86_64-pc-windows-msvc",
    "x86_64-manylinux_2_28",
    "aarch64-manylinux_2_28",
    "x86_64-apple-darwin",
    "aarch64-apple-darwin",
]
RESOLVE = ("uv", "pip", "compile", "--quiet", "--no-python-downloads", "--no-header", "--no-annotate")
PINNED = PROJECT / ".ci/requirements.txt"

on_every_python = pytest.mark.parametrize("python", PYTHONS)
on_every_platform = pytest.mark.parametrize("platform", PLATFORMS)


def resolve(python, platform, *files):
    return must(*RESOLVE, f"--python-version={python}", f"--python-platform={platform}", *files)


def names(requirements):
    return set(re.findall(r"(?m)^([\w-]+)==", requirements))


def lacks_a_wheel(python, platform, requirements):
    """Returns uv's complaint if one of these exact versions would have to be built, and otherwise an empty text."""
    Path("exact.txt").write_text(requirements)
    target = (f"--python-version={python}", f"--python-platform={platform}")
    done = run(*RESOLVE, *target, "--only-binary=:all:", "--no-deps", "exact.txt")
    return done.stdout if done.returncode else ""


@on_every_python
@on_every_platform
def test_the_versions_that_pip_chooses_have_wheels(python, platform):
    # pip takes the newest version even if it has no wheel, so the versions are chosen first and then looked at.
    Path("tools.txt").write_text("pre-commit\nflit_core\n")
    chosen = resolve(python, platform, PROJECT / "pyproject.toml", "tools.txt")
    assert not lacks_a_wheel(python, platform, chosen)
    assert ("inflate64" in names(chosen)) == (python != "3.15")


@on_every_python
@on_every_platform
def test_the_pinned_versions_have_wheels_and_are_complete(python, platform):
    pinned = resolve(python, platform, "--no-deps", PINNED)
    assert not lacks_a_wheel(python, platform, pinned)
    needed = resolve(python, platform, PROJECT / "pyproject.toml", f"--constraint={PINNED}")
    assert names(needed) == names(pinned) - {"flit-core"}


def test_a_version_without_a_wheel_is_noticed():
    assert "wheel" in lacks_a_wheel("3.15", PLATFORMS[0], "inflate64==1.0.4")


def test_a_future_python_does_not_wait_for_deflate64():
    assert "inflate64" not in names(resolve("3.16", PLATFORMS[1], "--no-deps", PINNED, PROJECT / "pyproject.toml"))
