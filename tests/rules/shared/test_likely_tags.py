"""The file-tags that are suggested where the choice is the user's."""

import pytest

from trc_hooks.rules.shared.likely_tags import how_to_tag, likely_tags

SDTM, ADAM = "data-tabulation-dataset-sdtm", "analysis-dataset-adam"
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
    assert likely_tags(path, path[1]) == expected


def test_the_advice_has_a_line_to_paste():
    assert '`<file-tag name="synopsis" info-type="ich"/>`' in how_to_tag("m5/synopsis.pdf", "5")
