"""The study that a file outside every STF belongs to, by the evidence of its path. Being the only study is none."""

import re
from collections.abc import Iterable
from posixpath import splitext

from trc_hooks.ectd.model import CurrentStudy
from trc_hooks.ectd.sections import under
from trc_hooks.support.paths import basename, parent
from trc_hooks.support.text import folded

_DATASET_FOLDER = re.compile(r"m[45]/datasets/([^/]+)/", re.IGNORECASE)


_SECTION_FOLDER = re.compile(r"(?:m|module)?[-_ ]?[45](?:[-.]?[1-7]){0,4}(?!\d)", re.IGNORECASE)
StudyKey = tuple[str, str]  # section and id
# Words that say what a document is, and so nothing about which study it is of.
_ROLES = re.compile(
    "addend(?:um|a)|amend(?:ed|ment)s?|append(?:ix|ices)|body|a?crfs?|c?sdrg|[an]s?drg|csr|data|errat(?:um|a)|final|interim"
    "|listings?|protocols?|reports?|sap|signatures?|study|summary|synopsis|tables?"
)


def dataset_folder(inner: str) -> str | None:
    found = _DATASET_FOLDER.match(inner)
    return found[1] if found else None


def may_be_meant(study: CurrentStudy, section: str, other_id: str) -> bool:
    """Whether a slip in the study's id or section could have parted it from the other study."""
    if section != study.section:
        return other_id == study.id
    own, other = folded(study.id), folded(other_id)
    in_its_folder = folded(dataset_folder(study.submitted[0].leaf.inner) or "") == other
    return other_id != study.id and (in_its_folder or _one_slip_apart(own, other))


def _one_slip_apart(first: str, second: str) -> bool:
    """Equal but for one character that is wrong, missing, or swapped with the next."""
    start = next(
        (i for i, pair in enumerate(zip(first, second, strict=False)) if pair[0] != pair[1]),
        min(len(first), len(second)),
    )
    first, second = first[start:], second[start:]
    swapped = first[:2] == second[:2][::-1] and first[2:] == second[2:]
    return swapped or first[1:] in (second, second[1:]) or first == second[1:]


def _words(name: str) -> list[str]:
    return re.findall("[^\\W_]+", name.casefold())


def _ids_spelt(step: str) -> set[str]:
    """A folder's or file's name as an id, also without the role words around it: tox-101-final-report."""
    words, spelt = _words(step), {folded(step), folded(step).removeprefix("study")}
    while words and _ROLES.fullmatch(words[0]):
        del words[0]
    ends = (end for end in range(1, len(words) + 1) if end == len(words) or _is_role_alone(words[end:]))
    return spelt | {"".join(words[:end]) for end in ends}


def _is_role_alone(words: list[str]) -> bool:
    """Such as "final report" or "amendment 2". A number after "report" may be another study's."""
    numbered = len(words) > 1 and words[-1].isdigit() and words[-2].startswith(("amend", "append", "addend"))
    return bool(words) and all(map(_ROLES.fullmatch, words[:-1] if numbered else words))


def _bears_another_id(inner: str, study_id: str) -> bool:
    """Whether the path has an id of the same pattern with other digits, as TOX-202 is to TOX-101."""
    parts = re.findall(r"[^\W\d_]+|\d+", study_id.casefold())
    if all(map(str.isdigit, parts)):
        return False
    pattern = r"[\W_]?".join(r"\d+" if part.isdigit() else re.escape(part) for part in parts)
    alike = re.findall(rf"(?<![^\W_]){pattern}(?![^\W_])", inner.casefold().partition("/")[2])
    return any(folded(other) != folded(study_id) for other in alike)


class Owners:
    def __init__(self, studies: Iterable[CurrentStudy], known: Iterable[tuple[str, str]]) -> None:
        """`known` holds the section and id of every study so far; `studies` are those with an STF in this sequence."""
        self._by_id: dict[str, set[StudyKey]] = {}
        for section, study_id in known:
            self._by_id.setdefault(folded(study_id), set()).add((section, study_id))
        self._by_dataset_folder: dict[str, set[StudyKey]] = {}
        self._by_folder: dict[str, set[StudyKey]] = {}
        for study in studies:
            for file in (*study.submitted, *study.key_files):
                self._by_folder.setdefault(parent(file.leaf.inner), set()).add((study.section, study.id))
                if folder := dataset_folder(file.leaf.inner):
                    self._by_dataset_folder.setdefault(folder.lower(), set()).add((study.section, study.id))

    def of(self, inner: str, section: str) -> set[StudyKey]:
        """The studies in or below the section that the path points to."""

        def among(keys: Iterable[StudyKey]) -> set[StudyKey]:
            return {key for key in keys if under(key[0], [section])}

        folder, name = parent(inner), splitext(basename(inner))[0]
        if own := dataset_folder(inner):
            keys = among(self._named([own])) or among(self._by_dataset_folder.get(own.lower(), ()))
            return {key for key in keys if not _bears_another_id(f"/{own}", key[1])}
        keys = among(self._named([*folder.split("/")[1:], name]))
        neighbours = self._by_folder.get(folder, set())
        # Studies that share a folder cannot name their files by role alone; and a section's folder is every study's.
        is_numbered = re.search(r"\d", basename(folder)) and not _SECTION_FOLDER.match(basename(folder))
        if not keys and len(neighbours) == 1 and (is_numbered or _is_role_alone(_words(name))):
            keys = among(neighbours)
        return {key for key in keys if not _bears_another_id(inner, key[1])}

    def _named(self, steps: list[str]) -> set[StudyKey]:
        return {key for step in steps for spelt in _ids_spelt(step) for key in self._by_id.get(spelt, ())}
