"""Builds the checks that many criteria share: that a part is present, single, of the right form, or in its code list.

Every path is an XPath from the message's root. A malformed code is an error, but one that our list only lacks warns.
"""

import re
from functools import lru_cache

from trc_hooks.ectd.v4.code_lists import FDA_VERSION, ICH_OID, ICH_VERSION
from trc_hooks.ectd.v4.vocabulary import CodeList, find_list_by_oid
from trc_hooks.rules.message.criterion import Check, Unit, Violation, Violations
from trc_hooks.support.paths import Place
from trc_hooks.support.text import closest_match, normalize_id, quoted

UUID = "(?i:[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12})"
OID = r"[0-2](?:\.(?:0|[1-9][0-9]*))+"
WHOLE_NUMBER = "[1-9][0-9]{0,5}"

UNIT = "controlActProcess/subject/submissionUnit"
CONTEXT = f"{UNIT}/component/contextOfUse"
MEMBER = f"{UNIT}/componentOf1"
SUBMISSION = f"{MEMBER}/submission"
APPLICATION = f"{SUBMISSION}/componentOf/application"

WARNS_IF_UNLISTED = "error if malformed; otherwise a warning if our list lacks it"
_MAY_HAVE_GROWN = "FDA may reject this, unless its lists have grown."


def must_have(parent: str, child: str) -> Check:
    """Returns a check that each element at `parent` has `child`. A blank attribute or text counts as absent."""
    if child.endswith("text()") or child.rpartition("/")[2].startswith("@"):
        child += "[normalize-space()]"
    xpath = f"{parent}[not({child})]"  # XPath picks out the offenders, so a valid message costs little
    return lambda unit: map(report_missing, unit.xml.find_places(xpath))


def must_not_repeat(parent: str, child: str) -> Check:
    """Returns a check that no element at `parent` has `child` more than once."""

    def check(unit: Unit) -> Violations:
        for place in unit.xml.find_places(f"{parent}[count({child}) > 1]"):
            yield Violation("repeated", place, "Here there is more than one.")

    return check


def must_match(xpath: str, pattern: str) -> Check:
    """Returns a check that each value at the XPath matches the regular expression, unless the value is blank."""

    def check(unit: Unit) -> Violations:
        matches = re.compile(pattern).fullmatch
        return (report_wrong_form(place, text) for text, place in unit.xml.find_values(xpath) if not matches(text))

    return check


def must_have_listed_code(parent: str, pattern: str, *lists: CodeList) -> Check:
    """Returns a check that the code of each element at `parent` is in one of the lists. `pattern` is a code's form."""

    def check(unit: Unit) -> Violations:
        for code, place in unit.xml.find_values(f"{parent}/code/@code"):
            if not any(code in code_list.codes for code_list in lists):
                yield report_unlisted_code(place, code, pattern, lists)

    return check


def must_have_code_system(parent: str, *lists: CodeList) -> Check:
    """Returns a check that the code system of each element at `parent` is the OID of one of the lists."""

    def check(unit: Unit) -> Violations:
        for system, place in unit.xml.find_values(f"{parent}/code/@codeSystem"):
            if not any(code_list.has_oid(system) for code_list in lists):
                yield report_wrong_system(place, system, lists)

    return check


def report_missing(place: Place) -> Violation:
    """Returns the error for a required part that is absent or blank."""
    return Violation("missing", place, "Here it is missing.")


def report_wrong_form(place: Place, text: str, advice: str = "") -> Violation:
    """Returns the error for a value that is not of the required form."""
    return Violation("wrong-form", place, f"Here it is {quoted(text)}.", text, advice)


def report_unlisted_code(place: Place, code: str, pattern: str, lists: tuple[CodeList, ...]) -> Violation:
    """Returns the violation for a code that the lists lack: a warning if it matches the pattern, else an error."""
    advice = suggest_nearest_code(code, lists)
    if not re.fullmatch(pattern, code):
        return report_wrong_form(place, code, advice)
    packages = dict.fromkeys(ICH_VERSION if code_list.oid.startswith(ICH_OID) else FDA_VERSION for code_list in lists)
    detail = f"Here it is {quoted(code)}, which we do not find in {' or '.join(packages)}. {_MAY_HAVE_GROWN}"
    return Violation("unknown-code", place, detail, code, advice, is_warning=True)


def report_wrong_system(place: Place, system: str, expected_lists: tuple[CodeList, ...]) -> Violation:
    """Returns the violation for a code system that is not an expected list's: a warning for an OID, else an error."""
    oids = " or ".join(code_list.oid for code_list in expected_lists)
    advice = f"Use {oids}, whose last number is the list's version." if expected_lists else ""
    if not re.fullmatch(OID, system):
        return report_wrong_form(place, system, advice)
    other_list = find_list_by_oid(system)
    description = f"is the OID of the {other_list.name} list" if other_list else "we do not know"
    detail = f"Here it is {quoted(system)}, which {description}. {_MAY_HAVE_GROWN}"
    return Violation("unknown-code", place, detail, system, advice, is_warning=True)


def report_oid_of_other_list(place: Place, code: str, list_of_code: CodeList, list_of_oid: CodeList) -> Violation:
    """Returns the warning for a code that is in one list, but has the OID of another list as its code system."""
    detail = f"Here {quoted(code)} stands under the OID of the {list_of_oid.name} list."
    violation = Violation("unknown-code", place, detail, code, f"Give it the code system {list_of_code.oid}.")
    return violation.as_warning("We have the lists at second hand.")


@lru_cache(maxsize=256)  # one mistake tends to recur on every file of a study
def suggest_nearest_code(text: str, lists: tuple[CodeList, ...]) -> str:
    """Returns advice that names the code in the lists that is most like the text, or "" if none is close."""
    codes = [code for code_list in lists for code in code_list.codes]
    parts = _split_code(text)
    matches = (
        [code for code in codes if _split_code(code) == parts]
        or [code for code in codes if normalize_id(code) == normalize_id(text)]
        or [code for code in codes if _split_code(code)[1:] in (parts, parts[1:])]  # the prefix is absent or wrong
    )
    guess = matches[0] if matches else closest_match(text, codes)
    return f"The nearest valid code is {guess}. Make sure that it means what you intend." if guess else ""


def _split_code(code: str) -> list[str]:
    """Returns a code's words in lower case and its numbers without leading zeros, dropping the punctuation."""
    return [part.lstrip("0") for part in re.findall("[a-z]+|[0-9]+", code.lower()[:200])]
