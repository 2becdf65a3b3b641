"""Checks of a code or code system against its list. The wrong form is an error; what the list only lacks warns."""

import re
from collections.abc import Iterable
from functools import lru_cache

from trc_hooks.ectd.v4.code_lists import FDA_VERSION, ICH_OID, ICH_VERSION
from trc_hooks.ectd.v4.vocabulary import CodeList, list_named_by
from trc_hooks.rules.message.criterion import Check, Fault, Faults
from trc_hooks.rules.message.shape import OID, wrong_form
from trc_hooks.rules.message.unit import Unit
from trc_hooks.support.paths import Place
from trc_hooks.support.text import folded, nearest, quoted

BY_LIST = "error if malformed; otherwise a warning if our list lacks it"
_MAY_HAVE_GROWN = "FDA may reject this, unless its lists have grown."


def source_of(lists: Iterable[CodeList]) -> str:
    return " or ".join(dict.fromkeys(ICH_VERSION if each.oid.startswith(ICH_OID) else FDA_VERSION for each in lists))


@lru_cache(maxsize=256)  # one slip tends to recur on every file of a study
def nearest_code(text: str, lists: tuple[CodeList, ...]) -> str:
    """Advice that names the valid code most like the text, where one is."""
    codes = [code for each in lists for code in each.codes]
    parts = _parts(text)
    same = [code for code in codes if _parts(code) == parts] or [c for c in codes if folded(c) == folded(text)]
    same = same or [code for code in codes if _parts(code)[1:] in (parts, parts[1:])]
    guess = same[0] if same else nearest(text, codes)
    return f"The nearest valid code is {guess}. Make sure that it means what you intend." if guess else ""


def _parts(code: str) -> list[str]:
    return [part.lstrip("0") for part in re.findall("[a-z]+|[0-9]+", code.lower()[:200])]


def unlisted_code(place: Place, text: str, form: str, lists: tuple[CodeList, ...]) -> Fault:
    if not re.fullmatch(form, text):
        return wrong_form(place, text, nearest_code(text, lists))
    seen = f"Here it is {quoted(text)}, which we do not find in {source_of(lists)}. {_MAY_HAVE_GROWN}"
    return Fault("unknown-code", place, seen, text, nearest_code(text, lists), warns=True)


def unlisted_system(place: Place, text: str, lists: tuple[CodeList, ...]) -> Fault:
    advice = f"Use {' or '.join(each.oid for each in lists)}, whose last number is the list's version." * bool(lists)
    if not re.fullmatch(OID, text):
        return wrong_form(place, text, advice)
    other = list_named_by(text)
    which = f"is the OID of the {other.name} list" if other else "we do not know"
    return Fault(
        "unknown-code", place, f"Here it is {quoted(text)}, which {which}. {_MAY_HAVE_GROWN}", text, advice, True
    )


def under_another_list(place: Place, code: str, own: CodeList, other: CodeList) -> Fault:
    seen = f"Here {quoted(code)} stands under the OID of the {other.name} list."
    fault = Fault("unknown-code", place, seen, code, f"Give it the code system {own.oid}.")
    return fault.believed("We have the lists at second hand.")


def code_in(within: str, form: str, *lists: CodeList) -> Check:
    def check(unit: Unit) -> Faults:
        for text, place in unit.elements.values(f"{within}/code/@code"):
            if not any(text in each.codes for each in lists):
                yield unlisted_code(place, text, form, lists)

    return check


def system_of(within: str, *lists: CodeList) -> Check:
    def check(unit: Unit) -> Faults:
        for text, place in unit.elements.values(f"{within}/code/@codeSystem"):
            if not any(each.is_named_by(text) for each in lists):
                yield unlisted_system(place, text, lists)

    return check
