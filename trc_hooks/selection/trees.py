"""From a request to the files it is about: their source, and what changed in it."""

import os
from collections.abc import Mapping
from typing import NamedTuple

from trc_hooks.settings.request import CONFIG_NAME, Request
from trc_hooks.sources.archive_names import ARCHIVES
from trc_hooks.sources.base import Source
from trc_hooks.sources.disk import is_archive
from trc_hooks.sources.folder import FolderSource, repository_of
from trc_hooks.sources.git import Diff, Git
from trc_hooks.sources.git_tree import GitTree
from trc_hooks.sources.links import spellings, through_links
from trc_hooks.support.errors import Unavailable, UsageError
from trc_hooks.support.file_names import BACKBONES, DATASET_SUFFIXES, JSON_SUFFIXES, MODULES, is_dataset_or_define
from trc_hooks.support.paths import absolute, basename, native, number, parent, relative, upward, within

_MOST_FOLDERS_TO_PROBE = 40


class MountedSequence(NamedTuple):
    """An archive, or a folder outside its application, that is shown in a sequence's place."""

    given: str
    is_archive: bool
    same_number: str | None  # another sequence that has its number
    is_named_after_it: bool = False  # so it may be only a copy of that sequence
    shares_its_place: bool = False  # with a folder, or another archive


class CheckedTree(NamedTuple):
    source: Source
    paths: tuple[str, ...]
    judged: str = "the files on disk"
    changes: Mapping[str, str] = {}  # git's status letter by path
    everything: bool = True  # else only what `changes` and `named` touch
    named: tuple[str, ...] = ()
    intended: tuple[str, ...] = ()  # marked with `git add -N`
    idle: bool = False  # known, without a listing, to touch no sequence
    notes: tuple[str, ...] = ()
    before: Source | None = None  # the files before the change, where it touches settings
    mounted: Mapping[str, MountedSequence] = {}  # by place
    opened: frozenset[str] = frozenset()  # archives, in this tree or another
    unopened: Mapping[str, Unavailable] = {}  # named archives that gave no sequence
    archived_history: Mapping[str, str] = {}  # by place, the archives that are read only as history
    stands_alone: bool = False  # its one sequence is no history to the later ones

    def given(self, place: str) -> str:
        """As the user named it."""
        return self.mounted[place].given if place in self.mounted else self.archived_history.get(place, place)

    def reported(self, path: str) -> str:
        """A file in an archive has the path that it has in the application, unless that is another file's too."""
        for place, mounted in self.mounted.items():
            if within(path, place) and (mounted.shares_its_place or not mounted.is_archive):
                return mounted.given + f"/{basename(place)}" * mounted.is_archive + path[len(place) :]
        return path


def open_trees(request: Request) -> list[CheckedTree]:
    """One tree for each repository among the paths."""
    if request.staged and (request.ci or request.since is not None or request.rev is not None):
        raise UsageError("--staged judges what is staged in git, so it cannot go with --since, --rev or --ci.")
    paths = tuple(map(absolute, request.paths or ["."]))
    if request.uses_git:
        if any(map(is_archive, paths)) or request.history is not None:
            what = "an archive" if request.history is None else "a sequence with --history"
            raise UsageError(f"{what} is read from disk, so it cannot go with a git option.")
        return [_git_tree(request, paths)]
    by_root: dict[str | None, list[str]] = {}
    for given, path in zip(request.paths or ["."], paths, strict=True):
        if not os.path.lexists(native(path)):
            raise UsageError(f"{given} does not exist. Name a repository, an application, a sequence or a file in one.")
        by_root.setdefault(repository_of(absolute(request.history or path)), []).append(path)
    return [_on_disk(root, tuple(group), request) for root, group in by_root.items()]


def _on_disk(root: str | None, paths: tuple[str, ...], request: Request) -> CheckedTree:
    return CheckedTree(FolderSource(root), paths, _described("the files on disk", root, request))


def _described(what: str, root: str | None, request: Request) -> str:
    """A worksheet is filed as a record, so it is worth a git process to name the commit."""
    head = Git(root).commit("HEAD") if request.worksheet and root is not None else None
    return f"{what}, on top of commit {head}" if head else what


def _git_tree(request: Request, paths: tuple[str, ...]) -> CheckedTree:
    git = Git.holding(paths[0])
    commit = None if request.staged else git.commit(request.rev or "HEAD")
    if commit is None and not request.staged:
        raise UsageError(f'"{request.rev or "HEAD"}" names no commit here. Name one that exists, or use --staged.')
    checked = _commit_tree(request, git, commit, paths) if commit else _index_tree(request, git, paths)
    return checked._replace(paths=tuple(spelt for path in paths for spelt in _as_git_spells(path, git, checked)))


