"""What the PDF of each FDA form says of its application."""

from collections.abc import Iterator

from trc_hooks.ectd.facts import FormContent
from trc_hooks.ectd.model import Form, Leaf, ParsedSequence
from trc_hooks.ectd.vocabulary import codes
from trc_hooks.formats.pdf_form import FORM_LIMIT, field_values
from trc_hooks.sources.base import Source
from trc_hooks.support.errors import Malformed, Unavailable, Unreadable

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
    if leaf.location.gap:
        raise Unavailable("unreadable", f"lies in {leaf.location.gap.name}, which is not here", "Add that sequence.")
    if not leaf.present:
        raise Malformed("missing", "is missing", "Restore it.")
    return source.read(leaf.path, FORM_LIMIT)
