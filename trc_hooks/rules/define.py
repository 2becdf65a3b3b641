"""The rule `define` checks that each define.xml describes the datasets that lie beside it."""

from collections.abc import Iterator, Sequence
from posixpath import splitext
from typing import NamedTuple

from trc_hooks.ectd.model import CurrentStudy, DatasetFile, Package
from trc_hooks.ectd.vocabulary import tags
from trc_hooks.formats.define import Define, DefinedDataset
from trc_hooks.rules.shared.assessment import Assessment, NotApplied, require_downloaded
from trc_hooks.rules.shared.content import find_content_faults
from trc_hooks.rules.shared.rule import MAX_SEPARATE_FINDINGS, Findings, Rule, RunsOn, RunsWhen, Shown
from trc_hooks.support.errors import Unreadable, needs_download
from trc_hooks.support.file_names import DEFINE, dataset_file_names, is_trial_summary
from trc_hooks.support.paths import Place, basename, is_absolute, parent, relative
from trc_hooks.support.text import format_list, quoted

_NEED_A_NEW_FILE = ("stylesheet-missing", "dataset-absent")
# What else must be done in a sequence, where a file that is moved or removed has a leaf.
_MORE_STEPS = {
    "dataset-unlisted": " If you take it out, remove its leaf and its STF entry too.",
    "not-beside": " Then correct the href of each leaf.",
}


class Difference(NamedTuple):
    """One way in which a define.xml does not match the files in its folder."""

    reason: str
    line: int | None  # in define.xml
    description: str  # the rest of a sentence that begins with the name of the define.xml
    fix: str


def check_study(assessment: Assessment) -> Findings:
    """Warns of each define.xml of the study that cannot be read or does not match its folder."""
    packages = [package for package in assessment.study.packages or () if package.define_path]
    if not packages:
        raise NotApplied(f"there is no {DEFINE} to read")
    for package in packages:
        path = package.define_path or ""
        define = package.define
        name = relative(path, assessment.submission.sequence.folder)
        if isinstance(define, Define):
            for fault in find_content_faults(define, package, assessment.expectation_for(path)):
                yield RULE.warning(fault.reason, Place(path), f"{name} {fault.description}.", fault.fix, name)
            for reason, line, description, fix in find_differences(define, package, assessment.study):
                attach = assessment.submission.advise_attaching() if reason in _NEED_A_NEW_FILE else ""
                attach += "" if assessment.submission.is_study_folder else _MORE_STEPS.get(reason, "")
                yield RULE.warning(reason, Place(path, line), f"{name} {description}.", fix + attach, description)
        elif define and not needs_download(define):
            yield RULE.warning("unreadable", Place(path, define.line), f"{name} {define.cause}.", define.fix, name)
    if assessment.submission.is_study_folder:
        yield from _check_folders_without_define(assessment.study)
    require_downloaded(package.define for package in packages)
    require_downloaded(dataset.header for package in packages for dataset in package.datasets)


def _check_folders_without_define(study: CurrentStudy) -> Findings:
    """Warns of a folder of standardized datasets that has no define.xml, where another folder's lists the same files.

    Any of the study's folders can satisfy 1736, so an old copy could hide that the live folder has lost its define.xml.
    """
    standardized_folders = {
        parent(file.leaf.path) for file in study.submitted if not tags.STANDARD_DATASETS.isdisjoint(file.tags)
    }
    packages = study.packages or ()
    for package in packages:
        if package.define_path or package.folder not in standardized_folders:
            continue
        names = {basename(file.path).lower() for file in package.datasets if not is_trial_summary(file.path)}
        copies = (other for other in packages if other.datasets and names & other.listed_names)
        if (other := next(copies, None)) and basename(package.folder).lower() != "split":
            message = (
                f"This folder has no {DEFINE}. The one in {basename(other.folder)} describes that folder's datasets."
            )
            fix = f"Put its own {DEFINE} beside the datasets. Exclude a folder that is only an old copy."
            yield RULE.warning("not-beside", Place(package.folder), message, fix)


def find_differences(define: Define, package: Package, study: CurrentStudy) -> Iterator[Difference]:
    """Yields each way in which a define.xml does not match its folder: stylesheet, variables, links and datasets."""
    if define.stylesheet and define.stylesheet.lower() not in package.existing_hrefs:
        description = f"names the stylesheet {quoted(define.stylesheet)}, which is not beside it"
        fix = "Copy the stylesheet into its folder, so that reviewers can open it."
        yield Difference("stylesheet-missing", None, description, fix)
    files = {basename(dataset.path).lower(): dataset for dataset in package.datasets}
    json_stems = {splitext(basename(path))[0].lower() for path in package.json_files}
    available_elsewhere = {
        *package.existing_hrefs,
        *(() if study.is_first_submission else study.dataset_names),  # an earlier sequence may have sent it
        *(name for stem in json_stems for name in dataset_file_names(stem)),
    }
    absent, absolute, broken = [], [], []  # each holds (line, href) pairs
    for dataset in define.datasets:
        name, href = dataset.file_name, dataset.href
        if name in files and (mismatch := _describe_variable_mismatch(dataset, files[name])):
            fix = f"Export the dataset and {DEFINE} from one specification."
            yield Difference("variables-differ", dataset.line, mismatch, fix)
        if is_absolute(href.replace("\\", "/")):
            absolute.append((dataset.line, href))
        elif name in files and href.lower() not in (name, *package.existing_hrefs):
            broken.append((dataset.line, href))
        if name not in files and dataset.has_data and available_elsewhere.isdisjoint((href.lower(), name)):
            absent.append((dataset.line, href))
    below = (other for other in study.packages or () if parent(other.folder) == package.folder)
    folders_by_name = {basename(file.path).lower(): other.folder for other in below for file in other.datasets}
    if folder := next((folders_by_name[href.lower()] for _, href in absent if href.lower() in folders_by_name), None):
        absent = [(line, href) for line, href in absent if href.lower() not in folders_by_name]
        description = f"lies one folder above its datasets, which are in {basename(folder)}, so its links lead nowhere"
        yield Difference("not-beside", None, description, f"Move it and its stylesheet into {basename(folder)}.")
    relink = "Link to each dataset by its file's name alone, such as dm.xpt."
    or_mark_it = ' or mark it def:HasNoData="Yes"' if define.version == "2.1" else ""
    add = f"Add the dataset. If it has no data, remove it from {DEFINE}{or_mark_it}."
    yield from _summarize("link-absolute", absolute, "has an absolute link to {}, which FDA cannot follow", relink)
    yield from _summarize("link-broken", broken, "links to {}, where there is no such file", relink)
    yield from _summarize("dataset-absent", absent, "lists {}, which the folder does not have", add)
    described = {splitext(name)[0] for name in package.listed_names}
    unlisted = [(None, basename(file.path)) for name, file in files.items() if splitext(name)[0] not in described]
    describe = f"Describe the dataset in {DEFINE}, or take it out of the folder."
    yield from _summarize("dataset-unlisted", unlisted, "does not list {}", describe)


