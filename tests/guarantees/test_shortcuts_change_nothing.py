"""The quick ways of reading give what the plain way gives, which reads every sequence whole, one after another."""

import random
import sys
from contextlib import closing
from pathlib import Path

import pytest

import trc_hooks
from tests.guarantees.histories import tangled
from tests.guarantees.routes import adding_everything
from trc_hooks.ectd.discovery.finder import SequenceFinder
from trc_hooks.ectd.reading import history
from trc_hooks.ectd.v3.sequence import V3Reader
from trc_hooks.sources.folder import FolderSource
from trc_hooks.support.paths import absolute


def plainly(patch):
    patch.setattr(history, "_can_use_outlines", lambda *_: False)


def comparable(value):
    """Exceptions are equal only to themselves."""
    if isinstance(value, dict):
        return {key: comparable(each) for key, each in value.items()}
    if isinstance(value, Exception):
        return type(value), str(value), vars(value)
    if isinstance(value, tuple):
        return type(value), *map(comparable, value)
    return value


def model(judged):
    """All that the rules could ask, whether or not one does today."""
    with closing(FolderSource(absolute("."))) as source:
        finder = SequenceFinder(source)
        folders = [folder for folder in map(absolute, judged) if finder.version_of(folder)]
        return (
            comparable(tuple(history.run_lifecycle(finder, sorted(folders, key=finder.list_for(folders[0]).sort_key))))
            if folders
            else ()
        )


@pytest.mark.parametrize("seed", range(40))
def test_the_model_of_any_choice_of_sequences(seed, monkeypatch):
    sequences = tangled(seed)
    choices = [*([each] for each in sequences), random.Random(seed).sample(sequences, 2), sequences[-3:], sequences]
    quick = list(map(model, choices))
    plainly(monkeypatch)
    assert quick == list(map(model, choices))


@pytest.mark.parametrize("seed", range(100, 105))
def test_the_findings_on_what_is_staged(seed, monkeypatch):
    sequences, options = tangled(seed), adding_everything("staged")
    quick = [trc_hooks.check(each, **options) for each in sequences[-3:]]
    plainly(monkeypatch)
    assert quick == [trc_hooks.check(each, **options) for each in sequences[-3:]]


@pytest.mark.parametrize("seed", range(5))
def test_asking_about_a_few_files_of_a_folder(seed):
    sequence = Path(tangled(seed)[-1])
    if sys.platform != "win32":
        (sequence / "linked").symlink_to("m1")
        (sequence / "linked.xml").symlink_to("index.xml")
    source, folder = FolderSource(absolute(".")), absolute(sequence)
    names = [path.relative_to(sequence).as_posix() for path in sequence.rglob("*")]
    names += ["linked/us/us-regional.xml", "m1/../index.xml", "m1//us", ""]
    names += [odd for name in names for odd in (name.upper(), f"./{name}", f"{name}/")]
    assert {name for name in names if name in source.files_in(folder)} == source.listing(folder).files


def test_the_generator_leaves_sequences_in_outline(monkeypatch):
    read_whole, whole = [], V3Reader.read_whole
    monkeypatch.setattr(V3Reader, "read_whole", lambda self: read_whole.append(self) or whole(self))
    spared = 0
    for number, sequence in enumerate(tangled(0), 1):
        read_whole.clear()
        model([sequence])
        spared += max(0, number - len(read_whole))
    assert spared >= 5
