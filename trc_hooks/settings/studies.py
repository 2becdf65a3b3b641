"""The entries of `studies`, and how those that cover one study apply together."""

from collections.abc import Iterable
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


def together(by_package: Iterable[Covering], home: str) -> StudySettings | Disagreement:
    """A pattern, or an entry above the study's `home`, is a default for many studies, which a nearer entry replaces."""
    defaults: dict[str, StudyEntry] = {}
    own: dict[str, StudyEntry] = {}
    for covering in by_package:
        nearest: dict[str, StudyEntry] = {}
        for folder, entry in covering:
            for name, value in entry.settings._asdict().items():
                if value is None:
                    continue
                if has_wildcard(entry.pattern) or not within(folder, home):
                    nearest[name] = entry
                elif getattr(own.setdefault(name, entry).settings, name) != value:
                    return Disagreement(name, own[name], entry)
        for name, entry in nearest.items():
            known = defaults.setdefault(name, entry)
            if name not in own and getattr(known.settings, name) != getattr(entry.settings, name):
                return Disagreement(name, known, entry)
    return StudySettings(**{name: getattr(entry.settings, name) for name, entry in (defaults | own).items()})
