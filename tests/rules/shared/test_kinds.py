"""Which file-tags fit a dataset or define.xml."""

import pytest

from tests.builder import File, package, tox, trial
from tests.support import only

SDTM, SEND, ADAM = "data-tabulation-dataset-sdtm", "data-tabulation-dataset-send", "analysis-dataset-adam"
TABULATION_DEFINE, ANALYSIS_DEFINE = "data-tabulation-data-definition", "analysis-data-definition"


@pytest.mark.parametrize(
    ("path", "expected"),
    [
        ("m5/SDTM/x.xpt", SDTM),
        ("m4/send/x.xpt", SEND),
        ("m5/adam/datasets/dm.xpt", ADAM),
        ("m5/adam/sdtm/x.xpt", SDTM),
        ("m5/other/dm.xpt", SDTM),
        ("m5/other/adsl.xpt", ADAM),
        ("m5/other/x.xpt", f"{SDTM} or {ADAM}"),
        ("m5/sdtm/define.xml", TABULATION_DEFINE),
        ("m5/adam/define.xml", ANALYSIS_DEFINE),
        ("m4/other/define.xml", f"{TABULATION_DEFINE} or {ANALYSIS_DEFINE}"),
    ],
)
def test_the_nearest_folder_decides_and_then_the_name(app, path, expected):
    study, standard = (tox, "send") if path.startswith("m4") else (trial, "sdtm")
    app.add(study(*package(standard), File(path), File(f"{path}.pdf")))
    assert only("1735").message == f"{path} has no file-tag. FDA expects {expected}."
