"""1738: the id in ts.xpt is the study's."""

from pathlib import Path

import pytest

from tests.builder import (
    TRIAL,
    Study,
    V4Application,
    legacy,
    report,
    simplified,
    tox,
)
from tests.rules.test_fda_1734 import ts_with_changed_variable
from tests.support import LFS_POINTER, findings, found, only, outcomes


def test_id_mismatch_out_of_scope_is_1738(app):
    app.add(Study("S1", "5.3.5.4", [simplified(module=5, says="T7")]))
    app.add(Study("S1", "5.3.5.4", [legacy(5, "labs.xpt")]))
    assert only("1738").sequence == "app/0001"


EXEMPT = "5.3.5.4"


@pytest.mark.parametrize(
    ("section", "sequences", "status"),
    [
        (TRIAL, [[simplified(module=5)]], "passed"),
        (TRIAL, [[simplified(module=5)], [legacy(5, "a.xpt")]], "passed"),
        (TRIAL, [[simplified(module=5, says="T7")]], "skipped: 1734 reports the mismatch"),
        (TRIAL, [[legacy(5, "a.xpt")]], "skipped: this sequence submits no readable"),
        (TRIAL, [[simplified(module=5).but(data=LFS_POINTER)]], "unchecked"),
        (EXEMPT, [[simplified(module=5)]], "passed"),
        (EXEMPT, [[simplified(module=5, says="T7")]], "warning"),
        (EXEMPT, [[simplified(module=5).but(data=b"no XPORT")]], "skipped"),
        (EXEMPT, [[simplified(module=5).but(data=LFS_POINTER)]], "unchecked"),
        (EXEMPT, [[simplified(module=5).but(data=LFS_POINTER)], [legacy(5, "a.xpt")]], "skipped"),
    ],
)
def test_when_it_applies(app, section, sequences, status):
    for files in sequences:
        app.add(Study("S1", section, files))
    assert outcomes(study="S1")["1738"].startswith(status)


def test_an_unreadable_ts_is_reported_once(app):
    app.add(tox(simplified().but(data=LFS_POINTER)))
    assert len(findings("unavailable")) == 1


def test_it_reports_the_mismatch_when_1734_does_not(app):
    app.add(tox(report(), simplified(says="T7")))
    assert found(ignore=["1734"]) == ["warn 1738/study-id-mismatch"]
    V4Application(Path("unit")).add(tox(report(), simplified(says="T7")))
    assert found("unit") == ["warn 1738/study-id-mismatch"]


@pytest.mark.parametrize(
    ("sprefid", "shown"), [(None, 'has STUDYID "T7".'), ("s-1", 'has STUDYID "T7" and SPREFID "s-1". They differ only')]
)
def test_the_message_gives_the_ids_of_the_ts(app, sprefid, shown):
    app.add(Study("S1", EXEMPT, [simplified(module=5, says="T7", sprefid=sprefid)]))
    assert shown in only("1738").message


def test_an_id_that_is_stored_as_a_number_is_named(app):
    app.add(Study("S1", EXEMPT, [simplified().but(data=ts_with_changed_variable("STUDYID", 1, 8))]))
    assert "stores STUDYID as numeric" in only("1738").message
