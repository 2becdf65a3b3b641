"""The rule `form` checks that a sequence has the right FDA form, fillable and with this application's number."""

import re
from collections.abc import Iterable

from trc_hooks.ectd.facts import FormContent, FormFields
from trc_hooks.ectd.model import EnvelopeApplication, Leaf
from trc_hooks.ectd.vocabulary import codes
from trc_hooks.ectd.vocabulary.sections import is_under
from trc_hooks.rules.shared.findings import unavailable_finding
from trc_hooks.rules.shared.rule import MAY_REJECT, Findings, Needs, RejectionGround, Rule, RuleFinding, RunsWhen, Shown
from trc_hooks.rules.shared.submission import Submission
from trc_hooks.support.errors import Malformed, Unreadable
from trc_hooks.support.text import quoted

_APPLICATION_FORMS = ("356h", "1571", "2252")
_PROMOTIONAL_FORM = "2253"
_LABELING_SECTION = "1.14.6"


def check(submission: Submission) -> Findings:
    """Checks each form in the sequence, and that the sequence has the forms and labeling that its type requires."""
    envelope = submission.sequence.envelope
    application_type = submission.application_type
    if envelope.primary_application is None or envelope.retired_dtd_version:
        return
    contents = list(submission.facts(FormContent))
    for content in contents:
        yield from _check_form(content, submission)
    submission_type = codes.code_number(envelope.primary_application.submission_type.text, "submission")
    if submission_type == codes.PROMOTIONAL_SUBMISSION_TYPE:
        for content in contents:
            if _tagged_form_name(content) != _PROMOTIONAL_FORM:
                yield _non_promotional_form_finding(content, submission)
    elif application_type in ("nda", "anda", "bla") or (application_type == "ind" and submission.is_commercial):
        yield from _check_has_fillable_form(contents, envelope.primary_application, submission)
    submitted_leaves = (leaf for leaf in submission.sequence.leaves if leaf.operation != "delete")
    promotional = next((content for content in contents if _tagged_form_name(content) == _PROMOTIONAL_FORM), None)
    if promotional and not any(is_under(leaf.section, [_LABELING_SECTION]) for leaf in submitted_leaves):
        message = f"The sequence has a form 2253, but no product labeling in section {_LABELING_SECTION}."
        finding = RULE.error("no-labeling", promotional.leaf, message, "Add the current labeling to that section.")
        yield _downgrade_unless_cder(finding.with_fda_codes("520", "1551"), submission)


def _tagged_form_name(content: FormContent) -> str | None:
    """Returns the name of the form that the leaf is tagged as, such as "356h", or None if its type is unknown."""
    return codes.FORM_NAMES.get(content.form.type or 0)


def _downgrade_unless_cder(finding: RuleFinding, submission: Submission) -> RuleFinding:
    """Returns the finding unchanged for CDER, and as a warning for CBER, which is not known to reject for it."""
    if submission.center == "cder":
        return finding
    return finding.as_warning("CDER rejects this, and CBER may.")


def _non_promotional_form_finding(content: FormContent, submission: Submission) -> RuleFinding:
    """Returns the finding for a form other than 2253 in a promotional submission."""
    message = f"{content.leaf.href} is not a form 2253, which is the only form allowed in a promotional submission."
    finding = RULE.error("other-form", content.leaf, message, "Take the file and its leaf out of this sequence.")
    return _downgrade_unless_cder(finding.with_fda_codes("521", "1553"), submission)


def _check_has_fillable_form(
    contents: list[FormContent], application: EnvelopeApplication, submission: Submission
) -> Findings:
    """Yields errors if the sequence has no form 356h, 1571 or 2252, or if none of those that it has is fillable."""
    candidates = [content for content in contents if _tagged_form_name(content) in _APPLICATION_FORMS]
    if any(not isinstance(content.fields, Malformed) for content in candidates):
        return  # one that could not be read here has its own finding
    form_name = "1571" if submission.application_type == "ind" else "356h"
    fix = (
        f"Fill in FDA's own form {form_name} (or 2252), and send that file as it is. "
        "Give its leaf that form type. A signed scan may go beside it."
    )
    if not candidates:
        finding = RULE.error(
            "form-missing", application.number.place, f"The sequence has no fillable form {form_name}.", fix
        )
        yield finding.with_fda_codes("526", "7")
    for content in candidates:
        leaf, problem = content.leaf, content.fields
        message = f"{leaf.href} {problem}, so the sequence has no fillable form {form_name}."
        yield RULE.error("not-fillable", leaf, message, fix).with_fda_codes("526", "7")


