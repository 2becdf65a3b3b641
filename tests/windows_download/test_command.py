"""trc-hooks.exe."""

import io
import re
import shutil
from pathlib import Path

import pypdf
import pytest

from tests.builder import form, forms
from tests.support import REFERENCE, found, needs_reference, snapshot
from tests.windows_download import machine
from trc_hooks.cli.main import load_parser

FDA_FORM = REFERENCE / "public/v4/study-data/NDA111888/1/m1/356h_111888_1.pdf"


def locked(number):
    """As FDA's forms are: with AES and an empty password."""
    writer, result = pypdf.PdfWriter(clone_from=io.BytesIO(forms.acroform(number))), io.BytesIO()
    writer.encrypt("", "owner", algorithm="AES-128")
    writer.write(result)
    return result.getvalue()


def test_it_is_the_checkouts_source(exe, cli):
    assert exe("--version") == (0, cli("--version").out.strip())


def test_it_has_every_command(exe):
    commands = re.findall(r"(?m)^    ([a-z-]+) ", load_parser().format_help())
    assert {"check", "fix", "make-ts"} <= set(commands)
    for command in commands:
        code, said = exe(command, "--help")
        assert code == 0 and said.startswith(f"usage: trc-hooks {command}")


def test_every_library_loads(install):
    modules = "colorama, Crypto.Cipher.AES, inflate64, jinja2, junit_xml, lxml.etree, pypdf, tqdm, xport, yaml"
    assert machine.run(install / "python/python.exe", "-IB", "-c", f"import {modules}") == (0, "")


@pytest.mark.parametrize(("name", "code"), [("passing", 0), ("failing", 1), ("study-folder", 1)])
def test_the_examples(exe, cli, examples, name, code):
    ran = exe("check", "--final", f"examples/{name}", "--html=w.html", "--junit=j.xml")
    assert ran == (code, " ".join(cli("check", "--final", f"examples/{name}").out.split()))
    assert "</html>" in Path("w.html").read_text("utf-8") and "<testcase" in Path("j.xml").read_text("utf-8")


def test_fix_mends_the_failing_example(exe, examples):
    ran = exe("fix", "--write", "--start-date", "TOX-101=2014-10-26", cwd=examples / "failing")
    assert ran.code == 0, ran.said
    assert found(examples / "failing", final=True) == []


@pytest.mark.parametrize(("number", "code"), [("123456", 0), ("654321", 1)])
def test_a_locked_form_is_read(exe, app, number, code):
    ran = exe("check", "--final", app.add(forms=[form(data=locked(number))]))
    assert ran.code == code and ("654321" in ran.said) == bool(code), ran.said


@needs_reference
def test_fdas_form_is_read(exe, app):
    ran = exe("check", "--final", app.add(forms=[form(data=FDA_FORM.read_bytes())]))
    assert ran.code == 1 and "111888" in ran.said, ran.said


def test_another_python_is_ignored(exe, app, here, recorder, opened):
    other = here / "other"
    for folder in (here, other, other / "Lib", other / "Python311/site-packages"):
        folder.mkdir(parents=True, exist_ok=True)
        for module in ("json", "pypdf", "sitecustomize", "usercustomize", "trc_hooks"):
            (folder / f"{module}.py").write_text("raise SystemExit(77)")
    shutil.copy(recorder, other / "python.exe")
    names = ("PYTHONHOME", "PYTHONPATH", "PYTHONUSERBASE", "PYTHONPYCACHEPREFIX", "VIRTUAL_ENV", "WINEPATH")
    env = dict.fromkeys(names, machine.spelt(other)) | {"PYTHONINSPECT": "1", "OPENED": machine.spelt(opened)}
    env |= dict.fromkeys(("PYTHONEXECUTABLE", "__PYVENV_LAUNCHER__"), machine.spelt(other / "python.exe"))
    sequence = app.add(forms=[form(data=locked("654321"))])
    before = snapshot(other)
    ran = exe("check", "--final", sequence, env=env)
    assert ran.code == 1 and "654321" in ran.said, ran.said
    assert not opened.exists() and snapshot(other) == before


def test_it_writes_no_bytecode_even_where_some_is_missing(exe, app, install):
    """The form reader's process imports this module too."""
    (compiled,) = install.glob("libraries/trc_hooks/formats/__pycache__/pdf_form.*.pyc")
    data = compiled.read_bytes()
    compiled.unlink()
    try:
        assert exe("check", "--final", app.add(forms=[form()])).code == 0 and not compiled.exists()
    finally:
        compiled.write_bytes(data)


def test_it_opens_no_socket(install, examples):
    watched = (
        "import os, runpy, sys; sys.addaudithook(lambda event, _: event.startswith('socket.') and os._exit(77)); "
        "del sys.argv[0]; runpy.run_path(sys.argv[0], run_name='__main__')"
    )
    command = (install / "trc-hooks.exe", "check", "--final", "--html=w.html", examples / "passing")
    ran = machine.run(install / "python/python.exe", "-IB", "-c", watched, *command)
    assert ran.code == 0 and "PASS" in ran.said, ran.said


def test_a_read_only_install_folder(exe, drop, install, examples, worksheets):
    sequence = examples / "passing/nda123456/0001"
    with machine.read_only(install):
        refused = exe("check", sequence, "--html", install / "w.html")
        codes = exe("check", "--final", sequence).code, drop(sequence).code
    assert refused.code == 2 and "could not be written" in refused.said, "the folder is not read-only"
    assert codes == (0, 0) and len(list(worksheets.iterdir())) == 1
