"""Writes examples/. Run: python -m tests.builder.examples"""

import shutil
from pathlib import Path

from tests.builder import Application, dataset, package, report, simplified, study_folder, tox, trial
from tests.builder.parts import put, table

EXAMPLES = Path(__file__).parents[2] / "examples"


def write(top):
    for name, sound in (("passing", True), ("failing", False)):
        shutil.rmtree(top / name, ignore_errors=True)
        application = Application(top / name / "nda123456")
        rats = [report(study="TOX-101"), *[simplified(study="TOX-101")] * sound]
        mistake = {} if sound else {"define.xml": "data-tabulation-dataset-sdtm"}
        patients = [
            report(5, study="ABC-201"),
            report(5, "protocol.pdf", "protocol-or-amendment", "ABC-201").but(referenced=sound),
            *package("sdtm", study="ABC-201", tags=mistake),
            *package("adam", study="ABC-201"),
        ]
        application.add(
            tox(*rats, id="TOX-101", title="28-day oral toxicity study in rats"),
            trial(*patients, id="ABC-201", title="Placebo-controlled efficacy trial"),
        )
        if sound:
            application.add(
                trial(dataset("sdtm", "lb.xpt", "ABC-201"), id="ABC-201", title="Placebo-controlled efficacy trial")
            )
    shutil.rmtree(top / "study-folder", ignore_errors=True)
    folder = study_folder(top / "study-folder/tox-202", study="TOX-202", date="06MAY2024")
    put(folder / "bw.xpt", table("BW", [{"STUDYID": "TOX-202", "USUBJID": "1"}]))


if __name__ == "__main__":
    write(EXAMPLES)
