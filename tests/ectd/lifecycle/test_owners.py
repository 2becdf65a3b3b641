"""Which study a file in no STF belongs to, and which ids are one slip apart."""

import pytest

from tests.builder import File, Study, dataset, legacy, package, report, simplified, tox, trial
from tests.builder.parts import put
from tests.support import only
from trc_hooks.ectd.lifecycle.owners import Owners, are_similar_ids


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("S1", "s-01"),
        ("TOX-101", "T0X-101"),
        ("TOX-101", "TOX-10l"),
        ("TOX-111", "TOX-I11"),
        ("TOX-101", "TAX-101"),
        ("ABCD", "ABXD"),
        ("TOX-101", "TXO-101"),
        ("TOX-1", "OTX-1"),
        ("TOX-123", "TOX-132"),
        ("TOX-123", "TOX-13"),
        ("TOX-1", "TOXX-1"),
        ("A-1-B-2", "A-1-C-2"),
        ("A-1-123", "A-1-132"),
        ("AB-1-23", "AB-123"),
        ("AB-12-C", "AB-1C-2"),
        ("AB-1C-7", "AB-C1-7"),
        ("AB-1-2-3", "AB-12-3"),
    ],
)
def test_ids_that_differ_by_one_slip(first, second):
    assert are_similar_ids(first, second) and are_similar_ids(second, first)


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("ABC", "AXC"),
        ("ABC", "AXBC"),
        ("TOX-101", "TOX-201"),
        ("TOX-101", "T7X-101"),
        ("TOX-101A", "TOX-101B"),
        ("TOX-101", "TOX-101A"),
        ("TOX-12", "TOX-21"),
        ("TOX-12", "TOX-2"),
        ("T-11-2", "T-1-12"),
        ("AB-12-C", "AB-21-C"),
        ("AB-12-C", "AB-1-C"),
        ("TOX-101", "TXO-102"),
        ("TOX-101", "TAB-101"),
        ("TOX-101", "TABX-101"),
        ("TOX-101", "PK-7"),
    ],
)
def test_ids_of_different_studies(first, second):
    assert not are_similar_ids(first, second) and not are_similar_ids(second, first)


@pytest.mark.parametrize(
    ("path", "owner"),
    [
        ("m4/datasets/TOX_101/a.xpt", "TOX-101"),
        ("m4/datasets/LAB7/a.xpt", "TOX-101"),
        ("m4/datasets/other/tox-101.xpt", None),
        ("m4/datasets/tox-303/a.xpt", None),
        ("m4/x/tox-101/a.pdf", "TOX-101"),
        ("m4/tox-101/a.pdf", "TOX-101"),
        ("m4/x/study-tox-101/a.pdf", "TOX-101"),
        ("m4/x/studytox101/a.pdf", "TOX-101"),
        ("m4/x/final-report-tox-101.pdf", "TOX-101"),
        ("m4/x/tox-101-final-report.pdf", "TOX-101"),
        ("m4/x/tox-101-amendment-2.pdf", "TOX-101"),
        ("m4/x/tox-101-protocol-amendment-2.pdf", "TOX-101"),
        ("m4/x/tox-101-pathology.pdf", "TOX-101"),
        ("m4/x/tox-101-2.pdf", None),
        ("m4/x/tox-101-b-report.pdf", None),
        ("m4/x/tox-101-ext/report.pdf", None),
        ("m4/x/atox-101.pdf", None),
        ("m4/datasets/lab7/guide.pdf", None),
        ("m4/x/tox-101/tox-909-notes.pdf", None),
        ("m4/x/tox-101/tox-202.pdf", None),
        ("m4/x/12345/notes-7.pdf", "12345"),
        ("m4/x/12345-report.pdf", "12345"),
        ("m4/x/12345/54321.pdf", None),
        ("m4/x/12345/tox-101.pdf", None),
        ("m4/x/a.pdf", None),
        ("m4/rat-13wk/a.pdf", None),
        ("m4/rat-13wk/12345.pdf", "12345"),
        ("m4/dog/final-report.pdf", None),
        ("m4/dog/a.pdf", None),
        ("m4/dog/-.pdf", None),
        ("m4/4232-repeat/a.pdf", None),
        ("m4/shared-1/protocol.pdf", None),
    ],
)
def test_the_path_of_a_file_in_no_stf_may_show_its_study(app, path, owner):
    def files(*paths):
        return [File(f"m4/{each}", "synopsis") for each in paths]

    first = files("datasets/lab7/b.pdf", "datasets/tox-303/b.pdf", "rat-13wk/b.pdf", "shared-1/b.pdf")
    second = files("dog/b.pdf", "4232-repeat/b.pdf", "shared-1/c.pdf")
    app.add(tox(*first, id="TOX-101"), tox(*second, id="TOX-202"), tox(id="12345"), tox(File(path), stf=False))
    assert only("1789").study == owner


