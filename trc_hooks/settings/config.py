"""What a `.trc.yaml` says."""

from typing import NamedTuple

from trc_hooks.settings.patterns import has_wildcard, matches
from trc_hooks.settings.studies import StudyEntries
from trc_hooks.support.errors import Unreadable
from trc_hooks.support.paths import number, parent, relative, upward


class ApplicationSettings(NamedTuple):
    """None stands for "not set"."""

    type: str | None = None
    center: str | None = None
    commercial: bool | None = None
    submitted_through: int | None = None
    partial_history: bool | None = None


class RuleNames(NamedTuple):
    """What a settings file may say of the rules."""

    waivable: tuple[str, ...]
    silenceable: tuple[str, ...]  # rules and reasons


class Waiver(NamedTuple):
    rule: str
    sequence: str | None
    study: str | None
    reason: str
    line: int

    def covers(self, rule: str, study: str | None) -> bool:
        return self.rule == rule and (self.study is None or self.study.casefold() == (study or "").casefold())


class Config(NamedTuple):
    path: str | None = None
    center: str | None = None
    id_mismatch_rejects: bool = True
    exclude: tuple[str, ...] = ()
    applications: tuple[tuple[str, ApplicationSettings], ...] = ()
    waivers: tuple[Waiver, ...] = ()
    studies: StudyEntries = StudyEntries()
    ignore_warnings: frozenset[str] = frozenset()
    fault: Unreadable | None = None  # the file is of no use, so nothing that it governs is judged

    def matches(self, pattern: str, folder: str) -> bool:
        return matches(pattern, relative(folder, parent(self.path or "")))

    def excludes(self, folder: str) -> bool:
        folders = list(upward(folder, parent(self.path or ""))) if self.exclude else []
        return any(self.matches(pattern, above) for pattern in self.exclude for above in folders)

    def application(self, folder: str) -> ApplicationSettings:
        """Of several entries, a plain name wins over a pattern, and a later one over an earlier one."""
        settings = ApplicationSettings(center=self.center)._asdict()
        for pattern, entry in sorted(self.applications, key=lambda item: not has_wildcard(item[0])):
            if self.matches(pattern, folder):
                settings.update((name, value) for name, value in entry._asdict().items() if value is not None)
        return ApplicationSettings(**settings)

    def is_submitted(self, sequence: str) -> bool:
        through, own = self.application(parent(sequence)).submitted_through, number(sequence)
        return through is not None and own is not None and own <= through

    def bearing_on(self, sequence: str) -> object:
        """Equal for two configurations that give the sequence the same verdict."""
        waivers = {waiver._replace(line=0) for waiver in self.waivers_for(sequence)}
        settings = self.application(parent(sequence))._replace(submitted_through=None)
        return (
            settings,
            self.is_submitted(sequence),
            self.id_mismatch_rejects,
            waivers,
            self.ignore_warnings,
            str(self.fault),
        )

    def bearing_on_study(self, names: tuple[str, ...]) -> object:
        waivers = {waiver._replace(line=0) for waiver in self.waivers_for(*names)}
        return self.center, self.id_mismatch_rejects, waivers, self.ignore_warnings, str(self.fault)

    def waivers_for(self, *folders: str) -> list[Waiver]:
        """For a sequence, or for a study folder by any of its names."""
        return [w for w in self.waivers if w.sequence is None or any(self.matches(w.sequence, f) for f in folders)]
