"""Whole processes, timed in alternation so that a busy moment weighs on both alike."""

import os
import subprocess
import sys
import time
from pathlib import Path
from statistics import median
from typing import NamedTuple

# Users have compiled modules on disk, so the warm-up run must be free to write them.
ENVIRONMENT = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
# Through a small parent, since a child's peak includes what it was forked from.
PEAK = """import resource, subprocess, sys
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"""


class Job(NamedTuple):
    folder: Path
    command: tuple

    def seconds(self):
        start = time.perf_counter()
        done = subprocess.run(
            self.command,
            cwd=self.folder,
            env=ENVIRONMENT,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            check=False,
        )
        assert done.returncode == 0, done.stderr
        return time.perf_counter() - start

    def peak_mib(self):
        peak = int(subprocess.check_output([sys.executable, "-c", PEAK, *self.command], cwd=self.folder))
        return peak >> (20 if sys.platform == "darwin" else 10)


def paired(ours, yardstick, runs):
    """The median time of each, and the median of their ratios. The first pair only warms the caches."""
    pairs = [(ours.seconds(), yardstick.seconds()) for _ in range(runs + 1)][1:]
    return median(a for a, _ in pairs), median(b for _, b in pairs), median(a / b for a, b in pairs)
