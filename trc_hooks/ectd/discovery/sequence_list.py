"""The one list of an application's sequences, by the number that each one's envelope states.

Whatever needs a sequence by its number asks this list, so the name of a folder or an archive does not matter. A name
counts only where the envelope cannot be read, or where several sequences state one number.
"""

import re
from collections.abc import Iterable
from typing import NamedTuple

from trc_hooks.ectd.model import MissingHistory
from trc_hooks.support.errors import Unreadable
from trc_hooks.support.file_names import is_backup_name
from trc_hooks.support.paths import basename, number_in_name, parent
from trc_hooks.support.text import format_list

_AFTER_EVERY_NUMBER = 10**10


class FoundSequence(NamedTuple):
    """A folder that holds a sequence, with what its envelope says."""

    folder: str
    stated_number: str | None  # None if the envelope cannot be read, or gives no number
    application_number: str | None  # likewise
    is_v4: bool
    is_mounted: bool  # it really is an archive, or a folder that lies elsewhere


class UnreadSequence(NamedTuple):
    """Something in the place of a sequence that cannot be read as one, such as a damaged archive."""

    path: str
    number: str  # by its name
    problem: Unreadable


def guess_number(path: str) -> str | None:
    """Returns the sequence number that a name such as 0002, seq0002 or 0002.zip suggests, or None."""
    patterns = "^[0-9]{1,9}$|(?<![0-9])0[0-9]{3}(?![0-9])|^[0-9]{1,3}(?![0-9])|(?<=seq)[0-9]{1,6}(?![0-9])"
    digits = re.search(patterns, basename(path).lower())
    return digits[0] if digits else None


def _natural_order(folder: str) -> list[str]:
    """Returns a key that sorts names with their digits as numbers, so that seq2 comes before seq10."""
    name = basename(folder)
    return [*(part.zfill(12) if part.isdigit() else part for part in re.split(r"(\d+)", name)), "", name]


