"""Planned changes as a unified diff, for people to read."""

from collections import Counter
from collections.abc import Iterator, Mapping
from difflib import Match, SequenceMatcher

from trc_hooks.repair.transaction import FileChange
from trc_hooks.support.file_names import is_dataset
from trc_hooks.support.paths import relative
from trc_hooks.support.text import decode

_MOST_PAIRS = 2500  # of lines in one gap; a larger gap is shown as replaced whole


def diff_lines(changes: Mapping[str, FileChange], base: str) -> Iterator[str]:
    for path, (old, new) in sorted(changes.items()):
        name = relative(path, base)
        if is_dataset(path):
            yield f"New binary file b/{name} ({len(new):,} bytes)"
        else:
            yield from ("--- /dev/null" if old is None else f"--- a/{name}", f"+++ b/{name}")
            yield from hunks(*(decode(data).expandtabs(4).splitlines() for data in (old or b"", new)))


def hunks(before: list[str], after: list[str]) -> Iterator[str]:
    for group in _Anchored(before, after).get_grouped_opcodes():
        (_, old_start, _, new_start, _), (_, _, old_end, _, new_end) = group[0], group[-1]
        yield f"@@ -{_range(old_start, old_end)} +{_range(new_start, new_end)} @@"
        for operation, i, i_end, j, j_end in group:
            yield from (f"{' ' if operation == 'equal' else '-'}{line}" for line in before[i:i_end])
            yield from (f"+{line}" for line in after[j:j_end] if operation != "equal")


def _range(start: int, end: int) -> str:
    return f"{start + (end > start)},{end - start}"


class _Anchored(SequenceMatcher[str]):
    """difflib is quadratic on XML's repeated lines. Our edits never move a line, so unique lines are safe anchors."""

    def __init__(self, before: list[str], after: list[str]) -> None:
        super().__init__()
        self._before, self._after = before, after

    def get_matching_blocks(self) -> list[Match]:
        before, after = self._before, self._after
        counts = Counter(before), Counter(after)
        places = {line: j for j, line in enumerate(after) if counts[0][line] == counts[1][line] == 1}
        anchors = [(i, places[line]) for i, line in enumerate(before) if line in places]
        blocks: list[Match] = []
        i = j = 0
        for anchor_i, anchor_j in (*anchors, (len(before), len(after))):
            if anchor_j < j:
                continue
            gap = before[i:anchor_i], after[j:anchor_j]
            inner = [Match(0, 0, len(gap[0]))] if gap[0] == gap[1] else []
            if not inner and len(gap[0]) * len(gap[1]) <= _MOST_PAIRS:
                inner = SequenceMatcher(None, *gap, autojunk=False).get_matching_blocks()
            anchor = Match(anchor_i, anchor_j, int(anchor_i < len(before)))
            for block in (*(Match(i + a, j + b, size) for a, b, size in inner), anchor):
                _extend(blocks, block)
            i, j = anchor_i + 1, anchor_j + 1
        return [*blocks, Match(len(before), len(after), 0)]


def _extend(blocks: list[Match], block: Match) -> None:
    last = blocks[-1] if blocks else None
    if last and (last.a + last.size, last.b + last.size) == block[:2]:
        blocks[-1] = Match(last.a, last.b, last.size + block.size)
    elif block.size:
        blocks.append(block)
