"""dataset: each .xpt file is one that FDA's tools can load, as far as its header and first row show."""

from collections.abc import Iterator
from posixpath import splitext

from trc_hooks.ectd.model import DatasetFile, Package
from trc_hooks.formats.xpt import Header
from trc_hooks.rules.shared.assessment import Assessment, NotApplied, require_at_hand
from trc_hooks.rules.shared.rule import MOST_SAID_APART, Findings, On, Rule, Shown, When
from trc_hooks.rules.shared.submission import Submission
from trc_hooks.support.errors import Unreadable, is_elsewhere
from trc_hooks.support.file_names import TS, dataset_name, is_trial_summary
from trc_hooks.support.paths import Place, basename, in_words, relative
from trc_hooks.support.text import counted, listed, quoted

_LARGEST = 5 * 10**9
_LONGEST_TEXT = 200
_DATASET_JSON = (
    "dataset-json",
    "is Dataset-JSON, which was not in FDA's catalog of standards in October 2026",
    "Export it as SAS XPORT version 5 too.",
)
_PAIRS = (("(", ")"), ("[", "]"), ("{", "}"))


def check_study(assessment: Assessment) -> Findings:
    study, sequence_folder = assessment.study, assessment.submission.sequence.folder
    if not study.packages:
        raise NotApplied("this sequence submits no dataset for the study")
    ids = {each for ts in assessment.summaries for each in ts.summary.study_ids} - {""}
    for package in study.packages:
        found: dict[tuple[str, str, str], list[str]] = {}
        for dataset in package.datasets:
            is_unread_ts = is_trial_summary(dataset.path) and isinstance(dataset.header, Unreadable)
            for fault in () if is_unread_ts and assessment.is_judged else faults(dataset, package, ids):  # 1734's
                found.setdefault(fault, []).append(dataset.path)
        if package.json_files:
            found[_DATASET_JSON] = list(package.json_files)
        for fault, paths in found.items():
            yield from _said_once(*fault, paths, package, sequence_folder)
    require_at_hand(dataset.header for package in study.packages for dataset in package.datasets)


def _said_once(reason: str, what: str, fix: str, paths: list[str], package: Package, sequence_folder: str) -> Findings:
    if len(paths) <= MOST_SAID_APART:
        names = (relative(path, sequence_folder) for path in paths)
        yield from (RULE.warning(reason, Place(p), f"{n} {what}.", fix, n) for p, n in zip(paths, names, strict=True))
    else:
        message = f"Each of {len(paths):,} files here {what}: {listed(map(basename, paths))}."
        yield RULE.warning(reason, Place(package.folder), message, fix, what)


def faults(dataset: DatasetFile, package: Package, ids: set[str]) -> Iterator[tuple[str, str, str]]:
    """The reason, the end of a sentence about the file, and the fix."""
    header, stem = dataset.header, splitext(basename(dataset.path))[0].lower()
    if isinstance(header, Unreadable):
        if not is_elsewhere(header):
            yield "unreadable", header.cause, header.fix
        return
    if dataset.ends_within_a_row:
        yield (
            "unreadable",
            "is cut short in the middle of a row, or holds a second dataset",
            "Export it again, by itself.",
        )
    is_part = basename(package.folder).lower() == "split" and stem.startswith(header.name.lower())
    if header.name.lower() != stem and not is_part:
        fix = "Export it again with one name for both, or put the right file in its place."
        yield "name-differs", f"holds the dataset {quoted(header.name)}, not {quoted(stem.upper())}", fix
    if dataset.size > _LARGEST and not _has_split_copy(stem, package):
        fix = "Send it also in parts of at most 5 GB, in a folder named split beside it."
        yield "too-large", f"is {dataset.size / 10**9:.1f} GB, and no split copy lies beside it", fix
    if ids and dataset.study_id not in ("", *ids) and basename(dataset.path).lower() not in package.analysis:
        fix = "Put this study's dataset in its place, or correct its STUDYID."
        yield "other-study", f"begins with STUDYID {quoted(dataset.study_id)}, but {TS} has {quoted(min(ids))}", fix
    yield from _faults_of_variables(header)


