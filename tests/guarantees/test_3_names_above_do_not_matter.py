"""Moving an application or a study under any folder changes no finding."""

from tests.guarantees.projects import random_project
from tests.guarantees.routes import FOR_A_SEQUENCE, FOR_ANY_PATH, account_of, check_by, crossed, reworded

PLAIN = ["work", "2024", "0001", "Entwürfe", "backup.old"]
# Each means something further down, inside a sequence.
MEANINGFUL = ["misc", "legacy", "send", "SDTM", "adam", "analysis", "analysis/adam", "m5/datasets", "util"]


def account_under(name, route, final, seed, pick):
    top = f"top-{len(name)}/{name}"
    project = random_project(seed, top)
    folder = pick(project)
    result = check_by(route, folder, **project.options(final))
    return [reworded(item, top, "TOP") for item in account_of(result, folder)]


@crossed(FOR_A_SEQUENCE, 2)
def test_an_application(route, final, seed):
    def pick(project):
        return project.rng.choice(project.to_judge(project.sequences))

    name = MEANINGFUL[seed % len(MEANINGFUL)]
    assert account_under(name, route, final, seed, pick) == account_under("x", route, final, seed, pick)


@crossed(FOR_ANY_PATH, 2)
def test_a_study_folder(route, final, seed):
    def pick(project):
        return project.studies[0]

    name = (*MEANINGFUL[:-2], *PLAIN)[seed % (len(MEANINGFUL) - 2 + len(PLAIN))]
    assert account_under(name, route, final, seed, pick) == account_under("x", route, final, seed, pick)
