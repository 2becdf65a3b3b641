"""Guesses from its path which study a file belongs to when no STF says. Being the only study is no evidence."""

import re
from collections.abc import Iterable
from posixpath import splitext

from trc_hooks.ectd.model import CurrentStudy, StudyKey
from trc_hooks.ectd.vocabulary.sections import is_under
from trc_hooks.support.paths import basename, parent
from trc_hooks.support.text import normalize_id

_DATASET_FOLDER = re.compile(r"m[45]/datasets/([^/]+)/", re.IGNORECASE)
_SECTION_FOLDER = re.compile(r"(?:m|module)?[-_ ]?[45](?:[-.]?[1-7]){0,4}(?!\d)", re.IGNORECASE)
_SHORTEST_WITH_A_SLIP = 4
_LOOK_ALIKE = ({"0", "o"}, {"1", "l"}, {"1", "i"})
# Words that say what a document is, and so nothing about which study it is of.
_ROLES = re.compile(
    "addend(?:um|a)|amend(?:ed|ment)s?|append(?:ix|ices)|body|a?crfs?|c?sdrg|[an]s?drg|csr|data|errat(?:um|a)|final|interim"
    "|listings?|protocols?|reports?|sap|signatures?|study|summary|synopsis|tables?"
)


def dataset_folder_name(relative_path: str) -> str | None:
    """Returns the name of the study's folder in a path such as m5/datasets/<name>/..., or None for any other path."""
    found = _DATASET_FOLDER.match(relative_path)
    return found[1] if found else None


def may_be_same_study(study: CurrentStudy, section: str, other_id: str) -> bool:
    """Returns whether the study with `section` and `other_id` may be this study, but for a slip in one of the two."""
    if section != study.section:
        return other_id == study.id
    in_its_folder = normalize_id(dataset_folder_name(study.submitted[0].leaf.relative_path) or "") == normalize_id(
        other_id
    )
    return in_its_folder or are_similar_ids(study.id, other_id)


def are_similar_ids(first_id: str, second_id: str) -> bool:
    """Returns whether two study ids are equal but for case, punctuation, leading zeros or one typing slip.

    A different digit is no slip: TOX-8 and TOX-9 are two studies.
    """
    ours, theirs = ([each.lstrip("0") for each in re.findall("[0-9]+", own)] for own in (first_id, second_id))
    if len(ours) == len(theirs) and sum(map(str.__ne__, ours, theirs)) > 1:
        return False  # T-11-2 is not T-1-12
    first, second = (re.sub(r"(?<!\d)0+(?=\d)", "", normalize_id(each)) for each in (first_id, second_id))
    pairs = enumerate(zip(first, second, strict=False))
    start = next((i for i, pair in pairs if pair[0] != pair[1]), min(len(first), len(second)))
    if first == second or min(len(first), len(second)) < _SHORTEST_WITH_A_SLIP:
        return first == second
    has_long_number = any(re.search(r"\d{3}", each) for each in (first, second))
    first, second = first[start:], second[start:]
    if first[1:] == second[1:] and len(first) == len(second):
        slipped = {first[0], second[0]}
        return slipped in _LOOK_ALIKE or (all(map(str.isalpha, slipped)) and len(first) > 1)
    swapped = first[:2] if first[:2] == second[:2][::-1] and first[2:] == second[2:] else ""
    extra = first if first[1:] == second else second if second[1:] == first else ""
    moved = swapped or (extra[0] if len(extra) > 1 else "")  # a mark at the end, as in TOX-101A, is another study's
    return bool(moved) and (has_long_number or not moved.isdigit())


def _split_words(name: str) -> list[str]:
    """Returns the runs of letters and digits in a name, in lower case."""
    return re.findall("[^\\W_]+", name.casefold())


def _possible_ids(step: str) -> set[str]:
    """Returns the folded study ids that a folder's or file's name may spell, as tox-101-final-report spells tox101."""
    words, spelt = _split_words(step), {normalize_id(step), normalize_id(step).removeprefix("study")}
    while words and _ROLES.fullmatch(words[0]):
        del words[0]
    return (
        spelt | {"".join(words[:end]) for end in range(1, len(words)) if _is_role_alone(words[end:])} | {"".join(words)}
    )


def _is_role_alone(words: list[str]) -> bool:
    """Returns whether the words say only what kind of document it is, as "final report" and "amendment 2" do.

    A number after "report" does not count, since it may be another study's.
    """
    numbered = len(words) > 1 and words[-1].isdigit() and words[-2].startswith(("amend", "append", "addend"))
    return bool(words) and all(map(_ROLES.fullmatch, words[:-1] if numbered else words))


def _bears_another_id(relative_path: str, study_id: str) -> bool:
    """Returns whether the path holds an id like `study_id` but with other digits, as TOX-202 is to TOX-101."""
    parts = re.findall(r"[^\W\d_]+|\d+", study_id.casefold())
    if all(map(str.isdigit, parts)):
        return False
    pattern = r"[\W_]?".join(r"\d+" if part.isdigit() else re.escape(part) for part in parts)
    alike = re.findall(rf"(?<![^\W_]){pattern}(?![^\W_])", relative_path.casefold().partition("/")[2])
    return any(normalize_id(other) != normalize_id(study_id) for other in alike)


class Owners:
    """An index of studies by their ids and their files' folders, to look up which study a path points to."""

    def __init__(self, studies: Iterable[CurrentStudy], known: Iterable[tuple[str, str]]) -> None:
        """Indexes `studies`, which have an STF in this sequence, and `known`, the section and id of every study."""
        self._by_id: dict[str, set[StudyKey]] = {}
        for section, study_id in known:
            self._by_id.setdefault(normalize_id(study_id), set()).add((section, study_id))
        self._by_dataset_folder: dict[str, set[StudyKey]] = {}
        self._by_folder: dict[str, set[StudyKey]] = {}
        for study in studies:
            for file in (*study.submitted, *study.key_files):
                self._by_folder.setdefault(parent(file.leaf.relative_path), set()).add((study.section, study.id))
                if folder := dataset_folder_name(file.leaf.relative_path):
                    self._by_dataset_folder.setdefault(folder.lower(), set()).add((study.section, study.id))

    def guess_studies_from_path(self, relative_path: str, section: str) -> set[StudyKey]:
        """Returns the section and id of each study, in or below `section`, that a file's path points to."""

        def in_section(keys: Iterable[StudyKey]) -> set[StudyKey]:
            return {key for key in keys if is_under(key[0], [section])}

        folder, name = parent(relative_path), splitext(basename(relative_path))[0]
        if study_folder := dataset_folder_name(relative_path):
            keys = in_section(self._studies_named_by([study_folder])) or in_section(
                self._by_dataset_folder.get(study_folder.lower(), ())
            )
            return {key for key in keys if not _bears_another_id(f"/{study_folder}", key[1])}
        keys = in_section(self._studies_named_by([*folder.split("/")[1:], name]))
        neighbours = self._by_folder.get(folder, set())
        # Studies that share a folder cannot name their files by role alone; and a section's folder is every study's.
        is_numbered = re.search(r"\d", basename(folder)) and not _SECTION_FOLDER.match(basename(folder))
        if not keys and len(neighbours) == 1 and (is_numbered or _is_role_alone(_split_words(name))):
            keys = in_section(neighbours)
        return {key for key in keys if not _bears_another_id(relative_path, key[1])}

    def _studies_named_by(self, steps: list[str]) -> set[StudyKey]:
        """Returns the section and id of each study whose id one of these folder or file names spells."""
        return {key for step in steps for spelt in _possible_ids(step) for key in self._by_id.get(spelt, ())}
