"""Over random layouts, neither the names above a study nor its neighbours change a finding."""

import random
from pathlib import Path

import pytest
import yaml

import trc_hooks
from tests.builder import NEW, OLD, study_folder
from tests.builder.parts import put, table
from tests.guarantees.routes import FOR_ANY_PATH, check_by, crossed
from tests.support import configure

LAYOUTS = [
    ("{}/sdtm", "{}/adam"),
    ("{}/sdtm_xpt", "{}/adam_xpt"),
    ("{}/SDTM/xpt", "{}/ADaM/xpt"),
    ("{}/tab", "{}/derived"),
    ("{}", "{}/analysis"),
    ("{}/tabulations/sdtm", "{}/analysis/adam/datasets"),
    ("m5/datasets/{}/tabulations/sdtm", "m5/datasets/{}/analysis/datasets"),
    ("datasets/{}/sdtm/xpt", "datasets/{}/adam/xpt"),
    ("sdtm/{}", "adam/{}"),
]
ABOVE = ["misc", "legacy", "send", "analysis", "adam", "sdtm", "listings", "analysis/adam", "data", "legacy/misc"]


def lay_out(seed, top, name="s1"):
    """Gives the package that holds the tabulations."""
    rng = random.Random(seed)
    tabulations, analysis = (Path(top, each.format(name)) for each in LAYOUTS[seed % len(LAYOUTS)])
    without = rng.sample(["ts.xpt", "dm.xpt", "define.xml"], rng.choice([0, 0, 1, 2]))
    study_folder(tabulations, "sdtm", rng.choice([NEW, NEW, NEW, OLD, "2024"]), name.upper(), without=without)
    if rng.random() < 0.8:
        study_folder(analysis, "adam", study=name.upper(), without=rng.sample(["adsl.xpt", "define.xml"], seed % 2))
    if "m5" not in tabulations.parts:
        put(Path(top, name, "raw/labs.xpt"), table("LABS", [{"SUBJECT": "1"}]))
    return tabulations.as_posix()


def account(result, top):
    own = [each for each in result.study_folders if each.id == "S1"]
    findings = [f for f in result.findings if f.study == "S1"]
    return [each.verdict for each in own], [(f.rule, f.reason, f.severity, f.path.removeprefix(top)) for f in findings]


@pytest.mark.parametrize("seed", range(54))
def test_names_above(seed):
    top = f"second/{ABOVE[seed % len(ABOVE)]}"
    for folder in ("first/x", top):
        lay_out(seed, folder)
    plain, moved = trc_hooks.check("first"), trc_hooks.check("second")
    assert account(plain, "first/x")[0] and account(moved, top) == account(plain, "first/x")
    assert (moved.exit_code, len(moved.study_folders)) == (plain.exit_code, len(plain.study_folders))


@crossed(FOR_ANY_PATH, 6)
def test_neighbours(route, final, seed):
    own = lay_out(seed, "work")
    alone = account(check_by(route, own, final=final), "")
    lay_out(seed + len(LAYOUTS), "work", "s2")
    lay_out(seed + 1, "work", "s3")
    for standard in ("sdtm", "adam"):
        study_folder(Path(own).parent / "superseded" / standard, standard, "never")
    settings = {
        "exclude": ["**/superseded/**"],
        "studies": {"**/s2": {"id": "X", "type": "ind"}, "**/s3": {"draft": True}},
    }
    configure(yaml.safe_dump(settings))
    assert alone[0] and account(check_by(route, own, final=final), "") == alone
    assert final or account(check_by(route), "") == alone
