"""Break a sound application, and lay decoys in it. After `fix` it is the original again, or a finding remains.

Even then, `fix` has put nothing in a study that the original lacks, and has added no error.
"""

import random
import re
from collections import Counter
from pathlib import Path

import pytest
from lxml import etree

import trc_hooks
from tests.builder import Application, dataset, package, report, simplified, tox, trial
from tests.builder.parts import put, table
from tests.builder.study_folder import TS_VARIABLES, define_xml
from tests.support import rewrite
from trc_hooks.ectd.vocabulary import tags

NAMES = ("TOX-101", "TOX-202", "TOX-101-B", "ABC-1", "ABC-12")


def described(standard, study):
    """A package whose define.xml is a true one."""
    files = package(standard, study=study)
    names = {f.name[:-4]: TS_VARIABLES if f.name == "ts.xpt" else ["STUDYID"] for f in files if f.name[-4:] == ".xpt"}
    return [f.but(data=define_xml(standard, names, stylesheet="")) if f.name == "define.xml" else f for f in files]


def sound_study(rng, name):
    folder = rng.choice(["reports", f"reports/{name.lower()}", f"lab-{NAMES.index(name)}0"])
    document = f"{folder}/{name.lower() + '-' if folder == 'reports' or rng.random() < 0.3 else ''}report.pdf"
    nonclinical = name.startswith("TOX")
    own = report(4 if nonclinical else 5).but(path=f"m{5 - nonclinical}/{document}", data=f"%PDF {name}".encode())
    if nonclinical:
        return tox(own, *rng.choice([[simplified(study=name)], described("send", name)]), id=name)
    return trial(own, *described("sdtm", name), *described("adam", name) * rng.randrange(2), id=name)


def describe(rng):
    first = [sound_study(rng, name) for name in rng.sample(NAMES, rng.randint(1, 4))]
    again = rng.choice(first)
    own = again.files[0]
    spare = [file for file in again.files if file.name in ("ex.xpt", "adae.xpt")]
    files = [rng.choice(again.files).replacing("0001")]
    if spare and rng.random() < 0.5:
        files = [own.replacing("0001"), rng.choice(spare).deleting("0001")]
    second = (tox if again.section[0] == "4" else trial)(*files, id=again.id)
    return [first, [second]][: rng.randint(1, 2)]


def pick(rng, studies, wanted=lambda file: True):
    """A study and one of the files that it submits, or two Nones."""
    pairs = [(study, file) for study in studies for file in study.files if file.written and wanted(file)]
    return rng.choice(pairs) if pairs else (None, None)


def nothing(sequence):
    pass


def moving(file, name):
    def move(sequence):
        if (path := sequence / file.path).exists():  # the other fault may have moved it
            put(path.parent / name, path.read_bytes())
            path.unlink()

    return move


def edit_an_stf(sequence):
    for stf in sorted(sequence.rglob("stf-*.xml"))[:1]:
        rewrite(stf, "<title>", "<title>Edited: ")


def break_one(rng, studies):
    """Changes the description, and gives what to do to the written sequence."""
    study, file = pick(rng, studies)
    if study is None:
        return nothing
    index = study.files.index(file)
    way = rng.choice(["unreferenced", "no STF", "mistagged", "no leaf", "moved", "edited"])
    if way == "no STF":
        study.stf = False
    elif way == "unreferenced":
        study.files[index] = file.but(referenced=False)
    elif way == "mistagged" and not file.path.endswith(".pdf") and "legacy" not in file.path:
        study.files[index] = file.but(tag=rng.choice([None, *sorted(tags.STUDY_DATA)]))
    elif way == "no leaf":
        del study.files[index]
        return lambda sequence: put(sequence / file.path, file.data)
    elif way == "moved":
        return moving(file, rng.choice([f"new-{file.name}", f"{file.name}.bak", f"sub/{file.name}"]))
    elif way == "edited":
        return edit_an_stf
    return nothing


def is_dataset(file):
    return file.name.endswith(".xpt")


def beside(file, name, data):
    return lambda sequence: put((sequence / file.path).parent / name, data)


def backup(rng, studies):
    """An older copy, with or without the dataset itself."""
    study, file = pick(rng, studies, lambda file: is_dataset(file) and file.name != "ts.xpt")
    if study is None:
        return nothing
    if rng.random() < 0.7:
        study.files.remove(file)
    older = table(file.name[:-4].upper(), [{"STUDYID": study.id, "DRAFT": "Y"}])
    return beside(file, f"{rng.choice(['backup', 'old', 'archive/2020'])}/{file.name}", older)


def withdrawn(rng, studies):
    gone = [file for study in studies for file in study.files if file.operation == "delete"]
    return beside(gone[0], gone[0].name, gone[0].data) if gone else nothing


def of_another_study(rng, studies):
    study, file = pick(rng, studies, is_dataset)
    if study is None:
        return nothing
    return beside(file, "lb.xpt", dataset("sdtm", "lb.xpt", rng.choice([n for n in NAMES if n != study.id])).data)


def no_studyid(rng, studies):
    study, file = pick(rng, studies, is_dataset)
    return beside(file, "unblind.xpt", table("UNBLIND", [{"SUBJECT": "1", "ARM": "A"}])) if study else nothing


