"""Shows planned changes as a unified diff, for people to read."""

from collections import Counter
from collections.abc import Iterator, Mapping
from difflib import Match, SequenceMatcher

from trc_hooks.repair.transaction import FileChange
from trc_hooks.support.file_names import is_dataset
from trc_hooks.support.paths import relative
from trc_hooks.support.text import decode

_MAX_LINE_PAIRS = 2500  # compared between two anchors; a larger stretch is shown as replaced whole


def format_diff(changes: Mapping[str, FileChange], base: str) -> Iterator[str]:
    """Yields the lines of a unified diff of the changes, with paths relative to `base`. A dataset is only named."""
    for path, (old, new) in sorted(changes.items()):
        name = relative(path, base)
        if is_dataset(path):
            yield f"New binary file b/{name} ({len(new):,} bytes)"
        else:
            yield from ("--- /dev/null" if old is None else f"--- a/{name}", f"+++ b/{name}")
            yield from diff_hunks(*(decode(data).expandtabs(4).splitlines() for data in (old or b"", new)))


def diff_hunks(before: list[str], after: list[str]) -> Iterator[str]:
    """Yields the lines of the unified diff between two texts, without the header that names the files."""
    for group in _AnchoredMatcher(before, after).get_grouped_opcodes():
        _, old_start, _, new_start, _ = group[0]
        _, _, old_end, _, new_end = group[-1]
        yield f"@@ -{_format_range(old_start, old_end)} +{_format_range(new_start, new_end)} @@"
        for operation, old_start, old_end, new_start, new_end in group:
            if operation == "equal":
                yield from (f" {line}" for line in before[old_start:old_end])
            else:
                yield from (f"-{line}" for line in before[old_start:old_end])
                yield from (f"+{line}" for line in after[new_start:new_end])


def _format_range(start: int, end: int) -> str:
    """Returns a slice of lines as a hunk's header writes it: the first line's number, a comma, and the count."""
    return f"{start + 1 if end > start else start},{end - start}"


class _AnchoredMatcher(SequenceMatcher[str]):
    """Matches the lines that occur once in both texts first, and then compares only the stretches between them.

    difflib alone is quadratic on XML's repeated lines. Our edits never move a line, so unique lines are safe anchors.
    """

    def __init__(self, before: list[str], after: list[str]) -> None:
        super().__init__()
        self._before, self._after = before, after

    def get_matching_blocks(self) -> list[Match]:
        """Returns the runs of lines that both texts share, in order, with the empty last run that difflib expects."""
        before, after = self._before, self._after
        counts_before, counts_after = Counter(before), Counter(after)
        unique_lines = {line: j for j, line in enumerate(after) if counts_before[line] == counts_after[line] == 1}
        anchors = [(i, unique_lines[line]) for i, line in enumerate(before) if line in unique_lines]
        blocks: list[Match] = []
        i = j = 0
        for anchor_i, anchor_j in (*anchors, (len(before), len(after))):
            if anchor_j < j:
                continue
            for match in _match_between_anchors(before[i:anchor_i], after[j:anchor_j]):
                _append_block(blocks, Match(i + match.a, j + match.b, match.size))
            _append_block(blocks, Match(anchor_i, anchor_j, 1 if anchor_i < len(before) else 0))
            i, j = anchor_i + 1, anchor_j + 1
        return [*blocks, Match(len(before), len(after), 0)]


def _match_between_anchors(before: list[str], after: list[str]) -> list[Match]:
    """Returns the runs of equal lines in two stretches of text, or none if comparing them would take too long."""
    if before == after:
        return [Match(0, 0, len(before))]
    if len(before) * len(after) > _MAX_LINE_PAIRS:
        return []
    return SequenceMatcher(None, before, after, autojunk=False).get_matching_blocks()


def _append_block(blocks: list[Match], block: Match) -> None:
    """Adds a run of equal lines to `blocks`, joining it to the last run if they touch. An empty run is dropped."""
    last = blocks[-1] if blocks else None
    if last and (last.a + last.size, last.b + last.size) == (block.a, block.b):
        blocks[-1] = Match(last.a, last.b, last.size + block.size)
    elif block.size:
        blocks.append(block)
