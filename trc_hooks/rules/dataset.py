"""The rule `dataset` checks that FDA's tools can load each .xpt file, as far as its header and first row show."""

from collections.abc import Iterator

from trc_hooks.ectd.model import DatasetFile, Package
from trc_hooks.formats.xpt import Header
from trc_hooks.rules.shared.assessment import Assessment, NotApplied, require_downloaded
from trc_hooks.rules.shared.content import ContentFault, find_content_faults
from trc_hooks.rules.shared.rule import MAX_SEPARATE_FINDINGS, Findings, Rule, RunsOn, RunsWhen, Shown
from trc_hooks.rules.shared.submission import Submission
from trc_hooks.support.errors import Unreadable, needs_download
from trc_hooks.support.file_names import dataset_name, is_trial_summary
from trc_hooks.support.paths import Place, basename, relative
from trc_hooks.support.text import format_count, format_list

_MAX_BYTES = 5 * 10**9
_MAX_LENGTH = 200
_DATASET_JSON = ContentFault(
    "dataset-json",
    "is Dataset-JSON, which was not in FDA's catalog of standards in October 2026",
    "Export it as SAS XPORT version 5 too.",
)
_BRACKETS = (("(", ")"), ("[", "]"), ("{", "}"))


def check_study(assessment: Assessment) -> Findings:
    """Warns of each fault in the study's datasets, folder by folder."""
    study = assessment.study
    if not study.packages:
        raise NotApplied("this sequence submits no dataset for the study")
    for package in study.packages:
        paths_by_fault: dict[ContentFault, list[str]] = {}
        for dataset in package.datasets:
            if isinstance(dataset.header, Unreadable) and (
                needs_download(dataset.header) or (assessment.is_judged and is_trial_summary(dataset.path))
            ):
                continue  # a note or 1734 reports it
            content_faults = find_content_faults(dataset, package, assessment.expectation_for(dataset.path))
            for fault in (*content_faults, *_find_loading_faults(dataset, package)):
                paths_by_fault.setdefault(fault, []).append(dataset.path)
        if package.json_files:
            paths_by_fault[_DATASET_JSON] = list(package.json_files)
        for fault, paths in paths_by_fault.items():
            attach = assessment.submission.advise_attaching() if fault.reason in ("too-large", "dataset-json") else ""
            yield from _report_fault(
                fault._replace(fix=fault.fix + attach), paths, package, assessment.submission.sequence.folder
            )
    require_downloaded(dataset.header for package in study.packages for dataset in package.datasets)


def _report_fault(fault: ContentFault, paths: list[str], package: Package, sequence_folder: str) -> Findings:
    """Yields a warning for each file that has the fault, or a single warning for the folder if many files have it."""
    if len(paths) <= MAX_SEPARATE_FINDINGS:
        for path in paths:
            name = relative(path, sequence_folder)
            yield RULE.warning(fault.reason, Place(path), f"{name} {fault.description}.", fault.fix, name)
    else:
        message = f"Each of {len(paths):,} files here {fault.description}: {format_list(map(basename, paths))}."
        yield RULE.warning(fault.reason, Place(package.folder), message, fault.fix, fault.description)


def _find_loading_faults(dataset: DatasetFile, package: Package) -> Iterator[ContentFault]:
    """Yields what may keep a readable dataset from being loaded: its size, or its variables."""
    if isinstance(dataset.header, Unreadable):
        return
    size = dataset.header.file_size
    if size > _MAX_BYTES and not _has_split_copy(dataset_name(dataset.path) or "", package):
        description = f"is {size / 10**9:.1f} GB, and no split copy lies beside it"
        fix = "Send it also in parts of at most 5 GB, in a folder named split beside it."
        yield ContentFault("too-large", description, fix)
    yield from _find_variable_faults(dataset.header)


def _find_variable_faults(header: Header) -> Iterator[ContentFault]:
    """Yields faults for variables that are too long or repeated, and for names or labels with unsafe characters."""
    if names := [column.name for column in header.columns.values() if column.end - column.start > _MAX_LENGTH]:
        description = (
            f"has a variable that is longer than the {_MAX_LENGTH} characters of XPORT version 5: {format_list(names)}"
        )
        fix = "Shorten it to its longest value, and put longer text into further variables."
        yield ContentFault("variable-too-long", description, fix)
    if header.duplicate_names:
        fix = "Give each variable a name of its own, of at most 8 characters. A longer name is cut on export."
        yield ContentFault("variable-repeated", f"has two variables named {format_list(header.duplicate_names)}", fix)
    labels = {header.name: header.label, **{column.name: column.label for column in header.columns.values()}}
    if names := [name for name, label in labels.items() if not (name + label).isascii()]:
        fix = "Use only ASCII characters there: ug for the micro sign, and straight quotes."
        yield ContentFault("not-ascii", f"has a name or label that is not ASCII, at {format_list(names)}", fix)
    if names := [name for name, label in labels.items() if _is_unbalanced(label)]:
        description = f"has a label with an unbalanced quote or bracket, at {format_list(names)}"
        fix = "Close it or leave it out. An apostrophe counts as a quote."
        yield ContentFault("unbalanced-label", description, fix)


