"""Reads what only the final check looks at: forms, DTDs, the headers of datasets, and whether every file is whole."""

from collections.abc import Iterator
from contextlib import suppress

from trc_hooks.ectd.contents.datasets import follow_links, read_package
from trc_hooks.ectd.facts import DtdViolation, FinalFact, FormContent, FormFields, NotValidated
from trc_hooks.ectd.model import CurrentStudy, Leaf, Package, StudyFile
from trc_hooks.ectd.stages import ChecksumResults, Contents, ParsedSequence, SequenceWithHistory
from trc_hooks.ectd.vocabulary import codes
from trc_hooks.formats.dtd import DTD_LIMIT, find_dtd_errors, read_dtd_name
from trc_hooks.formats.pdf_form import FORM_LIMIT, read_form_fields
from trc_hooks.formats.xml import XML_LIMIT
from trc_hooks.sources.base import Source
from trc_hooks.sources.links import LinkResolver
from trc_hooks.support.errors import Malformed, Unavailable, Unreadable
from trc_hooks.support.file_names import JSON_SUFFIXES, is_dataset_or_define
from trc_hooks.support.paths import Place, basename, parent, within

# These are the names of fields in FDA's fillable forms.
_NAME_FIELD = "db_form_name"
_NDA_FIELD = "db_nda_bla_nmbr"
_IND_FIELD = "db_ind_id"


def read_contents(source: Source, with_history: SequenceWithHistory) -> Contents:
    """Reads a sequence's forms and its studies' dataset headers, and validates its XML files against their DTDs."""
    sequence, studies = with_history.sequence, with_history.lifecycle.studies
    if sequence.backbone_failure:
        return Contents((), studies)
    resolver = LinkResolver(source, parent(parent(sequence.folder)) if source.root is None else source.root)
    facts: list[FinalFact] = list(_read_forms(source, sequence))
    if sequence.version.has_stfs:
        facts += _validate_against_dtds(source, resolver, sequence)
    with_packages = (study._replace(packages=tuple(_read_packages(source, resolver, study))) for study in studies)
    return Contents(tuple(facts), tuple(with_packages))


def find_unsendable_files(source: Source, sequence: ParsedSequence, hashed: ChecksumResults) -> dict[str, Unavailable]:
    """Returns the sequence's files that cannot be sent as they are, each with the reason, skipping those in `hashed`.

    Every file is sent, so even one that was not hashed must be whole, and not a Git LFS pointer.
    """
    if sequence.backbone_failure:
        return {}
    return dict(
        source.find_unsendable_files(
            sequence.folder, hashed.hashed_paths.union(leaf.path for leaf, _ in hashed.unreadable_files)
        )
    )


def _read_forms(source: Source, sequence: ParsedSequence) -> Iterator[FormContent]:
    """Yields the content of each FDA form that the sequence submits. A form of an unknown type is not opened."""
    form_ids = {form.leaf_id for form in sequence.envelope.forms}
    # In v3.2.2 the leaves of us-regional.xml come last, and so win over one of index.xml with the same ID.
    leaves = {leaf.id: leaf for leaf in sequence.leaves if leaf.id in form_ids}
    for form in sequence.envelope.forms:
        if (leaf := leaves.get(form.leaf_id)) and leaf.operation != "delete":
            form_name = codes.FORM_NAMES.get(form.type or 0)
            yield FormContent(form, leaf, _read_form_fields(source, leaf, form_name) if form_name else None)


def _read_form_fields(source: Source, leaf: Leaf, form_name: str) -> FormFields | Unreadable:
    """Returns the application numbers and form names in the PDF of a form such as "356h", or why it cannot be read."""
    try:
        layers = read_form_fields(_read_form_pdf(source, leaf), (_NDA_FIELD, _IND_FIELD, _NAME_FIELD))
    except Unreadable as problem:
        return problem.with_traceback(None)
    # A form has one field for its own number. Any other is a reference to a related application.
    fields = (_IND_FIELD, _NDA_FIELD) if form_name == "1571" else (_NDA_FIELD, _IND_FIELD)
    field = next((name for name in fields if any(layer[name] for layer in layers)), fields[0])
    return FormFields(
        acroform_numbers=tuple(layers.acroform[field]),
        xfa_numbers=tuple(layers.xfa[field]),
        names=tuple(name for layer in layers for name in layer[_NAME_FIELD]),
    )


def _read_form_pdf(source: Source, leaf: Leaf) -> bytes:
    """Returns the bytes of a form's file. Raises Unreadable if it is missing or lies in a sequence that is not here."""
    if leaf.location.missing_history:
        raise Unavailable(
            "unreadable", f"lies in {leaf.location.missing_history.name}, which is not here", "Add that sequence."
        )
    if not leaf.has_file:
        raise Malformed("missing", "is missing", "Restore it.")
    return source.read(leaf.path, FORM_LIMIT)


def _validate_against_dtds(
    source: Source, resolver: LinkResolver, sequence: ParsedSequence
) -> Iterator[DtdViolation | NotValidated]:
    """Validates index.xml, us-regional.xml and the STFs against the DTDs in the sequence's util/dtd.

    Yields each error, and a `NotValidated` for each file that could not be checked.
    """
    dtd_prefixes = {sequence.backbone: "ich-ectd"}  # by the path of each file: how the name of its DTD begins
    if application := sequence.envelope.primary_application:
        dtd_prefixes[application.number.place.path] = "us-regional"
    dtd_prefixes |= {stf.file: "ich-stf" for stf in sequence.stfs if within(stf.file, sequence.folder)}
    dtds = _read_dtds(source, sequence.folder)
    for path, prefix in dtd_prefixes.items():
        errors = None
        dtd_name = ""
        with suppress(Unreadable):
            data = source.read(follow_links(resolver, path), XML_LIMIT)
            # A file that names no DTD is held against the only one of its kind.
            of_its_kind = [name for name in dtds if name.startswith(prefix)]
            dtd_name = (read_dtd_name(data) or (of_its_kind[0] if len(of_its_kind) == 1 else "")).lower()
            errors = find_dtd_errors(data, dtds[dtd_name]) if dtd_name in dtds else None
        if errors is None:
            yield NotValidated(path)
            continue
        for line, complaint in errors:
            yield DtdViolation(Place(path, line), is_stf=prefix == "ich-stf", dtd=dtd_name, complaint=complaint)


def _read_dtds(source: Source, folder: str) -> dict[str, bytes]:
    """Returns the content of each readable DTD in a sequence's util/dtd, by its file name in lower case."""
    files = source.listing(folder).files
    paths = sorted(f"{folder}/{path}" for path in files if parent(path) == "util/dtd" and path[-4:].lower() == ".dtd")
    contents = zip(paths, source.read_each(paths, DTD_LIMIT), strict=True)
    return {basename(path).lower(): data for path, data in contents if data}


def _read_packages(source: Source, resolver: LinkResolver, study: CurrentStudy) -> Iterator[Package]:
    """Yields a package for each folder in which this sequence submits datasets or a define.xml for the study."""
    by_folder: dict[str, list[StudyFile]] = {}
    for file in study.submitted:
        if file.leaf.has_file and (
            is_dataset_or_define(file.leaf.file_name) or file.leaf.file_name.endswith(JSON_SUFFIXES)
        ):
            by_folder.setdefault(parent(file.leaf.path), []).append(file)
    for folder, files in by_folder.items():
        yield read_package(source, resolver, folder, [basename(file.leaf.path) for file in files])
