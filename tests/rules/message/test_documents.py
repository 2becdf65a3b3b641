from pathlib import Path

import pytest

import trc_hooks
from tests.builder import V4Application
from tests.coverage_page import ONLY_WARN
from tests.rules.message.units import (
    OTHER,
    adding,
    assert_breaks,
    at,
    codes,
    setting,
    twice,
    without,
)
from trc_hooks.rules.message.documents import CRITERIA

BREAKS = {
    "043": without("document/id", "root"),
    "044": setting("document/id", root="a b"),
    "045": setting("document/id", root="1.2.3"),
    "046": twice("component[document]"),
    "047": setting("document/title", value=" "),
    "048": without("integrityCheck"),
    "049": at("integrityCheck", lambda element: setattr(element, "text", "abc")),
    "050": without("reference", "value"),
    "082": without("component[contextOfUse/replacementOf]"),
}


@pytest.mark.parametrize("criterion", [each.number for each in CRITERIA])
def test_breaking_one_gives_its_code(criterion):
    assert_breaks(criterion, BREAKS[criterion], "warning" if criterion in ONLY_WARN else "error")


@pytest.mark.parametrize(("number", "expected"), [("1", ["error 050"]), ("2", [])])
def test_an_update_of_a_document_that_no_unit_here_sent(number, expected):
    update = f'<component><document><id root="{OTHER}"/><title value="New" updateMode="R"/></document></component>'
    V4Application(Path("app")).add(number=number, **adding("application", update))
    assert codes(trc_hooks.check().findings) == expected
