"""Every git command that trc-hooks runs."""

from __future__ import annotations

import mmap
import os
import subprocess
from collections.abc import Iterable
from contextlib import AbstractContextManager, nullcontext
from enum import Enum
from typing import NamedTuple

from trc_hooks.sources.git_process import GitError, git_environment, run_git, start_git_early
from trc_hooks.support.errors import UsageError
from trc_hooks.support.paths import absolute, parent, path_and_parents, to_os_path, within

_FETCH_COMMAND = (
    "fetch",
    "--quiet",
    "--no-tags",
    "--no-write-fetch-head",
    "--recurse-submodules=no",
    "--filter=blob:none",
)
_SCRATCH_IDENTITY = ("-c", "user.name=trc-hooks", "-c", "user.email=trc-hooks@localhost")
_STAGED_DIFF_COMMAND = ("diff", "--cached", "--ita-visible-in-index")
_LINK_AND_SUBMODULE_MODES = frozenset(("120000", "160000"))
_LINK_MODE_IN_INDEX = (0o120000).to_bytes(4, "big")
_SPARSE_INDEX_MARK = b"sdir\0\0\0\0"
# The id of an empty file, in a SHA-1 and in a SHA-256 repository.
EMPTY_BLOB_IDS = (
    "e69de29bb2d1d6434b8b29ae775ad8c2e48c5391",
    "473a0f4c3be8a93681a267e3b1e9a7dcda1185436fe141f7749120a303721813",
)


class Diff(NamedTuple):
    """The files that differ between two states of a repository."""

    changes: dict[str, str]  # git's status letter by path; a change of file mode alone is left out
    has_link_or_submodule: bool = False
    has_empty_file: bool = False
    intent_to_add: frozenset[str] = frozenset()  # marked with `git add -N`, so in the index but in no commit
    tree_may_hold_links: bool = True


class Untracked(Enum):
    """Which untracked files to list. Each value holds the options for `git ls-files --others`."""

    ALL = ()
    IGNORED = ("--exclude-standard", "--ignored")
    NOT_IGNORED = ("--exclude-standard",)


def _diff_arguments(command: str, *arguments: str) -> tuple[str, ...]:
    """Returns the arguments that make a git diff command print the raw form that `Git._diff` parses."""
    # The last option overrides git's settings and .gitmodules, either of which can hide a submodule.
    return command, "--raw", "-z", "--no-renames", "--no-abbrev", "--ignore-submodules=dirty", *arguments, "--"


def start_staged_diff_early() -> AbstractContextManager[None]:
    """Returns a context manager that starts git's diff of the staged files early, while Python is still importing.

    It does nothing unless the current folder is the top of a repository, as it is for a hook.
    """
    if not os.path.lexists(".git"):
        return nullcontext()
    return start_git_early(absolute("."), *_diff_arguments(*_STAGED_DIFF_COMMAND))


