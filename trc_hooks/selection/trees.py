"""Opens the files that a request is about, on disk or in git, and finds which of them changed.

A commit that touches no sequence gets no further than this module, so its imports must stay cheap.
"""

import os
from collections.abc import Mapping
from typing import NamedTuple

from trc_hooks.settings.request import CONFIG_NAME, Request
from trc_hooks.sources.base import Source
from trc_hooks.sources.disk import ARCHIVE_SUFFIXES, is_archive
from trc_hooks.sources.folder import FolderSource, find_repository_root
from trc_hooks.sources.git import Diff, Git
from trc_hooks.sources.git_source import GitSource
from trc_hooks.sources.links import add_changes_through_links, find_paths_ignoring_case
from trc_hooks.support.errors import Unavailable, UsageError
from trc_hooks.support.file_names import BACKBONES, DATASET_SUFFIXES, JSON_SUFFIXES, MODULES, is_dataset_or_define
from trc_hooks.support.paths import (
    absolute,
    basename,
    number_in_name,
    parent,
    path_and_parents,
    relative,
    to_os_path,
    within,
)

_MAX_FOLDERS_TO_PROBE = 40


class MountedSequence(NamedTuple):
    """An archive, or a folder outside its application, that is read as if it were a folder of the application.

    The path at which it appears, such as app/0003 for outbox/0003.zip, is its mount point.
    """

    original_path: str
    is_archive: bool
    duplicate_path: str | None  # another sequence that has the same number
    may_be_a_copy: bool = False  # it is named after that sequence
    shares_mount_point: bool = False  # with a real folder, or with another archive


class CheckedTree(NamedTuple):
    """One version of the files to check (on disk, staged or committed), with the PATHs and what has changed."""

    source: Source
    paths: tuple[str, ...]  # the PATH arguments, made absolute
    description: str = "the files on disk"  # tells the reader of a report which version was checked
    changes: Mapping[str, str] = {}  # git's status letter (A, D, M) by path
    checks_everything: bool = True  # otherwise only what `changes` and `treated_as_changed` affect is checked
    treated_as_changed: tuple[str, ...] = ()  # the files that pre-commit passed, or those in `intent_to_add`
    intent_to_add: tuple[str, ...] = ()  # the files marked with `git add -N`
    has_nothing_to_check: bool = False  # the change is known, without listing the tree, to touch nothing that is judged
    notes: tuple[str, ...] = ()
    source_before_change: Source | None = None  # set only if a settings file changed
    mounted_sequences: Mapping[str, MountedSequence] = {}  # by mount point
    opened_archives: frozenset[str] = frozenset()  # the PATHs that were mounted, in this tree or in another
    unreadable_archives: Mapping[str, Unavailable] = {}  # the archives among the PATHs that gave no sequence
    history_archives: Mapping[str, str] = {}  # the archives that are read only as history, by mount point
    ignores_later_sequences: bool = False  # its one sequence shares a mount point, and so is not their history

    def original_path(self, path: str) -> str:
        """Returns the archive or folder that is mounted at `path`, or `path` itself if nothing is mounted there."""
        if path in self.mounted_sequences:
            return self.mounted_sequences[path].original_path
        return self.history_archives.get(path, path)

    def path_in_report(self, path: str) -> str:
        """Returns the path by which reports name a file, which may differ from `path` in a mounted sequence.

        A file in a mounted folder has its real path. A file in an archive keeps its path in the application, unless
        another file may have that path too: then it is named as in 0003.zip/0003/index.xml.
        """
        for mount_point, mounted in self.mounted_sequences.items():
            if within(path, mount_point):
                rest = path.removeprefix(mount_point)
                if not mounted.is_archive:
                    return mounted.original_path + rest
                if mounted.shares_mount_point:
                    return f"{mounted.original_path}/{basename(mount_point)}{rest}"
        return path


class OpenedRequest(NamedTuple):
    """A request, with the file trees that it asks to check."""

    request: Request
    trees: list[CheckedTree]


