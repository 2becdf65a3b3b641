"""The files on disk as they would be after the planned repairs."""

from collections.abc import Mapping

from trc_hooks.sources.base import Chunks, Kind
from trc_hooks.sources.folder import FolderSource
from trc_hooks.support.paths import basename, parent, upward


class Overlay(FolderSource):
    def __init__(self, root: str | None, planned: Mapping[str, bytes]) -> None:
        super().__init__(root)
        self._planned = dict(planned)
        self._planned_children: dict[str, dict[str, Kind]] = {}
        for file in planned:
            for path in list(upward(file))[:-1]:
                self._planned_children.setdefault(parent(path), {})[basename(path)] = (
                    "file" if path == file else "folder"
                )

    def _list(self, folder: str) -> Mapping[str, Kind]:
        return {**self._planned_children.get(folder, {}), **super()._list(folder)}

    def chunks(self, path: str, limit: int | None = None) -> Chunks:
        if path in self._planned:
            yield self._planned[path]
        else:
            yield from super().chunks(path, limit)
