"""Planned changes as a unified diff, for people to read."""

from collections.abc import Iterator, Mapping
from difflib import unified_diff

from trc_hooks.repair.transaction import FileChange
from trc_hooks.support.paths import relative
from trc_hooks.support.text import decode


def diff_lines(changes: Mapping[str, FileChange], base: str) -> Iterator[str]:
    for path, (old, new) in sorted(changes.items()):
        name = relative(path, base)
        if path.endswith(".xpt"):
            yield f"New binary file b/{name} ({len(new):,} bytes)"
        else:
            before, after = (decode(data).expandtabs(4).splitlines() for data in (old or b"", new))
            yield from unified_diff(
                before, after, "/dev/null" if old is None else f"a/{name}", f"b/{name}", lineterm=""
            )