def open_trees(request: Request) -> list[CheckedTree]:
    """Returns one tree for each repository that the PATHs lie in. Raises UsageError for a bad PATH or option."""
    if request.staged and (request.ci or request.since is not None or request.rev is not None):
        raise UsageError("--staged judges what is staged in git, so it cannot go with --since, --rev or --ci.")
    paths = tuple(map(absolute, request.paths or ["."]))
    if request.uses_git:
        if any(map(is_archive, paths)) or request.history is not None:
            what = "an archive" if request.history is None else "a sequence with --history"
            raise UsageError(f"{what} is read from disk, so it cannot go with a git option.")
        return [_open_git_tree(request, paths)]
    by_root: dict[str | None, list[str]] = {}
    for typed, path in zip(request.paths or ["."], paths, strict=True):
        if not os.path.lexists(to_os_path(path)):
            raise UsageError(f"{typed} does not exist. Name a repository, an application, a sequence or a file in one.")
        by_root.setdefault(find_repository_root(absolute(request.history or path)), []).append(path)
    return [
        CheckedTree(FolderSource(root), tuple(group), description=_describe_files("the files on disk", root, request))
        for root, group in by_root.items()
    ]


def _describe_files(description: str, root: str | None, request: Request) -> str:
    """Returns `description`, followed by the HEAD commit of the repository if a worksheet was asked for."""
    # A worksheet is filed as a record, so it is worth a git process to name the commit.
    head = Git(root).resolve_commit("HEAD") if request.worksheet and root is not None else None
    return f"{description}, on top of commit {head}" if head else description


def _open_git_tree(request: Request, paths: tuple[str, ...]) -> CheckedTree:
    """Returns the tree of the staged files, or of the requested commit, with the PATHs spelled as git spells them."""
    git = Git.for_path(paths[0])
    if request.staged:
        tree = _open_staged_tree(request, git, paths)
    elif commit := git.resolve_commit(request.rev or "HEAD"):
        tree = _open_commit_tree(request, git, commit, paths)
    else:
        raise UsageError(f'"{request.rev or "HEAD"}" names no commit here. Name one that exists, or use --staged.')
    return tree._replace(paths=tuple(spelling for path in paths for spelling in _find_git_spellings(path, git, tree)))


def _find_git_spellings(path: str, git: Git, tree: CheckedTree) -> list[str]:
    """Returns the paths in git that match a PATH in any letter case, or the PATH itself if there is none.

    Raises UsageError if the PATH is outside the repository, or is neither on disk, in git, nor part of the change.
    """
    relative_path = relative(path, git.root)
    if not within(path, git.root):
        raise UsageError(f"{relative_path} is outside this repository. Check one repository at a time.")
    if tree.has_nothing_to_check:
        return [path]
    in_git = find_paths_ignoring_case(tree.source, git.root, path)
    if not (in_git or os.path.lexists(to_os_path(path)) or any(within(changed, path) for changed in tree.changes)):
        raise UsageError(f"{relative_path} does not exist, on disk or in git.")
    return in_git or [path]


def _open_commit_tree(request: Request, git: Git, commit: str, paths: tuple[str, ...]) -> CheckedTree:
    """Returns the tree of a commit, with its changes since the base that --since or --ci gives, if there is one."""
    base: str | None = None
    notes: tuple[str, ...] = ()
    if request.ci or request.since is not None:
        # Imported here, since the commit hook never needs it.
        from trc_hooks.sources.base_commit import (
            NoBaseCommit,
            find_ci_base,
            find_local_base,
            require_pull_request_checkout,
        )

        try:
            if request.ci:
                require_pull_request_checkout(git, commit, os.environ)
                base = find_ci_base(git, commit, os.environ, request.since)
            else:
                base = find_local_base(git, commit, request.since or "")
        except NoBaseCommit as why:
            notes = () if request.everything else (f"Every sequence was checked, because {why}.",)
    source = GitSource(git, commit, fetch_lfs=request.ci, fetch_all_lfs=request.final)
    tree = CheckedTree(
        source, paths, description=f"commit {commit}", checks_everything=request.everything or base is None, notes=notes
    )
    if not base:
        return tree
    return _add_changes(tree, request, git, source, diff=git.diff_commits(base, commit), base=base)


