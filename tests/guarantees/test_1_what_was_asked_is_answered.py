"""Every PATH, and every folder that `studies` lists, is judged, set aside or unchecked, and only one of them."""

from pathlib import Path

import pytest

import trc_hooks
from tests.builder import Application, report, study_folder, trial
from tests.builder.parts import put
from tests.guarantees.projects import SOUND, random_project
from tests.guarantees.routes import (
    ARCHIVES,
    FOR_A_SEQUENCE,
    FOR_ANY_PATH,
    GIT,
    changing,
    check_by,
    crossed,
    files_in,
    judged,
    named_by,
    pack,
    within,
)


def outcomes(result, path, holder=None):
    """`holder` is the sequence or study folder in which the path lies, or the archive that stands for it."""
    is_judged = any(within(path, each) or within(each, path) for each in judged(result))
    return ["judged"] * is_judged + [entry.outcome for entry in result.not_judged if entry.path in (path, holder)]


def assert_answer(result, path, holder, expected, final):
    # What is set aside cannot be sent, so naming it under --final fails the run, whichever it is then called.
    allowed = [[expected], ["unchecked"]] if final and expected == "set-aside" else [[expected]]
    assert outcomes(result, path, holder) in allowed, path
    if expected == "unchecked" or (final and expected == "set-aside"):
        assert result.exit_code != 0, path


def assert_exit_code_follows(result):
    rejected = any(finding.severity == "error" for finding in result.findings)
    open_ended = [each.verdict for each in (*result.sequences, *result.study_folders)]
    open_ended += [entry.outcome for entry in result.not_judged]
    assert result.exit_code == (1 if rejected else 2 if "unchecked" in open_ended else 0)


def unreadable(project, with_archives):
    """Paths that the rules cannot read, beside much that they can."""
    width = len(Path(project.sequences[0]).name)
    unpublished, packed, damaged = (f"app/{number:0{width}}" for number in (21, 22, 23))
    study_folder(Path(unpublished, "m5/datasets/u1/tabulations/sdtm"), "sdtm", study="U1")
    files = {"letters/cover.txt": b"Dear FDA", "app/tracker.csv": b"1,sent"}
    if with_archives:
        files |= {f"{packed}.7z": b"7z\xbc\xaf\x27\x1c", f"{damaged}.{project.rng.choice(ARCHIVES)}": b"cut"}
    for name, data in files.items():
        put(Path(name), data)
    return [unpublished, "letters", *files] + ([pack("letters", "letters.zip")] if with_archives else [])


def for_another_region():
    sequence = Application(Path("europe")).add(trial(report(5)), edit=lambda text: text.replace("m1/us/", "m1/eu/"))
    (sequence / "m1/us").rename(sequence / "m1/eu")
    return sequence.as_posix()


def things_to_name(project, with_archives):
    """Each as its path, its holder and the outcome that is due."""
    things = [(path, None, "unchecked") for path in unreadable(project, with_archives)]
    things += [(for_another_region(), None, "set-aside")]
    for folder in (*project.sequences, *project.studies):
        due = "set-aside" if project.is_waived_or_skipped(folder) else "judged"
        things += [(folder, None, due), (project.rng.choice(files_in(folder)).as_posix(), folder, due)]
    return things


@crossed(FOR_ANY_PATH, 2)
def test_each_of_several_paths_gets_its_own_answer(route, final, seed):
    project = random_project(seed)
    things = things_to_name(project, with_archives=route not in GIT)
    for count in (1, 3, len(things)):
        named = project.rng.sample(things, count)
        result = check_by(route, *(path for path, *_ in named), **project.options(final))
        for thing in named:
            assert_answer(result, *thing, final)
        assert_exit_code_follows(result)


@crossed(FOR_A_SEQUENCE, 2)
def test_a_sequence_is_answered_by_every_route(route, final, seed):
    project = random_project(seed)
    sequence = project.rng.choice(project.submitted or project.sequences)
    if route == "outbox-folder":  # it keeps its own path, which no `exclude` of the application matches
        sequence = project.rng.choice([each for each in project.sequences if each not in project.excluded])
    result = check_by(route, sequence, **project.options(final))
    due = "set-aside" if project.is_waived_or_skipped(sequence) else "judged"
    given = named_by(route, sequence)
    assert_answer(result, sequence, given, due, final)
    assert_exit_code_follows(result)


@crossed(FOR_ANY_PATH, 2)
def test_a_check_of_everything_answers_for_each_sequence_and_listed_study(route, final, seed):
    project = random_project(seed)
    result = check_by(route, **project.options(final))
    for folder in (*project.sequences, *project.listed):
        assert outcomes(result, folder) == ["set-aside" if project.is_waived_or_skipped(folder) else "judged"], folder
    assert_exit_code_follows(result)


@crossed(GIT, 2)
def test_a_path_that_the_change_leaves_alone_is_answered(route, final, seed):
    project = random_project(seed)
    with changing(route) as change:
        put(Path(project.sequences[-1], "m5/stray.txt"), b"new")
    untouched = [project.rng.choice(project.sequences[:-1]), project.rng.choice(project.studies)]
    result = trc_hooks.check([*untouched, project.sequences[-1]], **change, **project.options(final))
    assert judged(result) == project.sequences[-1:]
    for path in untouched:
        assert_answer(result, path, None, "set-aside", final)


@pytest.mark.parametrize("seed", range(4))
def test_no_pass_stands_in_for_a_path_in_the_closing_line(seed, cli):
    project = random_project(seed, kinds=SOUND)
    arguments = ["check", "--ignore", "form", *["--final"] * (seed // 2), project.sequences[-1]]
    assert cli(*arguments).code == 0
    for path in unreadable(project, with_archives=True):
        ran = cli(*arguments, path)
        assert ran.code == 2, path
        assert path in ran.out.strip().rpartition("\n\n")[2]
