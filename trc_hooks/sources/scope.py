"""From a request to the files it is about: their source, and what changed in it."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import NamedTuple

from trc_hooks.errors import UsageError
from trc_hooks.paths import absolute, basename, native, number, parent, relative, upward, within
from trc_hooks.request import CONFIG_NAME, Request
from trc_hooks.sources.base import Source
from trc_hooks.sources.folder import FolderSource, repository_of
from trc_hooks.sources.git import Git
from trc_hooks.sources.git_tree import GitTree

BACKBONES = ("index.xml", "submissionunit.xml")
_MOST_FOLDERS_TO_PROBE = 40
# pre-commit starts a second process at about 30,000 characters on Windows.
_ONE_BATCH = 20_000


class Scope(NamedTuple):
    source: Source
    paths: tuple[str, ...]
    judged: str = "the files on disk"
    changes: Mapping[str, str] = {}  # git's status letter by path
    everything: bool = True  # else only what `changes` and `named` touch
    named: tuple[str, ...] = ()
    idle: bool = False  # known, without a listing, to touch no sequence
    notes: tuple[str, ...] = ()
    before: Source | None = None  # the files before the change, where it touches settings


def open_scopes(request: Request) -> list[Scope]:
    """One scope for each repository among the paths."""
    if request.staged and (request.ci or request.since is not None or request.rev is not None):
        raise UsageError("--staged judges the index, so it cannot go with --since, --rev or --ci.")
    paths = tuple(map(absolute, request.paths or ["."]))
    if request.uses_git:
        return [_git_scope(request, paths)]
    by_root: dict[str | None, list[str]] = {}
    for given, path in zip(request.paths or ["."], paths, strict=True):
        if not os.path.lexists(native(path)):
            raise UsageError(f"{given} does not exist. Name a repository, an application, a sequence or a file in one.")
        by_root.setdefault(repository_of(path), []).append(path)
    return [
        Scope(FolderSource(root), tuple(group), _described("the files on disk", root, request))
        for root, group in by_root.items()
    ]


def _described(what: str, root: str | None, request: Request) -> str:
    """A worksheet is filed as a record, so it is worth a git process to name the commit."""
    head = Git(root).commit("HEAD") if request.worksheet and root is not None else None
    return f"{what}, on top of commit {head}" if head else what


def _before(git: Git, base: str | None, changes: Mapping[str, str]) -> Source | None:
    commit = git.commit(base) if base and any(basename(path) == CONFIG_NAME for path in changes) else None
    return GitTree(git, commit) if commit else None


def _git_scope(request: Request, paths: tuple[str, ...]) -> Scope:
    git = Git.holding(paths[0])
    commit = None if request.staged else git.commit(request.rev or "HEAD")
    if commit is None and not request.staged:
        raise UsageError(f'"{request.rev or "HEAD"}" names no commit here. Name one that exists, or use --staged.')
    scope = _commit_scope(request, git, commit, paths) if commit else _index_scope(request, git, paths)
    for path in paths:
        inner = relative(path, git.root)
        if not within(path, git.root):
            raise UsageError(f"{inner} is outside this repository. Check one repository at a time.")
        if not (os.path.lexists(native(path)) or path in scope.changes or git.entries(commit, [inner])):
            raise UsageError(f"{inner} does not exist, on disk or in git.")
    if scope.everything or scope.named or request.config or request.ci:
        return scope
    return scope._replace(idle=not _may_touch_a_sequence(git, commit, scope.changes))


def _commit_scope(request: Request, git: Git, commit: str, paths: tuple[str, ...]) -> Scope:
    base: str | None = None
    notes: tuple[str, ...] = ()
    if request.ci or request.since is not None:
        from trc_hooks.sources.base_commit import NoBase, ci_base, local_base

        try:
            if request.ci:
                base = ci_base(git, commit, os.environ, request.since)
            else:
                base = local_base(git, commit, request.since or "")
        except NoBase as why:
            notes = () if request.everything else (f"Every sequence was checked, because {why}.",)
    changes = git.changes_between(base, commit) if base else {}
    source, everything = GitTree(git, commit, fetch_lfs=request.ci), request.everything or base is None
    return Scope(
        source, paths, f"commit {commit}", changes, everything, notes=notes, before=_before(git, base, changes)
    )


def _index_scope(request: Request, git: Git, paths: tuple[str, ...]) -> Scope:
    changes = git.staged_changes()
    named = tuple(map(absolute, request.hook_files or ()))
    committing = "GIT_INDEX_FILE" in os.environ
    # pre-commit gives no sign of --all-files but a file list that the staged change does not explain.
    by_hand = request.hook_files is not None and not committing
    if by_hand and (request.everything or not changes or any(path not in changes for path in named)):
        everything = request.everything or not named or _stands_for_all(git, named)
        source = GitTree(git, None, unstaged=True)
        return Scope(
            source, paths, _described("the tracked files on disk", git.root, request), changes, everything, named
        )
    judged = _described("the git index", git.root, request)
    return Scope(GitTree(git, None), paths, judged, changes, request.everything, before=_before(git, "HEAD", changes))


def _stands_for_all(git: Git, named: tuple[str, ...]) -> bool:
    """Whether the list holds every backbone, or may be one batch of a list that does."""
    tracked = [line.partition("\t")[2] for line in git.entries(None) if line.endswith(BACKBONES)]
    backbones = {f"{git.root}/{path}" for path in tracked if basename(path) in BACKBONES}
    return backbones <= set(named) or sum(map(len, tracked)) > _ONE_BATCH


def _may_touch_a_sequence(git: Git, commit: str | None, changes: Mapping[str, str]) -> bool:
    """Errs toward yes. Spares most commits the listing of the whole tree."""
    if any(basename(path) in (CONFIG_NAME, *BACKBONES) or number(path) is not None for path in changes):
        return True
    folders = {folder for path in set(map(parent, changes)) for folder in upward(path, git.root)}
    if len(folders) > _MOST_FOLDERS_TO_PROBE or any(number(folder) is not None for folder in folders):
        return True
    probes = [relative(f"{folder}/{name}", git.root) for folder in folders for name in BACKBONES]
    # No backbone has changed, so HEAD's serve for the index's, and are found without reading all of a large index.
    base = commit or git.commit("HEAD")
    return bool(probes and base and git.entries(base, probes))