def _open_staged_tree(request: Request, git: Git, paths: tuple[str, ...]) -> CheckedTree:
    """Returns the tree of the staged files, with their changes since HEAD.

    If `pre-commit run` was started by hand on more than the staged files, the tree holds the tracked files on disk.
    """
    diff = git.diff_staged()
    is_run_by_hand = request.hook_files is not None and "GIT_INDEX_FILE" not in os.environ
    if is_run_by_hand:
        # Imported here, since a real commit never needs it.
        from trc_hooks.sources.pre_commit import may_be_all_files_run

        hook_files = tuple(map(absolute, request.hook_files or ()))
        checks_everything = (
            request.everything or not (hook_files or diff.changes) or may_be_all_files_run(git, hook_files)
        )
        if checks_everything or any(path not in diff.changes for path in hook_files):
            return CheckedTree(
                source=GitSource(git, None, unstaged=True, fetch_all_lfs=request.final),
                paths=paths,
                description=_describe_files("the tracked files on disk", git.root, request),
                changes=diff.changes,
                checks_everything=checks_everything,
                treated_as_changed=hook_files,
            )
    source = GitSource(git, None, fetch_all_lfs=request.final)
    intent_to_add = tuple(sorted(diff.intent_to_add))
    tree = CheckedTree(
        source=source,
        paths=paths,
        description=_describe_files("the files staged in git", git.root, request),
        checks_everything=request.everything,
        treated_as_changed=intent_to_add,
        intent_to_add=intent_to_add,
    )
    return _add_changes(tree, request, git, source, diff=diff, base="HEAD")


def _add_changes(
    tree: CheckedTree, request: Request, git: Git, source: GitSource, diff: Diff, base: str
) -> CheckedTree:
    """Returns the tree with the paths that changed since `base`, directly or through a symbolic link.

    The result also says whether there is nothing to check, and holds the files of `base` if a settings file changed.
    """
    changes = diff.changes
    if changes and diff.tree_may_hold_links:
        changes = add_changes_through_links(changes, source.read_link_targets())
    explicit_config = request.config and absolute(request.config)
    have_settings_changed = explicit_config in changes or any(basename(path) == CONFIG_NAME for path in changes)
    base_commit = git.resolve_commit(base) if have_settings_changed else None
    needs_an_answer = request.paths or request.config or request.ci or request.final
    must_look = needs_an_answer or tree.checks_everything or tree.treated_as_changed or diff.has_link_or_submodule
    return tree._replace(
        changes=changes,
        source_before_change=GitSource(git, base_commit) if base_commit else None,
        has_nothing_to_check=not (must_look or _may_touch_a_sequence(git, request.rev or "HEAD", changes)),
    )


def _may_touch_a_sequence(git: Git, rev: str, changes: Mapping[str, str]) -> bool:
    """Returns whether the changes may affect a sequence or a study folder, and True when in doubt.

    It looks only at the changed paths and the folders above them, which spares most commits a listing of the tree.
    """
    names = {basename(path).lower() for path in changes}
    if any(
        name in (CONFIG_NAME, *BACKBONES) or name.endswith(ARCHIVE_SUFFIXES) or number_in_name(name) is not None
        for name in names
    ):
        return True
    if any(is_dataset_or_define(name) or name in ("dm.json", "ts.json", "adsl.json") for name in names):
        return True
    folders = {folder for path in set(map(parent, changes)) for folder in path_and_parents(path, git.root)}
    if not folders:
        return False
    if len(folders) > _MAX_FOLDERS_TO_PROBE:
        return True
    if any(number_in_name(folder) is not None or basename(folder).lower() in MODULES for folder in folders):
        return True
    # No backbone has changed, so the commit has the same ones as the index, which may be large and slow to read.
    nearby_paths = git.list_folders(rev, (relative(folder, git.root) for folder in folders))
    nearby_names = {basename(path).lower() for path in nearby_paths}
    if not nearby_names.isdisjoint(BACKBONES):
        return True
    return any(map(is_dataset_or_define, nearby_names)) and any(map(can_affect_a_study, names))


def can_affect_a_study(name: str) -> bool:
    """Returns whether a file with this lower-case name can change a study folder's verdict, as a README cannot."""
    return name.endswith((*DATASET_SUFFIXES, *JSON_SUFFIXES, ".xml", ".xsl", ".xslt"))
