"""Break a sound application in one way. After `fix` it is the original again, or a finding remains."""

import random
import re
from pathlib import Path

import pytest
from lxml import etree

import trc_hooks
from tests.builder import Application, package, report, simplified, tox, trial
from tests.builder.parts import put
from tests.support import rewrite
from trc_hooks.ectd import tags

NAMES = ("TOX-101", "TOX-202", "TOX-101-B", "ABC-1", "ABC-12")


def sound_study(rng, name):
    folder = rng.choice(["reports", f"reports/{name.lower()}", f"lab-{NAMES.index(name)}0"])
    document = f"{folder}/{name.lower() + '-' if folder == 'reports' or rng.random() < 0.3 else ''}report.pdf"
    nonclinical = name.startswith("TOX")
    own = report(4 if nonclinical else 5).but(path=f"m{5 - nonclinical}/{document}", data=f"%PDF {name}".encode())
    if nonclinical:
        return tox(own, *rng.choice([[simplified(study=name)], package("send", study=name)]), id=name)
    return trial(own, *package("sdtm", study=name), *package("adam", study=name) * rng.randrange(2), id=name)


def describe(rng):
    first = [sound_study(rng, name) for name in rng.sample(NAMES, rng.randint(1, 4))]
    again = rng.choice(first)
    second = (tox if again.section[0] == "4" else trial)(rng.choice(again.files).replacing("0001"), id=again.id)
    return [first, [second]][: rng.randint(1, 2)]


def break_one(rng, studies):
    """Changes the description, and gives what to do to the written sequence."""
    study = rng.choice(studies)
    index = rng.randrange(len(study.files))
    file, way = study.files[index], rng.choice(["unreferenced", "no STF", "mistagged", "no leaf", "moved", "edited"])
    if way == "no STF":
        study.stf = False
    elif way == "unreferenced":
        study.files[index] = file.but(referenced=False)
    elif way == "mistagged" and not file.path.endswith(".pdf") and "legacy" not in file.path:
        study.files[index] = file.but(tag=rng.choice([None, *sorted(tags.DATA)]))
    elif way == "no leaf":
        del study.files[index]
        return lambda sequence: put(sequence / file.path, file.data)
    elif way == "moved":
        name = rng.choice([f"new-{file.name}", f"{file.name}.bak", f"sub/{file.name}"])

        def move(sequence):
            put((sequence / file.path).parent / name, file.data)
            (sequence / file.path).unlink()

        return move
    elif way == "edited":
        return lambda sequence: rewrite(next(sequence.rglob("stf-*.xml")), "An example", "Another")
    return lambda sequence: None


def studies_in(folder):
    """Each study's files, known by their content, with their operations and tags. Read without the product."""
    href, seen = "string(@*[local-name() = 'href'])", []
    for index in sorted(Path(folder).glob("*/index.xml")):
        leaves = {leaf.get("ID"): leaf for leaf in etree.parse(index).iter("leaf")}
        for stf in map(etree.parse, index.parent.rglob("stf-*.xml")):
            for content in stf.iter("doc-content"):
                leaf = leaves[content.xpath(href).partition("#")[2]]
                file = (index.parent / leaf.xpath(href)).read_bytes(), leaf.get("operation")
                seen.append((index.parent.name, stf.findtext(".//study-id"), file, content.xpath("file-tag/@name")))
    return sorted(seen)


def outcome(cli, seed):
    sound, broken = Application(Path(f"sound{seed}")), Application(Path(f"broken{seed}"))
    for studies in describe(random.Random(seed)):
        sound.add(*studies)
    assert trc_hooks.check(sound.folder, checksums=True).findings == ()
    *earlier, last = describe(rng := random.Random(seed))
    for studies in earlier:
        broken.add(*studies)
    afterwards = break_one(rng, last)
    afterwards(broken.add(*last))
    # A date that no study has: a true one would be the user's word for a file that the original lacks.
    dates = [f"--start-date={study.id}=2010-01-01" for study in last if study.stf and rng.random() < 0.5]
    said = cli("fix", "--write", broken.folder, *dates).out
    if trc_hooks.check(broken.folder, checksums=True).findings or not re.search(r"\b0 findings left", said):
        return "a finding remains"
    assert studies_in(broken.folder) == studies_in(sound.folder), seed
    return "restored" if "Mended" in said else "never broken"


@pytest.mark.parametrize("first", range(0, 200, 25))
def test_the_original_or_a_finding(cli, first):
    assert {outcome(cli, seed) for seed in range(first, first + 25)} >= {"restored", "a finding remains"}