def _as_git_spells(path: str, git: Git, checked: CheckedTree) -> list[str]:
    inner = relative(path, git.root)
    if not within(path, git.root):
        raise UsageError(f"{inner} is outside this repository. Check one repository at a time.")
    if checked.idle:
        return [path]
    found = spellings(checked.source, git.root, path)
    if not (found or os.path.lexists(native(path)) or any(within(changed, path) for changed in checked.changes)):
        raise UsageError(f"{inner} does not exist, on disk or in git.")
    return found or [path]


def _changed(
    checked: CheckedTree, request: Request, git: Git, tree: GitTree, diff: Diff, base: str | None
) -> CheckedTree:
    """Adds the change, and what it does through symbolic links."""
    changes = through_links(diff.changes, tree.links()) if diff.changes and diff.tree_may_hold_links else diff.changes
    explicit = request.config and absolute(request.config)
    settings_changed = explicit in changes or any(basename(path) == CONFIG_NAME for path in changes)
    before = git.commit(base) if base and settings_changed else None
    is_asked = request.paths or request.config or request.ci or request.final
    looks_anyway = is_asked or checked.everything or checked.named or diff.has_link_or_submodule
    return checked._replace(
        changes=changes,
        before=GitTree(git, before) if before else None,
        idle=not (looks_anyway or _may_touch_a_sequence(git, request.rev or "HEAD", changes)),
    )


def _commit_tree(request: Request, git: Git, commit: str, paths: tuple[str, ...]) -> CheckedTree:
    base: str | None = None
    notes: tuple[str, ...] = ()
    if request.ci or request.since is not None:
        from trc_hooks.sources.base_commit import NoBase, ci_base, local_base, require_pull_request

        try:
            if request.ci:
                require_pull_request(git, commit, os.environ)
                base = ci_base(git, commit, os.environ, request.since)
            else:
                base = local_base(git, commit, request.since or "")
        except NoBase as why:
            notes = () if request.everything else (f"Every sequence was checked, because {why}.",)
    tree = GitTree(git, commit, fetch_lfs=request.ci, fetch_all_lfs=request.final)
    checked = CheckedTree(tree, paths, f"commit {commit}", everything=request.everything or base is None, notes=notes)
    return _changed(checked, request, git, tree, git.between(base, commit), base) if base else checked


def _index_tree(request: Request, git: Git, paths: tuple[str, ...]) -> CheckedTree:
    diff = git.staged()
    named = tuple(map(absolute, request.hook_files or ()))
    if request.hook_files is not None and "GIT_INDEX_FILE" not in os.environ:  # pre-commit was run by hand
        from trc_hooks.sources.pre_commit import may_be_all_files

        everything = request.everything or not (named or diff.changes) or may_be_all_files(git, named)
        if everything or any(path not in diff.changes for path in named):
            judged = _described("the tracked files on disk", git.root, request)
            return CheckedTree(
                GitTree(git, None, unstaged=True, fetch_all_lfs=request.final),
                paths,
                judged,
                diff.changes,
                everything,
                named,
            )
    tree = GitTree(git, None, fetch_all_lfs=request.final)
    intended = tuple(sorted(diff.intended))
    judged = _described("the files staged in git", git.root, request)
    checked = CheckedTree(tree, paths, judged, everything=request.everything, named=intended, intended=intended)
    return _changed(checked, request, git, tree, diff, "HEAD")


def _may_touch_a_sequence(git: Git, rev: str, changes: Mapping[str, str]) -> bool:
    """Errs toward yes. Spares most commits the listing of the whole tree."""
    names = {basename(path).lower() for path in changes}
    if any(name in (CONFIG_NAME, *BACKBONES) or name.endswith(ARCHIVES) or number(name) is not None for name in names):
        return True
    if any(is_dataset_or_define(name) or name in ("dm.json", "ts.json", "adsl.json") for name in names):
        return True
    folders = {folder for path in set(map(parent, changes)) for folder in upward(path, git.root)}
    if len(folders) > _MOST_FOLDERS_TO_PROBE or any(
        number(folder) is not None or basename(folder).lower() in MODULES for folder in folders
    ):
        return True
    # No backbone has changed, so the commit's serve for the index's, and are found without reading a large index.
    beside = git.names_in(rev, (relative(folder, git.root) for folder in folders)) if folders else ()
    near = {basename(path).lower() for path in beside}
    near_datasets = any(map(is_dataset_or_define, near))
    return not near.isdisjoint(BACKBONES) or (near_datasets and any(map(bears_on_a_study, names)))


def bears_on_a_study(name: str) -> bool:
    """A program or a README beside the datasets does not."""
    return name.endswith((*DATASET_SUFFIXES, *JSON_SUFFIXES, ".xml", ".xsl", ".xslt"))
