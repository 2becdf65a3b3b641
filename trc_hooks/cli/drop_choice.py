"""Which check a dropped path gets."""

import os
from collections.abc import Iterable
from typing import NamedTuple

from trc_hooks.ectd.discovery.finder import Finder
from trc_hooks.sources.disk import is_archive
from trc_hooks.sources.folder import FolderSource, repository_of
from trc_hooks.support.errors import UsageError
from trc_hooks.support.paths import absolute, native


class Job(NamedTuple):
    paths: tuple[str, ...]
    final: bool


def sequence_at(path: str) -> str | None:
    """The sequence, sound or broken, that is or holds the path."""
    return Finder(FolderSource(repository_of(path))).enclosing(path)


def jobs_for(dropped: Iterable[str]) -> list[Job]:
    """At most one of each check, so that a handful of datasets does not open a handful of worksheets."""
    is_final: dict[str, bool] = {}
    for path in map(absolute, dropped):
        if not os.path.lexists(native(path)):
            raise UsageError(f"{os.path.normpath(path)} cannot be found. If it is on a network drive, connect that.")
        sequence = sequence_at(path)
        is_final[sequence or path] = sequence is not None or is_archive(path)
    jobs = (Job(tuple(path for path in is_final if is_final[path] == final), final) for final in (True, False))
    return [job for job in jobs if job.paths]