def _check_form(content: FormContent, submission: Submission) -> Findings:
    """Checks that one form suits the type of application, is the form that its tag says, and has the right number."""
    form, leaf, fields = content
    name = _tagged_form_name(content)
    members = submission.sequence.envelope.applications
    owner = next((member for member in members if member.number.text == form.application_number), members[0])
    application_type = submission.application_type
    if owner is not members[0] and owner.type:  # in a grouped submission, the form may be for another application
        application_type = owner.type
    if (name == "1571" and application_type != "ind") or (name == "356h" and application_type == "ind"):
        message = f"{leaf.href} is sent as form {name} in this {application_type.upper()}."
        fix = "Send a 1571 in an IND, and a 356h in an NDA, ANDA or BLA; or correct the form's type."
        yield RULE.error("wrong-form", leaf, message, fix).with_fda_codes("512")
    if fields is None or isinstance(fields, Malformed):
        return
    if isinstance(fields, Unreadable):
        yield unavailable_finding(leaf.place, leaf.href, fields, [RULE.id])
        return
    if actual := _find_contradicting_form_name(fields, name):
        message = f"{leaf.href} is tagged as form {name}, but its own fields say that it is form {actual}."
        fix = f"Put FDA's form {name} in its place, or correct the form's type."
        yield RULE.error("not-as-tagged", leaf, message, fix).with_fda_codes("512")
        return
    yield from _check_layers_agree(fields, leaf, owner)
    numbers = fields.application_numbers
    if not numbers:
        message = f"No application number was found in the fields of {leaf.href}, so it was not compared."
        fix = f"Make sure that the form gives {owner.number.text}, and that it was not flattened."
        yield RULE.warning("number-not-found", leaf, message, fix)
    elif not _mentions_any_application(numbers, members if form.application_number is None else [owner]):
        message = f"{leaf.href} is for the application {quoted(numbers[0])}, but is sent for {owner.number.text}."
        finding = RULE.error("other-number", leaf, message, "Correct the number in the form, or in the envelope.")
        # Which application of a v4.0 group a form belongs to is only our own reading, so that is no error.
        if submission.version.has_message and _mentions_any_application(numbers, members):
            finding = finding.as_warning(MAY_REJECT)
        yield finding.with_fda_codes("511")


def _find_contradicting_form_name(fields: FormFields, tagged_as: str | None) -> str | None:
    """Returns the form name that the PDF gives itself if that is not the one it is tagged as, and otherwise None.

    The 356h calls itself "356hes". A name without a form's number in it says nothing.
    """
    names = re.findall("(?<![0-9])(?:356[a-z]|[0-9]{4}(?![0-9]))", " ".join(fields.names).lower())
    return names[0] if names and tagged_as not in names else None


def _check_layers_agree(fields: FormFields, leaf: Leaf, owner: EnvelopeApplication) -> Findings:
    """Warns if the form's AcroForm fields and its XFA data give different application numbers."""
    acroform, xfa = fields.acroform_numbers, fields.xfa_numbers
    if acroform and xfa and _extract_application_numbers(acroform).isdisjoint(_extract_application_numbers(xfa)):
        message = (
            f"{leaf.href} gives the application number {quoted(acroform[0])} in its AcroForm fields, "
            f"but {quoted(xfa[0])} in its XFA data. FDA may reject this, since we do not know which of them it reads."
        )
        fix = (
            f"Enter {owner.number.text} again in Adobe Acrobat, which saves both, or fill in a fresh copy of the form."
        )
        yield RULE.warning("layers-differ", leaf, message, fix)


def _extract_application_numbers(field_values: Iterable[str]) -> set[str]:
    """Returns the application numbers in a form's field values, as digits without leading zeros.

    It leaves out a supplement's number after a slash, and the short pieces of "021-436", which two numbers may share.
    """
    before_slash = (text.partition("/")[0] for text in field_values)
    return {_normalize_number(number) for value in before_slash for number in (value, *re.findall("[0-9]{5,}", value))}


def _mentions_any_application(field_values: Iterable[str], members: Iterable[EnvelopeApplication]) -> bool:
    """Returns whether a form's field values contain the number of any of these applications.

    People write "NDA 021-436", "125123/45" or several numbers. Leading zeros make no difference.
    """
    numbers = (number for text in field_values for number in (*re.findall("[0-9]+", text), text.partition("/")[0]))
    return not set(map(_normalize_number, numbers)).isdisjoint(
        _normalize_number(member.number.text) for member in members
    )


