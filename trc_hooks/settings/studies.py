"""Holds the entries under `studies`, and works out how those that cover one study apply together."""

import re
from collections.abc import Iterable, Mapping
from itertools import takewhile
from typing import Any, NamedTuple

from trc_hooks.settings.patterns import has_wildcard, matches, split_pattern
from trc_hooks.support.paths import parent, path_and_parents, relative, within


def _subsections(heading: str, count: int) -> list[str]:
    """Returns the first `count` sections below a heading, such as 5.3.4.1 and 5.3.4.2."""
    return [f"{heading}.{number}" for number in range(1, count + 1)]


# The headings of modules 4 and 5 under which a study is filed.
SECTIONS = (
    *_subsections("4.2.1", 4),
    *_subsections("4.2.2", 7),
    *_subsections("4.2.3", 7),
    *_subsections("4.2.3.3", 2),
    *_subsections("4.2.3.4", 3),
    *_subsections("4.2.3.5", 4),
    *_subsections("4.2.3.7", 7),
    *_subsections("5.3.1", 4),
    *_subsections("5.3.2", 3),
    *_subsections("5.3.3", 5),
    "5.3.4",
    *_subsections("5.3.4", 2),
    *_subsections("5.3.5", 4),
    "5.3.6",
    "5.3.7",
)


class StudySettings(NamedTuple):
    """The settings for one study folder. None stands for "not set"."""

    id: str | None = None
    type: str | None = None
    center: str | None = None
    commercial: bool | None = None
    draft: bool | None = None
    section: str | None = None

    def is_draft(self, final: bool) -> bool:
        """Returns whether the study counts as a draft, which it never does in the final check before upload."""
        return bool(self.draft) and not final

    def given_values(self) -> dict[str, Any]:
        """Returns the settings that are set, by name."""
        return {name: value for name, value in self._asdict().items() if value is not None}


class StudyEntry(NamedTuple):
    """One entry under `studies`: a folder or pattern, and the settings for the studies in it."""

    pattern: str
    settings: StudySettings
    file: str  # the settings file that holds the entry
    line: int

    @property
    def literal_prefix(self) -> list[str]:
        """Returns the folder names in the pattern that come before the first wildcard."""
        return list(takewhile(lambda name: not has_wildcard(name), split_pattern(self.pattern)))


CoveringEntries = list[tuple[str, StudyEntry]]  # each entry with the folder that it names, the outermost first


class Disagreement(NamedTuple):
    """Two entries that give one study different values for a setting."""

    setting: str
    first: StudyEntry
    second: StudyEntry


class StudyEntries:
    """The entries of one file, indexed by their literal prefixes so that a look-up does not grow with their number."""

    def __init__(self, entries: Iterable[StudyEntry] = ()) -> None:
        self.entries = tuple(entries)
        self._by_prefix: dict[str, list[StudyEntry]] = {}
        for entry in self.entries:
            self._by_prefix.setdefault("/".join(entry.literal_prefix).casefold(), []).append(entry)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, StudyEntries) and self.entries == other.entries

    def __hash__(self) -> int:
        return hash(self.entries)

    def find_covering(self, folder: str) -> CoveringEntries:
        """Returns the entries that name the folder or one above it, each with that folder, the outermost first.

        Among the entries for one folder, a pattern comes before a plain name.
        """
        if not self.entries:
            return []
        config_folder = parent(self.entries[0].file)
        covering: CoveringEntries = []
        for above in reversed(list(path_and_parents(folder, config_folder))):
            covering += [(above, entry) for entry in self._find_matching(relative(above, config_folder))]
        return covering

    def _find_matching(self, relative_path: str) -> list[StudyEntry]:
        """Returns the entries that match exactly this folder: patterns and then plain names, each in file order."""
        prefixes = ("", *path_and_parents(relative_path.casefold()))
        candidates = (entry for prefix in prefixes for entry in self._by_prefix.get(prefix, ()))
        matching = {entry for entry in candidates if matches(entry.pattern, relative_path)}
        return sorted(matching, key=lambda entry: (not has_wildcard(entry.pattern), entry.line, entry.pattern))


def nearest_settings(covering: CoveringEntries) -> StudySettings:
    """Returns, for each setting, the value of the nearest entry that gives one."""
    values: dict[str, Any] = {}
    for _, entry in covering:
        values.update(entry.settings.given_values())
    return StudySettings(**values)


def combine_entries(
    by_package: Iterable[CoveringEntries], study_folder: str
) -> tuple[StudySettings, list[Disagreement]]:
    """Returns the settings that the entries covering a study's packages give together, and where they disagree.

    A pattern, or an entry above the study's folder, is a default for many studies. The study's own entries replace it.
    """
    defaults: dict[str, StudyEntry] = {}
    specific: dict[str, StudyEntry] = {}
    pairs: list[Disagreement] = []  # those that turn out to agree are dropped at the end
    for covering in by_package:
        nearest_defaults: dict[str, StudyEntry] = {}
        for folder, entry in covering:
            for name in entry.settings.given_values():
                if has_wildcard(entry.pattern) or not within(folder, study_folder):
                    nearest_defaults[name] = entry
                else:
                    pairs.append(Disagreement(name, specific.setdefault(name, entry), entry))
        for name, entry in nearest_defaults.items():
            if name not in specific:
                pairs.append(Disagreement(name, defaults.setdefault(name, entry), entry))
    settings = StudySettings(**{name: getattr(entry.settings, name) for name, entry in (defaults | specific).items()})
    return settings, [
        pair
        for pair in dict.fromkeys(pairs)
        if getattr(pair.first.settings, pair.setting) != getattr(pair.second.settings, pair.setting)
    ]


def settle_disagreement(by_package: Mapping[str, CoveringEntries]) -> StudySettings:
    """Returns the settings for a study whose entries disagree.

    Stored files keep the meaning that they had in version 0.1. It read only the entries of one package: the first by
    name, among the listed ones that it took to be one study with the tabulations, which come first in `by_package`.
    """
    nearest = {package: nearest_settings(covering) for package, covering in by_package.items()}
    study_folder = _study_folder_in_version_0_1(next(iter(by_package)))
    listed = (
        package
        for package, covering in by_package.items()
        if covering and _study_folder_in_version_0_1(package) == study_folder
    )
    settings = nearest.get(min(listed, default=""), StudySettings())
    # These two came later and turn errors off, so they count only if they hold for every package.
    all_drafts = all(package_settings.draft for package_settings in nearest.values())
    sections = {package_settings.section for package_settings in nearest.values()}
    return settings._replace(draft=True if all_drafts else None, section=sections.pop() if len(sections) == 1 else None)


def _study_folder_in_version_0_1(package: str) -> str:
    """Returns the folder that version 0.1 took for the study of a data package, going by folder names alone."""
    if in_fda_layout := re.match(r".*?/m[45]/datasets/[^/]+", package, re.IGNORECASE):
        return in_fda_layout[0]
    layout = "sdtm|send|adam|legacy|listings|misc|profiles|tabulations|analysis|datasets|split"
    return re.sub(f"(/({layout}))+$", "", package, flags=re.IGNORECASE)
