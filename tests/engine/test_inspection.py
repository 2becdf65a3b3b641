"""`check --final`: forms, DTDs, dataset headers and every checksum."""

import io
import re
import shutil
import zlib
from pathlib import Path

import pytest
from pypdf import PdfWriter

import trc_hooks
from tests.builder import Application, dataset, form, report, trial
from tests.builder.examples import described
from tests.builder.forms import acroform, pdf, stream, xfa
from tests.builder.parts import put
from tests.support import (
    REFERENCE,
    clone,
    commit,
    configure,
    found,
    needs_lfs,
    needs_reference,
    only,
    swap,
    use_lfs,
)
from trc_hooks.formats import pdf_form

PROMOTIONAL = swap("fdast1", "fdast8")


def encrypted(data, password=""):
    writer, output = PdfWriter(clone_from=io.BytesIO(data)), io.BytesIO()
    writer.encrypt(password, "owner", algorithm="AES-256")
    writer.write(output)
    return output.getvalue()


NESTED = pdf(
    "/AcroForm << /Fields [5 0 R] >>",
    "<< /T (a) /Kids [5 0 R 6 0 R] >>",
    "<< /Subtype /Widget /T (db_nda_bla_nmbr[0]) /FT /Tx /V (7) >>",
)


@pytest.mark.parametrize(
    ("make", "expected"),
    [
        (acroform, []),
        (xfa, []),
        (lambda: encrypted(acroform()), []),
        (lambda: acroform("NDA 123-456"), []),
        (lambda: acroform("0123456/12"), []),
        (lambda: acroform("123457"), ["form/other-number"]),
        (lambda: encrypted(xfa("9")), ["form/other-number"]),
        (lambda: NESTED, ["form/other-number"]),
        (lambda: acroform(""), ["warn form/number-not-found"]),
        (pdf, ["form/not-fillable"]),
        (lambda: pdf("/AcroForm << /Fields [] >>"), ["form/not-fillable"]),
        (lambda: acroform(name="signature", kind="Sig"), ["form/not-fillable"]),
        (lambda: encrypted(acroform(), "secret"), ["form/not-fillable"]),
        (lambda: acroform()[:300], ["form/not-fillable"]),
        (lambda: b"%PDF-1.4\n%%EOF\n", ["form/not-fillable"]),
    ],
    ids=range(15),
)
def test_the_form_is_read(app, make, expected):
    app.add(forms=[form(data=make())])
    assert found(final=True) == expected and found() == []


@pytest.mark.parametrize(
    ("kind", "names", "settings", "expected"),
    [
        ("nda", [], "", ["form/form-missing"]),
        ("anda", ["3397"], "", ["form/form-missing"]),
        ("bla", ["2252"], "", []),
        ("ind", ["1571"], "", []),
        ("ind", [], "", ["form/form-missing"]),
        ("ind", [], "applications: {app: {commercial: false}}", []),
        ("dmf", [], "", []),
        ("ind", ["356h"], "", ["form/wrong-form"]),
        ("nda", ["356h", "1571"], "", ["form/wrong-form"]),
    ],
)
def test_which_form_is_due(kind, names, settings, expected):
    Application(Path("app"), kind).add(forms=list(map(form, names)))
    configure(settings)
    assert found(final=True) == expected


def test_a_signed_scan_may_go_beside_the_fillable_form(app):
    app.add(forms=[form(data=pdf(), path="signed.pdf"), form()])
    assert found(final=True) == []


@pytest.mark.parametrize(
    ("names", "labeling", "center", "expected"),
    [
        (["2253"], True, "cder", []),
        ([], False, "cder", []),
        (["2253"], False, "cder", [("error", "1551")]),
        (["2253", "356h"], True, "cder", [("error", "1553")]),
        (["2253"], False, "cber", [("warning", "1551")]),
    ],
)
def test_promotional_submissions(app, names, labeling, center, expected):
    app.add(forms=list(map(form, names)), labeling=labeling, regional_edit=PROMOTIONAL)
    assert [(f.severity, f.fda_code) for f in trc_hooks.check(final=True, center=center).findings] == expected


@pytest.mark.parametrize(("number", "expected"), [("222222", []), ("123456", ["form/other-number"])])
def test_in_a_group_each_form_is_held_against_its_own_application(app, number, expected):
    def grouped(text):
        own, other = (
            re.search(f"(?s)<{name}.*</{name.split()[0]}>", text)[0] for name in ("application ", "m1-regional")
        )
        second = re.sub("(?s)<form.*</form>", re.search("(?s)<form.*</form>", other)[0], own)
        return text.replace(other, "").replace(
            own, second.replace("123456", "222222").replace('"true"', '"false"') + own
        )

    app.add(forms=[form(), form(data=acroform(number), path="second.pdf")], regional_edit=grouped)
    assert found(final=True) == expected


