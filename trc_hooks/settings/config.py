"""The settings of one `.trc.yaml`, and how they apply to a folder."""

from typing import NamedTuple

from trc_hooks.settings.patterns import has_wildcard, matches
from trc_hooks.settings.studies import StudyEntries
from trc_hooks.support.errors import Unreadable
from trc_hooks.support.paths import parent, path_and_parents, relative


class ApplicationSettings(NamedTuple):
    """The settings for one application. None stands for "not set"."""

    type: str | None = None
    center: str | None = None
    commercial: bool | None = None
    submitted_through: int | None = None
    partial_history: bool | None = None


class RuleNames(NamedTuple):
    """The names that a settings file may give under `waivers` and under `ignore-warnings`."""

    waivable: tuple[str, ...]
    silenceable: tuple[str, ...]  # rules and reasons


class Waiver(NamedTuple):
    """An entry under `waivers`. A `sequence` or `study` of None stands for every one."""

    rule: str
    sequence: str | None
    study: str | None
    reason: str
    line: int

    def covers(self, rule: str, study: str | None) -> bool:
        """Returns whether this waiver is for a finding of this rule on this study."""
        return self.rule == rule and (self.study is None or self.study.casefold() == (study or "").casefold())


class Config(NamedTuple):
    """The contents of one `.trc.yaml`. Without a `path`, it holds the defaults that apply where there is no file."""

    path: str | None = None
    center: str | None = None
    id_mismatch_rejects: bool = True
    exclude: tuple[str, ...] = ()
    applications: tuple[tuple[str, ApplicationSettings], ...] = ()
    waivers: tuple[Waiver, ...] = ()
    studies: StudyEntries = StudyEntries()
    ignore_warnings: frozenset[str] = frozenset()
    fault: Unreadable | None = None  # why the file cannot be used; nothing that it applies to is then judged

    def matches(self, pattern: str, folder: str) -> bool:
        """Returns whether the folder matches a pattern, which is relative to this settings file."""
        return matches(pattern, relative(folder, parent(self.path or "")))

    def excludes(self, folder: str) -> bool:
        """Returns whether `exclude` names the folder or a folder above it."""
        if not self.exclude:
            return False
        folders = list(path_and_parents(folder, parent(self.path or "")))
        return any(self.matches(pattern, above) for pattern in self.exclude for above in folders)

    def application_settings(self, folder: str) -> ApplicationSettings:
        """Returns the settings for an application's folder, merged from every entry that matches it.

        A plain name wins over a pattern, and a later entry over an earlier one.
        """
        settings = ApplicationSettings(center=self.center)._asdict()
        for pattern, entry in sorted(self.applications, key=lambda item: not has_wildcard(item[0])):
            if self.matches(pattern, folder):
                settings.update((name, value) for name, value in entry._asdict().items() if value is not None)
        return ApplicationSettings(**settings)

    def submitted_through(self, sequence: str) -> int | None:
        """Returns the last number that FDA has of the application that a sequence lies in, or None if it is not set."""
        return self.application_settings(parent(sequence)).submitted_through

    def comparison_key(self, sequence: str) -> object:
        """Returns a value that is equal for two configurations if they give the sequence the same verdict.

        It leaves out `submitted-through`, whose effect the caller compares.
        """
        waivers = {waiver._replace(line=0) for waiver in self.waivers_for(sequence)}
        settings = self.application_settings(parent(sequence))._replace(submitted_through=None)
        return (
            settings,
            self.id_mismatch_rejects,
            waivers,
            self.ignore_warnings,
            str(self.fault),
        )

    def study_comparison_key(self, names: tuple[str, ...]) -> object:
        """Returns a value that is equal for two configurations if they treat the study folder with these names alike.

        It leaves out the entries under `studies` and `exclude`, which the caller compares.
        """
        waivers = {waiver._replace(line=0) for waiver in self.waivers_for(*names)}
        return self.center, self.id_mismatch_rejects, waivers, self.ignore_warnings, str(self.fault)

    def waivers_for(self, *folders: str) -> list[Waiver]:
        """Returns the waivers that apply to a sequence's folder, or to a study folder by any of its names."""
        return [
            waiver
            for waiver in self.waivers
            if waiver.sequence is None or any(self.matches(waiver.sequence, folder) for folder in folders)
        ]
