import sys

from trc_hooks.cli.main import run_as_program

sys.exit(run_as_program())
