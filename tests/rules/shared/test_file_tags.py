"""Which file-tags fit a file, and which are suggested."""

import pytest

from tests.builder import File, package, tox, trial
from tests.support import only
from trc_hooks.rules.shared.file_tags import describe_how_to_tag, guess_tags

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


LEGACY, ANALYSIS_LEGACY = "data-tabulation-dataset-legacy", "analysis-dataset-legacy"
DEFINES = ["data-tabulation-data-definition", "analysis-data-definition"]
CLINICAL_REPORTS = ["study-report-body", "legacy-clinical-study-report"]


@pytest.mark.parametrize(
    ("path", "expected"),
    [
        ("m5/Define.xml", DEFINES),
        ("m5/define2-0.xsl", DEFINES),
        ("m4/bw.xpt", ["data-tabulation-dataset-send", LEGACY, ANALYSIS_LEGACY]),
        ("m5/ae.xpt", [SDTM, LEGACY, ADAM, ANALYSIS_LEGACY]),
        ("m5/adae.xpt", [ADAM, ANALYSIS_LEGACY, SDTM, LEGACY]),
        ("m4/a.pdf", ["pre-clinical-study-report", "protocol-or-amendment"]),
        ("m5/amendment.pdf", ["protocol-or-amendment", *CLINICAL_REPORTS]),
        ("m5/s1_crf.pdf", ["sample-case-report-form", *CLINICAL_REPORTS, "protocol-or-amendment"]),
    ],
)
def test_the_likeliest_tag_comes_first(path, expected):
    assert guess_tags(path, path[1]) == expected


def test_the_advice_has_a_line_to_paste():
    assert '`<file-tag name="synopsis" info-type="ich"/>`' in describe_how_to_tag("m5/synopsis.pdf", "5")
