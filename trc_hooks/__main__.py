import sys

from trc_hooks.cli.main import program

sys.exit(program())
