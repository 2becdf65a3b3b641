"""Take away, empty, cut short or rename a file that a verdict rests on, and the run has a finding on it."""

from contextlib import ExitStack, contextmanager
from pathlib import Path

import trc_hooks
from tests.builder import Application, V4Application, package, report, tox
from tests.guarantees.projects import SOUND, random_project
from tests.guarantees.routes import FOR_A_SEQUENCE, FOR_ANY_PATH, GIT, changing, check_by, crossed, files_in

LOSSES, DAMAGES = ["take away", "rename"], ["empty", "cut short"]
CHECKSUM_FILES = ["index-md5.txt", "sha256.txt"]


@contextmanager
def broken(rng, file, how):
    data, renamed = file.read_bytes(), file.with_name(f"old-{file.name}")
    if how == "take away":
        file.unlink()
    elif how == "rename":
        file.rename(renamed)
    else:
        length = 0 if how == "empty" else rng.randrange(1, len(data) - 1)
        # XPORT has no row count, so a cut between its 80-byte records may leave a whole, shorter dataset.
        file.write_bytes(data[: length - (length % 80 == 0 < length)])
    yield
    renamed.unlink(missing_ok=True)
    file.write_bytes(data)


def breaks_in_sequence(sequence, final):
    """Without --final, a verdict rests on the presence of every file, but on the content of few."""
    for file in files_in(sequence):
        is_read = file.name == "ts.xpt" or (file.suffix == ".xml" and file.name != "define.xml")
        if final or file.name not in CHECKSUM_FILES:
            yield from ((file, how) for how in LOSSES + DAMAGES * (final or is_read))


def one_for_each_kind(rng, breaks):
    """So that the many datasets do not crowd out the one backbone."""
    breaks = list(breaks)
    rng.shuffle(breaks)
    kinds = {(file.name[:2] if file.suffix != ".xpt" else file.name == "ts.xpt"): (file, how) for file, how in breaks}
    return list(kinds.values())


def assert_noticed(before, after, file, how):
    new = [finding for finding in after.findings if finding not in before.findings]
    assert any(f.path == file.as_posix() or file.name in f.message for f in new), (how, file.as_posix(), new)


@crossed(FOR_A_SEQUENCE, 2)
def test_in_a_sequence(route, final, seed):
    project = random_project(seed, kinds=SOUND)
    sequence, options = project.to_judge(project.sequences)[0], project.options(final)
    options["ignore"] += ["checksum"] * (not final)  # it would notice for the rules that read the file
    before = check_by(route, sequence, **options)
    assert before.exit_code == 0
    for file, how in one_for_each_kind(project.rng, breaks_in_sequence(sequence, final)):
        with broken(project.rng, file, how):
            assert_noticed(before, check_by(route, sequence, **options), file, how)


@crossed(FOR_ANY_PATH, 1)
def test_in_a_study_folder(route, final, seed):
    project = random_project(seed, kinds=SOUND)
    study, options = project.studies[0], project.options(final)
    before = check_by(route, study, **options)
    assert before.exit_code == 0
    for file in files_in(study):
        how = project.rng.choice(LOSSES + DAMAGES * (file.suffix != ".xsl"))
        with broken(project.rng, file, how):
            assert_noticed(before, check_by(route, study, **options), file, how)


@crossed(FOR_A_SEQUENCE, 2)
def test_in_the_history_that_a_sequence_rests_on(route, final, seed):
    project = random_project(seed, kinds=SOUND)
    app = (Application, V4Application)[seed % 2](Path("other"))
    first, second = app.add(tox(report(), *package("send"))), app.add(tox(report(name="amended.pdf")))
    (ts,) = first.rglob("ts.xpt")
    before = check_by(route, second, **project.options(final))
    assert before.exit_code == 0
    for how in project.rng.sample(LOSSES + DAMAGES, 2):
        with broken(project.rng, ts, how):
            assert_noticed(before, check_by(route, second, **project.options(final)), ts, how)


@crossed(GIT, 3)
def test_when_the_break_is_the_whole_change(route, final, seed):
    """Then nothing else selects the sequence. It may be one that FDA already has."""
    project = random_project(seed, kinds=SOUND)
    sequence = project.rng.choice([each for each in project.sequences if each not in project.excluded])
    file, how = project.rng.choice(one_for_each_kind(project.rng, breaks_in_sequence(sequence, final)))
    before = trc_hooks.check(**project.options(final))
    with ExitStack() as stack, changing(route) as change:
        stack.enter_context(broken(project.rng, file, how))
    assert_noticed(before, trc_hooks.check(**change, **project.options(final)), file, how)
