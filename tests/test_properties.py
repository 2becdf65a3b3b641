"""Seeded random applications, sound and faulty."""

import random
import re
import shutil
from pathlib import Path

import pytest

import trc_hooks
from tests.builder import NEW, OLD, TOX, TRIAL, Application, Study, package, report, simplified
from tests.support import commit, git, stage

SEEDS = range(25)


def random_study(rng, study, section, sent):
    """`sent` holds the sequence and file of what the study has so far."""
    module = int(section[0])
    standard = "send" if module == 4 else "sdtm"
    pool = [
        report(module, f"r{rng.randrange(99)}.pdf", study=study),
        simplified(rng.choice([OLD, OLD, NEW, "2014"]), module, study),
        *package(standard, study=study),
        *package("adam", study=study) * (module == 5),
    ]
    files = {file.path: file for file in rng.sample(pool, rng.randint(0, len(pool)))}
    for sequence, file in rng.sample(sent, min(len(sent), rng.randint(0, 2))):
        files[file.path] = rng.choice([file.replacing, file.deleting])(sequence)
    faults = [{}] * 25 + [{"tag": "synopsis"}, {"written": False}, {"referenced": False}]
    chosen = [file if file.operation == "delete" else file.but(**rng.choice(faults)) for file in files.values()]
    return Study(
        study,
        section,
        chosen,
        stf=rng.random() < 0.9,
        operation=rng.choice([None, None, None, "new", "replace"]),
        stf_name=rng.choice([None] * 9 + ["tagging.xml"]),
    )


def build(folder, seed, sequences=5, edit=None, shuffle=None):
    rng, app, sent = random.Random(seed), Application(Path(folder, "app")), {}
    for number in range(1, sequences + 1):
        studies = []
        for key in rng.sample([("A", TOX), ("B", TRIAL), ("C", TRIAL), ("D", "5.3.5.4")], rng.randint(1, 2)):
            study = random_study(rng, *key, sent.setdefault(key, []))
            sent[key] += [(f"{number:04}", file) for file in study.files if file.operation != "delete"]
            if key[0] == "C" and number > 1 and rng.random() < 0.3:
                study.follows = (f"{rng.randrange(number):04}", "B")  # corrects B's id, or points nowhere
            study.edit = edit
            studies.append(study)
        for items in (studies, *(study.files for study in studies)) if shuffle else ():
            shuffle.shuffle(items)
        app.add(*studies, edit=edit)


def verdicts(folder):
    result = trc_hooks.check(folder)
    faults = {(f.sequence[-4:], f.rule, f.reason, f.study or "") for f in result.findings if f.severity != "warning"}
    return [sequence.verdict for sequence in result.sequences], faults


@pytest.mark.parametrize("seed", SEEDS)
def test_order_and_ids_change_no_verdict(seed):
    build("plain", seed)
    build("shuffled", seed, shuffle=random.Random(seed))
    build("renamed", seed, edit=lambda text: re.sub(r"id-(\w{10})", lambda found: f"N{found[1][::-1]}", text))
    assert verdicts("plain") == verdicts("shuffled") == verdicts("renamed")


@pytest.mark.parametrize("seed", SEEDS)
def test_folder_index_and_commit_agree(seed):
    base = commit()
    build(".", seed)
    stage()
    on_disk, staged = trc_hooks.check(checksums=True), trc_hooks.check(staged=True, checksums=True)
    commit()
    assert on_disk == staged == trc_hooks.check(since=base, checksums=True)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_later_sequence_changes_nothing_earlier(seed):
    build(".", seed, sequences=4)
    before = trc_hooks.check()
    Path("app").rename("../first")
    build(".", seed, sequences=5)
    after = trc_hooks.check()
    assert after.sequences[:4] == before.sequences
    assert tuple(finding for finding in after.findings if finding.sequence != "app/0005") == before.findings


def build_with_sibling(seed):
    """`app` reuses files and STFs of `ind/app` by href, and may lack a sequence."""
    rng = random.Random(seed)
    build("ind", seed + 1000, sequences=3)
    Path("ind/app").rename("sibling")
    Path("ind").rmdir()
    borrowed = sorted(path.as_posix() for path in Path("sibling").glob("*/m[45]/**/*.x*"))

    def reuse(found):
        same_name = [path for path in borrowed if path.endswith(found[1].rpartition("/")[2])]
        return f'href="../../{rng.choice(same_name)}"' if same_name and rng.random() < 0.15 else found[0]

    build(".", seed, sequences=7, edit=lambda text: re.sub(r'href="(m[45]/[^"]+)"', reuse, text))
    if rng.random() < 0.3:
        shutil.rmtree(f"app/{rng.randint(1, 5):04}")


def by_sequence(result):
    return {s.path: (s, [f for f in result.findings if f.sequence == s.path]) for s in result.sequences}


@pytest.mark.parametrize("seed", range(40))
def test_a_sequence_gets_the_same_findings_however_it_is_selected(seed):
    build_with_sibling(seed)
    whole = by_sequence(trc_hooks.check())
    for path in whole:
        assert by_sequence(trc_hooks.check(path))[path] == whole[path]
    stage()
    git("rm", "-r", "--cached", "-q", "app/0006", "app/0007")
    git("commit", "-q", "-m", "History")
    stage()
    staged = by_sequence(trc_hooks.check(staged=True))
    commit()
    assert staged == by_sequence(trc_hooks.check(since="HEAD~1")) == {p: whole[p] for p in ("app/0006", "app/0007")}


@pytest.mark.parametrize("seed", range(20))
def test_a_change_selects_every_sequence_whose_findings_it_turns(seed):
    build_with_sibling(seed)
    commit()
    rng, before = random.Random(seed), by_sequence(trc_hooks.check())
    for _ in range(3):
        victim = rng.choice(sorted(Path(rng.choice(["sibling", "sibling", "app"])).rglob("*.x*")))
        victim.unlink() if rng.random() < 0.5 else victim.write_text("damaged")
        stage()
        after, staged = by_sequence(trc_hooks.check()), by_sequence(trc_hooks.check(staged=True))
        assert {path: found for path, found in after.items() if found != before[path]}.items() <= staged.items()
        git("reset", "-q", "--hard")


def test_the_generator_reaches_every_verdict():
    seen = set()
    for seed in range(10):
        build(str(seed), seed)
        seen.update(verdicts(str(seed))[0])
    assert seen >= {"pass", "reject"}
