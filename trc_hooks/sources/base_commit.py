"""Finds the base commit to compare with, which the user names or a GitHub or GitLab job implies."""

import json
import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Any, NamedTuple

from trc_hooks.sources.git import Git
from trc_hooks.sources.git_process import GitError
from trc_hooks.support.errors import UsageError

_FETCH_DEPTHS = (50, 1000)  # how far a shallow clone is deepened, in turn, to find a merge base


class NoBaseCommit(Exception):
    """There is no base commit to compare with, so everything must be checked. The message says why."""


class BaseRef(NamedTuple):
    """The commit or branch to compare with, which may not have been fetched yet."""

    name: str  # a commit id, or else a branch of the remote
    precedes_head: bool  # the platform vouches for it, so no history is needed to find a merge base


def find_local_base(git: Git, head: str, ref: str) -> str:
    """Returns the merge base of `head` and `ref`, without fetching anything. Raises NoBaseCommit if there is none."""
    tip = git.resolve_commit(ref)
    if tip is None:
        raise NoBaseCommit(f'"{ref}" names no commit in this clone')
    merge_base = git.find_merge_base(tip, head)
    if merge_base is None:
        raise NoBaseCommit(f'this clone holds no merge base with "{ref}"')
    return merge_base


def find_ci_base(git: Git, head: str, environment: Mapping[str, str], given: str | None) -> str:
    """Returns the commit that a CI job should compare `head` with, and fetches it if necessary.

    It comes from the ref `given` by the user, or else from GitHub's or GitLab's variables. Raises NoBaseCommit if there
    is none, or if it is `head` itself, which would hide the change.
    """
    if given is not None:
        base = _base_from_ref(git, given)
    elif environment.get("GITHUB_ACTIONS") or environment.get("GITHUB_EVENT_NAME"):
        base = _find_github_base(git, head, environment)
    elif environment.get("GITLAB_CI") or environment.get("CI_PIPELINE_SOURCE"):
        base = _find_gitlab_base(git, head, environment)
    else:
        raise NoBaseCommit("this is neither a GitHub nor a GitLab job")
    commit = _fetch_merge_base(git, head, base)
    if commit == head:
        raise NoBaseCommit("the base is the commit being checked")
    return commit


def require_pull_request_checkout(git: Git | None, head: str, environment: Mapping[str, str]) -> None:
    """Raises UsageError if this GitHub job is for a pull request that the commit `head` does not contain.

    On `pull_request_target`, GitHub checks out the default branch, which would pass without the change.
    """
    event_name = environment.get("GITHUB_EVENT_NAME", "")
    if not event_name.startswith("pull_request"):
        return
    request = None
    with suppress(NoBaseCommit):
        request = _get_nested(_read_github_event(environment), "pull_request")
    tip = _as_commit_id(_get_nested(request, "head", "sha"))
    if git is None or tip is None:
        holds_pull_request = event_name != "pull_request_target"
    else:
        merged_as = _get_nested(request, "merge_commit_sha") if _get_nested(request, "merged") else None
        holds_pull_request = (
            head in (tip, merged_as) or tip in git.read_parents(head) or git.find_merge_base(tip, head) == tip
        )
    if not holds_pull_request:
        raise UsageError(
            "the commit that is checked out does not hold the pull request, so the pull request was not checked. "
            "Run the workflow on the pull_request event, and leave the ref of actions/checkout at its default."
        )


def _base_from_ref(git: Git, ref: str) -> BaseRef:
    """Returns the base for a ref that the user named. The remote's tip of a branch wins over the local one."""
    local_commit = git.resolve_commit(ref)
    branch = ref.removeprefix("refs/remotes/").removeprefix("origin/")
    tip = None if _as_commit_id(ref) else git.query_remote_tip(branch)
    return BaseRef(tip or local_commit or branch, precedes_head=False)


def _as_commit_id(value: object) -> str | None:
    """Returns the value if it is a full commit id, or else None. GitHub and GitLab write all zeros for "none"."""
    if isinstance(value, str) and re.fullmatch("[0-9a-f]{40}|[0-9a-f]{64}", value) and value.strip("0"):
        return value
    return None


def _get_nested(event: Any, *keys: str) -> Any:
    """Returns the value that these keys lead to in nested JSON objects, or None if one is missing."""
    for key in keys:
        event = event.get(key) if isinstance(event, dict) else None
    return event


def _read_github_event(environment: Mapping[str, str]) -> Any:
    """Returns the JSON of the event that started this GitHub job. Raises NoBaseCommit if it cannot be read."""
    try:
        with open(environment.get("GITHUB_EVENT_PATH", ""), "rb") as file:
            return json.load(file)
    except (OSError, ValueError):
        raise NoBaseCommit("GitHub's event file could not be read") from None