def _summarize(
    reason: str, datasets: Sequence[tuple[int | None, str]], template: str, fix: str
) -> Iterator[Difference]:
    """Yields a Difference for each (line, name) in `datasets`, or a single one for them all if there are many.

    The name, or the list of names, takes the place of {} in `template`.
    """
    if len(datasets) <= MAX_SEPARATE_FINDINGS:
        for line, name in datasets:
            yield Difference(reason, line, template.format(name), fix)
    else:
        first_line, _ = datasets[0]
        names = f"{len(datasets):,} datasets ({format_list(name for _, name in datasets)})"
        yield Difference(reason, first_line, template.format(names), fix)


def _describe_variable_mismatch(defined: DefinedDataset, file: DatasetFile) -> str | None:
    """Says how the variables that define.xml lists differ from the file's, or returns None if none are known to."""
    if isinstance(file.header, Unreadable):
        return None
    lacking = [name for name, has_data in defined.variables.items() if has_data and name not in file.header.columns]
    extra = [name for name in file.header.columns if name not in defined.variables]
    parts = []
    if lacking:
        parts.append(f"the file lacks {format_list(lacking)}")
    if extra:
        parts.append(f"only the file has {format_list(extra)}")
    return f"gives {basename(file.path)} other variables than it has: {'; '.join(parts)}" if parts else None


RULE = Rule(
    id="define",
    title="define.xml describes the datasets",
    severity="warning",
    what="Each `define.xml` must be in Define-XML 1.0, 2.0 or 2.1 format, and must describe this study and the "
    "right standard. It must list the datasets in its folder with their variables. Its stylesheet must be in that "
    "folder too.",
    applies_to="It applies to every study folder. In the final check (`--final`), it also applies to the study data "
    "that a sequence submits.",
    why="FDA's Study Data Technical Conformance Guide asks for this. The gateway does not reject a sequence for "
    "these faults, but reviewers rely on `define.xml` to find their way through the data.",
    reasons={
        "unreadable": "`define.xml` is not well-formed XML, or is not in Define-XML format.",
        "dataset-absent": "`define.xml` lists a dataset that is not in its folder, and does not mark it with "
        "`def:HasNoData`.",
        "dataset-unlisted": "`define.xml` does not list a dataset that is in its folder.",
        "variables-differ": "The variables that `define.xml` lists for a dataset differ from those in the `.xpt` file.",
        "not-beside": "`define.xml` is not in the same folder as its datasets. It is one folder above them, or only "
        "another copy of the datasets has one.",
        "other-standard": "`define.xml` describes one standard, such as ADaM, but its file-tag or the datasets in "
        "its folder belong to another.",
        "other-study": "`define.xml` is for another study. Its ProtocolName or StudyName gives another id, and "
        "neither of them contains this study's id.",
        "link-absolute": "`define.xml` links to a dataset by an absolute path, which FDA cannot follow.",
        "link-broken": "A dataset is in the same folder as `define.xml`, but the link to it in `define.xml` points "
        "somewhere else, where there is no file.",
        "stylesheet-missing": "`define.xml` names a stylesheet that is not in its folder.",
    },
    fix="Generate `define.xml` again from the final datasets.",
    more_advice={
        "dataset-absent": "Add the dataset. If it has no data, remove it from `define.xml`. In Define-XML 2.1, you "
        "can mark it with `def:HasNoData` instead.",
        "dataset-unlisted": "Describe the dataset in `define.xml`, or take it out of the folder.",
        "variables-differ": "Export the dataset and `define.xml` from the same specification.",
        "not-beside": "Put `define.xml` and its stylesheet in the folder of the datasets. If a folder is only an "
        "old copy, list it under `exclude` in `.trc.yaml`.",
        "other-standard": "Put the `define.xml` of these datasets in its place. If it is the right file, correct "
        "its folder and its file-tag.",
        "other-study": "Put this study's `define.xml` in its place, or correct its ProtocolName.",
        "link-absolute": "Link to each dataset by its file name alone, such as `dm.xpt`.",
        "link-broken": "Link to each dataset by its file name alone, such as `dm.xpt`.",
        "stylesheet-missing": "Copy the stylesheet into the folder of `define.xml`.",
    },
    check_study=check_study,
    runs_on=RunsOn.SEQUENCE | RunsOn.STUDY_FOLDER,
    runs_when=RunsWhen.ONLY_IF_FINAL,
    shown=Shown.FOR_STUDY,
)