def _faults_of_variables(header: Header) -> Iterator[tuple[str, str, str]]:
    if names := [each.name for each in header.columns.values() if each.end - each.start > _LONGEST_TEXT]:
        what = f"has a variable that is longer than the {_LONGEST_TEXT} characters of XPORT version 5: {listed(names)}"
        yield "variable-too-long", what, "Shorten it to its longest value, and put longer text into further variables."
    if header.repeated:
        fix = "Give each variable a name of its own, of at most 8 characters. A longer name is cut on export."
        yield "variable-repeated", f"has two variables named {listed(header.repeated)}", fix
    labels = {header.name: header.label, **{column.name: column.label for column in header.columns.values()}}
    if names := [name for name, label in labels.items() if not (name + label).isascii()]:
        what = f"has a name or label that is not ASCII, at {listed(names)}"
        yield "not-ascii", what, "Use only ASCII characters there: ug for the micro sign, and straight quotes."
    if names := [name for name, label in labels.items() if _is_unbalanced(label)]:
        what = f"has a label with an unbalanced quote or bracket, at {listed(names)}"
        yield "unbalanced-label", what, "Close it or leave it out. An apostrophe counts as a quote."


def _has_split_copy(stem: str, package: Package) -> bool:
    beside = (basename(other.path).lower() for other in package.datasets)
    parts = (*(name[6:] for name in package.at_hand if name.startswith("split/")), *beside)
    return any(name.startswith(stem) and dataset_name(name) not in (None, stem) for name in parts)


def _is_unbalanced(label: str) -> bool:
    odd_quotes = label.count("'") % 2 or label.count('"') % 2
    return bool(odd_quotes) or any(label.count(left) != label.count(right) for left, right in _PAIRS)


def notes(submission: Submission) -> Iterator[str]:
    packages = [package for study in submission.studies for package in study.packages or ()]
    results = [*(dataset.header for package in packages for dataset in package.datasets), *(p.define for p in packages)]
    if count := sum(isinstance(result, Unreadable) and is_elsewhere(result) for result in results):
        where = f"{counted(count, 'file')} in {in_words(submission.sequence.folder, submission.here)}"
        yield f"The headers of {where} were not read, because their content is in Git LFS or not in this clone."


RULE = Rule(
    id="dataset",
    title="The datasets can be loaded",
    severity="warning",
    what="Each `.xpt` file is a whole SAS XPORT version 5 dataset of this study, with its file's name and plain "
    "labels. Only its header and first row are read.",
    applies_to="It applies to every study folder, and with `--final` to the datasets that a sequence submits.",
    why="FDA's Study Data Technical Conformance Guide (sections 3.1.1 to 3.1.7) asks for these. The gateway does not "
    "reject for them, but reviewers may be unable to load the data.",
    reasons={
        "unreadable": "the file is empty, cut short, or not XPORT version 5",
        "name-differs": "the dataset's name is not the file's",
        "too-large": "it is over 5 GB, and no split copy lies beside it",
        "not-ascii": "a name or label has a character that is not ASCII",
        "unbalanced-label": "a label has an unbalanced quote or bracket",
        "variable-too-long": "a text variable is longer than 200",
        "variable-repeated": "two variables have one name",
        "other-study": "its first STUDYID is not the trial summary's",
        "dataset-json": "Dataset-JSON stands in the place of an `.xpt` file",
    },
    fix="Correct the dataset and export it again.",
    open_points=(
        "We know the guide's wording through quotations of its version 6.3.",
        "The STUDYID of an ADaM dataset is not compared, since ADaM may pool several studies.",
    ),
    check_study=check_study,
    notes=notes,
    runs_on=On.SEQUENCE | On.STUDY_FOLDER,
    runs_when=When.ONLY_IF_FINAL,
    shown=Shown.FOR_STUDY,
)
