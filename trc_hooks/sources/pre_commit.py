"""Telling `pre-commit run --all-files` from other runs, of which pre-commit gives no sign but the list of files."""

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from trc_hooks.sources.git import Git
from trc_hooks.support.paths import native

# pre-commit starts a second process at about 30,000 characters on Windows.
_ONE_BATCH = 20_000
_BACKBONE = re.compile(r"(^|/)(index|submissionunit)\.xml$")  # the hooks' own `files`


def may_be_all_files(git: Git, named: tuple[str, ...]) -> bool:
    """Whether the list holds every backbone that pre-commit would pass, or may be one batch of such a list."""
    backbones = list(filter(_BACKBONE.search, (line.partition("\t")[2] for line in git.entries(None))))
    if sum(map(len, backbones)) > _ONE_BATCH:
        return True
    passed = {path.removeprefix(f"{git.root}/") for path in named}
    return any(passed.issuperset(offered) for offered in _offered(git.root, backbones))


def _offered(root: str, backbones: list[str]) -> Iterator[list[str]]:
    """All of them, then what the `files` and `exclude` of pre-commit's settings leave to each of our hooks."""
    yield backbones
    import yaml

    with suppress(OSError, yaml.YAMLError, re.error, LookupError, TypeError, AttributeError):
        with open(native(f"{root}/.pre-commit-config.yaml"), "rb") as file:
            settings = yaml.safe_load(file)
        for hook in (hook for repository in settings["repos"] for hook in repository["hooks"]):
            if "trc" in hook["id"]:
                yield _narrowed(_narrowed(backbones, settings), hook)


def _narrowed(paths: list[str], settings: Any) -> list[str]:
    files, exclude = settings.get("files", ""), settings.get("exclude", "^$")
    return [path for path in paths if re.search(files, path) and not re.search(exclude, path)]