def false_define(rng, studies):
    study, file = pick(rng, studies, lambda file: file.name == "define.xml")
    if study is None:
        return nothing
    study.files.remove(file)
    of_other_data = define_xml("sdtm", {"lb": ["STUDYID"]}, stylesheet="")
    return beside(file, file.name, rng.choice([b"to do\n", dataset("sdtm", "define.xml").data, of_other_data]))


def renamed_key_file(rng, studies):
    study, file = pick(rng, studies, lambda file: is_dataset(file) or file.name == "define.xml")
    if study is None:
        return nothing
    stem, suffix = file.name.split(".")
    return moving(file, rng.choice([f"{stem}_v2.{suffix}", f"ae.{suffix}", f"final/{file.name}"]))


DECOYS = (backup, withdrawn, of_another_study, no_studyid, false_define, renamed_key_file)


def contents(folder):
    """What the backbones submit, and what the STFs give each study, with its tags. Read without the product.

    A document is known by its checksum, since it may be renamed. A dataset or define.xml is known by its path too.
    """
    href, submitted, filed = "string(@*[local-name() = 'href'])", set(), []
    for index in sorted(Path(folder).glob("*/index.xml")):
        files, number = {}, index.parent.name
        for leaf in etree.parse(index).iter("leaf"):
            path = leaf.xpath(href)
            if not re.search(r"/(stf-[^/]*|us-regional)\.xml$", path):
                files[leaf.get("ID")] = leaf.get("checksum"), leaf.get("operation"), path * ("/datasets/" in path)
        submitted |= {(number, file) for file in files.values()}
        for stf in map(etree.parse, index.parent.rglob("stf-*.xml")):
            for content in stf.iter("doc-content"):
                file = files[content.xpath(href).partition("#")[2]]
                filed.append((number, stf.findtext(".//study-id"), file, tuple(content.xpath("file-tag/@name"))))
    return submitted, sorted(filed)


def claims(folder):
    """All that the application says of its files, as a set."""
    submitted, filed = contents(folder)
    tagged = {(*entry[:3], tag) for entry in filed for tag in entry[3]}
    return submitted | {entry[:3] for entry in filed} | tagged


def errors(folder):
    """Counted by sequence, rule and study. 1306 folds a folder's files into one finding, so it counts once."""
    found = [f for f in trc_hooks.check(folder, checksums=True).findings if f.severity == "error"]
    counts = Counter((f.sequence, f.rule, f.study) for f in found)
    return Counter({key: 1 if key[1] == "1306" else count for key, count in counts.items()})


def added_errors(before, after):
    """FDA's flow chart reaches 1735 and 1736 only once a study has passed 1734."""
    mended = {(sequence, study) for sequence, rule, study in before - after if rule == "1734"}
    return [key for key in after - before if not (key[1] in ("1735", "1736") and (key[0], key[2]) in mended)]


def outcome(cli, seed, faults, decoys):
    sound, broken = Application(Path(f"sound{seed}")), Application(Path(f"broken{seed}"))
    for studies in describe(random.Random(seed)):
        sound.add(*studies)
    assert trc_hooks.check(sound.folder, checksums=True).findings == ()
    *earlier, last = describe(rng := random.Random(seed))
    for studies in earlier:
        broken.add(*studies)
    afterwards = [way(rng, last) for way in (*[break_one] * faults, *rng.sample(DECOYS, decoys))]
    sequence = broken.add(*last)
    for step in afterwards:
        step(sequence)
    named = [study.id for study in last if study.stf]
    # A date that no study has: a true one would be the user's word for a file that the original lacks.
    options = [f"--start-date={study}=2010-01-01" for study in named if rng.random() < 0.5]
    if decoys and len(named) > 1 and rng.random() < 0.2:
        options.append("--study-id={}={}".format(*rng.sample(named, 2)))
    allowed, before = claims(sound.folder) | claims(broken.folder), errors(broken.folder)
    said = cli("fix", "--write", broken.folder, *options).out
    assert claims(broken.folder) - allowed == set(), f"seed {seed}: fix made up a meaning"
    assert added_errors(before, errors(broken.folder)) == [], f"seed {seed}: fix added an error"
    is_left_to_the_user = "The tag is yours to choose" in said or not re.search(r"\b0 findings left", said)
    if trc_hooks.check(broken.folder, checksums=True).findings or is_left_to_the_user:
        return "a finding remains"
    assert contents(broken.folder) == contents(sound.folder), f"seed {seed}: it passes, but is not the original"
    return "restored" if "Mended" in said else "never broken"


@pytest.mark.parametrize(
    ("faults", "decoys", "first", "expected"),
    [
        *((1, 0, first, {"restored", "a finding remains"}) for first in range(0, 200, 50)),
        *((2, 0, first, {"restored", "a finding remains"}) for first in range(200, 300, 50)),
        *((0, 1, first, {"a finding remains"}) for first in range(300, 400, 50)),
        (1, 1, 400, {"a finding remains"}),
        (2, 2, 450, {"a finding remains"}),
    ],
)
def test_the_original_or_a_finding(cli, faults, decoys, first, expected):
    assert {outcome(cli, seed, faults, decoys) for seed in range(first, first + 50)} >= expected
