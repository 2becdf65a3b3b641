"""A random project: an application, study folders beside it, and settings for both."""

import random
from dataclasses import dataclass, field
from pathlib import Path

import yaml

from tests.builder import NEW, OLD, Application, V4Application, study_folder
from tests.guarantees.applications import dropping, faulty, sound

KINDS = [
    (Application, faulty),
    (V4Application, faulty),
    (Application, sound),
    (V4Application, sound),
    (Application, dropping),
]
SOUND = [kind for kind in KINDS if kind[1] is sound]
WAIVERS = [{"rule": 1734}, {"rule": 1735}, {"rule": 1736, "study": "B"}, {"rule": 1323}, {"rule": 1734, "study": "A"}]


@dataclass
class Project:
    """Paths are relative to the current folder. `rng` is for the test's own choices."""

    rng: random.Random
    top: Path
    sequences: list[str]
    studies: list[str]
    settings: dict = field(default_factory=dict)
    submitted: list[str] = field(default_factory=list)
    excluded: list[str] = field(default_factory=list)
    listed: list[str] = field(default_factory=list)
    include_submitted: bool = False

    @property
    def app(self):
        return (self.top / "app").as_posix()

    def options(self, final):
        """No sequence has a form, since reading one starts a process."""
        return {"final": final, "include_submitted": self.include_submitted, "ignore": ["form"]}

    def is_waived_or_skipped(self, folder):
        return folder in self.excluded or (folder in self.submitted and not self.include_submitted)

    def to_judge(self, folders):
        return [folder for folder in folders if not self.is_waived_or_skipped(folder)]

    def save_settings(self):
        (self.top / ".trc.yaml").write_text(yaml.safe_dump(self.settings, sort_keys=False), "utf-8")


def random_study_folder(rng, folder, study, is_sound):
    standard, date, without = rng.choice(["send", "sdtm"]), NEW, []
    if not is_sound:
        date = rng.choice([NEW, NEW, OLD, "06MAY2024"])
        without = rng.sample(["ts.xpt", "dm.xpt", "define.xml", "ex.xpt"], rng.randint(0, 2))
    version = rng.choice(["1.0", "2.0", "2.1"])
    if rng.random() < 0.5:
        return study_folder(folder / study.lower(), standard, date, study, without=without, version=version)
    folder /= f"m{4 if standard == 'send' else 5}/datasets/{study.lower()}"
    study_folder(folder / "tabulations" / standard, standard, date, study, without=without, version=version)
    if standard == "sdtm":
        study_folder(folder / "analysis/adam/datasets", "adam", study=study)
    return folder


def random_project(seed, top=".", kinds=KINDS):
    """Consecutive seeds take the kinds in turn. The last sequence and the first study are never set aside."""
    rng, top = random.Random(seed), Path(top)
    version, generate = kinds[seed % len(kinds)]
    sequences = generate(rng, version(top / "app"))
    studies = [random_study_folder(rng, top / f"lab{n}", f"S{n}", generate is sound) for n in (1, 2)]
    project = Project(rng, top, [each.as_posix() for each in sequences], [each.as_posix() for each in studies])
    _choose_settings(project)
    project.save_settings()
    return project


def _choose_settings(project):
    rng, settings = project.rng, project.settings

    def inside(path):
        return Path(path).relative_to(project.top).as_posix()

    settings["waivers"] = [{**waiver, "reason": "Agreed"} for waiver in rng.sample(WAIVERS, rng.randint(0, 2))]
    project.excluded = [each for each in (rng.choice(project.sequences[:-1]), project.studies[1]) if rng.random() < 0.3]
    settings["exclude"] = [f"{inside(each)}/**" for each in project.excluded]
    project.listed = [each for each in project.studies if rng.random() < 0.6]
    entries = [{}, {"id": "S1"}, {"type": "bla"}, {"center": "cber"}, {"draft": True}, {"section": "5.3.5.3"}]
    settings["studies"] = {inside(each): dict(rng.choice(entries)) for each in project.listed}
    settings["applications"] = {}
    if rng.random() < 0.5:
        project.submitted = project.sequences[: rng.randrange(1, len(project.sequences))]
        settings["applications"]["app"] = {"submitted-through": Path(project.submitted[-1]).name}
        project.include_submitted = rng.random() < 0.5
