"""FDA's ten worked examples and its table of expectations (Technical Rejection Criteria, August 2021)."""

from pathlib import Path

import pytest

import trc_hooks
from tests.builder import (
    NEW,
    Application,
    Study,
    V4Application,
    dataset,
    legacy,
    package,
    report,
    simplified,
    tox,
    trial,
    ts_bytes,
)
from tests.support import found

EXAMPLES = {
    "1 old study without ts": ([[tox(report())]], ["1734/ts-missing"]),
    "2 old study with ts": ([[tox(report(), simplified())]], []),
    "3 STUDYID matches": ([[trial(*package("sdtm"))]], []),
    "4 SPREFID matches": ([[tox(*package("send", ts=ts_bytes(NEW, 4, "LAB-7", sprefid="S1", full=True)))]], []),
    "5 ts came earlier": ([[trial(*package("sdtm"))], [trial(dataset("sdtm", "lb.xpt"))]], []),
    "6 right tags": ([[trial(report(5), *package("sdtm"), *package("adam"))]], []),
    "7 SEND": ([[tox(report(), *package("send"))]], []),
    "8 SDTM": ([[trial(*package("sdtm", without=["ex.xpt"]))]], []),
    "9 ADaM": (
        [[trial(*package("adam"), *package("sdtm", without=["dm.xpt", "ex.xpt", "define.xml"]))]],
        ["warn 1736/adam-only"],
    ),
    "10 no start date": ([[tox(report(), simplified("", null="NA"))]], []),
}


@pytest.mark.parametrize("version", [Application, V4Application])
@pytest.mark.parametrize("example", EXAMPLES)
def test_worked_example(example, version):
    sequences, expected = EXAMPLES[example]
    application = version(Path("app"))
    for studies in sequences:
        application.add(*studies)
    assert found(checksums=True) == expected
    assert len(trc_hooks.check().sequences) == len(sequences)


SECTIONS = {
    4: ["4.2.3.1", "4.2.3.2", "4.2.3.4", "4.2.3.4.1"],
    5: ["5.3.1.1", "5.3.1.2", "5.3.3.1", "5.3.3.2", "5.3.3.3", "5.3.3.4", "5.3.4", "5.3.4.2", "5.3.5.1", "5.3.5.2"],
}
ON_AND_AFTER = {
    2016: ("2016-12-17", "2016-12-18"),
    2017: ("2017-12-17", "2017-12-18"),
    2023: ("2023-03-15", "2023-03-16"),
}
# Module 4 at CBER follows the May 2021 webinar's form of the table, which ends the exemption in March 2023.
TABLE = [
    *((kind, 4, "cder", 2016) for kind in ("nda", "bla", "anda")),
    *((kind, 5, center, 2016) for kind in ("nda", "bla", "anda") for center in ("cder", "cber")),
    *((kind, 4, "cber", 2023) for kind in ("nda", "bla", "anda", "ind")),
    ("ind", 4, "cder", 2017),
    ("ind", 5, "cder", None),
    ("ind", 5, "cber", None),
]


@pytest.mark.parametrize(("kind", "module", "center", "year"), TABLE)
def test_table_cell(kind, module, center, year):
    on, after = ON_AND_AFTER[year or 2017]
    standard = "send" if module == 4 else "sdtm"
    shapes = {
        "REPORT": (lambda s: [report(module, study=s)], {"1734"} if module == 4 else set()),
        "DATA": (lambda s: [legacy(module, "labs.xpt", s)], {"1734"}),
        "ON": (lambda s: [legacy(module, "labs.xpt", s), simplified(on, module, s)], set()),
        "AFTER": (lambda s: [legacy(module, "labs.xpt", s), simplified(after, module, s)], {"1735", "1736"}),
        "FULL": (lambda s: package(standard, after, s), set()),
    }
    studies = {f"{name}-{section}": (section, *shape) for name, shape in shapes.items() for section in SECTIONS[module]}
    Application(Path("app"), kind).add(*(Study(s, section, files(s)) for s, (section, files, _) in studies.items()))
    errors = {(f.study, f.rule) for f in trc_hooks.check(center=center).findings if f.severity == "error"}
    assert errors == {(s, rule) for s, (*_, rules) in studies.items() for rule in rules if year}


@pytest.mark.parametrize(
    "section",
    "4.2.1.1 4.2.2.2 4.2.3.3 4.2.3.5 4.2.3.6 4.2.3.7 5.3.1.3 5.3.1.4 5.3.2 5.3.3.5 5.3.5.3 5.3.5.4 5.3.6".split(),
)
def test_sections_left_out(app, section):
    app.add(Study("S1", section, [legacy(int(section[0]), "labs.xpt")]))
    assert found() == []
