"""The shortcuts that GitSource takes must never change its answers."""

import random
from pathlib import Path

import pytest

from tests.support import commit, git, needs_git
from trc_hooks.sources.blobs import MAX_PENDING_REQUESTS
from trc_hooks.sources.git import Git
from trc_hooks.sources.git_source import GitSource
from trc_hooks.support.errors import Unavailable
from trc_hooks.support.paths import absolute

pytestmark = needs_git
LIMIT = 100_000


@pytest.fixture
def contents():
    """Commits more files than can be requested at once. Some are equal, some empty, and some larger than LIMIT."""
    sizes = (0, 1, 500, 70_000, LIMIT + 1)
    files = {f"file{n}": bytes([65 + n % 26]) * sizes[n % len(sizes)] for n in range(2 * MAX_PENDING_REQUESTS)}
    for name, data in files.items():
        Path(name).write_bytes(data)
    commit()
    return {absolute(name): data if len(data) <= LIMIT else None for name, data in files.items()}


def read_or_none(source, path):
    try:
        return source.read(path, LIMIT)
    except Unavailable:
        return None


@pytest.mark.parametrize("staged", [False, True])
def test_reads_give_the_files_bytes_whatever_was_announced(contents, staged):
    source = GitSource(Git.for_path(absolute(".")), None if staged else git("rev-parse", "HEAD"))
    paths, generator = sorted(contents), random.Random(0)
    try:
        for count in (0, 1, 3, MAX_PENDING_REQUESTS + 5):
            announced = generator.choices(paths, k=count)
            for wanted in (announced, announced[::-1], announced[:1], announced[1:], generator.choices(paths, k=3)):
                source.announce_next_reads(announced)
                assert [read_or_none(source, path) for path in wanted] == [contents[path] for path in wanted]
        assert list(source.read_each(paths, LIMIT)) == [contents[path] for path in paths]
    finally:
        source.close()


@pytest.mark.parametrize("count", [0, 1, 49, 50, 120])
def test_uncommitted_files_are_those_of_the_folders_however_many_are_asked_about(count):
    Path("README").write_text("x")
    commit()
    folders = [absolute(f"studies/s{number}") for number in range(121)]
    for folder in folders:
        Path(folder, "sdtm").mkdir(parents=True)
        Path(folder, "sdtm", "dm.xpt").write_text("x")
    source = GitSource(Git.for_path(absolute(".")), None)
    assert set(source.list_uncommitted_files(folders[:count])) == {f"{top}/sdtm/dm.xpt" for top in folders[:count]}
