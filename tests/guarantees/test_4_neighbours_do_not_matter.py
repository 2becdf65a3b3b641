"""An unrelated study, an excluded folder, or another entry in the settings changes no finding."""

import random
import shutil
from pathlib import Path

from tests.builder import Application, V4Application, study_folder
from tests.builder.parts import put
from tests.guarantees.applications import STUDIES, faulty, sound_study
from tests.guarantees.projects import random_project, random_study_folder
from tests.guarantees.routes import FOR_A_SEQUENCE, FOR_ANY_PATH, account_of, check_by, crossed, findings_on


def add_unrelated_studies(project):
    """One lies right beside the project's study, and has what that may lack."""
    random_study_folder(project.rng, Path("lab1"), "N1", is_sound=False)
    study_folder(Path("lab1/n2"), project.rng.choice(["sdtm", "send", "adam"]), study="N2")
    project.settings["studies"]["lab1/n2"] = {"id": "OTHER", "type": "ind", "commercial": False}


def add_another_application(project):
    """Its studies have the same ids, and its name begins with that of the project's."""
    faulty(project.rng, project.rng.choice([Application, V4Application])(Path("app2"), "ind"), 2)
    project.settings["applications"]["app2"] = {"type": "ind", "commercial": False, "submitted-through": "0001"}
    for rule in (1734, 1735, 1736, 1323):
        project.settings["waivers"].append({"rule": rule, "sequence": "app2/*", "reason": "For the other"})


def add_excluded_folders(project):
    shutil.copytree(project.sequences[-1], "app/old/0001")
    put(Path("app/old/0002/index.xml"), b"<ectd:ectd")
    study_folder(Path("lab1/superseded"), "sdtm", "never", "S1")
    project.settings["exclude"] += ["app/old/**", "lab1/superseded/**"]


def assert_neighbours_change_nothing(project, folder, route, final):
    paths = [folder] if route not in FOR_ANY_PATH or folder in project.studies else project.rng.choice([[folder], []])
    alone = account_of(check_by(route, *paths, **project.options(final)), folder)
    for add in (add_unrelated_studies, add_another_application, add_excluded_folders):
        add(project)
    project.save_settings()
    assert account_of(check_by(route, *paths, **project.options(final)), folder) == alone


@crossed(FOR_A_SEQUENCE, 2)
def test_around_an_application(route, final, seed):
    project = random_project(seed)
    assert_neighbours_change_nothing(project, project.rng.choice(project.to_judge(project.sequences)), route, final)


@crossed(FOR_ANY_PATH, 2)
def test_around_a_study_folder(route, final, seed):
    project = random_project(seed)
    assert_neighbours_change_nothing(project, project.studies[0], route, final)


@crossed(FOR_ANY_PATH, 2)
def test_another_study_in_the_same_sequences(route, final, seed):
    """Lines move, and a message may point to the other study's ts.xpt as a near miss. Nothing else differs."""
    version, rng = (Application, V4Application)[seed % 2], random.Random(seed)

    def findings(top, *beside):
        sequences = faulty(random.Random(seed), version(Path(top, "app")), 3, beside=beside)
        result = check_by(route, top, final=final, ignore=["form"])
        return sorted(
            (f.path.removeprefix(top), f.study, f.rule, f.reason, f.severity)
            for sequence in sequences
            for f in findings_on(result, sequence.as_posix())
            if f.study in dict(STUDIES)
        )

    alone = findings("alone")
    assert alone
    assert findings("together", sound_study(rng, "Z", rng.choice(STUDIES)[1])) == alone
