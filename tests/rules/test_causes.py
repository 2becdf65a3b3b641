"""A red result names its real cause."""

import pytest

import trc_hooks
from tests.builder import OLD, Study, dataset, package, report, simplified, tox, trial, ts_bytes
from tests.support import found, only, swap


def said(rule):
    return " ".join(f"{f.message} {f.fix}" for f in trc_hooks.check().findings if f.rule == rule)


@pytest.mark.parametrize(("again", "rule"), [([], "1734"), (package("sdtm")[-1:], "1736")])
def test_an_stf_that_replaced_where_it_should_append(app, again, rule):
    app.add(trial(*package("sdtm")))
    app.add(trial(dataset("sdtm", "ae.xpt"), *again, operation="replace"))
    assert "the STF of sequence 0001 that referenced it was replaced" in said(rule) and '"append"' in said(rule)


def test_an_stf_without_its_name(app):
    app.add(trial(report(5), stf_name="tags.xml"), edit=swap(' version="STF version 2.2"', ""))
    assert found() == ["1789/stf-unmarked"] and "tags.xml is an STF" in said("1789")


@pytest.mark.parametrize(
    ("study_id", "section", "named"),
    [
        ("ABC-210", "5.3.5.1", True),
        ("ABC-21", "5.3.5.1", True),
        ("abc201", "5.3.5.1", True),
        ("ABC-201", "5.3.5.2", True),
        ("XYZ-999", "5.3.5.1", False),
    ],
)
def test_a_mistyped_study_beside_the_right_one(app, study_id, section, named):
    app.add(trial(*package("sdtm", study="ABC-201"), id="ABC-201"))
    app.add(Study(study_id, section, [dataset("sdtm", "vs.xpt", "other")]))
    assert ('belongs to study "ABC-201" in section 5.3.5.1' in only("1734").message) == named


@pytest.mark.parametrize("new", ["m5/reports/s1/csr.pdf", "m5/report.pdf", "m5/reports/s1/report.docx"])
def test_a_renamed_file(app, new):
    sequence = app.add(trial(report(5), report(5, "other.pdf")))
    (sequence / report(5).path).rename(sequence / new)
    assert f"may have been renamed to {new}" in only("1323").message


def redescribed(variable, kind, length):
    """A TS in which one variable has another type and length."""
    data = bytearray(ts_bytes(OLD))
    start = data.index(variable.ljust(8).encode()) - 8
    data[start : start + 2], data[start + 4 : start + 6] = kind.to_bytes(2, "big"), length.to_bytes(2, "big")
    return bytes(data)


@pytest.mark.parametrize("variable", ["STUDYID", "TSPARMCD", "TSVALNF"])
def test_a_numeric_variable(app, variable):
    app.add(tox(report(), simplified().but(data=redescribed(variable, 1, 8).replace(OLD.encode(), b" " * 10))))
    assert f"stores {variable} as numeric" in said("1734")


def test_a_variable_of_no_length(app):
    app.add(tox(report(), simplified().but(data=redescribed("TSVALNF", 2, 0))))
    assert "gives the variable TSVALNF the length 0" in only("1734").message


def test_the_current_folder_is_called_so():
    assert only("unavailable").message.endswith(" in the current folder.")


@pytest.mark.parametrize("together", [False, True])
@pytest.mark.parametrize(
    ("study_id", "named"), [("TOX-9", False), ("TOX-11", False), ("TOX-1A", False), ("tox_01", True), ("T0X-1", True)]
)
def test_another_studys_ts_is_suggested_only_if_the_ids_are_alike(app, study_id, named, together):
    first = Study("TOX-1", "4.2.3.2", package("send", study="TOX-1"))
    second = Study(study_id, "4.2.3.2", [dataset("send", "bw.xpt", "other")])
    for studies in [[first, second]] if together else [[first], [second]]:
        app.add(*studies)
    assert ("belongs to" in only("1734").message) == named
