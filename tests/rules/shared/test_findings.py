"""A file that a study folder does not have yet."""

from pathlib import Path

import pytest

from tests.builder import (
    report,
    study_folder,
    tox,
)
from tests.support import configure, only, said


@pytest.mark.parametrize(
    ("settings", "final", "severity", "offered", "not_offered"),
    [
        ("", False, "error", "give it `draft` or a `section`", "studies: {"),
        ("studies: {s1: {draft: true}}", False, "warning", "fails only the final check", "section"),
        ("studies: {s1: {draft: true}}", True, "error", "give it a `section`", "draft"),
    ],
)
def test_a_draft_only_warns_and_any_other_study_is_offered_the_settings(
    settings, final, severity, offered, not_offered
):
    study_folder(Path("s1"), without=["dm.xpt"])
    configure(settings)
    assert only("1736", final=final).severity == severity
    assert offered in said("1736", final=final) and not_offered not in said("1736", final=final)


def test_a_sequence_is_never_a_draft(app):
    app.add(tox(report()))
    assert "draft" not in only("1734").fix
