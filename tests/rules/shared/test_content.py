"""What the content of a dataset or define.xml says against its study and its file-tag."""

import pytest

from tests.builder import Study, dataset, package, tox, trial
from tests.builder.parts import table
from tests.builder.study_folder import define_xml
from tests.support import findings, said

CONTENT_REASONS = ("unreadable", "name-differs", "other-study", "other-standard")
DM_AND_EX = {"dm": ["STUDYID"], "ex": ["STUDYID"]}
ADSL = {"adsl": ["STUDYID"]}


def faults():
    found = (*findings("dataset", final=True), *findings("define", final=True))
    return sorted(f"{each.path.rpartition('/')[2]} {each.reason}" for each in found if each.reason in CONTENT_REASONS)


def define(folder, standard, listed, names=()):
    titles = "".join(f"<{tag}>{name}</{tag}>" for tag, name in zip(("ProtocolName", "StudyName"), names, strict=False))
    data = define_xml(standard or "sdtm", listed, stylesheet=None)
    data = data.replace(b'<Study OID="S">', f'<Study OID="S"><GlobalVariables>{titles}</GlobalVariables>'.encode())
    return dataset(folder, "define.xml").but(data=data if standard else data.replace(b"SDTM-IG", b""))


def sdtm(*files):
    own = define("sdtm", "sdtm", DM_AND_EX)
    return [*package("sdtm", without=["define.xml", *(file.name for file in files)]), *files] + [own] * all(
        file.path != own.path for file in files
    )


@pytest.mark.parametrize(
    ("file", "expected"),
    [
        (dataset("sdtm", "ex.xpt").but(data=b""), ["ex.xpt unreadable"]),
        (
            dataset("sdtm", "ex.xpt").but(data=table("EX", [{"STUDYID": "S1", "A": "x" * 199}] * 9)[:1600]),
            ["ex.xpt unreadable"],
        ),
        (dataset("sdtm", "ex.xpt").but(data=dataset("sdtm", "ae.xpt").data), ["ex.xpt name-differs"]),
        (dataset("sdtm", "lb1.xpt").but(data=dataset("sdtm", "lb.xpt").data), ["lb1.xpt name-differs"]),
        (dataset("sdtm", "split/lb1.xpt").but(data=dataset("sdtm", "lb.xpt").data), []),
        (dataset("sdtm", "split/lb1.xpt").but(data=dataset("sdtm", "ae.xpt").data), ["lb1.xpt name-differs"]),
        (dataset("sdtm", "ex.xpt").but(data=dataset("sdtm", "ex.xpt", "S2").data), ["ex.xpt other-study"]),
        (dataset("sdtm", "ex.xpt").but(data=dataset("sdtm", "ex.xpt", "s-1").data), []),
        (dataset("sdtm", "ex.xpt").but(data=table("EX", [{"A": "1"}])), []),
        (dataset("sdtm", "adae.xpt"), ["adae.xpt other-standard"]),
        (dataset("sdtm", "adae.xpt").but(tag="data-tabulation-dataset-legacy"), []),
        (dataset("adam", "dm.xpt"), ["dm.xpt other-standard"]),
        (
            dataset("adam", "ae.xpt").but(data=table("AE", [{"STUDYID": "S1", "DOMAIN": "AE"}])),
            ["ae.xpt other-standard"],
        ),
        (dataset("adam", "ae.xpt"), []),
        (dataset("adam", "adae.xpt").but(data=table("ADAE", [{"STUDYID": "S1", "DOMAIN": "AE"}])), []),
        (define("sdtm", "adam", DM_AND_EX), ["define.xml other-standard"]),
        (define("sdtm", "send", DM_AND_EX), ["define.xml other-standard"]),
        (define("sdtm", None, DM_AND_EX), []),
        (define("sdtm", None, ADSL), ["define.xml other-standard"]),
        (define("sdtm", None, {**ADSL, **DM_AND_EX}), []),
        (define("adam", None, DM_AND_EX), ["define.xml other-standard"]),
        (define("adam", "adam", ADSL), []),
        (define("sdtm", "sdtm", DM_AND_EX, ["XYZ-202"]), ["define.xml other-study"]),
        (define("sdtm", "sdtm", DM_AND_EX, ["XYZ-202", "Study S1 of pain"]), []),
        (define("sdtm", "sdtm", DM_AND_EX, ["1"]), []),
        (define("sdtm", "sdtm", DM_AND_EX, ["A phase 3 study"]), []),
    ],
    ids=lambda value: getattr(value, "name", None),
)
def test_what_the_content_says(app, file, expected):
    app.add(trial(*sdtm(file)))
    assert faults() == expected


def test_a_define_xml_is_held_against_the_datasets_beside_it_if_it_has_no_tag(app):
    app.add(trial(*sdtm(define("sdtm", "adam", DM_AND_EX).but(tag=None))))
    assert "describes ADaM datasets, but lies beside tabulation datasets" in said("define", final=True)


def test_module_4_holds_send(app):
    app.add(
        tox(*package("send", without=["define.xml"]), define("send", "send", DM_AND_EX), dataset("send", "adae.xpt"))
    )
    assert faults() == ["adae.xpt other-standard"] and "an ADaM dataset" in said("dataset", final=True)


@pytest.mark.parametrize("tag", ["analysis-dataset-adam", "analysis-dataset-legacy", "data-tabulation-dataset-sdtm"])
@pytest.mark.parametrize("section", ["5.3.5.3", "5.3.5.4"])
def test_only_pooled_analysis_data_may_begin_with_another_study(app, section, tag):
    file = dataset("adam", "pool.xpt").but(data=dataset("adam", "pool.xpt", "S2").data, tag=tag)
    app.add(Study("S1", section, [file, define("adam", "adam", ADSL, ["S2"])]))
    is_pooled = section == "5.3.5.3"
    assert faults() == ["define.xml other-study"] * (not is_pooled) + ["pool.xpt other-study"] * (
        not is_pooled or "sdtm" in tag
    )


def test_a_labs_own_id_in_the_trial_summary_is_the_one_to_compare_with(app):
    lab = [
        file.but(path=file.path.replace("lab-7", "s1"))
        for file in package("sdtm", study="LAB-7", without=["define.xml"])
    ]
    app.add(trial(*lab, dataset("sdtm", "ae.xpt")))
    assert faults() == ["ae.xpt other-study"]
