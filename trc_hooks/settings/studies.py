"""The entries of `studies`, and how those that cover one study apply together."""

from collections.abc import Iterable, Mapping
from itertools import takewhile
from typing import Any, NamedTuple

from trc_hooks.settings.patterns import has_wildcard, matches, steps
from trc_hooks.support.paths import parent, relative, upward, within

# The headings of modules 4 and 5 under which a study is filed.
SECTIONS = tuple(
    f"{heading}.{number}" if count else heading
    for heading, count in (
        *(("4.2.1", 4), ("4.2.2", 7), ("4.2.3", 7), ("4.2.3.3", 2), ("4.2.3.4", 3), ("4.2.3.5", 4), ("4.2.3.7", 7)),
        *(("5.3.1", 4), ("5.3.2", 3), ("5.3.3", 5), ("5.3.4", 0), ("5.3.4", 2), ("5.3.5", 4), ("5.3.6", 0)),
        ("5.3.7", 0),
    )
    for number in range(1, max(count, 1) + 1)
)


class StudySettings(NamedTuple):
    """None stands for "not set"."""

    id: str | None = None
    type: str | None = None
    center: str | None = None
    commercial: bool | None = None
    draft: bool | None = None
    section: str | None = None

    def is_draft(self, final: bool) -> bool:
        """The last check before upload knows no drafts."""
        return bool(self.draft) and not final


class StudyEntry(NamedTuple):
    pattern: str
    settings: StudySettings
    file: str
    line: int

    @property
    def stem(self) -> list[str]:
        """The names that come before the first wildcard."""
        return list(takewhile(lambda name: not has_wildcard(name), steps(self.pattern)))


Covering = list[tuple[str, StudyEntry]]  # each entry with the folder that it names, the outermost first


class Disagreement(NamedTuple):
    """Two entries that give one study different values for a setting."""

    setting: str
    used: StudyEntry
    ignored: StudyEntry


class StudyEntries:
    """Indexed by their stems, so that a look-up does not grow with their number."""

    def __init__(self, entries: Iterable[StudyEntry] = ()) -> None:
        self.entries = tuple(entries)
        self._by_stem: dict[str, list[StudyEntry]] = {}
        for entry in self.entries:
            self._by_stem.setdefault("/".join(entry.stem).casefold(), []).append(entry)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, StudyEntries) and self.entries == other.entries

    def __hash__(self) -> int:
        return hash(self.entries)

    def covering(self, folder: str) -> Covering:
        """An entry covers its folder and all below it. For one folder, a pattern comes before a plain name."""
        if not self.entries:
            return []
        top, found = parent(self.entries[0].file), []
        for above in list(upward(folder, top))[::-1]:
            inner = relative(above, top)
            candidates = (entry for stem in ("", *upward(inner.casefold())) for entry in self._by_stem.get(stem, ()))
            own = {entry for entry in candidates if matches(entry.pattern, inner)}
            found += [
                (above, entry) for entry in sorted(own, key=lambda e: (not has_wildcard(e.pattern), e.line, e.pattern))
            ]
        return found


def combine_entries(
    by_package: Mapping[str, Covering], study_folder: str
) -> tuple[StudySettings, tuple[Disagreement, ...]]:
    """Returns the settings that the entries covering a study's packages give together, and where they disagree."""
    values: dict[str, Any] = {}
    disagreements: list[Disagreement] = []
    for setting in StudySettings._fields:
        with_setting = (
            [(folder, entry) for folder, entry in by_package[package] if getattr(entry.settings, setting) is not None]
            for package in sorted(by_package)
        )
        coverings = [covering for covering in with_setting if covering]
        nearest = [covering[-1][1] for covering in coverings]
        # A pattern, or an entry above the study's folder, is a default for many studies. The study's own entries
        # replace it without a warning.
        own = [
            entry
            for covering in coverings
            for folder, entry in covering
            if not has_wildcard(entry.pattern) and within(folder, study_folder)
        ]
        candidates = own or nearest
        if not candidates:
            continue
        used = candidates[0]
        if len({getattr(entry.settings, setting) for entry in candidates}) > 1:
            # Version 0.1 took the nearest entry of the first package by name, and stored files keep that meaning.
            used = nearest[0]
        values[setting] = getattr(used.settings, setting)
        ignored = (entry for entry in dict.fromkeys(candidates) if getattr(entry.settings, setting) != values[setting])
        disagreements += (Disagreement(setting, used, entry) for entry in ignored)
    return StudySettings(**values), tuple(disagreements)
