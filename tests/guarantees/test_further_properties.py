"""Properties of random applications beyond those in tests/guarantees."""

import random
import re
from pathlib import Path

import pytest

import trc_hooks
from tests.guarantees.applications import build, build_with_sibling
from tests.support import commit, git, stage

SEEDS = range(25)


def verdicts(folder):
    result = trc_hooks.check(folder)
    faults = {(f.sequence[-4:], f.rule, f.reason, f.study or "") for f in result.findings if f.severity != "warning"}
    return [sequence.verdict for sequence in result.sequences], faults


@pytest.mark.parametrize("seed", SEEDS)
def test_order_and_ids_change_no_verdict(seed):
    build("plain", seed)
    build("shuffled", seed, shuffle=random.Random(seed))
    build("renamed", seed, edit=lambda text: re.sub(r"id-(\w{10})", lambda found: f"N{found[1][::-1]}", text))
    assert verdicts("plain") == verdicts("shuffled") == verdicts("renamed")


@pytest.mark.parametrize("seed", SEEDS)
def test_a_later_sequence_changes_nothing_earlier(seed):
    build(".", seed, sequences=4)
    before = trc_hooks.check()
    Path("app").rename("../first")
    build(".", seed, sequences=5)
    after = trc_hooks.check()
    assert after.sequences[:4] == before.sequences
    assert tuple(finding for finding in after.findings if finding.sequence != "app/0005") == before.findings


def by_sequence(result):
    return {s.path: (s, [f for f in result.findings if f.sequence == s.path]) for s in result.sequences}


@pytest.mark.parametrize("seed", range(20))
def test_a_change_selects_every_sequence_whose_findings_it_turns(seed):
    build_with_sibling(seed)
    commit()
    rng, before = random.Random(seed), by_sequence(trc_hooks.check())
    for _ in range(3):
        victim = rng.choice(sorted(Path(rng.choice(["sibling", "sibling", "app"])).rglob("*.x*")))
        victim.unlink() if rng.random() < 0.5 else victim.write_text("damaged")
        stage()
        after, staged = by_sequence(trc_hooks.check()), by_sequence(trc_hooks.check(staged=True))
        assert {path: found for path, found in after.items() if found != before[path]}.items() <= staged.items()
        git("reset", "-q", "--hard")


def test_the_generator_reaches_every_verdict():
    seen = set()
    for seed in range(10):
        build(str(seed), seed)
        seen.update(verdicts(str(seed))[0])
    assert seen >= {"pass", "reject"}
