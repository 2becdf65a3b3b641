"""Finds the `.trc.yaml` that applies to a folder."""

from trc_hooks.settings.config import Config, RuleNames
from trc_hooks.settings.request import CONFIG_NAME
from trc_hooks.sources.base import Source
from trc_hooks.sources.disk import read_file
from trc_hooks.sources.links import LinkResolver, PathEscapeError
from trc_hooks.support.errors import Unavailable, Unreadable, UsageError
from trc_hooks.support.paths import absolute, parent, path_and_parents, resolve_links

_SIZE_LIMIT = 1 << 20


class ConfigLookup:
    """Finds and caches settings files. They come from the source being judged, so what passes is what was committed."""

    def __init__(self, source: Source, explicit: str | None, rules: RuleNames, *, tracked: bool = False) -> None:
        """Takes in `explicit` a settings file that the user named, which then replaces all others.

        That file is read from disk, unless it is `tracked`: part of the change that is judged.
        """
        self._source = source
        self._rules = rules
        self._by_folder: dict[str, Config | None] = {}
        self.explicit_path = None if explicit is None else absolute(explicit)
        self._explicit: Config | None = None
        if explicit is not None:
            self._explicit = self._read(absolute(explicit)) if tracked else self._read_explicit(explicit)

    def _configs_above(self, folder: str) -> list[Config]:
        """Returns the settings files in and above the folder, nearest first, or only the one that the user named."""
        if self._explicit:
            return [self._explicit]
        return [config for above in path_and_parents(folder, self._source.root) if (config := self._config_in(above))]

    def config_for(self, folder: str) -> Config:
        """Returns the settings that apply to the folder: those of the nearest file, or else the defaults."""
        return next(iter(self._configs_above(folder)), Config())

    def excludes(self, folder: str) -> bool:
        """Returns whether any settings file in or above the folder excludes it."""
        return any(config.excludes(folder) for config in self._configs_above(folder))

    def comparison_key(self, sequence: str) -> object:
        """Returns a value that is equal for two sets of settings files if they treat the sequence alike."""
        return self.config_for(sequence).comparison_key(sequence), self.excludes(sequence)

    def _config_in(self, folder: str) -> Config | None:
        """Returns the settings of the `.trc.yaml` directly in this folder, or None if there is none."""
        if folder not in self._by_folder:
            has_config = CONFIG_NAME in self._source.children_if_listable(folder)
            self._by_folder[folder] = self._read(f"{folder}/{CONFIG_NAME}") if has_config else None
        return self._by_folder[folder]

    def _read(self, path: str) -> Config:
        """Reads a settings file from the source. If it cannot be used, the result's `fault` says why."""
        try:
            file = LinkResolver(self._source, self._source.root or parent(path)).resolve_file(path)
            if file is None:
                raise PathEscapeError("is not a file")
            return self._parse(self._source.read(file.path, _SIZE_LIMIT), path)
        except PathEscapeError as escape:
            return Config(path, fault=Unreadable("unreadable", str(escape), "Put the file itself in its place."))
        except Unreadable as problem:
            return Config(path, fault=problem)

    def _read_explicit(self, given_path: str) -> Config:
        """Reads from disk the settings file that the user named. Raises UsageError if it cannot be read."""
        try:
            data = read_file(resolve_links(given_path), _SIZE_LIMIT)
        except Unavailable as problem:
            raise UsageError(f"the settings file {given_path} {problem.cause}. Name a readable file.") from None
        try:
            return self._parse(data, absolute(given_path))
        except Unreadable as problem:
            return Config(absolute(given_path), fault=problem)

    def _parse(self, data: bytes, path: str) -> Config:
        """Returns the settings in a file's bytes. Raises Malformed at the first mistake."""
        from trc_hooks.settings.config_file import parse_config  # here, since yaml is slow to import

        return parse_config(data, path, self._rules)
