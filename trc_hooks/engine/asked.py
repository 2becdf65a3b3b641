"""The paths that a run was asked about, and the sequences that they stand for."""

from trc_hooks.ectd.discovery import Finder, order
from trc_hooks.support.paths import parent, within


class Asked:
    def __init__(self, finder: Finder, paths: tuple[str, ...]) -> None:
        self.finder = finder
        self.paths = paths

    def holds_any(self) -> bool:
        return any(self.finder.holder(path) or any(self.finder.below(path)) for path in self.paths)

    def names(self, sequence: str) -> bool:
        return any(within(path, sequence) for path in self.paths)

    def covers(self, sequence: str) -> bool:
        """Whether it lies below a path, or is or follows the sequence that holds one."""
        holders = filter(None, map(self.finder.holder, self.paths))
        follows = (parent(holder) == parent(sequence) and order(holder) <= order(sequence) for holder in holders)
        return any(follows) or any(within(sequence, path) for path in self.paths)

    def with_later(self, sequence: str) -> list[str]:
        """A sequence and those that depend on it."""
        if self.finder.is_copy(sequence):
            return [sequence]
        return [folder for folder in self.finder.sequences(parent(sequence)) if order(folder) >= order(sequence)]

    def around(self, path: str) -> list[str]:
        """The sequences below the path, or those of the application in whose sequence it lies."""
        holder = self.finder.holder(path)
        return [*self.finder.sequences(parent(holder)), holder] if holder else list(self.finder.below(path))
