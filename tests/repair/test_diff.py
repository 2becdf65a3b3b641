import random
import re

import pytest

from trc_hooks.repair.diff import diff_hunks


def patched(lines, diff):
    result, position = [], 0
    for line in diff:
        if start := re.match(r"@@ -(\d+),(\d+)", line):
            begin = int(start[1]) - (start[2] != "0")
            result, position = result + lines[position:begin], begin
        elif line[0] == "+":
            result.append(line[1:])
        else:
            assert lines[position] == line[1:]
            result += [line[1:]] * (line[0] == " ")
            position += 1
    return result + lines[position:]


@pytest.mark.parametrize("seed", range(30))
def test_the_quick_diff_turns_the_old_text_into_the_new(seed):
    rng = random.Random(seed)
    before = [rng.choice(["</a>", "<b/>", f"<a id='{n}'>"][: 2 + seed % 2]) for n in range(rng.randrange(150))]
    after = [new for line in before for new in rng.choice([[line]] * 9 + [[], ["<b/>", line], ["<c/>"]])]
    assert patched(before, diff_hunks(before, after)) == after


def test_only_the_changed_lines_are_marked():
    before = [line for n in range(3000) for line in (f"<a id='{n}'>", "<wrong/>", "</a>")]
    marked = [line for line in diff_hunks(before, [x.replace("wrong", "right") for x in before]) if line[0] in "+-"]
    assert marked == ["-<wrong/>", "+<right/>"] * 3000
