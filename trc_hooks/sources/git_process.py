"""Runs git: sets its environment, limits its time, and turns its failures into plain messages."""

import os
import re
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from trc_hooks.support.errors import UsageError
from trc_hooks.support.paths import absolute, to_os_path

TIME_LIMIT = 300  # seconds; in a partial clone, any call may go to the remote
_MIN_GIT_VERSION = (2, 29)
_MIN_GIT_VERSION_FOR_SAFE_DIRECTORY = (2, 38)

_early_processes: dict[tuple[str, tuple[str, ...]], "subprocess.Popen[bytes]"] = {}  # by folder and arguments


class GitError(UsageError):
    """Git failed, gave no answer in time, or is not installed."""


def git_environment() -> dict[str, str]:
    """Returns the environment variables to run git with: it never prompts, and it trusts a CI job's checkout."""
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


def run_git(folder: str, *arguments: str, stdin: str = "") -> str:
    """Runs git in a folder and returns its standard output. Raises GitError if it fails."""
    code, output, stderr = _run_to_completion(folder, arguments, stdin)
    if code:
        raise GitError(_explain_if_git_is_too_old(folder, stderr) or f"git: {' '.join(stderr.split())}")
    return output


@contextmanager
def start_git_early(folder: str, *arguments: str) -> Iterator[None]:
    """Starts a git command now, so that the very same `run_git` call within the `with` block waits less.

    The command must change nothing, because it is stopped if the block never makes that call.
    """
    with suppress(GitError):  # the real call will report it
        _early_processes[folder, arguments] = _start_git(folder, arguments)
    try:
        yield
    finally:
        if unused := _early_processes.pop((folder, arguments), None):
            with unused:
                unused.terminate()


def _start_git(folder: str, arguments: tuple[str, ...]) -> "subprocess.Popen[bytes]":
    """Starts git in a folder, with pipes for all three streams. Raises GitError if it cannot be started."""
    pipe = subprocess.PIPE
    try:
        return subprocess.Popen(
            ["git", *arguments], cwd=to_os_path(folder), env=git_environment(), stdin=pipe, stdout=pipe, stderr=pipe
        )
    except OSError as error:
        raise GitError(f"git could not be run ({error.strerror}). Install git, or use no git option.") from None


def _run_to_completion(folder: str, arguments: tuple[str, ...], stdin: str) -> tuple[int, str, str]:
    """Runs git, or takes over a process started early, and returns its exit code, output and error output.

    Raises GitError if git takes longer than the time limit.
    """
    process = _early_processes.pop((folder, arguments), None) or _start_git(folder, arguments)
    try:
        output, stderr = process.communicate(stdin.encode("utf-8", "surrogateescape"), TIME_LIMIT)
    except subprocess.TimeoutExpired:
        raise GitError(f"git gave no answer within {TIME_LIMIT} seconds") from None
    finally:
        if process.returncode is None:
            process.terminate()  # its output is not awaited: a stuck helper of git's would keep the pipes open
            process.wait()
    return process.returncode, output.decode("utf-8", "surrogateescape"), stderr.decode(errors="replace")


def _explain_if_git_is_too_old(folder: str, stderr: str) -> str | None:
    """Returns a message that asks for a newer git, if its version explains this error output, or else None."""
    if "safe.directory" in stderr:
        needed, purpose = _MIN_GIT_VERSION_FOR_SAFE_DIRECTORY, "to work in a folder that another user owns"
    elif "usage: git" in stderr:
        needed, purpose = _MIN_GIT_VERSION, "for this"
    else:
        return None
    _, output, _ = _run_to_completion(folder, ("--version",), stdin="")
    version = re.search(r"(\d+)\.(\d+)", output)
    if version is None or (int(version[1]), int(version[2])) >= needed:
        return None
    return f"git {version[0]} is too old: trc-hooks needs git {needed[0]}.{needed[1]} or later {purpose}. Update git."
