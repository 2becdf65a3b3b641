"""Runs the download's programs: by themselves on Windows, and elsewhere under Wine."""

import io
import json
import os
import shutil
import subprocess
import time
import zipfile
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

NATIVE = os.name == "nt"
WINE = [] if NATIVE else ["/usr/lib/wine/wine64"]
DROP = "Drop here to check.exe"
_RECORDER = """\
import json, os, sys
with open(os.environ["OPENED"], "a") as file:
    file.write(json.dumps(sys.argv[1:]) + "\\n")
"""


class Ran(NamedTuple):
    code: int
    said: str  # on one line


def spelt(path):
    """As a Windows program knows it."""
    return str(path) if NATIVE else "Z:" + str(path).replace("/", "\\")


def long_form(path):
    return Path(f"\\\\?\\{path}") if NATIVE else path


def start(program, *arguments, env=None, cwd=None):
    """Python does not start under Wine unless its standard streams are pipes."""
    words = [spelt(each) if isinstance(each, Path) else each for each in arguments]
    streams = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    return subprocess.Popen([*WINE, str(program), *words], env={**os.environ, **(env or {})}, cwd=cwd, **streams)


def run(program, *arguments, **options):
    with start(program, *arguments, **options) as process:
        try:
            output, _ = process.communicate(b"\n", timeout=120)
        finally:
            process.kill()
    return Ran(process.returncode, " ".join(output.decode("cp1252", "replace").split()))


def make_recorder(install, path):
    """A program that notes its arguments in the file that OPENED names. It stands in for the browser."""
    program = (install / "trc-hooks.exe").read_bytes()
    script = io.BytesIO()
    with zipfile.ZipFile(script, "w") as archive:
        archive.writestr("__main__.py", _RECORDER)
    shebang = f'#!"{spelt(install / "python/python.exe")}" -I -B\r\n'.encode()
    path.write_bytes(program[: program.rindex(b"#!<launcher_dir>")] + shebang + script.getvalue())
    return path


def recorded(log):
    """Nothing waits for a browser, so this does."""
    deadline = time.monotonic() + 30
    while not (log.exists() and log.read_text().endswith("\n")) and time.monotonic() < deadline:
        time.sleep(0.1)
    return [json.loads(line) for line in log.read_text().splitlines()]


@contextmanager
def wine_prefix(folder, patch):
    """A new one, so it holds no Python."""
    patch.setenv("WINEPREFIX", str(folder))
    patch.setenv("WINEDEBUG", "-all")
    # No offer to download Mono or Gecko, no desktop menus, and no way to the real browser.
    patch.setenv("WINEDLLOVERRIDES", "mscoree,mshtml,winemenubuilder.exe,winebrowser.exe=")
    patch.setenv("LC_ALL", "C.UTF-8")
    for name in ("DISPLAY", "WAYLAND_DISPLAY"):
        patch.delenv(name, raising=False)
    # Wine's server opens the files, and root's would write in a read-only folder.
    unprivileged = ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override"] * (os.geteuid() == 0)
    server = "/usr/lib/wine/wineserver"
    quiet = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
    subprocess.run([*unprivileged, server, "--persistent=120"], check=True, **quiet)
    try:
        subprocess.run([*WINE, "wineboot", "--init"], check=True, timeout=300, **quiet)
        yield
    finally:
        for option in ("--kill", "--wait"):  # the server of this prefix alone
            subprocess.run([server, option], check=False, **quiet)
        shutil.rmtree(folder, ignore_errors=True)


@contextmanager
def read_only(folder):
    if NATIVE:
        everyone = "*S-1-1-0"
        subprocess.run(["icacls", folder, "/deny", f"{everyone}:(OI)(CI)(WD,AD)"], check=True, capture_output=True)
        undo = ["icacls", folder, "/remove:d", everyone]
    else:
        subprocess.run(["chmod", "-R", "a-w", folder], check=True)
        undo = ["chmod", "-R", "u+w", folder]
    try:
        yield
    finally:
        subprocess.run(undo, check=True, capture_output=True)
