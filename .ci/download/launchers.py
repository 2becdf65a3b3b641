"""The two programs: distlib's launcher, which pip uses too, then the Python to start, then a zip with the script.

A batch file would not do, because cmd.exe acts on `&` and `%` in a dropped name.
"""

from download.archives import Files, packed, unpacked
from download.inputs import Package

DROP = "Drop here to check.exe"
# -I ignores Python's environment variables, and -B writes no bytecode.
_SHEBANG = b"#!<launcher_dir>\\python\\python.exe -I -B\r\n"
_COMMAND = """\
import sys
from trc_hooks.cli.drop import run_command_program
sys.exit(run_command_program())
"""
# The window closes with the program, so even a failure to load must wait to be read.
_DROP = """\
import sys
try:
    from trc_hooks.cli.drop import run_drop_program
except Exception as error:
    print(f"trc-hooks could not start ({error!a}). Unpack the whole zip file again.")
    print("Press Enter to close this window.", flush=True)
    sys.stdin.readline()
    sys.exit(2)
sys.exit(run_drop_program())
"""


def launchers(distlib: Package) -> Files:
    start = unpacked(distlib.path.read_bytes())["distlib/t64.exe"] + _SHEBANG
    scripts = {"trc-hooks.exe": _COMMAND, DROP: _DROP}
    return {name: start + packed({"__main__.py": script.encode()}) for name, script in scripts.items()}
