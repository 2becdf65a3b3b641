"""The entries of `studies`, and how those that cover one study apply together."""

import re
from collections.abc import Iterable, Mapping
from itertools import takewhile
from typing import NamedTuple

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
    first: StudyEntry
    second: StudyEntry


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


def nearest_settings(covering: Covering) -> StudySettings:
    """Returns, for each setting, the value of the nearest entry that gives one."""
    given = (item for _, entry in covering for item in entry.settings._asdict().items() if item[1] is not None)
    return StudySettings(**dict(given))


def combine_entries(by_package: Iterable[Covering], study_folder: str) -> tuple[StudySettings, list[Disagreement]]:
    """Returns the settings that the entries covering a study's packages give together, and where they disagree.

    A pattern, or an entry above the study's folder, is a default for many studies. The study's own entries replace it.
    """
    defaults: dict[str, StudyEntry] = {}
    own: dict[str, StudyEntry] = {}
    pairs: list[Disagreement] = []
    for covering in by_package:
        nearest_defaults: dict[str, StudyEntry] = {}
        for folder, entry in covering:
            for name in (name for name, value in entry.settings._asdict().items() if value is not None):
                if has_wildcard(entry.pattern) or not within(folder, study_folder):
                    nearest_defaults[name] = entry
                else:
                    pairs.append(Disagreement(name, own.setdefault(name, entry), entry))
        for name, entry in nearest_defaults.items():
            if name not in own:
                pairs.append(Disagreement(name, defaults.setdefault(name, entry), entry))
    settings = StudySettings(**{name: getattr(entry.settings, name) for name, entry in (defaults | own).items()})
    return settings, [
        pair
        for pair in dict.fromkeys(pairs)
        if getattr(pair.first.settings, pair.setting) != getattr(pair.second.settings, pair.setting)
    ]


def settle_disagreement(by_package: Mapping[str, Covering]) -> StudySettings:
    """Returns the settings for a study whose entries disagree.

    Stored files keep the meaning that they had in version 0.1. It read only the entries of one package: the first by
    name, among the listed ones that it took to be one study with the tabulations, which come first in `by_package`.
    """
    nearest = {package: nearest_settings(covering) for package, covering in by_package.items()}
    top = _study_folder_in_version_0_1(next(iter(by_package)))
    listed = (package for package in by_package if by_package[package] and _study_folder_in_version_0_1(package) == top)
    settings = nearest.get(min(listed, default=""), StudySettings())
    # These two came later and turn errors off, so they count only if they hold for every package.
    drafts, sections = {each.draft for each in nearest.values()}, {each.section for each in nearest.values()}
    return settings._replace(draft=drafts == {True} or None, section=sections.pop() if len(sections) == 1 else None)


def _study_folder_in_version_0_1(package: str) -> str:
    if in_fdas_layout := re.match(r".*?/m[45]/datasets/[^/]+", package, re.IGNORECASE):
        return in_fdas_layout[0]
    layout = "sdtm|send|adam|legacy|listings|misc|profiles|tabulations|analysis|datasets|split"
    return re.sub(f"(/({layout}))+$", "", package, flags=re.IGNORECASE)
