from pathlib import Path

import pytest

from tests.builder import Application, report, simplified, tox
from tests.support import commit


@pytest.fixture(params=["passing", "failing"])
def change(request, app):
    """Commits a change on top of an old, failing application, once the test has written its CI files."""

    def make():
        Application(Path("old")).add(tox(report()))
        before = commit()
        app.add(tox(report(), *[simplified()] * make.passes))
        commit()
        return before

    make.passes = request.param == "passing"
    return make
