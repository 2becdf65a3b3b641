"""Random applications. Each generator takes an empty application and gives the folders of its sequences."""

import random
import re
import shutil
from pathlib import Path

from tests.builder import NEW, OLD, TOX, TRIAL, Application, Study, dataset, package, report, simplified, tox, trial

STUDIES = [("A", TOX), ("B", TRIAL), ("C", TRIAL), ("D", "5.3.5.4")]


def name_of(app, number):
    return f"{number:04}" if isinstance(app, Application) else str(number)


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


def faulty(rng, app, sequences=4, edit=None, shuffle=None, beside=()):
    """`beside` are further studies for every sequence. They take nothing from `rng`."""
    sent, folders = {}, []
    for number in range(1, sequences + 1):
        studies = []
        for key in rng.sample(STUDIES, rng.randint(1, 2)):
            study = random_study(rng, *key, sent.setdefault(key, []))
            sent[key] += [(name_of(app, number), file) for file in study.files if file.operation != "delete"]
            if key[0] == "C" and number > 1 and rng.random() < 0.3:
                study.follows = (name_of(app, rng.randrange(number)), "B")  # corrects B's id, or points nowhere
            study.edit = edit
            studies.append(study)
        for items in (studies, *(study.files for study in studies)) if shuffle else ():
            shuffle.shuffle(items)
        folders.append(app.add(*studies, *beside, edit=edit))
    return folders


def sound_study(rng, study, section):
    module = int(section[0])
    standard = package("send" if module == 4 else "sdtm", study=study)
    old = [simplified(OLD, module, study)]
    data = rng.choice([old, standard, standard + package("adam", study=study) * (module == 5)])
    return Study(study, section, [report(module, study=study), *data])


def sound(rng, app, sequences=3):
    """A study comes whole, and is then amended, so that later verdicts rest on earlier files."""
    begun, folders = set(), []
    for number in range(1, sequences + 1):
        studies = []
        for study, section in rng.sample(STUDIES[:3], rng.randint(1, 2)):
            amendment = Study(study, section, [report(int(section[0]), f"amendment-{number}.pdf", study=study)])
            studies.append(amendment if study in begun else sound_study(rng, study, section))
            begun.add(study)
        folders.append(app.add(*studies))
    return folders


def dropping(rng, app):
    """Several sequences send a key file. Their STFs are then replaced in any order, so that each of them lapses."""
    about_ts = rng.random() < 0.7
    make, key_file = (tox, simplified(study="A")) if about_ts else (trial, dataset("sdtm", "dm.xpt", "A"))
    rest = [] if about_ts else package("sdtm", study="A", without=["dm.xpt"])
    folders = [app.add(make(*rest, id="A"))] if rest else []
    senders = [app.add(make(key_file, id="A")) for _ in range(rng.randint(2, 3))]
    for number, sender in enumerate(rng.sample(senders, len(senders))):
        trigger = report(name=f"r{number}.pdf", study="A") if about_ts else dataset("sdtm", f"x{number}.xpt", "A")
        folders.append(app.add(make(trigger, id="A", operation="replace", follows=(sender.name, "A"))))
    return sorted(folders + senders)


def build(folder, seed, sequences=5, edit=None, shuffle=None):
    """A faulty v3.2.2 application named `app`."""
    faulty(random.Random(seed), Application(Path(folder, "app")), sequences, edit, shuffle)


def build_with_sibling(seed):
    """`app` reuses files and STFs of `sibling` by href, and may lack a sequence."""
    rng = random.Random(seed)
    faulty(random.Random(seed + 1000), Application(Path("sibling")), 3)
    borrowed = sorted(path.as_posix() for path in Path("sibling").glob("*/m[45]/**/*.x*"))

    def reuse(found):
        same_name = [path for path in borrowed if path.endswith(found[1].rpartition("/")[2])]
        return f'href="../../{rng.choice(same_name)}"' if same_name and rng.random() < 0.15 else found[0]

    build(".", seed, sequences=7, edit=lambda text: re.sub(r'href="(m[45]/[^"]+)"', reuse, text))
    if rng.random() < 0.3:
        shutil.rmtree(f"app/{rng.randint(1, 5):04}")
