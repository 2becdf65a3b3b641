"""Defines `trc_hooks.check`, the function of the public API."""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import TYPE_CHECKING

from trc_hooks.settings.request import Request, validate_application_type, validate_center

if TYPE_CHECKING:
    from trc_hooks.engine.public import Result


def check(
    paths: str | os.PathLike[str] | Iterable[str | os.PathLike[str]] = (),
    *,
    staged: bool = False,
    since: str | None = None,
    config: str | os.PathLike[str] | None = None,
    application_type: str | None = None,
    center: str | None = None,
    select: Iterable[str] | None = None,
    ignore: Iterable[str] | None = None,
    strict: bool = False,
    checksums: bool = False,
    final: bool = False,
    include_submitted: bool = False,
    history: str | os.PathLike[str] | None = None,
) -> Result:
    """Judges the sequences and study folders at `paths` (default: the current folder), as `trc-hooks check` does.

    Each keyword is the command's option of that name. A bad argument raises `UsageError`;
    a bad file, `.trc.yaml` included, is a finding in the result.
    """
    # Imported here, since importing the package must stay cheap for commits that touch no sequence.
    from trc_hooks.engine.pipeline import run_check
    from trc_hooks.engine.public import to_public_result
    from trc_hooks.rules import parse_rule_selection
    from trc_hooks.selection.trees import open_trees

    skipped_rules, ignored_reasons = parse_rule_selection(select, ignore)
    if isinstance(paths, str | os.PathLike):
        paths = [paths]
    request = Request(
        paths=tuple(os.fspath(path) for path in paths),
        staged=staged,
        since=since,
        config=None if config is None else os.fspath(config),
        application_type=validate_application_type(application_type),
        center=validate_center(center),
        skipped_rules=skipped_rules,
        ignored_reasons=ignored_reasons,
        strict=strict,
        checksums=checksums or final,
        final=final,
        include_submitted=include_submitted,
        history=None if history is None else os.fspath(history),
    )
    return to_public_result(run_check(request, open_trees(request)))
