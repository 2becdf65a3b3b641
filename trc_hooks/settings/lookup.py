"""Which `.trc.yaml` governs a folder."""

from trc_hooks.settings.config import Config, RuleNames
from trc_hooks.settings.request import CONFIG_NAME
from trc_hooks.sources.base import Source
from trc_hooks.sources.disk import file_chunks
from trc_hooks.sources.links import Escape, Resolver
from trc_hooks.support.errors import Unavailable, Unreadable, UsageError
from trc_hooks.support.paths import absolute, parent, resolved, upward

_LIMIT = 1 << 20


class Configs:
    """Reads settings from the source being judged, so that what passes is what was committed."""

    def __init__(self, source: Source, explicit: str | None, rules: RuleNames, *, tracked: bool = False) -> None:
        """The explicit file is read from disk, unless it is `tracked`: part of the change that is judged."""
        self._source = source
        self._rules = rules
        self._at: dict[str, Config | None] = {}
        self.explicit_path = None if explicit is None else absolute(explicit)
        self._explicit: Config | None = None
        if explicit is not None:
            self._explicit = self._read(absolute(explicit)) if tracked else self._read_explicit(explicit)

    def above(self, folder: str) -> list[Config]:
        """Nearest first."""
        if self._explicit:
            return [self._explicit]
        return [config for above in upward(folder, self._source.root) if (config := self._in(above))]

    def governing(self, folder: str) -> Config:
        return next(iter(self.above(folder)), Config())

    def excludes(self, folder: str) -> bool:
        return any(config.excludes(folder) for config in self.above(folder))

    def bearing_on(self, sequence: str) -> object:
        return self.governing(sequence).bearing_on(sequence), self.excludes(sequence)

    def _in(self, folder: str) -> Config | None:
        if folder not in self._at:
            try:
                present = CONFIG_NAME in self._source.children(folder)
            except Unavailable:
                present = False
            self._at[folder] = self._read(f"{folder}/{CONFIG_NAME}") if present else None
        return self._at[folder]

    def _read(self, path: str) -> Config:
        try:
            found = Resolver(self._source, self._source.root or parent(path)).file(path)
            if found is None:
                raise Escape("is not a file")
            return self._parsed(self._source.read(found.path, _LIMIT), path)
        except Escape as escape:
            return Config(path, fault=Unreadable("unreadable", str(escape), "Put the file itself in its place."))
        except Unreadable as problem:
            return Config(path, fault=problem)

    def _read_explicit(self, given: str) -> Config:
        try:
            data = b"".join(file_chunks(resolved(given), _LIMIT))
        except Unavailable as problem:
            raise UsageError(f"the configuration {given} {problem.cause}. Name a readable file.") from None
        try:
            return self._parsed(data, absolute(given))
        except Unreadable as problem:
            return Config(absolute(given), fault=problem)

    def _parsed(self, data: bytes, path: str) -> Config:
        from trc_hooks.settings.config_file import parse_config

        return parse_config(data, path, self._rules)
