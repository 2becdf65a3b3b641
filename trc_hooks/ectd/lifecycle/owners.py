"""Guesses from its path which study a file belongs to when no STF says. Being the only study is no evidence."""

import re
from collections.abc import Iterable, Iterator
from itertools import combinations
from posixpath import splitext

from trc_hooks.ectd.model import CurrentStudy, StudyKey
from trc_hooks.ectd.vocabulary.sections import is_under
from trc_hooks.support.file_names import is_data_file
from trc_hooks.support.paths import basename, parent
from trc_hooks.support.text import normalize_id

_DATASET_FOLDER = re.compile(r"m[45]/datasets/([^/]+)/", re.IGNORECASE)
_SHORTEST_WITH_A_SLIP = 4
_LOOK_ALIKE = ({"0", "o"}, {"1", "l"}, {"1", "i"})
# After a study's id, such a word makes the id of another study, as in TOX-101-A or TOX-101-2.
_CONTINUES_AN_ID = re.compile(r"\d.*|.|ext|extension|ole")
_BEFORE_AN_ID = ("study", "report", "protocol", "csr")
_SHORTEST_NUMBER = 3


def dataset_folder_name(relative_path: str) -> str | None:
    """Returns the name of the study's folder in a path such as m5/datasets/<name>/..., or None for any other path."""
    found = _DATASET_FOLDER.match(relative_path)
    return found[1] if found else None


def may_be_same_study(study: CurrentStudy, section: str, other_id: str) -> bool:
    """Returns whether the study with `section` and `other_id` may be this study, but for a slip in one of the two."""
    if section != study.section:
        return other_id == study.id
    folder_name = dataset_folder_name(study.submitted[0].leaf.relative_path) or ""
    return normalize_id(folder_name) == normalize_id(other_id) or are_similar_ids(study.id, other_id)


def are_similar_ids(first_id: str, second_id: str) -> bool:
    """Returns whether two study ids are equal but for case, punctuation, leading zeros or one typing slip.

    A different digit is no slip: TOX-8 and TOX-9 are two studies.
    """
    first_numbers, second_numbers = _numbers_in(first_id), _numbers_in(second_id)
    if len(first_numbers) == len(second_numbers) and sum(map(str.__ne__, first_numbers, second_numbers)) > 1:
        return False  # T-11-2 is not T-1-12
    first, second = (re.sub(r"(?<!\d)0+(?=\d)", "", normalize_id(each)) for each in (first_id, second_id))
    if first == second:
        return True
    return min(len(first), len(second)) >= _SHORTEST_WITH_A_SLIP and _differ_by_one_slip(first, second)


def _numbers_in(study_id: str) -> list[str]:
    """Returns each run of digits in an id, without its leading zeros."""
    return [digits.lstrip("0") for digits in re.findall("[0-9]+", study_id)]


def _differ_by_one_slip(first: str, second: str) -> bool:
    """Returns whether two normalized ids differ by one wrong character, one extra one, or two that are swapped."""
    has_long_number = any(re.search(r"\d{3}", each) for each in (first, second))
    while first and second and first[0] == second[0]:
        first, second = first[1:], second[1:]
    if len(first) == len(second) and first[1:] == second[1:]:
        characters = {first[0], second[0]}
        return characters in _LOOK_ALIKE or (all(map(str.isalpha, characters)) and len(first) > 1)
    shorter, longer = sorted((first, second), key=len)
    if first[:2] == second[:2][::-1] and first[2:] == second[2:]:
        misplaced = first[:2]
    elif shorter and longer[1:] == shorter:  # a mark at the very end, as in TOX-101A, makes another study's id
        misplaced = longer[0]
    else:
        return False
    return has_long_number or not misplaced.isdigit()  # TOX-12 and TOX-21 are two studies


def _ids_spelt_in(name: str) -> Iterator[str]:
    """Yields, without case and punctuation, each run of whole words in a name that could be a study's whole id."""
    words = re.findall(r"[^\W_]+", name.casefold())
    yield from ("".join(words), "".join(words).removeprefix("study"))
    for start, end in combinations(range(len(words) + 1), 2):
        run = "".join(words[start:end])
        is_continued = end < len(words) and _CONTINUES_AN_ID.fullmatch(words[end])
        # Within a name, a bare number may be that of a site, a subject or a table.
        is_other_number = run.isdigit() and (
            len(run) < _SHORTEST_NUMBER or (start and words[start - 1] not in _BEFORE_AN_ID)
        )
        if not (is_continued or is_other_number):
            yield run


def _bears_another_id(relative_path: str, study_id: str) -> bool:
    """Returns whether the path holds an id like `study_id` but with other digits, as TOX-202 is to TOX-101."""
    parts = re.findall(r"[^\W\d_]+|\d+", study_id.casefold())
    if study_id.isdigit() and len(study_id) > 4:  # a number of four digits may be a year or a section
        numbers = re.findall(rf"(?<!\d)\d{{{len(study_id)}}}(?!\d)", relative_path)
        return any(number != study_id for number in numbers)
    if study_id.isdigit():  # the first folder is that of the section, such as 5351
        return any(
            step.isdigit() and len(step) == len(study_id) and step != study_id
            for step in relative_path.split("/")[2:-1]
        )
    if all(map(str.isdigit, parts)):
        return False
    pattern = r"[\W_]?".join(r"\d+" if part.isdigit() else re.escape(part) for part in parts)
    alike = re.findall(rf"(?<![^\W_]){pattern}(?![^\W_])", relative_path.casefold().partition("/")[2])
    return any(normalize_id(other) != normalize_id(study_id) for other in alike)


class Owners:
    """An index of studies by their ids and their folders under datasets, to look up which study a path points to."""

    def __init__(self, studies: Iterable[CurrentStudy], known: Iterable[StudyKey]) -> None:
        """Indexes `studies`, which have an STF in this sequence, and `known`, the section and id of every study."""
        self._by_id: dict[str, set[StudyKey]] = {}
        for section, study_id in known:
            self._by_id.setdefault(normalize_id(study_id), set()).add((section, study_id))
        self._by_dataset_folder: dict[str, set[StudyKey]] = {}
        for study in studies:
            for file in (*study.submitted, *study.key_files):
                if folder := dataset_folder_name(file.leaf.relative_path):
                    self._by_dataset_folder.setdefault(folder.lower(), set()).add(study.key)

    def guess_studies_from_path(self, relative_path: str, section: str) -> set[StudyKey]:
        """Returns the studies, in or below `section`, whose id the path holds, unless it also holds another study's.

        A data file may also go by the study's folder under datasets, since its content can confirm that guess.
        """
        name = basename(relative_path)
        steps = [*parent(relative_path).split("/")[1:], splitext(name)[0]]
        study_folder = dataset_folder_name(relative_path) if is_data_file(name) else None
        if study_folder:
            steps = [study_folder]
        keys = {key for step in steps for run in _ids_spelt_in(step) for key in self._by_id.get(run, ())}
        if study_folder and not keys:
            keys = self._by_dataset_folder.get(study_folder.lower(), set())
        elif len({normalize_id(study_id) for _, study_id in keys}) > 1:
            return set()
        path = "/".join(("", *steps))
        return {key for key in keys if is_under(key[0], [section]) and not _bears_another_id(path, key[1])}
