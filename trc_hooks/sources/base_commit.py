"""The commit to compare with: named by the user, or by a GitHub or GitLab job."""

import json
import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Any, NamedTuple

from trc_hooks.sources.git import Git
from trc_hooks.sources.git_process import GitError
from trc_hooks.support.errors import UsageError

_DEPTHS = (50, 1000)


class NoBase(Exception):
    """The message says why everything must be checked."""


class Base(NamedTuple):
    """A commit id, or else a branch of the remote."""

    name: str
    precedes_head: bool  # the platform vouches for it, so no history is needed to find a merge base


def local_base(git: Git, head: str, ref: str) -> str:
    """Fetches nothing."""
    tip = git.commit(ref)
    if tip is None:
        raise NoBase(f'"{ref}" names no commit in this clone')
    fork = git.merge_base(tip, head)
    if fork is None:
        raise NoBase(f'this clone holds no merge base with "{ref}"')
    return fork


def ci_base(git: Git, head: str, environment: Mapping[str, str], given: str | None) -> str:
    """Raises NoBase rather than return a base that would hide the change."""
    if given is not None:
        base = _given(git, given)
    elif environment.get("GITHUB_ACTIONS") or environment.get("GITHUB_EVENT_NAME"):
        base = _github(git, head, environment)
    elif environment.get("GITLAB_CI") or environment.get("CI_PIPELINE_SOURCE"):
        base = _gitlab(git, head, environment)
    else:
        raise NoBase("this is neither a GitHub nor a GitLab job")
    commit = _fork_point(git, head, base)
    if commit == head:
        raise NoBase("the base is the commit being checked")
    return commit


def require_pull_request(git: Git | None, head: str, environment: Mapping[str, str]) -> None:
    """On `pull_request_target`, GitHub checks out the default branch, which would pass without the change."""
    name = environment.get("GITHUB_EVENT_NAME", "")
    if not name.startswith("pull_request"):
        return
    request = None
    with suppress(NoBase):
        request = _field(_event(environment), "pull_request")
    tip = _commit_id(_field(request, "head", "sha"))
    if git is None or tip is None:
        holds_it = name != "pull_request_target"
    else:
        merged_as = _field(request, "merge_commit_sha") if _field(request, "merged") else None
        holds_it = head in (tip, merged_as) or tip in git.parents(head) or git.merge_base(tip, head) == tip
    if not holds_it:
        raise UsageError(
            "the commit that is checked out does not hold the pull request, so the pull request was not checked. "
            "Run the workflow on the pull_request event, and leave the ref of actions/checkout at its default."
        )


def _given(git: Git, ref: str) -> Base:
    known = git.commit(ref)
    branch = ref.removeprefix("refs/remotes/").removeprefix("origin/")
    tip = None if _commit_id(ref) else git.remote_tip(branch)
    return Base(tip or known or branch, precedes_head=False)


def _commit_id(value: object) -> str | None:
    """Both platforms write zeros for "none"."""
    valid = isinstance(value, str) and re.fullmatch("[0-9a-f]{40}|[0-9a-f]{64}", value) and value.strip("0")
    return str(value) if valid else None


def _field(event: Any, *keys: str) -> Any:
    for key in keys:
        event = event.get(key) if isinstance(event, dict) else None
    return event


def _event(environment: Mapping[str, str]) -> Any:
    try:
        with open(environment.get("GITHUB_EVENT_PATH", ""), "rb") as file:
            return json.load(file)
    except (OSError, ValueError):
        raise NoBase("GitHub's event file could not be read") from None


def _github(git: Git, head: str, environment: Mapping[str, str]) -> Base:
    name, event = environment.get("GITHUB_EVENT_NAME", ""), _event(environment)
    if name.startswith("pull_request"):
        parents = git.parents(head)
        if len(parents) == 2 and parents[1] == _field(event, "pull_request", "head", "sha"):
            return Base(parents[0], precedes_head=True)
        if base := _commit_id(_field(event, "pull_request", "base", "sha")):
            return Base(base, precedes_head=base in parents)
    elif name == "merge_group" and (base := _commit_id(_field(event, "merge_group", "base_sha"))):
        return Base(base, precedes_head=True)
    elif name == "push":
        ref = str(_field(event, "ref") or environment.get("GITHUB_REF", ""))
        return _push(
            _commit_id(_field(event, "before")),
            ref.removeprefix("refs/heads/") if ref.startswith("refs/heads/") else None,
            _field(event, "repository", "default_branch"),
            forced=bool(_field(event, "forced")),
        )
    raise NoBase(f"this {name or 'GitHub'} event names no base")


def _gitlab(git: Git, head: str, environment: Mapping[str, str]) -> Base:
    # These pipelines run on a merge with the target's tip, so the request's own base would add the target's changes.
    if environment.get("CI_MERGE_REQUEST_EVENT_TYPE") in ("merged_result", "merge_train"):
        parents = git.parents(head)
        target = parents[0] if len(parents) == 2 else _commit_id(environment.get("CI_MERGE_REQUEST_TARGET_BRANCH_SHA"))
        if target:
            return Base(target, precedes_head=True)
    if base := _commit_id(environment.get("CI_MERGE_REQUEST_DIFF_BASE_SHA")):
        return Base(base, precedes_head=True)
    source = environment.get("CI_PIPELINE_SOURCE", "push")
    if source != "push":
        raise NoBase(f"this {source} pipeline names no base")
    before = _commit_id(environment.get("CI_COMMIT_BEFORE_SHA"))
    return _push(before, environment.get("CI_COMMIT_BRANCH"), environment.get("CI_DEFAULT_BRANCH"), forced=False)


def _push(before: str | None, branch: str | None, default_branch: object, *, forced: bool) -> Base:
    if before and not forced:
        return Base(before, precedes_head=True)
    if branch and isinstance(default_branch, str) and branch != default_branch:
        return Base(default_branch, precedes_head=False)
    if before:
        return Base(before, precedes_head=False)
    raise NoBase("this push has no earlier commit to compare with")


def _fork_point(git: Git, head: str, base: Base) -> str:
    tip = _commit_id(base.name) or git.remote_tip(base.name) or git.commit(f"refs/remotes/{git.remote()}/{base.name}")
    if tip is None:
        raise NoBase(f'the remote has no branch "{base.name}", or cannot be reached')
    if git.commit(tip) is None:
        try:
            git.fetch_commits([tip], depth=1)
        except GitError as error:
            raise NoBase(f"the base {tip[:12]} could not be fetched ({error})") from None
    fork = git.merge_base(tip, head)
    if fork is None and git.is_shallow():
        if base.precedes_head:
            return tip
        with suppress(GitError):
            for depth in _DEPTHS:
                git.fetch_commits([tip, head], depth)
                if fork := git.merge_base(tip, head):
                    break
    if fork is None:
        raise NoBase(f"no merge base with {tip[:12]} is within reach")
    return fork