def _has_split_copy(stem: str, package: Package) -> bool:
    """Returns whether parts of the dataset, such as lb1.xpt for the stem "lb", lie beside it or in split/."""
    beside = (basename(other.path).lower() for other in package.datasets)
    parts = (*(name.removeprefix("split/") for name in package.existing_hrefs if name.startswith("split/")), *beside)
    return any(name.startswith(stem) and dataset_name(name) not in (None, stem) for name in parts)


def _is_unbalanced(label: str) -> bool:
    """Returns whether the label has an odd number of either quote, or brackets that do not pair up."""
    odd_quotes = label.count("'") % 2 or label.count('"') % 2
    return bool(odd_quotes) or any(label.count(left) != label.count(right) for left, right in _BRACKETS)


def notes(submission: Submission) -> Iterator[str]:
    """Yields a note that counts the datasets and define.xml files that are in Git LFS or not in this clone."""
    packages = [package for study in submission.studies for package in study.packages or ()]
    headers = [dataset.header for package in packages for dataset in package.datasets]
    results = [*headers, *(package.define for package in packages)]
    if count := sum(isinstance(result, Unreadable) and needs_download(result) for result in results):
        where = f"{format_count(count, 'file')} in {submission.display_folder}"
        yield f"The headers of {where} were not read, because their content is in Git LFS or not in this clone."


RULE = Rule(
    id="dataset",
    title="The datasets can be loaded",
    severity="warning",
    what="Each `.xpt` file must be a complete dataset in SAS XPORT version 5 format. It must belong to this study "
    "and to the standard under which it is filed. The dataset's name must match the file's name, and its names and "
    "labels must be plain ASCII text. trc-hooks reads only the header and the first row.",
    applies_to="It applies to every study folder. In the final check (`--final`), it also applies to the study data "
    "that a sequence submits.",
    why="FDA's Study Data Technical Conformance Guide asks for this in sections 3.1.1 to 3.1.7. The gateway does "
    "not reject a sequence for these faults, but reviewers may be unable to load the data.",
    reasons={
        "unreadable": "An `.xpt` file is empty or cut short, holds more than one dataset, or is not in SAS XPORT "
        "version 5 format.",
        "name-differs": "The name of the dataset inside an `.xpt` file differs from the file's name.",
        "too-large": "A dataset is larger than 5 GB, and it is not also supplied in smaller parts.",
        "not-ascii": "The name or label of a dataset or variable has a character that is not ASCII.",
        "unbalanced-label": "The label of a dataset or variable has a quote or bracket without its partner. An "
        "apostrophe counts as a quote.",
        "variable-too-long": "A text variable in a dataset is longer than the 200 characters that XPORT version 5 "
        "allows.",
        "variable-repeated": "Two variables in a dataset have the same name.",
        "other-study": "The STUDYID in a dataset's first row is not this study's.",
        "other-standard": "An ADaM dataset is filed as SDTM or SEND data, or an SDTM or SEND dataset is filed as "
        "ADaM data.",
        "dataset-json": "A dataset is in Dataset-JSON format instead of `.xpt`. That format was not in FDA's "
        "catalog of standards in October 2026.",
    },
    fix="Correct the dataset and export it again.",
    more_advice={
        "unreadable": "Export the dataset again, by itself, in SAS XPORT version 5 format.",
        "name-differs": "Export the dataset again with the same name for both, or put the right file in its place.",
        "too-large": "Keep the dataset, and also send it in parts of at most 5 GB. Put the parts in a folder named "
        "`split` beside it.",
        "not-ascii": "Use only ASCII characters in names and labels. For example, write ug for micrograms, and use "
        "straight quotes.",
        "unbalanced-label": "Close the quote or bracket, or leave it out of the label.",
        "variable-too-long": "Shorten the variable to the length of its longest value. Put text beyond 200 "
        "characters into further variables.",
        "variable-repeated": "Give each variable its own name of at most 8 characters. Longer names are cut off on "
        "export, which can make two of them the same.",
        "other-study": "Put this study's dataset in its place, or correct the STUDYID.",
        "other-standard": "Put the right file in its place. If it is the right file, correct its folder and its "
        "file-tag.",
        "dataset-json": "Export the dataset in SAS XPORT version 5 format too.",
    },
    open_points=(
        "Analysis data may pool several studies. So its STUDYID is not compared in section 5.3.5.3, or in a study "
        "folder that has not been given a section yet.",
    ),
    check_study=check_study,
    notes=notes,
    runs_on=RunsOn.SEQUENCE | RunsOn.STUDY_FOLDER,
    runs_when=RunsWhen.ONLY_IF_FINAL,
    shown=Shown.FOR_STUDY,
)