class SequenceList:
    """The sequences of one application, oldest first, and those that are known to exist but cannot be read."""

    def __init__(self, application: str, found: Iterable[FoundSequence], unread: Iterable[UnreadSequence]) -> None:
        self.application = application
        self._found = {sequence.folder: sequence for sequence in found}
        self.application_numbers = {entry.application_number for entry in self._found.values()} - {None}
        on_disk = [sequence.folder for sequence in self._found.values() if not sequence.is_mounted]
        unnumbered = {folder for folder in on_disk if number_in_name(folder) is None}
        self._working_copies = unnumbered if len(unnumbered) < len(on_disk) else set()

        self._by_number: dict[int, str] = {}
        self._duplicates: dict[str, str] = {}  # for each folder whose number is taken, the path that has it
        self._unread: dict[int, UnreadSequence] = {}
        claims: dict[int, list[str]] = {}
        for folder in self._found:
            if (number := self.number_of(folder)) is not None:
                claims.setdefault(int(number), []).append(folder)
        unread_claims: dict[int, list[UnreadSequence]] = {}
        for entry in unread:
            unread_claims.setdefault(int(entry.number), []).append(entry)
        for value in claims.keys() | unread_claims.keys():
            folders = sorted(claims.get(value, ()), key=self._weakness_of_claim)
            self._settle_number(value, folders, unread_claims.get(value, []))

        # A copy, a draft or an archive with another's number is no part of the history. Any other sequence is.
        self._lifecycle = set(self._by_number.values())
        self._lifecycle.update(
            folder
            for folder in set(on_disk) - self._working_copies
            if self._is_named_by_number(folder) or folder not in self._duplicates
        )
        self._keys = {folder: self._compute_sort_key(folder) for folder in self._found}
        self.folders = sorted(self._lifecycle, key=self.sort_key)

    def _settle_number(self, number: int, folders: list[str], unread: list[UnreadSequence]) -> None:
        """Decides what stands for a number, among the folders that claim it, likeliest first, and the unread ones."""
        archives = [entry for entry in unread if entry.problem.reason == "archive"]
        if folders and (self._is_named_by_number(folders[0]) or self._found[folders[0]].is_mounted):
            self._assign_number(number, folders[0], folders)
        elif archives:  # a copy or a draft does not displace the archive that is named by the number
            self._duplicates.update(dict.fromkeys(folders, archives[0].path))
            paths = [entry.path for entry in archives]
            self._unread[number] = self._describe_ambiguity(paths) if len(paths) > 1 else archives[0]
        elif candidates := [folder for folder in folders if not self._is_backup(folder)]:
            if len(candidates) > 1 and candidates[0] in self._working_copies:
                self._unread[number] = self._describe_ambiguity(candidates)
            else:
                self._assign_number(number, candidates[0], folders)
        elif unread:
            self._unread[number] = unread[0]

    def _assign_number(self, number: int, original: str, folders: list[str]) -> None:
        """Records that `original` stands for the number, and that the other folders which claim it are duplicates."""
        self._by_number[number] = original
        self._duplicates.update((folder, original) for folder in folders if folder != original)

    def _describe_ambiguity(self, paths: list[str]) -> UnreadSequence:
        """Returns the entry for a number that is not read, because any of these paths could be what was sent."""
        cause = f"could be any of {format_list(map(basename, paths))}"
        problem = Unreadable("missing", cause, "Keep only the one that was sent, as a folder named by its number.")
        return UnreadSequence(paths[0], self.label(paths[0]), problem)

    def _is_backup(self, folder: str) -> bool:
        """Returns whether the folder is a working copy whose name marks it as an old one, as "0002 old" does."""
        return folder in self._working_copies and is_backup_name(basename(folder))

    def _is_named_by_number(self, folder: str) -> bool:
        """Returns whether the folder is named by a number, in the way that the sequences beside it are."""
        return guess_number(folder) is not None and folder not in self._working_copies

    def _weakness_of_claim(self, folder: str) -> tuple[bool, bool, bool, bool, list[str]]:
        """Returns a key that sorts first, among sequences with one number, the one that FDA is likeliest to have."""
        sequence = self._found[folder]
        is_draft = not (self._is_named_by_number(folder) or sequence.is_mounted)
        return (
            is_draft,
            sequence.is_mounted,
            not self.is_named_by_own_number(folder),
            sequence.is_v4,
            _natural_order(folder),
        )

    def is_named_by_own_number(self, folder: str) -> bool:
        """Returns whether the number in the folder's name is the sequence's own, as in 0002 or "0002 - Copy"."""
        in_name, number = guess_number(folder), self.number_of(folder)
        return in_name is not None and number is not None and int(in_name) == int(number)

    # Numbers and order.

    def number_of(self, folder: str) -> str | None:
        """Returns a sequence's number as its envelope writes it, else the one that its name suggests, else None."""
        sequence = self._found.get(folder)
        return (sequence and sequence.stated_number) or guess_number(folder)

    def position_of(self, folder: str) -> int:
        """Returns the number by which a sequence is ordered. One that has no number comes after all the others."""
        position, _, _ = self.sort_key(folder)
        return position

    def label(self, folder: str) -> str:
        """Returns what a message calls the sequence: its number or, if it has none, its folder's name."""
        return self.number_of(folder) or basename(folder)

    def find(self, number: int) -> str | None:
        """Returns the folder of the sequence with this number, or None if it is not here."""
        return self._by_number.get(number)

    def resolve(self, name: str) -> str:
        """Returns the folder that a reference such as ../0001/ means, or where it would be if it is not here."""
        value = number_in_name(name)
        folder = None if value is None else self.find(value)
        return folder if folder and self.number_of(folder) == name else f"{self.application}/{name}"

    def sort_key(self, folder: str) -> tuple[int, int, list[str]]:
        """Returns the key that sorts sequences oldest first, whether or not they are here."""
        return self._keys.get(folder) or self._compute_sort_key(folder)

    def _compute_sort_key(self, folder: str) -> tuple[int, int, list[str]]:
        number = self.number_of(folder)
        if folder in self._duplicates and folder not in self._working_copies:
            number = guess_number(folder) or number  # most likely, its envelope was not brought up to date
        # A copy comes before its original, which is therefore not its history.
        is_copy = folder in self._found and folder not in self._lifecycle
        place = 0 if is_copy else 2 if folder in self._duplicates else 1  # among those with one number
        return _AFTER_EVERY_NUMBER if number is None else int(number), place, _natural_order(folder)

    def is_later(self, folder: str, sequence: str) -> bool:
        """Returns whether `folder` comes after `sequence` in this application, so that FDA does not have it yet."""
        return parent(folder) == self.application and self.sort_key(folder) > self.sort_key(sequence)

    def earlier_than(self, sequence: str) -> list[str]:
        """Returns the folders of the sequences that come before this one, oldest first."""
        return [folder for folder in self.folders if self.is_later(sequence, folder)]

    # Copies, duplicates and what was sent.

    def is_in_lifecycle(self, folder: str) -> bool:
        """Returns whether later sequences have this one as their history."""
        return folder in self._lifecycle

    def is_working_copy(self, folder: str) -> bool:
        """Returns whether the folder has no number for a name while others beside it have, as "0002 old" may."""
        return folder in self._working_copies

    def original_of(self, folder: str) -> str | None:
        """Returns the other sequence that has this one's number, or None if the number is this one's own."""
        return self._duplicates.get(folder)

    def is_covered_by(self, submitted_through: int | None, folder: str) -> bool:
        """Returns whether the setting `submitted-through` means the sequence in this folder, among others."""
        number = self.number_of(folder)
        if submitted_through is None or number is None:
            return False
        # A draft in the folder 0003 must be judged, even if its envelope still says 0002.
        if max(int(number), int(guess_number(folder) or 0)) > submitted_through:
            return False
        if folder in self._working_copies:
            return folder in self._lifecycle and self.is_named_by_own_number(folder)
        return guess_number(folder) is not None or len(self.folders) > 1  # a lone "draft" is not what was sent

    def is_named_by(self, name: str) -> bool:
        """Returns whether a folder name such as nda123456 is this application's, going by its envelopes."""
        match = re.fullmatch("[A-Za-z]*[-_ ]?([0-9]{6})", name)
        return match is not None and match[1] in self.application_numbers

    def may_include(self, sequence: FoundSequence) -> bool:
        """Returns False if a sequence's envelope shows that it is of another application than those in the list."""
        return not self.application_numbers or sequence.application_number in (None, *self.application_numbers)

    # What cannot be read.

    def unread_before(self, sequence: str) -> list[MissingHistory]:
        """Returns the earlier sequences that something here stands for, but that cannot be read."""
        number = self.position_of(sequence)
        return [self.describe_missing(entry.number) for value, entry in sorted(self._unread.items()) if value < number]

    def describe_missing(self, number: str) -> MissingHistory:
        """Describes the sequence with this number, which is absent or cannot be read."""
        unread = self._unread.get(int(number))
        problem = unread.problem if unread else None
        return MissingHistory(f"sequence {number}", problem, number, remedy=problem.fix if problem else "")
