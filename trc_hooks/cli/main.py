"""The `trc-hooks` command."""

from __future__ import annotations

import argparse
import gc
import os
from collections.abc import Sequence

from trc_hooks import __version__
from trc_hooks.cli import check, explain, fix, hook, init, make_ts
from trc_hooks.cli.console import complain
from trc_hooks.errors import UsageError

_INTERRUPTED = 130


def parser() -> argparse.ArgumentParser:
    top = argparse.ArgumentParser(
        prog="trc-hooks",
        description="Predicts whether FDA's gateway would reject an eCTD sequence for its study data.",
        allow_abbrev=False,
    )
    top.add_argument("--version", action="version", version=f"trc-hooks {__version__}")
    commands = top.add_subparsers(required=True, metavar="COMMAND")
    for module in (check, fix, make_ts, explain, init, hook):
        # Abbreviated flags would stop working whenever a flag is added.
        command = commands.add_parser(module.NAME, help=module.HELP, description=module.HELP, allow_abbrev=False)
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    return top


def main(argv: Sequence[str] | None = None) -> int:
    arguments = parser().parse_args(argv)
    collecting = gc.isenabled()
    gc.disable()  # the model is large and all but free of cycles: looking for them would cost a fifth of the run
    try:
        code: int = arguments.run(arguments)
        return code
    except UsageError as error:
        complain(str(error))
        return 2
    except KeyboardInterrupt:
        complain("interrupted; there is no verdict.")
        return _INTERRUPTED
    except Exception as error:
        if os.environ.get("TRC_HOOKS_DEBUG"):
            raise
        complain(f"stopped on an unexpected {type(error).__name__}: {error}. Set TRC_HOOKS_DEBUG=1 to see where.")
        return 2
    finally:
        if collecting:
            gc.enable()
