"""define: define.xml describes the datasets that lie beside it."""

from collections.abc import Iterator
from posixpath import splitext

from trc_hooks.ectd.model import DEFINE, CurrentStudy, DatasetFile, Package
from trc_hooks.formats.define import Define, DefinedDataset
from trc_hooks.rules.dataset import require_at_hand
from trc_hooks.rules.shared.assessment import Assessment, NotApplied
from trc_hooks.rules.shared.rule import Findings, Rule
from trc_hooks.support.errors import Unreadable, is_elsewhere
from trc_hooks.support.paths import Place, basename, relative
from trc_hooks.support.text import listed, quoted


def check_study(assessed: Assessment) -> Findings:
    packages = [package for package in assessed.study.packages if package.define_path]
    if not packages:
        raise NotApplied(f"there is no {DEFINE} to read")
    for package in packages:
        path, define = package.define_path or "", package.define
        name = relative(path, assessed.submission.sequence.folder)
        if isinstance(define, Define):
            for reason, line, what, fix in _differences(define, package, assessed.study):
                yield RULE.warning(reason, Place(path, line), f"{name} {what}.", fix, what)
        elif define and not is_elsewhere(define):
            yield RULE.warning("unreadable", Place(path, define.line), f"{name} {define.cause}.", define.fix, name)
    require_at_hand(read for each in packages for read in (each.define, *(file.header for file in each.datasets)))


def _differences(define: Define, package: Package, study: CurrentStudy) -> Iterator[tuple[str, int | None, str, str]]:
    """The reason, the line, the end of a sentence about define.xml, and the fix."""
    if define.stylesheet and define.stylesheet.lower() not in package.at_hand:
        what = f"names the stylesheet {quoted(define.stylesheet)}, which is not beside it"
        yield "stylesheet-missing", None, what, "Copy the stylesheet into its folder, so that reviewers can open it."
    files = {basename(dataset.path).lower(): dataset for dataset in package.datasets}
    as_json = {splitext(basename(path))[0].lower() for path in package.json_files}
    elsewhere = {*package.at_hand, *study.dataset_names, *(f"{stem}.xpt" for stem in as_json)}
    described = set()
    for dataset in define.datasets:
        name = basename(dataset.href.replace("\\", "/")).lower()
        described.add(splitext(name)[0])
        if name in files:
            if how := _other_variables(dataset, files[name]):
                yield "variables-differ", dataset.line, how, f"Export the dataset and {DEFINE} from one specification."
        elif dataset.has_data and elsewhere.isdisjoint((dataset.href.lower(), name)):
            fix = f'Add the dataset. If it has no data, remove it from {DEFINE} or mark it def:HasNoData="Yes".'
            yield "dataset-absent", dataset.line, f"lists {dataset.href}, which is not there", fix
    for name, file in files.items():
        if splitext(name)[0] not in described:
            fix = f"Describe the dataset in {DEFINE}, or take it out of the folder."
            yield "dataset-unlisted", None, f"does not list {basename(file.path)}", fix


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
    causes={
        "unreadable": "it is malformed, or is not Define-XML",
        "dataset-absent": "it lists a dataset that is absent and not marked `def:HasNoData`",
        "dataset-unlisted": "it omits a dataset that is there",
        "variables-differ": "its variables for a dataset are not the file's",
        "stylesheet-missing": "the stylesheet that it names is not beside it",
    },
    fix="Write `define.xml` again from the final datasets.",
    check_study=check_study,
    shown_for=("study",),
    on_study_folders=True,
    final_only=True,
)
