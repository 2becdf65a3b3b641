"""Reads what only the final check looks at: forms, DTDs, the headers of datasets, and whether every file is whole."""

from collections.abc import Iterator
from contextlib import suppress

from trc_hooks.ectd.contents.datasets import read_package, real_path
from trc_hooks.ectd.facts import FormContent, Invalid, NotValidated
from trc_hooks.ectd.model import CurrentStudy, Form, Leaf, Package, StudyFile
from trc_hooks.ectd.stages import ChecksumResults, Contents, ParsedSequence, SequenceWithHistory
from trc_hooks.ectd.vocabulary import codes, tags
from trc_hooks.formats.dtd import DTD_LIMIT, complaints, named_dtd
from trc_hooks.formats.pdf_form import FORM_LIMIT, field_values
from trc_hooks.formats.xml import XML_LIMIT
from trc_hooks.sources.base import Source
from trc_hooks.sources.links import Resolver
from trc_hooks.support.errors import Malformed, Unavailable, Unreadable
from trc_hooks.support.file_names import JSON_SUFFIXES, is_dataset_or_define
from trc_hooks.support.paths import Place, basename, parent, within


def read_contents(source: Source, with_history: SequenceWithHistory) -> Contents:
    sequence, studies = with_history.sequence, with_history.lifecycle.studies
    if sequence.failure:
        return Contents((), studies)
    resolver = Resolver(source, parent(parent(sequence.folder)) if source.root is None else source.root)
    return Contents(
        (*read_forms(source, sequence), *(validate(source, resolver, sequence) if sequence.version.has_stfs else ())),
        tuple(study._replace(packages=tuple(packages_of(source, resolver, study))) for study in studies),
    )


def unsound_files(source: Source, sequence: ParsedSequence, hashed: ChecksumResults) -> dict[str, Unavailable]:
    """Every file is sent, so one that was not hashed must be whole and no Git LFS pointer all the same."""
    if sequence.failure:
        return {}
    return dict(source.unsound(sequence.folder, hashed.paths.union(leaf.path for leaf, _ in hashed.unread)))


_NAME_FIELD, _IND_FIELD = "db_form_name", "db_ind_id"
_NUMBER_FIELDS = ("db_nda_bla_nmbr", _IND_FIELD)


def read_forms(source: Source, sequence: ParsedSequence) -> Iterator[FormContent]:
    wanted = {form.leaf_id for form in sequence.envelope.forms}
    # In v3.2.2 the leaves of us-regional.xml come last, and so win over one of index.xml with the same ID.
    leaves = {leaf.id: leaf for leaf in sequence.leaves if leaf.id in wanted}
    for form in sequence.envelope.forms:
        if (leaf := leaves.get(form.leaf_id)) and leaf.operation != "delete":
            yield _content(source, form, leaf) if form.type in codes.FORMS else FormContent(form, leaf, ())


def _content(source: Source, form: Form, leaf: Leaf) -> FormContent:
    try:
        layers = field_values(_read_form(source, leaf), (*_NUMBER_FIELDS, _NAME_FIELD))
    except Unreadable as problem:
        return FormContent(form, leaf, problem.with_traceback(None))
    # A form has one field for its own number. Any other is a reference to a related application.
    fields = sorted(_NUMBER_FIELDS, key=lambda name: (name == _IND_FIELD) != (codes.FORMS[form.type or 0] == "1571"))
    field = next((name for name in fields if any(layer[name] for layer in layers)), fields[0])
    acroform, xfa = (tuple(layer[field]) for layer in layers)
    names = tuple(name for layer in layers for name in layer[_NAME_FIELD])
    return FormContent(form, leaf, (*acroform, *xfa), names, (acroform, xfa))


def _read_form(source: Source, leaf: Leaf) -> bytes:
    if leaf.location.missing_history:
        raise Unavailable(
            "unreadable", f"lies in {leaf.location.missing_history.name}, which is not here", "Add that sequence."
        )
    if not leaf.present:
        raise Malformed("missing", "is missing", "Restore it.")
    return source.read(leaf.path, FORM_LIMIT)


def validate(source: Source, resolver: Resolver, sequence: ParsedSequence) -> Iterator[Invalid | NotValidated]:
    own = sequence.envelope.own
    files = {sequence.backbone: "ich-ectd", **({own.number.place.path: "us-regional"} if own else {})}
    files |= {stf.file: "ich-stf" for stf in sequence.stfs if within(stf.file, sequence.folder)}
    dtds = _dtds(source, sequence.folder)
    for path, kind in files.items():
        found, name = None, ""
        with suppress(Unreadable):
            data = source.read(real_path(resolver, path), XML_LIMIT)
            # A file that names no DTD is held against the only one of its kind.
            of_its_kind = [each for each in dtds if each.startswith(kind)]
            name = (named_dtd(data) or (of_its_kind[0] if len(of_its_kind) == 1 else "")).lower()
            found = complaints(data, dtds[name]) if name in dtds else None
        if found is None:
            yield NotValidated(path)
        yield from (Invalid(Place(path, line), kind == "ich-stf", name, complaint) for line, complaint in found or ())


def _dtds(source: Source, sequence: str) -> dict[str, bytes]:
    files = source.listing(sequence).files
    paths = sorted(f"{sequence}/{each}" for each in files if parent(each) == "util/dtd" and each[-4:].lower() == ".dtd")
    contents = zip(paths, source.read_each(paths, DTD_LIMIT), strict=True)
    return {basename(path).lower(): data for path, data in contents if data}


def packages_of(source: Source, resolver: Resolver, study: CurrentStudy) -> Iterator[Package]:
    by_folder: dict[str, list[StudyFile]] = {}
    for file in study.submitted:
        if file.leaf.present and (is_dataset_or_define(file.leaf.name) or file.leaf.name.endswith(JSON_SUFFIXES)):
            by_folder.setdefault(parent(file.leaf.path), []).append(file)
    for folder, files in by_folder.items():
        analysis = (file.leaf.name for file in files if not {tags.ADAM, tags.ANALYSIS_LEGACY}.isdisjoint(file.tags))
        package = read_package(source, resolver, folder, [basename(file.leaf.path) for file in files])
        yield package._replace(analysis=frozenset(analysis))