def _find_github_base(git: Git, head: str, environment: Mapping[str, str]) -> BaseRef:
    """Returns the base of a GitHub pull request, merge group or push. Raises NoBaseCommit for any other event."""
    event_name = environment.get("GITHUB_EVENT_NAME", "")
    event = _read_github_event(environment)
    if event_name.startswith("pull_request"):
        parents = git.read_parents(head)
        if len(parents) == 2 and parents[1] == _get_nested(event, "pull_request", "head", "sha"):
            return BaseRef(parents[0], precedes_head=True)
        if base := _as_commit_id(_get_nested(event, "pull_request", "base", "sha")):
            return BaseRef(base, precedes_head=base in parents)
    elif event_name == "merge_group" and (base := _as_commit_id(_get_nested(event, "merge_group", "base_sha"))):
        return BaseRef(base, precedes_head=True)
    elif event_name == "push":
        ref = str(_get_nested(event, "ref") or environment.get("GITHUB_REF", ""))
        return _find_push_base(
            before=_as_commit_id(_get_nested(event, "before")),
            branch=ref.removeprefix("refs/heads/") if ref.startswith("refs/heads/") else None,
            default_branch=_get_nested(event, "repository", "default_branch"),
            forced=bool(_get_nested(event, "forced")),
        )
    raise NoBaseCommit(f"this {event_name or 'GitHub'} event names no base")


def _find_gitlab_base(git: Git, head: str, environment: Mapping[str, str]) -> BaseRef:
    """Returns the base of a GitLab merge request or push. Raises NoBaseCommit for any other pipeline."""
    # These pipelines run on a merge with the target's tip, so the request's own base would add the target's changes.
    if environment.get("CI_MERGE_REQUEST_EVENT_TYPE") in ("merged_result", "merge_train"):
        parents = git.read_parents(head)
        target = (
            parents[0] if len(parents) == 2 else _as_commit_id(environment.get("CI_MERGE_REQUEST_TARGET_BRANCH_SHA"))
        )
        if target:
            return BaseRef(target, precedes_head=True)
    if base := _as_commit_id(environment.get("CI_MERGE_REQUEST_DIFF_BASE_SHA")):
        return BaseRef(base, precedes_head=True)
    source = environment.get("CI_PIPELINE_SOURCE", "push")
    if source != "push":
        raise NoBaseCommit(f"this {source} pipeline names no base")
    return _find_push_base(
        before=_as_commit_id(environment.get("CI_COMMIT_BEFORE_SHA")),
        branch=environment.get("CI_COMMIT_BRANCH"),
        default_branch=environment.get("CI_DEFAULT_BRANCH"),
        forced=False,
    )


def _find_push_base(*, before: str | None, branch: str | None, default_branch: object, forced: bool) -> BaseRef:
    """Returns the base of a push, which is usually `before`, the commit that the branch was at.

    A new or force-pushed branch is compared with the default branch instead, unless it is that branch. Raises
    NoBaseCommit if there is nothing to compare with.
    """
    if before and not forced:
        return BaseRef(before, precedes_head=True)
    if branch and isinstance(default_branch, str) and branch != default_branch:
        return BaseRef(default_branch, precedes_head=False)
    if before:
        return BaseRef(before, precedes_head=False)
    raise NoBaseCommit("this push has no earlier commit to compare with")


def _fetch_merge_base(git: Git, head: str, base: BaseRef) -> str:
    """Returns the merge base of `head` and the base, fetching the base and more history as needed.

    In a shallow clone, a base that is known to precede `head` is returned as it is. Raises NoBaseCommit if none is
    found.
    """
    tip = (
        _as_commit_id(base.name)
        or git.query_remote_tip(base.name)
        or git.resolve_commit(f"refs/remotes/{git.default_remote()}/{base.name}")
    )
    if tip is None:
        raise NoBaseCommit(f'the remote has no branch "{base.name}", or cannot be reached')
    if git.resolve_commit(tip) is None:
        try:
            git.fetch_commits([tip], depth=1)
        except GitError as error:
            raise NoBaseCommit(f"the base {tip[:12]} could not be fetched ({error})") from None
    merge_base = git.find_merge_base(tip, head)
    if merge_base is None and git.is_shallow():
        if base.precedes_head:
            return tip
        with suppress(GitError):
            for depth in _FETCH_DEPTHS:
                git.fetch_commits([tip, head], depth)
                if merge_base := git.find_merge_base(tip, head):
                    break
    if merge_base is None:
        raise NoBaseCommit(f"no merge base with {tip[:12]} is within reach")
    return merge_base
