"""Every call to git."""

from __future__ import annotations

import os
import subprocess
from collections.abc import Iterable
from contextlib import AbstractContextManager, nullcontext
from threading import Thread
from typing import NamedTuple

from trc_hooks.sources.git_process import GitError, environment, run_git, started_early
from trc_hooks.sources.index_links import may_hold_links
from trc_hooks.support.errors import UsageError
from trc_hooks.support.paths import absolute, native, upward

_FETCH = ("fetch", "--quiet", "--no-tags", "--no-write-fetch-head", "--recurse-submodules=no", "--filter=blob:none")
_SCRATCH_IDENTITY = ("-c", "user.name=trc-hooks", "-c", "user.email=trc-hooks@localhost")
_STAGED = ("diff", "--cached", "--ita-visible-in-index")
_LINK_MODE, _SUBMODULE_MODE = "120000", "160000"
EMPTY_BLOBS = (
    "e69de29bb2d1d6434b8b29ae775ad8c2e48c5391",
    "473a0f4c3be8a93681a267e3b1e9a7dcda1185436fe141f7749120a303721813",
)


class Diff(NamedTuple):
    changes: dict[str, str]  # git's status letter by path; a change of file mode alone is none
    has_link_or_submodule: bool = False
    has_empty_file: bool = False
    intended: frozenset[str] = frozenset()  # marked with `git add -N`, so in the index but in no commit
    tree_may_hold_links: bool = True


def _diff_call(command: str, *arguments: str) -> tuple[str, ...]:
    # The last option overrides git's settings and .gitmodules, either of which can hide a submodule.
    return command, "--raw", "-z", "--no-renames", "--no-abbrev", "--ignore-submodules=dirty", *arguments, "--"


def asking_what_is_staged() -> AbstractContextManager[None]:
    """Gives git a head start on `Git.staged`, if this is a repository's top folder, as it is for a hook."""
    return started_early(absolute("."), *_diff_call(*_STAGED)) if os.path.lexists(".git") else nullcontext()


class Git:
    def __init__(self, root: str, index_file: str | None = None) -> None:
        self.root = root
        self._index_file = index_file

    @classmethod
    def holding(cls, path: str) -> Git:
        # With GIT_DIR set, as in a worktree's hook, git takes the folder it runs in for the top.
        start = absolute(".") if "GIT_DIR" in os.environ else path
        folder = next(folder for folder in upward(start) if os.path.isdir(native(folder)))
        answer = run_git(folder, "rev-parse", "--show-toplevel", "--git-path", "index")
        top, _, index_file = answer.rstrip("\r\n").rpartition("\n")
        return cls(absolute(top.rstrip("\r")), absolute(os.path.join(native(folder), index_file)))

    def _run(self, *arguments: str, feed: str = "") -> str:
        return run_git(self.root, *arguments, feed=feed)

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

    def staged(self) -> Diff:
        answers: list[bool] = []
        search = Thread(target=lambda: answers.append(self.index_may_hold_links()))  # while git is busy
        search.start()
        diff = self._diff(*_STAGED)
        if diff.has_empty_file:  # `git add -N` leaves an empty file in the index
            diff = self._without_intended(diff)
        search.join()
        return diff._replace(tree_may_hold_links=answers != [False])

    def intended(self) -> frozenset[str]:
        return self._without_intended(self._diff(*_STAGED)).intended

    def _without_intended(self, shown: Diff) -> Diff:
        real = self._diff("diff", "--cached", "--ita-invisible-in-index")
        return real._replace(intended=frozenset(path for path, _ in shown.changes.items() ^ real.changes.items()))

    def unstaged(self) -> Diff:
        return self._diff("diff")

    def between(self, base: str, commit: str) -> Diff:
        return self._diff("diff-tree", "-r", base, commit)

    def _diff(self, command: str, *arguments: str) -> Diff:
        fields = self._run(*_diff_call(command, *arguments)).split("\0")
        changes, special, empty = {}, False, False
        for record, path in zip(fields[::2], fields[1::2], strict=False):
            old_mode, new_mode, old, new, status = record[1:].split(" ")
            if old != new or status != "M":
                changes[f"{self.root}/{path}"] = status
                special = special or not {old_mode, new_mode}.isdisjoint((_LINK_MODE, _SUBMODULE_MODE))
                empty = empty or new in EMPTY_BLOBS
        return Diff(changes, special, empty)

    def index_may_hold_links(self) -> bool:
        return self._index_file is None or may_hold_links(self._index_file)

    def untracked(self, folders: Iterable[str], *, ignored: bool | None) -> list[str]:
        """Those that git ignores, those that it does not, or with None both."""
        options = () if ignored is None else ("--exclude-standard", *["--ignored"] * ignored)
        found = self._run("--literal-pathspecs", "ls-files", "-z", "--others", *options, "--", *folders)
        return [f"{self.root}/{path.rstrip('/')}" for path in found.split("\0")[:-1]]

    def names_in(self, ref: str, folders: Iterable[str]) -> list[str]:
        """The paths directly in these folders. There are none before the first commit."""
        patterns = (f"{folder}/" for folder in folders)
        try:
            found = self._run("--literal-pathspecs", "ls-tree", "-z", "--name-only", "--", ref, *patterns)
        except GitError:
            if self.commit(ref):
                raise
            return []
        return found.split("\0")[:-1]

    def entries(self, commit: str | None, only: Iterable[str] = ()) -> list[str]:
        """Lines of the index ("mode id stage<TAB>path") or of a commit ("mode type id<TAB>path")."""
        command = ("ls-tree", "-r", "-z", commit) if commit else ("ls-files", "--stage", "-z")
        return self._run("--literal-pathspecs", *command, "--", *only).split("\0")[:-1]

    def blob_reader(self) -> subprocess.Popen[bytes]:
        return subprocess.Popen(
            ["git", "-c", "core.bigFileThreshold=1m", "cat-file", "--batch"],  # larger blobs are streamed
            cwd=native(self.root),
            env=environment(),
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

    def remote_tip(self, branch: str) -> str | None:
        """Asks the remote, since a reused workspace remembers an old tip."""
        answer = self._ask("ls-remote", "--", self.remote(), f"refs/heads/{branch}")
        return (answer or "").partition("\t")[0] or None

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
