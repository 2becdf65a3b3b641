"""Settings, and which `.trc.yaml` governs a folder."""

from __future__ import annotations

import os
import re
from functools import cache
from typing import NamedTuple

from trc_hooks.errors import Unavailable, Unreadable, UsageError
from trc_hooks.findings import EVERY_RULE, Finding, Place
from trc_hooks.paths import absolute, basename, number, parent, relative, upward
from trc_hooks.request import CONFIG_NAME
from trc_hooks.sources.base import Source
from trc_hooks.sources.disk import file_chunks
from trc_hooks.sources.links import Escape, Resolver

_LIMIT = 1 << 20


class Application(NamedTuple):
    """None stands for "not set"."""

    type: str | None = None
    center: str | None = None
    commercial: bool | None = None
    submitted_through: int | None = None
    partial_history: bool | None = None


class Waiver(NamedTuple):
    rule: str
    sequence: str | None
    study: str | None
    reason: str
    line: int

    def covers(self, finding: Finding) -> bool:
        same_study = self.study is None or self.study.casefold() == (finding.study or "").casefold()
        return self.rule == finding.rule and same_study and finding.severity != "unchecked"


class Config(NamedTuple):
    path: str | None = None
    center: str | None = None
    id_mismatch_rejects: bool = True
    exclude: tuple[str, ...] = ()
    applications: tuple[tuple[str, Application], ...] = ()
    waivers: tuple[Waiver, ...] = ()
    fault: Finding | None = None  # the file is of no use, so nothing that it governs is judged

    def matches(self, pattern: str, folder: str) -> bool:
        return _glob(pattern).fullmatch(relative(folder, parent(self.path or "")) + "/") is not None

    def excludes(self, folder: str) -> bool:
        folders = list(upward(folder, parent(self.path or ""))) if self.exclude else []
        return any(self.matches(pattern, above) for pattern in self.exclude for above in folders)

    def application(self, folder: str) -> Application:
        """Of several entries, a plain name wins over a pattern, and a later one over an earlier one."""
        settings = Application(center=self.center)._asdict()
        for pattern, entry in sorted(self.applications, key=lambda item: not re.search("[*?]", item[0])):
            if self.matches(pattern, folder):
                settings.update((name, value) for name, value in entry._asdict().items() if value is not None)
        return Application(**settings)

    def is_submitted(self, sequence: str) -> bool:
        through, own = self.application(parent(sequence)).submitted_through, number(sequence)
        return through is not None and own is not None and own <= through

    def bearing_on(self, sequence: str) -> object:
        """Equal for two configurations that give the sequence the same verdict."""
        waivers = {waiver._replace(line=0) for waiver in self.waivers_for(sequence)}
        settings = self.application(parent(sequence))._replace(submitted_through=None)
        return settings, self.is_submitted(sequence), self.id_mismatch_rejects, waivers, self.fault

    def waivers_for(self, sequence: str) -> list[Waiver]:
        return [waiver for waiver in self.waivers if waiver.sequence is None or self.matches(waiver.sequence, sequence)]


@cache
def _glob(pattern: str) -> re.Pattern[str]:
    """Matches a relative path with a slash after each of its names."""
    names = [name for name in re.split(r"[/\\]", pattern) if name not in ("", ".")] or ["."]
    wildcards = {"*": "[^/]*", "?": "[^/]"}
    steps = (
        "(?:[^/]+/)*"
        if name == "**"
        else "".join(wildcards.get(c, re.escape(c)) for c in re.sub(r"\*+", "*", name)) + "/"
        for name in names
    )
    return re.compile("".join(steps), re.IGNORECASE)


class Configs:
    """Reads settings from the source being judged, so that what passes is what was committed."""

    def __init__(self, source: Source, explicit: str | None, *, tracked: bool = False) -> None:
        """The explicit file is read from disk, unless it is `tracked`: part of the change that is judged."""
        self._source = source
        self._at: dict[str, Config | None] = {}
        self._explicit: Config | None = None
        if explicit is not None:
            self._explicit = self._read(absolute(explicit)) if tracked else _read_explicit(explicit)

    def above(self, folder: str) -> list[Config]:
        """Nearest first."""
        if self._explicit:
            return [self._explicit]
        return [config for above in upward(folder, self._source.root) if (config := self._in(above))]

    def governing(self, folder: str) -> Config:
        return next(iter(self.above(folder)), Config())

    def excludes(self, folder: str) -> bool:
        return any(config.excludes(folder) for config in self.above(folder))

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
            resolved = Resolver(self._source, self._source.root or parent(path)).file(path)
            if resolved is None:
                raise Escape("is not a file")
            return _parsed(self._source.read(resolved.path, _LIMIT), path)
        except Escape as escape:
            return _faulty(path, Unreadable("unreadable", str(escape), "Put the file itself in its place."))
        except Unreadable as problem:
            return _faulty(path, problem)


def _read_explicit(given: str) -> Config:
    try:
        data = b"".join(file_chunks(absolute(os.path.realpath(given)), _LIMIT))
    except Unavailable as problem:
        raise UsageError(f"the configuration {given} {problem.cause}. Name a readable file.") from None
    try:
        return _parsed(data, absolute(given))
    except Unreadable as problem:
        return _faulty(absolute(given), problem)


def _parsed(data: bytes, path: str) -> Config:
    from trc_hooks.config_file import parse_config  # yaml is slow to import

    return parse_config(data, path)


def _faulty(path: str, problem: Unreadable) -> Config:
    message = f"{basename(path)} {problem.cause}."
    place = Place(path, problem.line)
    return Config(
        path, fault=Finding("config", problem.reason, "unchecked", place, message, problem.fix, blocks=EVERY_RULE)
    )
