"""The files on disk as they would be after the planned repairs."""

from __future__ import annotations

from collections.abc import Mapping

from trc_hooks.paths import within
from trc_hooks.sources.base import Chunks, Kind
from trc_hooks.sources.folder import FolderSource


class Overlay(FolderSource):
    def __init__(self, root: str | None, planned: Mapping[str, bytes]) -> None:
        super().__init__(root)
        self._planned = dict(planned)

    def _list(self, folder: str) -> Mapping[str, Kind]:
        children = dict(super()._list(folder))
        for path in self._planned:
            if path != folder and within(path, folder):
                name, slash, _ = path[len(folder) + 1 :].partition("/")
                children.setdefault(name, "folder" if slash else "file")
        return children

    def chunks(self, path: str, limit: int | None = None) -> Chunks:
        if path in self._planned:
            yield self._planned[path]
        else:
            yield from super().chunks(path, limit)
