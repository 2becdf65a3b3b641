"""Writes examples/. Run: python -m tests.builder.examples"""

import shutil
from pathlib import Path

from tests.builder import Application, dataset, form, package, report, simplified, study_folder, tox, trial
from tests.builder.parts import put, table
from tests.builder.study_folder import TS_VARIABLES, define_xml

EXAMPLES = Path(__file__).parents[2] / "examples"


def described(standard, **options):
    """A package whose define.xml is a true one."""
    files = package(standard, study="ABC-201", **options)
    datasets = {
        f.name[:-4]: TS_VARIABLES if f.name == "ts.xpt" else ["STUDYID"] for f in files if f.name[-4:] == ".xpt"
    }
    return [f.but(data=define_xml(standard, datasets, stylesheet="")) if f.name == "define.xml" else f for f in files]


def write(top):
    for name, sound in (("passing", True), ("failing", False)):
        shutil.rmtree(top / name, ignore_errors=True)
        application = Application(top / name / "nda123456")
        rats = [report(study="TOX-101"), *[simplified(study="TOX-101")] * sound]
        mistake = {} if sound else {"define.xml": "data-tabulation-dataset-sdtm"}
        patients = [
            report(5, study="ABC-201"),
            report(5, "protocol.pdf", "protocol-or-amendment", "ABC-201").but(referenced=sound),
            *described("sdtm", tags=mistake),
            *described("adam"),
        ]
        application.add(
            tox(*rats, id="TOX-101", title="28-day oral toxicity study in rats"),
            trial(*patients, id="ABC-201", title="Placebo-controlled efficacy trial"),
            forms=[form()],
        )
        if sound:
            application.add(
                trial(dataset("sdtm", "lb.xpt", "ABC-201"), id="ABC-201", title="Placebo-controlled efficacy trial"),
                forms=[form()],
            )
    shutil.rmtree(top / "study-folder", ignore_errors=True)
    folder = study_folder(top / "study-folder/tox-202", study="TOX-202", date="06MAY2024")
    put(folder / "bw.xpt", table("BW", [{"STUDYID": "TOX-202", "USUBJID": "1"}]))


if __name__ == "__main__":
    write(EXAMPLES)
