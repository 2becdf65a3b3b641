"""Every call to git."""

from __future__ import annotations

import os
import subprocess
from collections.abc import Iterable

from trc_hooks.errors import UsageError
from trc_hooks.paths import absolute, native, upward

_FETCH = ("fetch", "--quiet", "--no-tags", "--no-write-fetch-head", "--recurse-submodules=no", "--filter=blob:none")
_SCRATCH_IDENTITY = ("-c", "user.name=trc-hooks", "-c", "user.email=trc-hooks@localhost")


class GitError(UsageError):
    """Git refused, or is not installed."""


def _environment() -> dict[str, str]:
    # GIT_INDEX_FILE stays: under `git commit -a` it names the index that is being committed.
    environment = {**os.environ, "GIT_TERMINAL_PROMPT": "0", "GIT_OPTIONAL_LOCKS": "0"}
    # In a job's container another user owns the checkout. Trust that one folder, not every folder.
    workspace = os.environ.get("CI_PROJECT_DIR") or os.environ.get("GITHUB_WORKSPACE")
    count = os.environ.get("GIT_CONFIG_COUNT") or "0"
    if workspace and count.isdigit():
        environment[f"GIT_CONFIG_KEY_{count}"] = "safe.directory"
        environment[f"GIT_CONFIG_VALUE_{count}"] = absolute(workspace)
        environment["GIT_CONFIG_COUNT"] = str(int(count) + 1)
    return environment


class Git:
    def __init__(self, root: str) -> None:
        self.root = root

    @classmethod
    def holding(cls, path: str) -> Git:
        # With GIT_DIR set, as in a worktree's hook, git takes the folder it runs in for the top.
        start = absolute(".") if "GIT_DIR" in os.environ else path
        folder = next(folder for folder in upward(start) if os.path.isdir(native(folder)))
        return cls(absolute(cls(folder)._run("rev-parse", "--show-toplevel").rstrip("\r\n")))

    def _run(self, *arguments: str, feed: str = "") -> str:
        try:
            done = subprocess.run(
                ["git", *arguments],
                cwd=native(self.root),
                env=_environment(),
                input=feed.encode("utf-8", "surrogateescape"),
                capture_output=True,
                check=False,
            )
        except OSError as error:
            raise GitError(f"git could not be run ({error.strerror}). Install git, or use no git option.") from None
        if done.returncode:
            raise GitError(f"git: {' '.join(done.stderr.decode(errors='replace').split())}")
        return done.stdout.decode("utf-8", "surrogateescape")

    def _ask(self, *arguments: str) -> str | None:
        try:
            return self._run(*arguments).strip()
        except GitError:
            return None

    def commit(self, ref: str) -> str | None:
        if ref.startswith("-"):
            raise UsageError(f'"{ref}" is not a git ref: a ref cannot begin with "-". Name a branch, tag or commit.')
        return self._ask("rev-parse", "--verify", "--quiet", f"{ref}^{{commit}}")

    def parents(self, commit: str) -> list[str]:
        """Read from the commit itself, since a shallow clone hides them from every other command."""
        header = self._run("cat-file", "commit", commit).partition("\n\n")[0]
        return [line[7:] for line in header.split("\n") if line.startswith("parent ")]

    def merge_base(self, first: str, second: str) -> str | None:
        return self._ask("merge-base", first, second)

    def is_shallow(self) -> bool:
        return self._ask("rev-parse", "--is-shallow-repository") == "true"

    def staged_changes(self) -> dict[str, str]:
        return self._changes("diff", "--cached")

    def unstaged_changes(self) -> dict[str, str]:
        return self._changes("diff")

    def changes_between(self, base: str, commit: str) -> dict[str, str]:
        return self._changes("diff-tree", "-r", base, commit)

    def _changes(self, command: str, *arguments: str) -> dict[str, str]:
        """Git's status letter by path. A change of file mode alone is none."""
        fields = self._run(command, "--raw", "-z", "--no-renames", "--no-abbrev", *arguments, "--").split("\0")
        changes = {}
        for record, path in zip(fields[::2], fields[1::2], strict=False):
            _, _, old, new, status = record.split(" ")
            if old != new or status != "M":
                changes[f"{self.root}/{path}"] = status
        return changes

    def entries(self, commit: str | None, only: Iterable[str] = ()) -> list[str]:
        """Lines of the index ("mode id stage<TAB>path") or of a commit ("mode type id<TAB>path")."""
        command = ("ls-tree", "-r", "-z", commit) if commit else ("ls-files", "--stage", "-z")
        return self._run("--literal-pathspecs", *command, "--", *only).split("\0")[:-1]

    def blob_reader(self) -> subprocess.Popen[bytes]:
        return subprocess.Popen(
            ["git", "cat-file", "--batch"],
            cwd=native(self.root),
            env=_environment(),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
        )

    def remote(self) -> str:
        remotes = self._run("remote").split()
        return remotes[0] if remotes and "origin" not in remotes else "origin"

    def promisor(self) -> str | None:
        """The remote that owes this partial clone its blobs."""
        lines = self._ask("config", "--get-regexp", r"^remote\..*\.promisor$") or ""
        names = [line[7:].removesuffix(".promisor true") for line in lines.splitlines() if line.endswith(" true")]
        return names[0] if names else None

    def missing_objects(self, commit: str) -> set[str]:
        lines = self._ask("rev-list", "--objects", "--no-object-names", "--no-walk", "--missing=print", commit) or ""
        return {line[1:] for line in lines.split() if line.startswith("?")}

    def fetch_blobs(self, remote: str, ids: Iterable[str]) -> None:
        self._run("-c", "fetch.negotiationAlgorithm=noop", *_FETCH, "--stdin", "--", remote, feed="\n".join(ids) + "\n")

    def fetch_commits(self, ids: Iterable[str], depth: int) -> None:
        """Commits and trees only. A full clone stays full."""
        limit = [f"--depth={depth}"] if self.is_shallow() else []
        self._run(*_FETCH, *limit, "--", self.remote(), *ids)

    def remote_branch(self, branch: str) -> str | None:
        """The tip of a branch: as this clone last saw it, else as the remote has it."""
        remote = self.remote()
        known = self.commit(f"refs/remotes/{remote}/{branch}")
        return known or (self._ask("ls-remote", "--", remote, f"refs/heads/{branch}") or "").partition("\t")[0] or None

    def lfs_store(self) -> str | None:
        common = self._ask("rev-parse", "--git-common-dir")
        if common is None:
            return None
        return absolute(os.path.join(self.root, common, self._ask("config", "lfs.storage") or "lfs", "objects"))

    def fetch_lfs(self, pointer_ids: Iterable[str]) -> None:
        """Fetches through a scratch commit of these pointers alone.

        `git lfs fetch` on the real commit would read every blob of a partial clone, and needs paths as patterns.
        """
        tree = self._run("mktree", feed="".join(f"100644 blob {blob}\t{blob}\n" for blob in pointer_ids)).strip()
        commit = self._run(*_SCRATCH_IDENTITY, "commit-tree", "--no-gpg-sign", "-m", "wanted", tree).strip()
        self._run("lfs", "fetch", "--include=", "--exclude=", self.remote(), commit)