class Git:
    """Runs git commands in the repository whose top folder is `root`."""

    def __init__(self, root: str, index_file: str | None = None) -> None:
        self.root = root
        self._index_file = index_file

    @classmethod
    def for_path(cls, path: str) -> Git:
        """Returns a `Git` for the repository that contains the path. Raises GitError if there is none."""
        # With GIT_DIR set, as in a worktree's hook, git takes the folder it runs in for the top.
        start = absolute(".") if "GIT_DIR" in os.environ else path
        folder = next(folder for folder in path_and_parents(start) if os.path.isdir(to_os_path(folder)))
        output = run_git(folder, "rev-parse", "--show-toplevel", "--git-path", "index")
        top, _, index_file = output.rstrip("\r\n").rpartition("\n")
        return cls(absolute(top.rstrip("\r")), absolute(os.path.join(to_os_path(folder), index_file)))

    def _run(self, *arguments: str, stdin: str = "") -> str:
        """Runs git at the top of the repository and returns its output. Raises GitError if it fails."""
        return run_git(self.root, *arguments, stdin=stdin)

    def _try_run(self, *arguments: str) -> str | None:
        """Runs git and returns its output without surrounding white space, or None if it fails."""
        try:
            return self._run(*arguments).strip()
        except GitError:
            return None

    def resolve_commit(self, ref: str) -> str | None:
        """Returns the id of the commit that a ref names, or None if it names none in this clone."""
        if ref.startswith("-"):
            raise UsageError(f'"{ref}" is not a git ref: a ref cannot begin with "-". Name a branch, tag or commit.')
        return self._try_run("rev-parse", "--verify", "--quiet", f"{ref}^{{commit}}")

    def read_parents(self, commit: str) -> list[str]:
        """Returns a commit's parents, read from the commit itself since a shallow clone hides them elsewhere."""
        header = self._run("cat-file", "commit", commit).partition("\n\n")[0]
        return [line.removeprefix("parent ") for line in header.split("\n") if line.startswith("parent ")]

    def find_merge_base(self, first: str, second: str) -> str | None:
        """Returns the nearest common ancestor of two commits, or None if this clone holds none."""
        return self._try_run("merge-base", first, second)

    def is_shallow(self) -> bool:
        return self._try_run("rev-parse", "--is-shallow-repository") == "true"

    def diff_staged(self) -> Diff:
        """Returns the changes that are staged for the next commit."""
        may_hold_links = self.index_may_hold_links()  # first, since a diff that was started early is still running
        diff = self._diff(*_STAGED_DIFF_COMMAND)
        if diff.has_empty_file:  # `git add -N` leaves an empty file in the index
            diff = self._exclude_intent_to_add(diff)
        return diff._replace(tree_may_hold_links=may_hold_links)

    def list_intent_to_add(self) -> frozenset[str]:
        """Returns the paths that are marked with `git add -N`."""
        return self._exclude_intent_to_add(self._diff(*_STAGED_DIFF_COMMAND)).intent_to_add

    def _exclude_intent_to_add(self, diff_with_intent_to_add: Diff) -> Diff:
        """Returns the staged changes without the files marked with `git add -N`, which it lists separately."""
        diff = self._diff("diff", "--cached", "--ita-invisible-in-index")
        differences = diff_with_intent_to_add.changes.items() ^ diff.changes.items()
        return diff._replace(intent_to_add=frozenset(path for path, _ in differences))

    def diff_unstaged(self) -> Diff:
        """Returns the changes to tracked files on disk that are not staged."""
        return self._diff("diff")

    def diff_commits(self, base: str, commit: str) -> Diff:
        """Returns the changes from the commit `base` to `commit`."""
        return self._diff("diff-tree", "-r", base, commit)

    def _diff(self, command: str, *arguments: str) -> Diff:
        """Runs a git diff command and returns its changes, by absolute path."""
        fields = self._run(*_diff_arguments(command, *arguments)).split("\0")
        changes = {}
        has_link_or_submodule = False
        has_empty_file = False
        for record, path in zip(fields[::2], fields[1::2], strict=False):
            old_mode, new_mode, old_blob, new_blob, status = record[1:].split(" ")
            if old_blob == new_blob and status == "M":  # only the file mode changed
                continue
            changes[f"{self.root}/{path}"] = status
            if old_mode in _LINK_AND_SUBMODULE_MODES or new_mode in _LINK_AND_SUBMODULE_MODES:
                has_link_or_submodule = True
            if new_blob in EMPTY_BLOB_IDS:
                has_empty_file = True
        return Diff(changes, has_link_or_submodule=has_link_or_submodule, has_empty_file=has_empty_file)

    def index_may_hold_links(self) -> bool:
        """Returns False if git's index certainly holds no symbolic link, and True otherwise."""
        # The file's bytes are searched for a link's mode. Asking git to list the index instead would make a commit that
        # touches no sequence three times as slow in a repository of 100,000 files.
        if self._index_file is None:
            return True
        try:
            # A split index keeps entries in another file, and a sparse one leaves out whole folders.
            is_split = any(name.startswith("sharedindex.") for name in os.listdir(to_os_path(parent(self._index_file))))
            with (
                open(to_os_path(self._index_file), "rb") as file,
                mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data,
            ):
                return is_split or _SPARSE_INDEX_MARK in data[-128:] or data.find(_LINK_MODE_IN_INDEX, 0) >= 0
        except (OSError, ValueError):  # an empty file cannot be mapped
            return True

    def is_ignored(self, relative_path: str) -> bool:
        """Returns whether a .gitignore keeps `git add` from adding this path."""
        options = ("--others", "--ignored", "--exclude-standard", "--directory", "-z")
        ignored = (self._try_run("ls-files", *options, "--", relative_path) or "").split("\0")
        return any(within(relative_path, path.rstrip("/")) for path in ignored if path)

    def has_files_left_out(self, folder: str) -> bool:
        """Returns whether a sparse checkout keeps any tracked file in this relative folder off the disk."""
        lines = (self._try_run("ls-files", "-t", "-z", "--", folder) or "").split("\0")
        return any(line.startswith("S ") and not os.path.lexists(f"{self.root}/{line[2:]}") for line in lines)

    def list_untracked(self, folders: Iterable[str], which: Untracked) -> list[str]:
        """Returns the absolute paths of untracked files in these folders, or anywhere if no folder is given."""
        output = self._run("--literal-pathspecs", "ls-files", "-z", "--others", *which.value, "--", *folders)
        return [f"{self.root}/{path.rstrip('/')}" for path in output.split("\0")[:-1]]

    def list_folders(self, ref: str, folders: Iterable[str]) -> list[str]:
        """Returns the paths directly in these folders in the commit `ref`, or none if there is no such commit yet.

        The folders and the paths are relative to the top of the repository.
        """
        patterns = (f"{folder}/" for folder in folders)
        try:
            output = self._run("--literal-pathspecs", "ls-tree", "-z", "--name-only", "--", ref, *patterns)
        except GitError:
            if self.resolve_commit(ref):
                raise
            return []
        return output.split("\0")[:-1]

    def list_entries(self, commit: str | None) -> list[str]:
        """Returns git's line for each file of a commit, or of the index if `commit` is None.

        A commit's lines are "mode type id<TAB>path", and the index's are "mode id stage<TAB>path".
        """
        command = ("ls-tree", "-r", "-z", commit) if commit else ("ls-files", "--stage", "-z")
        return self._run("--literal-pathspecs", *command, "--").split("\0")[:-1]

    def start_blob_reader(self) -> subprocess.Popen[bytes]:
        """Starts a `git cat-file --batch` process, which answers each blob id that it is sent with the blob."""
        return subprocess.Popen(
            ["git", "-c", "core.bigFileThreshold=1m", "cat-file", "--batch"],  # larger blobs are streamed
            cwd=to_os_path(self.root),
            env=git_environment(),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
        )

    def default_remote(self) -> str:
        """Returns "origin", unless the repository has only other remotes: then returns the first of them."""
        remotes = self._run("remote").split()
        return remotes[0] if remotes and "origin" not in remotes else "origin"

    def find_promisor_remote(self) -> str | None:
        """Returns the remote from which this partial clone fetches missing blobs, or None for a full clone."""
        lines = self._try_run("config", "--get-regexp", r"^remote\..*\.promisor$") or ""
        for line in lines.splitlines():
            if line.endswith(" true"):
                return line.removeprefix("remote.").removesuffix(".promisor true")
        return None

    def list_missing_objects(self, commit: str) -> set[str]:
        """Returns the ids of the commit's objects that this clone has not fetched."""
        lines = (
            self._try_run("rev-list", "--objects", "--no-object-names", "--no-walk", "--missing=print", commit) or ""
        )
        return {line[1:] for line in lines.split() if line.startswith("?")}

    def fetch_blobs(self, remote: str, ids: Iterable[str]) -> None:
        """Fetches these blobs from the remote in one batch. Raises GitError if that fails."""
        self._run(
            "-c",
            "fetch.negotiationAlgorithm=noop",
            *_FETCH_COMMAND,
            "--stdin",
            "--",
            remote,
            stdin="\n".join(ids) + "\n",
        )

    def fetch_commits(self, ids: Iterable[str], depth: int) -> None:
        """Fetches commits and their trees, but no blobs. `depth` applies only if the clone is already shallow."""
        limit = [f"--depth={depth}"] if self.is_shallow() else []
        self._run(*_FETCH_COMMAND, *limit, "--", self.default_remote(), *ids)

    def query_remote_tip(self, branch: str) -> str | None:
        """Returns the commit that a branch has on the remote now, or None if the remote does not say.

        The remote itself is asked, since a reused CI workspace remembers an old tip.
        """
        output = self._try_run("ls-remote", "--", self.default_remote(), f"refs/heads/{branch}")
        return (output or "").partition("\t")[0] or None

    def find_lfs_store(self) -> str | None:
        """Returns the folder in which Git LFS keeps this repository's objects, or None if git fails."""
        git_folder = self._try_run("rev-parse", "--git-common-dir")
        if git_folder is None:
            return None
        storage = self._try_run("config", "lfs.storage") or "lfs"
        return absolute(os.path.join(self.root, git_folder, storage, "objects"))

    def fetch_lfs(self, pointer_ids: Iterable[str]) -> None:
        """Fetches the Git LFS content of these pointer blobs, through a scratch commit that holds only them.

        `git lfs fetch` on the real commit would read every blob of a partial clone, and needs paths as patterns.
        """
        tree = self._run("mktree", stdin="".join(f"100644 blob {blob}\t{blob}\n" for blob in pointer_ids)).strip()
        commit = self._run(*_SCRATCH_IDENTITY, "commit-tree", "--no-gpg-sign", "-m", "wanted", tree).strip()
        self._run("lfs", "fetch", "--include=", "--exclude=", self.default_remote(), commit)