def _normalize_number(text: str) -> str:
    """Returns only the digits of the text, without leading zeros."""
    return re.sub("[^0-9]", "", text).lstrip("0")


_TRAINING = "FDA's training course"
_FINAL = "error, with `--final`"
RULE = Rule(
    id="form",
    title="The sequence has the right fillable form",
    what="A sequence of an NDA, ANDA, BLA or commercial IND must have a fillable form 356h, 1571 or 2252. The form "
    "must be the right one for the type of application, and must give the application's number. A promotional "
    "submission must have form 2253 and no other form, and must include the product labeling.",
    applies_to="It applies to every sequence, but only in the final check (`--final`). The signed form is usually "
    "added last, so a draft need not have it.",
    why="FDA rejects a sequence that lacks its fillable form, or whose form contradicts the envelope.",
    reasons={
        "form-missing": "The sequence has no leaf that is tagged as form 356h, 1571 or 2252.",
        "not-fillable": "The form is not a fillable PDF. It is a scan, a flattened copy or a damaged file.",
        "wrong-form": "The form is the wrong one for the type of application: a 356h in an IND, or a 1571 in any "
        "other application.",
        "not-as-tagged": "The PDF is a different form from the one that its form type in the backbone names.",
        "other-number": "The application number in the form differs from the one in the envelope.",
        "no-labeling": "The sequence has a form 2253, but no product labeling in section 1.14.6. This is an error "
        "at CDER, and a warning at CBER.",
        "other-form": "A promotional submission has a form other than 2253. This is an error at CDER, and a warning "
        "at CBER.",
        "layers-differ": "(warning) The PDF stores the form's values twice, as XFA data and as AcroForm fields, and "
        "the two give different application numbers.",
        "number-not-found": "(warning) The form is fillable, but trc-hooks found no application number in it.",
    },
    fix="Fill in FDA's own fillable PDF, and do not flatten it. Add it to the sequence with the right form type.",
    more_advice={
        "not-fillable": "Fill in FDA's own PDF, and send that file as it is. A signed scan may go beside it.",
        "wrong-form": "Send a 1571 in an IND, and a 356h in an NDA, ANDA or BLA. If the PDF is the right form, "
        "correct its form type.",
        "not-as-tagged": "Put the right form in its place, or correct the form type.",
        "other-number": "Correct the number in the form, or in the envelope.",
        "no-labeling": "Add the current product labeling to section 1.14.6.",
        "other-form": "Take the other form out of this sequence.",
        "layers-differ": "Enter the number again in Adobe Acrobat, which saves it in both places, or fill in a "
        "fresh copy of the form.",
        "number-not-found": "Open the form, and make sure that it gives the application's number and was not "
        "flattened.",
    },
    open_points=(
        "A form counts as fillable if it has XFA data, or a text field that is visible on a page. Flattening can "
        "leave behind buttons, hidden fields and fields that are on no page. Those do not count.",
        "We assume that form type 4 is the 2252, and that a 1571 keeps the application number in its field "
        "`db_ind_id`. We have not seen an example of either.",
    ),
    grounds=(
        RejectionGround(
            "There is no fillable form 356h, 1571 or 2252 (7)", _FINAL, "FDA's eCTD page, 2018", "526", _FINAL
        ),
        RejectionGround("The form is not the one for this type of application", _FINAL, _TRAINING, "512", _FINAL),
        RejectionGround("The form has another application's number (5)", _FINAL, _TRAINING, "511", _FINAL),
        RejectionGround(
            "The PDF is not the form that its form type names",
            _FINAL,
            f"{_TRAINING}, and the field `db_form_name` in FDA's forms",
        ),
        RejectionGround(
            "A form 2253 comes without product labeling (1551)", _FINAL, "FDA's notice, 86 FR 48431", "520", _FINAL
        ),
        RejectionGround(
            "A promotional submission has a form other than 2253 (1553)",
            _FINAL,
            "FDA's notice, 86 FR 48431",
            "521",
            _FINAL,
        ),
    ),
    check=check,
    runs_when=RunsWhen.ONLY_IF_FINAL,
    needs=Needs.REGIONAL,
    shown=Shown.FOR_SEQUENCE,
)
