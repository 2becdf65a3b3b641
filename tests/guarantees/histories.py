"""Random applications of many studies, most of which have nothing to do with any one sequence."""

import random
import re
import shutil
from pathlib import Path

from tests.builder import TOX, TRIAL, Application, V4Application
from tests.builder.v3 import leaf_id
from tests.guarantees.applications import faulty, random_study

IDS = ["TOX-101", "TOX-1O1", "tox101", "B", "C", "D", "E", "F"]  # the first three look alike


def tangled(seed):
    """Gives the sequences of `app`. Whatever ties one to another is done at random, and some are then damaged."""
    rng, app = random.Random(seed), Application(Path("app"))
    faulty(rng, Application(Path("sibling")), 2)
    sent, stfs = {}, []
    for number in range(1, 10):
        name, studies = f"{number:04}", []
        everything = [each for files in sent.values() for each in files]
        for study_id in rng.sample(IDS, rng.randint(1, 2)):
            section = rng.choice([TRIAL] * 5 + [TOX])
            own = sent.setdefault((study_id, section), [])
            study = random_study(rng, study_id, section, rng.choice([own, everything]))
            if rng.random() < 0.9:  # or the whole history would be read
                study.stf, study.files = True, [file.but(referenced=True) for file in study.files]
            if stfs and rng.random() < 0.25:
                study.follows, study.operation = rng.choice(stfs), rng.choice(["append", "append", "replace", "delete"])
            study.edit = _referring(rng, everything)
            own += [(name, file) for file in study.files if file.operation != "delete"]
            studies.append(study)
        stfs += [(name, study.id) for study in studies]
        app.add(*studies, edit=_respelling(rng))
    for _ in range(rng.randint(0, 3)):
        _damage(rng)
    if rng.random() < 0.15:
        faulty(rng, V4Application(Path("app")), 1)
    return sorted(path.as_posix() for path in Path("app").iterdir())


def _referring(rng, sent):
    """An STF may also name a leaf of an earlier sequence or of the sibling."""
    targets = [f"{sequence}/index.xml#{leaf_id(file.path)}" for sequence, file in sent]
    targets += [f"../sibling/0001/index.xml#{leaf_id('m1/us/us-regional.xml')}", "0001/index.xml#none"]
    chosen = rng.sample(targets, rng.choice([0, 0, 1, 2]))
    tag = '<file-tag name="data-tabulation-dataset-sdtm" info-type="us"/>'
    more = "".join(f'<doc-content xlink:href="../../../../{each}">{tag}</doc-content>\n' for each in chosen)
    return lambda text: text.replace("</study-document>", f"{more}</study-document>")


def _respelling(rng):
    """Hrefs may lead into other sequences or be inexact, and an STF may be known by its name or its version alone."""
    elsewhere = sorted(path.as_posix() for path in Path().glob("*/0*/m[45]/**/*.x*"))

    def href(found):
        reused = [f"../../{path}" for path in elsewhere if path.endswith(found[1].rpartition("/")[2])] or [found[1]]
        odd = [rng.choice(reused), f"{found[1]}#a.pdf", found[1].upper(), found[1].replace(".", "%2E")]
        return f'href="{rng.choice(odd) if rng.random() < 0.2 else found[1]}"'

    def edit(text):
        text = re.sub(r'href="(m[45]/[^"]+)"', href, text)
        return text.replace(' version="STF version 2.2"', "") if rng.random() < 0.4 else text

    return edit


def _damage(rng):
    sequence = rng.choice(sorted(Path("app").iterdir()))
    victim = rng.choice(sorted(file for file in sequence.rglob("*.xml") if file.name != "define.xml"))
    kind = rng.randrange(5)
    if kind == 0:
        shutil.rmtree(sequence)
    elif kind == 1:
        victim.unlink()
    elif kind == 2 and (index := sequence / "index.xml").exists():  # STFs that only their version gives away
        for stf in sorted(sequence.rglob("stf-*.xml")):
            stf.rename(stf.with_suffix(".pdf"))
        index.write_bytes(re.sub(rb"(stf-[\w-]+)\.xml", rb"\1.pdf", index.read_bytes()))
    else:
        victim.write_bytes(victim.read_bytes()[:-30])
