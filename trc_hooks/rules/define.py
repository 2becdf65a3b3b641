"""define: define.xml describes the datasets that lie beside it."""

from collections.abc import Iterator, Sequence
from posixpath import splitext

from trc_hooks.ectd.model import CurrentStudy, DatasetFile, Package
from trc_hooks.ectd.vocabulary import tags
from trc_hooks.formats.define import Define, DefinedDataset
from trc_hooks.rules.shared.assessment import Assessment, NotApplied, require_at_hand
from trc_hooks.rules.shared.rule import MOST_SAID_APART, Findings, On, Rule, Shown, When
from trc_hooks.support.errors import Unreadable, is_elsewhere
from trc_hooks.support.file_names import DEFINE, dataset_file_names, is_trial_summary
from trc_hooks.support.paths import Place, basename, is_absolute, parent, relative
from trc_hooks.support.text import listed, quoted

_Difference = tuple[str, int | None, str, str]  # the reason, the line, the end of a sentence on define.xml, the fix


def check_study(assessment: Assessment) -> Findings:
    packages = [package for package in assessment.study.packages or () if package.define_path]
    if not packages:
        raise NotApplied(f"there is no {DEFINE} to read")
    for package in packages:
        path, define = package.define_path or "", package.define
        name = relative(path, assessment.submission.sequence.folder)
        if isinstance(define, Define):
            for reason, line, what, fix in differences(define, package, assessment.study):
                yield RULE.warning(reason, Place(path, line), f"{name} {what}.", fix, what)
        elif define and not is_elsewhere(define):
            yield RULE.warning("unreadable", Place(path, define.line), f"{name} {define.cause}.", define.fix, name)
    yield from _undescribed(assessment.study) if assessment.submission.is_study_folder else ()
    require_at_hand(read for each in packages for read in (each.define, *(file.header for file in each.datasets)))


def _undescribed(study: CurrentStudy) -> Findings:
    """1736 is met by any of the study's folders, so an old copy could hide what the live one has lost."""
    standard = {parent(file.leaf.path) for file in study.submitted if not tags.STANDARD_DATASETS.isdisjoint(file.tags)}
    packages = study.packages or ()
    for package in (each for each in packages if each.folder in standard and not each.define_path):
        names = {basename(file.path).lower() for file in package.datasets if not is_trial_summary(file.path)}
        copies = (other for other in packages if other.datasets and names & other.listed_names)
        if (other := next(copies, None)) and basename(package.folder).lower() != "split":
            message = (
                f"This folder has no {DEFINE}. The one in {basename(other.folder)} describes that folder's datasets."
            )
            fix = f"Put its own {DEFINE} beside the datasets. Exclude a folder that is only an old copy."
            yield RULE.warning("not-beside", Place(package.folder), message, fix)


def differences(define: Define, package: Package, study: CurrentStudy) -> Iterator[_Difference]:
    if define.stylesheet and define.stylesheet.lower() not in package.at_hand:
        what = f"names the stylesheet {quoted(define.stylesheet)}, which is not beside it"
        yield "stylesheet-missing", None, what, "Copy the stylesheet into its folder, so that reviewers can open it."
    files = {basename(dataset.path).lower(): dataset for dataset in package.datasets}
    as_json = {splitext(basename(path))[0].lower() for path in package.json_files}
    elsewhere = {
        *package.at_hand,
        *study.dataset_names,
        *(name for stem in as_json for name in dataset_file_names(stem)),
    }
    absent, absolute, astray = [], [], []
    for dataset in define.datasets:
        name, href = dataset.file_name, dataset.href
        if name in files and (how := _other_variables(dataset, files[name])):
            yield "variables-differ", dataset.line, how, f"Export the dataset and {DEFINE} from one specification."
        if is_absolute(href.replace("\\", "/")):
            absolute.append((dataset.line, href))
        elif name in files and href.lower() not in (name, *package.at_hand):
            astray.append((dataset.line, href))
        if name not in files and dataset.has_data and elsewhere.isdisjoint((href.lower(), name)):
            absent.append((dataset.line, href))
    relink = "Link to each dataset by its file's name alone, such as dm.xpt."
    mark = ' or mark it def:HasNoData="Yes"' * (define.version == "2.1")
    add = f"Add the dataset. If it has no data, remove it from {DEFINE}{mark}."
    yield from _said_once("link-absolute", absolute, "has an absolute link to {}, which FDA cannot follow", relink)
    yield from _said_once("link-broken", astray, "links to {}, where there is no such file", relink)
    yield from _said_once("dataset-absent", absent, "lists {}, which the folder does not have", add)
    described = {splitext(name)[0] for name in package.listed_names}
    unlisted = [(None, basename(file.path)) for name, file in files.items() if splitext(name)[0] not in described]
    describe = f"Describe the dataset in {DEFINE}, or take it out of the folder."
    yield from _said_once("dataset-unlisted", unlisted, "does not list {}", describe)


def _said_once(reason: str, found: Sequence[tuple[int | None, str]], what: str, fix: str) -> Iterator[_Difference]:
    if len(found) <= MOST_SAID_APART:
        yield from ((reason, line, what.format(name), fix) for line, name in found)
    else:
        yield reason, found[0][0], what.format(f"{len(found):,} datasets ({listed(name for _, name in found)})"), fix


def _other_variables(defined: DefinedDataset, file: DatasetFile) -> str | None:
    if isinstance(file.header, Unreadable):
        return None
    lacking = [name for name, has_data in defined.variables.items() if has_data and name not in file.header.columns]
    extra = [name for name in file.header.columns if name not in defined.variables]
    parts = [f"the file lacks {listed(lacking)}"] * bool(lacking) + [f"only the file has {listed(extra)}"] * bool(extra)
    return f"gives {basename(file.path)} other variables than it has: {'; '.join(parts)}" if parts else None


RULE = Rule(
    id="define",
    title="define.xml describes the datasets",
    severity="warning",
    what="`define.xml` is Define-XML 1.0, 2.0 or 2.1, lists the datasets beside it with their variables, and has its "
    "stylesheet.",
    applies_to="It applies to every study folder, and with `--final` to the datasets that a sequence submits.",
    why="FDA's Study Data Technical Conformance Guide asks for this. The gateway does not reject for it, but reviewers "
    "find their way through the data by this file.",
    reasons={
        "unreadable": "it is malformed, or is not Define-XML",
        "dataset-absent": "it lists a dataset that is absent and not marked `def:HasNoData`",
        "dataset-unlisted": "it omits a dataset that is there",
        "variables-differ": "its variables for a dataset are not the file's",
        "not-beside": "a folder of datasets has none, and only another copy of them has one",
        "link-absolute": "its link to a dataset is absolute",
        "link-broken": "its link to a dataset that lies beside it leads to no file",
        "stylesheet-missing": "the stylesheet that it names is not beside it",
    },
    fix="Write `define.xml` again from the final datasets.",
    check_study=check_study,
    runs_on=On.SEQUENCE | On.STUDY_FOLDER,
    runs_when=When.ONLY_IF_FINAL,
    shown=Shown.FOR_STUDY,
)
