"""Plants one fault at a time in the code that decides a verdict or a repair, and counts those that its tests catch."""

import argparse
import difflib
import json
import multiprocessing
import os
import sys
from collections import Counter
from pathlib import Path

import pytest

from tests.mutation import trial
from tests.mutation.faults import faults_of

# The modules, and the tests in their own folder that must catch their faults.
_RULE_TESTS = ["rules/test_fda_*.py", "rules/shared/test_*.py"]
GROUPS = {
    "rules/fda_*.py": _RULE_TESTS,
    "rules/shared/*.py": _RULE_TESTS,
    "ectd/lifecycle/*.py": ["ectd/lifecycle/test_*.py"],
    "engine/waivers.py": ["engine/test_waivers.py"],
    "engine/outcomes.py": ["engine/test_outcomes.py"],
    "repair/guard.py": ["repair/test_guard.py"],
}
TARGET = 0.95
RESULTS = Path(".mutation.json")  # the test that caught each fault last time, which is tried first
_UNUSABLE = "does not import"


def _matching(folder, pattern):
    return sorted(path.as_posix() for path in Path(folder).glob(pattern))


class Campaign:
    """A pytest plugin that takes over once the tests are collected, and tries each fault of one group."""

    current = None  # how a forked process finds it, since collected tests cannot be sent to one

    def __init__(self, paths, test_files, caught_by, skip_caught):
        self.sources = {path: Path(path).read_text("utf-8") for path in paths}
        self.test_files = test_files
        self.caught_by = caught_by
        self.skip_caught = skip_caught
        self.counts = Counter()

    def pytest_runtestloop(self, session):
        self.lines = {test: trial.lines_run_by(test, self.sources) for test in session.items}
        self.catches = Counter()  # by function and test; a process that is forked later sees the newer counts
        Campaign.current = self
        faults = [fault for path, source in self.sources.items() for fault in faults_of(path, source)]
        with multiprocessing.get_context("fork").Pool(os.cpu_count(), maxtasksperchild=1) as pool:
            for fault, (change, test) in zip(faults, pool.imap(_try, faults), strict=True):
                self.caught_by[change] = test
                self.catches[fault.function, test] += 1
                outcome = "unusable" if test == _UNUSABLE else "caught" if test else "survived"
                self.counts[outcome] += 1
                if outcome == "survived":
                    print(f"{fault.path}:{fault.line} survived", *change.splitlines()[1:], sep="\n", flush=True)
        return True

    def try_fault(self, fault):
        """Returns what the fault changes, and the id of a test that catches it or None."""
        source = self.sources[fault.path]
        planted = fault.planted_in(source)
        diff = list(difflib.unified_diff(source.splitlines(), planted.splitlines(), n=0, lineterm=""))[3:]
        change = "\n".join((f"{fault.path} {fault.function}", *(f"    {line[0]} {line[1:].strip()}" for line in diff)))
        last = self.caught_by.get(change)
        if last and self.skip_caught:
            return change, last
        if fault.function:
            tests = [test for test, lines in self.lines.items() if any((fault.path, n) in lines for n in fault.lines)]
            # A test that runs little of the code is more likely to be about the line in question.
            tests.sort(key=lambda t: (t.nodeid != last, -self.catches[fault.function, t.nodeid], len(self.lines[t])))
            return change, trial.first_failure_in_function(fault.path, planted, tests)
        likeliest = (last or f"test_{Path(fault.path).name}").partition("::")[0]
        try:
            files = sorted(self.test_files, key=lambda file: not file.endswith(likeliest))
            return change, trial.first_failure_after_import(fault.path, planted, files)
        except ImportError:
            return change, _UNUSABLE


def _try(fault):
    return Campaign.current.try_fault(fault)


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.mutation", description=__doc__)
    parser.add_argument("names", nargs="*", help="try only the modules whose paths contain one of these")
    parser.add_argument("--survivors", action="store_true", help="skip the faults that were caught last time")
    options = parser.parse_args()
    os.environ["PYTEST_DISABLE_PLUGIN_AUTOLOAD"] = "1"
    caught_by = json.loads(RESULTS.read_text("utf-8")) if RESULTS.exists() else {}
    is_met = True
    for group, patterns in GROUPS.items():
        paths = [path for path in _matching("trc_hooks", group) if any(name in path for name in options.names or [""])]
        if not paths:
            continue
        test_files = [file for pattern in patterns for file in _matching("tests", pattern)]
        campaign = Campaign(paths, test_files, caught_by, options.survivors)
        with trial.scratch_folder() as folder:
            if pytest.main([*trial.OPTIONS, f"--basetemp={folder}", *test_files], [campaign]):
                sys.exit(f"The tests of {group} could not be collected. Run pytest to see why.")
        RESULTS.write_text(json.dumps(caught_by, indent=0), "utf-8")
        caught, tried = campaign.counts["caught"], campaign.counts["caught"] + campaign.counts["survived"]
        print(f"{group}: {caught} of {tried} caught ({caught / tried:.1%})\n", flush=True)
        is_met = is_met and caught >= TARGET * tried
    return 0 if is_met else 1


if __name__ == "__main__":
    sys.exit(main())