def test_the_dataset_folder_of_an_earlier_sequence_shows_the_study(app):
    app.add(tox(simplified(study="lab7", says="S1")))
    app.add(tox(legacy(4, "a.xpt", "lab7").but(referenced=False)))
    assert only("1789").study == "S1"


def test_a_stray_dataset_is_not_given_to_a_study_of_the_other_module(app, cli):
    without_leaf = dataset("sdtm", "ae.xpt")
    put(app.add(tox(simplified()), trial(*package("sdtm"))) / without_leaf.path, without_leaf.data)
    assert "1306: gave" in cli("fix").out


@pytest.mark.parametrize(
    ("study", "is_named"),
    [
        (Study("ABC-201", "5.3.5.2", [legacy(5, "a.xpt", "other")]), True),
        (Study("ABC-210", "5.3.5.2", [legacy(5, "a.xpt", "other")]), False),
        (trial(legacy(5, "a.xpt", "other"), id="ABC-210"), True),
        (trial(legacy(5, "a.xpt", "abc201"), report(5), id="X"), True),
        (trial(File("m5/a.xpt"), id="X"), False),
    ],
)
def test_a_slip_in_the_id_or_section_may_have_parted_a_study_from_its_ts(app, study, is_named):
    app.add(trial(simplified(module=5, study="ABC-201"), id="ABC-201"))
    app.add(study)
    assert ('belongs to study "ABC-201"' in only("1734", paths="app/0002").message) == is_named


def test_a_folder_that_two_sections_share_shows_no_study(app):
    neighbour = Study("S2", "4.2.3.1", [File("m4/rat-13wk/c.pdf", "synopsis")])
    app.add(neighbour, tox(File("m4/rat-13wk/b.pdf", "synopsis"), File("m4/rat-13wk/a.pdf", referenced=False)))
    assert only("1789").study is None


@pytest.mark.parametrize(
    ("study", "path", "is_owner"),
    [
        *(("301", f"x/final-{word}-301.pdf", True) for word in ("study", "report", "protocol", "csr")),
        ("301", "x/301-notes.pdf", True),
        ("301", "x/site-301.pdf", False),
        ("301", "x/study-site-301-notes.pdf", False),
        ("31", "x/31-notes.pdf", False),
        ("31", "x/31/notes.pdf", True),
        ("301", "535/301/a.pdf", True),
        ("301", "x/302/301/a.pdf", False),
        ("301", "x/301/302/a.pdf", False),
        ("301", "x/301/crf/a.pdf", True),
        ("301", "x/301/2024/a.pdf", True),
        ("301", "x/301/302.pdf", True),
        ("1234", "x/1234/notes-2024.pdf", True),
        ("12-34", "x/12-34/notes-5-6.pdf", True),
        ("ALPHA", "x/alpha/a.pdf", True),
        ("ALPHA", "x/alpha/beta.pdf", False),
    ],
)
def test_a_number_or_a_word_as_the_id(app, study, path, is_owner):
    app.add(tox(id=study), tox(id="BETA"), tox(File(f"m4/{path}"), stf=False))
    assert only("1789").study == (study if is_owner else None)


def test_a_path_that_names_two_studies_points_to_neither():
    owners = Owners([], [("4.2.3.2", "TOX-101"), ("4.2.3.2", "CARC-7")])
    assert owners.guess_studies_from_path("m4/tox-101/report.pdf", "4") == {("4.2.3.2", "TOX-101")}
    assert owners.guess_studies_from_path("m4/tox-101/carc-7-report.pdf", "4") == set()
