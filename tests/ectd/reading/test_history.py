"""A study's history is followed through every id that it has had."""

from tests.builder import report, simplified, tox, trial
from tests.support import found


def test_a_ts_is_found_through_two_corrections_of_the_id(app):
    app.add(tox(simplified(says="C", study="A"), id="A"))
    app.add(trial(report(5), id="OTHER"))
    app.add(tox(id="B", follows=("0001", "A")))
    app.add(trial(report(5), id="OTHER"))
    app.add(tox(id="C", follows=("0003", "B")))
    app.add(tox(report(), id="C", operation="new"))
    assert found("app/0006") == []
