"""Recognizes `pre-commit run --all-files`, of which pre-commit gives a hook no sign but the list of files."""

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from trc_hooks.sources.git import Git
from trc_hooks.support.paths import to_os_path

# pre-commit starts a second process at about 30,000 characters on Windows.
_MAX_BATCH_LENGTH = 20_000
_BACKBONE_PATTERN = re.compile(r"(^|/)(index|submissionunit)\.xml$")  # as in our hooks' `files` setting


def may_be_all_files_run(git: Git, named: tuple[str, ...]) -> bool:
    """Returns whether the files `named` to the hook may come from `pre-commit run --all-files`.

    They may if they include every backbone that pre-commit would pass, or if there are so many backbones that
    pre-commit may have split them into batches.
    """
    tracked = (line.partition("\t")[2] for line in git.list_entries(commit=None))
    backbones = list(filter(_BACKBONE_PATTERN.search, tracked))
    if sum(map(len, backbones)) > _MAX_BATCH_LENGTH:
        return True
    passed = {path.removeprefix(f"{git.root}/") for path in named}
    return any(passed.issuperset(candidate) for candidate in _possible_backbone_lists(git.root, backbones))


def _possible_backbone_lists(root: str, backbones: list[str]) -> Iterator[list[str]]:
    """Yields each list of backbones that `--all-files` might pass to one of our hooks.

    The first is all of them. The others are what the filters in .pre-commit-config.yaml leave to each of our hooks.
    """
    yield backbones
    import yaml  # slow to import, and not needed if the first list matches

    with suppress(OSError, yaml.YAMLError, re.error, LookupError, TypeError, AttributeError):
        with open(to_os_path(f"{root}/.pre-commit-config.yaml"), "rb") as file:
            settings = yaml.safe_load(file)
        for repository in settings["repos"]:
            for hook in repository["hooks"]:
                if "trc" in hook["id"]:
                    yield _apply_file_filters(_apply_file_filters(backbones, settings), hook)


def _apply_file_filters(paths: list[str], settings: Any) -> list[str]:
    """Returns the paths that match the `files` pattern of pre-commit's settings and not their `exclude` pattern."""
    files = settings.get("files", "")
    exclude = settings.get("exclude", "^$")
    return [path for path in paths if re.search(files, path) and not re.search(exclude, path)]
