"""Writes eCTD applications for the tests, the examples and the benchmark. One description serves v3.2.2 and v4.0."""

from tests.builder.forms import form
from tests.builder.parts import (
    NEW,
    OLD,
    TOX,
    TRIAL,
    File,
    Study,
    dataset,
    legacy,
    package,
    report,
    simplified,
    tox,
    trial,
    ts_bytes,
)
from tests.builder.study_folder import study_folder
from tests.builder.v3 import Application
from tests.builder.v4 import V4Application

__all__ = [
    "NEW",
    "OLD",
    "TOX",
    "TRIAL",
    "Application",
    "File",
    "Study",
    "V4Application",
    "dataset",
    "form",
    "legacy",
    "package",
    "report",
    "simplified",
    "study_folder",
    "tox",
    "trial",
    "ts_bytes",
]
