import pytest

from tests.builder import OLD, dataset, package, trial


@pytest.fixture
def corrected_in_0002(app):
    """By the first date 0003 passes. By the corrected one it lacks define.xml."""
    app.add(trial(*package("sdtm", OLD, without=["define.xml"])))
    second = app.add(trial(package("sdtm")[-1].replacing("0001")))
    app.add(trial(dataset("sdtm", "ae.xpt")))
    return second