def test_a_form_that_explodes_or_takes_too_long_is_no_verdict(app, monkeypatch):
    packed = zlib.compress(bytes(200 << 20), 1).decode("latin-1")
    app.add(forms=[form(data=pdf("/AcroForm << /XFA 5 0 R >>", stream(packed, "/Filter /FlateDecode")))])
    assert found(final=True) == ["? unavailable/past-limit"]
    monkeypatch.setattr(pdf_form, "TIME_LIMIT", 0)
    assert "time to read a form" in only("unavailable", final=True).message


DTD = """<!ELEMENT ectd:study ANY> <!ATTLIST ectd:study xmlns:ectd CDATA #IMPLIED xmlns:xlink CDATA #IMPLIED>
<!ELEMENT study-identifier (title, study-id)> <!ELEMENT title (#PCDATA)> <!ELEMENT study-id (#PCDATA)>
<!ELEMENT study-document ANY> <!ELEMENT doc-content ANY> <!ATTLIST doc-content xlink:href CDATA #REQUIRED>
<!ELEMENT file-tag EMPTY> <!ATTLIST file-tag name CDATA #REQUIRED info-type CDATA #REQUIRED>"""


def test_validity_against_the_sequences_own_dtd_and_nothing_else(app, here):
    put(here / "other.dtd", b"<!ATTLIST file-tag extra CDATA #IMPLIED>")
    sequence = app.add(trial(report(5), edit=swap("<file-tag ", '<file-tag extra="1" ')), forms=[form()])
    assert found(final=True) == [] and "Not validated in app/0001" in trc_hooks.check(final=True).notes[0]
    reaching_out = f'<!ENTITY % other SYSTEM "{(here / "other.dtd").as_uri()}"> %other;'
    put(sequence / "util/dtd/ich-stf-v2-2.dtd", (DTD + reaching_out).encode())
    finding = only("stf", final=True)
    assert (finding.reason, finding.severity, finding.line) == ("invalid", "warning", 10) and "extra" in finding.message


@pytest.mark.parametrize("dtd", [b"<!ELEMENT", b"", b"\xff\xfe\0"])
def test_a_broken_dtd_is_named_and_blames_no_file(app, dtd):
    put(app.add(forms=[form()]) / "util/dtd/ich-ectd-3-2.dtd", dtd)
    assert found(final=True) == [] and "index.xml" in trc_hooks.check(final=True).notes[0]


@needs_reference
def test_ichs_and_fdas_dtds(app):
    sequence = app.add(trial(report(5)), forms=[form()], edit=lambda text: text.replace(' checksum-type="md5"', "", 1))
    shutil.copytree(REFERENCE / "reference/dtd", sequence / "util/dtd", copy_function=shutil.copyfile)
    assert found(final=True) == ["warn backbone/invalid"] and trc_hooks.check(final=True).notes == ()


@needs_reference
@pytest.mark.parametrize("sample", ["v4/study-data", "v4-whole/promotional", "v4-whole/life-cycle"])
def test_fdas_whole_samples_pass_with_their_real_forms(sample):
    result = trc_hooks.check(REFERENCE / "public" / sample, final=True)
    assert result.exit_code == 0 and "form" not in {finding.rule for finding in result.findings}


def test_checksums_and_dataset_headers(app):
    sequence = app.add(
        trial(report(5), *described("sdtm"), dataset("sdtm", "ae.xpt", "ABC-201").but(data=b""), id="ABC-201"),
        forms=[form()],
    )
    put(sequence / report(5).path, b"edited")
    assert found() == []
    assert found(final=True) == [
        "warn checksum/wrong-checksum",
        "warn dataset/unreadable",
        "warn define/dataset-unlisted",
    ]


def test_a_new_define_may_list_datasets_that_were_sent_before(app):
    files = described("sdtm")
    app.add(trial(*files, id="ABC-201"))
    app.add(trial(next(f for f in files if f.name == "define.xml").replacing("0001"), id="ABC-201"), forms=[form()])
    assert found("app/0002", final=True) == []


def test_nothing_to_judge_is_no_pass(app, cli):
    app.add()
    configure("applications: {app: {submitted-through: 1}}")
    assert "already submitted" in only("unavailable", final=True).message
    commit()
    assert cli("check", "--final", "--staged").code == 2


def test_a_pass_says_what_it_does_not_cover(app, cli):
    app.add(forms=[form()])
    closing = " ".join(cli("check").out.rpartition("PASS:")[2].split())
    assert "Forms and most checksums were not checked" in closing and "trc-hooks check --final app/0001" in closing
    assert "not checked" not in cli("check", "--final").out


def test_a_rule_that_needs_final_passes_nothing_without_it(app, cli):
    app.add()
    assert "NOTHING JUDGED" in cli("check", "--select=form").out


@needs_lfs
def test_lfs_content_is_fetched_or_named(app, cli, monkeypatch):
    use_lfs()
    app.add(trial(report(5)), forms=[form()])
    commit()
    monkeypatch.chdir(clone(".", "../pointers"))
    assert found(final=True) == ["? unavailable/lfs-pointer"]
    assert cli("check", "--final", "--rev=HEAD").code == 0
