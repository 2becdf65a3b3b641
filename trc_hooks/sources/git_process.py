"""Starting git: its environment, its time limit, and its refusals in plain words."""

import os
import re
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from trc_hooks.support.errors import UsageError
from trc_hooks.support.paths import absolute, native

TIME_LIMIT = 300  # seconds; in a partial clone, any call may go to the remote
OLDEST_GIT = (2, 29)
OLDEST_TO_TRUST_A_WORKSPACE = (2, 38)

_early: dict[tuple[str, tuple[str, ...]], "subprocess.Popen[bytes]"] = {}  # by folder and arguments


class GitError(UsageError):
    """Git refused, or is not installed."""


def environment() -> dict[str, str]:
    # GIT_INDEX_FILE stays: under `git commit -a` it names the index that is being committed.
    variables = {**os.environ, "GIT_TERMINAL_PROMPT": "0", "GCM_INTERACTIVE": "Never", "GIT_OPTIONAL_LOCKS": "0"}
    # In a job's container another user owns the checkout. Trust that one folder, not every folder.
    workspace = os.environ.get("CI_PROJECT_DIR") or os.environ.get("GITHUB_WORKSPACE")
    count = os.environ.get("GIT_CONFIG_COUNT") or "0"
    if workspace and count.isdigit():
        variables[f"GIT_CONFIG_KEY_{count}"] = "safe.directory"
        variables[f"GIT_CONFIG_VALUE_{count}"] = absolute(workspace)
        variables["GIT_CONFIG_COUNT"] = str(int(count) + 1)
    return variables


def run_git(folder: str, *arguments: str, feed: str = "") -> str:
    """Git's output. Raises GitError."""
    code, output, complaint = _exchange(folder, arguments, feed)
    if code:
        raise GitError(_too_old(folder, complaint) or f"git: {' '.join(complaint.split())}")
    return output


@contextmanager
def started_early(folder: str, *arguments: str) -> Iterator[None]:
    """For a call that changes nothing. If the block makes the very same call, git has had a head start on it."""
    with suppress(GitError):  # the call itself will say so
        _early[folder, arguments] = _start(folder, arguments)
    try:
        yield
    finally:
        if unused := _early.pop((folder, arguments), None):
            with unused:
                unused.terminate()


def _start(folder: str, arguments: tuple[str, ...]) -> "subprocess.Popen[bytes]":
    pipe = subprocess.PIPE
    try:
        return subprocess.Popen(
            ["git", *arguments], cwd=native(folder), env=environment(), stdin=pipe, stdout=pipe, stderr=pipe
        )
    except OSError as error:
        raise GitError(f"git could not be run ({error.strerror}). Install git, or use no git option.") from None


def _exchange(folder: str, arguments: tuple[str, ...], feed: str) -> tuple[int, str, str]:
    process = _early.pop((folder, arguments), None) or _start(folder, arguments)
    try:
        output, complaint = process.communicate(feed.encode("utf-8", "surrogateescape"), TIME_LIMIT)
    except subprocess.TimeoutExpired:
        raise GitError(f"git gave no answer within {TIME_LIMIT} seconds") from None
    finally:
        if process.returncode is None:
            process.terminate()  # its output is not awaited: a stuck helper of git's would keep the pipes open
            process.wait()
    return process.returncode, output.decode("utf-8", "surrogateescape"), complaint.decode(errors="replace")


def _too_old(folder: str, complaint: str) -> str | None:
    if "safe.directory" in complaint:
        needed, purpose = OLDEST_TO_TRUST_A_WORKSPACE, "to work in a folder that another user owns"
    elif "usage: git" in complaint:
        needed, purpose = OLDEST_GIT, "for this"
    else:
        return None
    version = re.search(r"(\d+)\.(\d+)", _exchange(folder, ("--version",), "")[1])
    if version is None or (int(version[1]), int(version[2])) >= needed:
        return None
    return f"git {version[0]} is too old: trc-hooks needs git {needed[0]}.{needed[1]} or later {purpose}. Update git."
