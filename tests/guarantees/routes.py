"""The ways of handing the same bytes to the product. Each leaves the files as it found them."""

import tarfile
import zipfile
from contextlib import contextmanager
from dataclasses import replace
from itertools import product
from pathlib import Path

import pytest

import trc_hooks
from tests.support import commit, git, stage

ARCHIVES = ["zip", "tar.gz"]
ELSEWHERE = ["outbox-zip", "outbox-tar.gz", "outbox-folder"]  # with --history
GIT = ["staged", "since"]
FOR_ANY_PATH = ["path", *GIT]
FOR_A_SEQUENCE = ["path", *ARCHIVES, *ELSEWHERE, *GIT]


def crossed(routes, rounds, modes=(False, True)):
    """Each route, with and without --final, on `rounds` consecutive seeds that no other pair has."""
    cases = [
        pytest.param(route, final, seed, id=f"{route}{'-final' * final}-{seed}")
        for seed, (route, final, _) in enumerate(product(routes, modes, range(rounds)))
    ]
    return pytest.mark.parametrize(("route", "final", "seed"), cases)


def files_in(folder):
    return sorted((path for path in Path(folder).rglob("*") if path.is_file()), key=Path.as_posix)


def pack(folder, target, shuffle=None):
    folder, target, files = Path(folder), Path(target), files_in(folder)
    if shuffle:
        shuffle.shuffle(files)
    target.parent.mkdir(exist_ok=True)
    is_zip = target.suffix == ".zip"
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) if is_zip else tarfile.open(target, "w:gz") as archive:
        for file in files:
            (archive.write if is_zip else archive.add)(file, file.relative_to(folder.parent).as_posix())
    return target.as_posix()


@contextmanager
def moved(path, target):
    Path(target).parent.mkdir(exist_ok=True)
    Path(path).rename(target)
    try:
        yield
    finally:
        Path(target).rename(path)


def git_options(route, base):
    """Puts what is on disk into the index, or into a commit, as one change on top of `base`."""
    git("reset", "-q", "--soft", base)
    stage()
    if route == "staged":
        return {"staged": True}
    git("commit", "-q", "--allow-empty", "-m", "Change")
    return {"since": base}


def adding_everything(route):
    if not Path(".git").exists():
        git("init", "-q", "-b", "main")
        git("commit", "-q", "--allow-empty", "-m", "Nothing yet")
        git("tag", "empty")
    return git_options(route, "empty")


@contextmanager
def changing(route):
    """Gives the options that select what the block changes. They are filled in when it ends."""
    base, options = commit(), {}
    yield options
    options |= git_options(route, base)


def named_by(route, sequence):
    """The PATH under which the route hands over the sequence."""
    sequence, suffix = Path(sequence), route.removeprefix("outbox-")
    place = sequence.parent.with_name("outbox") / sequence.name if route in ELSEWHERE else sequence
    return place.as_posix() + f".{suffix}" * (suffix in ARCHIVES)


def check_by(route, *paths, shuffle=None, **options):
    """Archives and the outbox take one sequence. While they stand for it, its folder is gone."""
    if route in FOR_ANY_PATH:
        return trc_hooks.check(paths, **options, **(adding_everything(route) if route in GIT else {}))
    (sequence,) = map(Path, paths)
    named = named_by(route, sequence)
    if route in ELSEWHERE:
        options["history"] = sequence.parent
    if route == "outbox-folder":
        with moved(sequence, named):
            return _renamed(trc_hooks.check(named, **options), named, sequence.as_posix())
    archive = pack(sequence, named, shuffle)
    with moved(sequence, "../packed"):
        result = trc_hooks.check(archive, **options)
    Path(archive).unlink()
    return result


def _renamed(result, old, new):
    return replace(
        result,
        sequences=tuple(reworded(each, old, new) for each in result.sequences),
        findings=tuple(reworded(each, old, new) for each in result.findings),
    )


def reworded(item, old, new):
    return replace(item, **{key: text.replace(old, new) for key, text in vars(item).items() if isinstance(text, str)})


def within(path, folder):
    return folder == "." or f"{path}/".startswith(f"{folder}/")


def judged(result):
    return [each.path for each in (*result.sequences, *result.study_folders)]


def findings_on(result, folder):
    return [f for f in result.findings if f.sequence == folder or (f.sequence is None and within(f.path, folder))]


def account_of(result, folder):
    """All that is said of one judged sequence or study folder."""
    (entry,) = (each for each in (*result.sequences, *result.study_folders) if each.path == folder)
    return [entry, *findings_on(result, folder)]


def accounts(result):
    return {folder: account_of(result, folder) for folder in judged(result)}
