"""Sound applications that grow in different directions."""

import random
import shutil
import tarfile

from tests.builder import Application, dataset, form, package, report, study_folder, trial


def forms(study, count, first=0):
    return [report(5, f"crf-{n}.pdf", "case-report-forms", study) for n in range(first, first + count)]


def standard_data(study):
    return [*package("sdtm", study=study), *package("adam", study=study)]


def many_sequences(folder, count):
    """Each opens four studies, and adds a dataset to the four of the sequence before."""
    app, earlier = Application(folder / "nda123456"), []
    for number in range(count):
        ids = [f"S{number}-{n}" for n in range(4)]
        opened = [
            trial(*standard_data(s), *(dataset("sdtm", f"q{n}.xpt", s) for n in range(40)), *forms(s, 75), id=s)
            for s in ids
        ]
        app.add(*opened, *(trial(dataset("sdtm", "lb.xpt", s), id=s) for s in earlier))
        earlier = ids


def one_wide_study(folder, leaves):
    Application(folder / "nda123456").add(trial(*standard_data("S1"), *forms("S1", leaves)))


def one_long_study(folder, appends):
    app = Application(folder / "nda123456")
    app.add(trial(*standard_data("S1")))
    for n in range(appends):
        app.add(trial(dataset("sdtm", f"q{n}.xpt"), *forms("S1", 10, n * 10)))


def large_datasets(folder, size, count):
    """With true checksums and a form, so that the final check passes."""
    files = [dataset("sdtm", f"q{n}.xpt") for n in range(count)]
    padding = b" " * (size // 80 * 80)
    large = [file.but(data=file.data + padding) for file in files]
    Application(folder / "nda123456").add(trial(*standard_data("S1"), *large), forms=[form()])


def packed_datasets(folder, size, count):
    """A tar.gz of a sequence. Its rows are partly digits and partly blank, and shrink about as real datasets do."""
    numbers = random.Random(0)
    rows = b"".join(f"{numbers.randrange(10**9):<80}".encode() for _ in range(1 << 14))
    padding = (rows * (size // len(rows) + 1))[: size // 80 * 80]
    large = [file.but(data=file.data + padding) for file in (dataset("sdtm", f"q{n}.xpt") for n in range(count))]
    sequence = Application(folder / "nda123456").add(trial(*standard_data("S1"), *large), forms=[form()])
    with tarfile.open(folder / "nda123456/0001.tar.gz", "w:gz", compresslevel=6) as archive:
        archive.add(sequence, sequence.name)
    shutil.rmtree(sequence)


def wide_study_folder(folder, size):
    """60 datasets of 30 variables and at least `size` bytes, and a define.xml of 5 MB."""
    more = {f"q{n}": ["STUDYID", *(f"V{v}" for v in range(29))] for n in range(57)}
    study_folder(folder, "sdtm", more=more, terms=35_000)
    for name in more if size else ():
        with open(folder / f"{name}.xpt", "r+b") as stream:
            stream.truncate(stream.seek(0, 2) + size // 240 * 240)


def listed_studies(folder, count):
    """Each is in a folder of its own, with an entry in the settings."""
    for n in range(count):
        study_folder(folder / f"studies/s{n}", "send", study=f"S{n}")
    entries = "".join(f"  studies/s{n}: {{id: S{n}}}\n" for n in range(count))
    (folder / ".trc.yaml").write_text(f"studies:\n{entries}")


def mistagged(folder, count):
    files = (dataset("sdtm", f"q{n}.xpt").but(tag="analysis-dataset-adam") for n in range(count))
    Application(folder / "nda123456").add(trial(*package("sdtm"), *files))
