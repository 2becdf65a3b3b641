"""Builds a valid v4.0 unit, and the edits that break it. Each edit is a dict of options for `findings_of`."""

from copy import deepcopy
from pathlib import Path

from lxml import etree

import trc_hooks
from tests.builder import File, V4Application, form, report, trial
from tests.builder.v4 import keyword, uuid
from tests.support import swap
from trc_hooks.rules import all_rules
from trc_hooks.rules.shared.rule import format_v4_code

OTHER = uuid("other")
REPLACING = "contextOfUse[replacementOf]"
SUSPENDED = "contextOfUse[statusCode/@code='suspended']"
FIRST = report(5, "first.pdf")


def at(path, change):
    """Returns an edit that calls `change` on the first element at the path."""

    def edit(text):
        root = etree.fromstring(text.replace(' xmlns="urn:hl7-org:v3"', "").encode())
        change(root.xpath(f"//{path}")[0])
        return etree.tostring(root)

    return {"edit": edit}


def setting(path, **attributes):
    """Returns an edit that sets attributes on the first element at the path."""
    return at(path, lambda element: element.attrib.update(attributes))


def without(path, attribute=None):
    """Returns an edit that removes the first element at the path, or only one of its attributes."""
    return at(path, lambda each: each.attrib.pop(attribute) if attribute else each.getparent().remove(each))


def twice(path):
    """Returns an edit that duplicates the first element at the path."""
    return at(path, lambda element: element.addnext(deepcopy(element)))


def adding(path, xml):
    """Returns an edit that appends the XML to the first element at the path."""
    return at(path, lambda element: element.append(etree.fromstring(xml)))


def updating(xml):
    """Returns an edit that sends the XML as an update of the first unit's first document."""
    document = f'<document><id root="{uuid("app", "1", FIRST.path)}"/>{xml}</document>'
    return adding("application", f"<component>{document}</component>")


def named(path):
    """Returns an edit that adds a file with this path to the study."""
    return {"extra": File(path, "synopsis")}


def grouped(*members, **options):
    """Returns an edit that groups the unit with other applications, each given by its number and sequence number."""
    return {"grouped_with": members or [("654321", "7")], **options}


def findings_of(final=False, extra=None, data=(), then=None, alone=False, **options):
    """Returns the findings for a second unit that replaces a file, suspends one and corrects the study's title.

    `then` is called with the unit's folder once it is written. With `alone`, unit 2 is the application's only unit.
    """
    app, second = V4Application(Path("app")), report(5, "second.pdf")
    if alone:
        app.add(trial(FIRST), number="2", edit=swap("unit_type_4", "unit_type_3"))
    else:
        app.add(trial(FIRST, second))
        study = trial(FIRST.replacing("1"), second.deleting("1"), *data, *filter(None, [extra]), title="Corrected")
        folder = app.add(study, **{"forms": [form()], **options})
        if then:
            then(folder)
    return trc_hooks.check("app/2", final=final).findings


def codes(findings):
    """Returns each finding's severity and criterion, such as "error 021", or its rule if it has no criterion."""
    return sorted({f"{f.severity} {f.v4_code[-3:] if f.v4_code else f.rule}" for f in findings})


def assert_breaks(criterion, options, severity="error"):
    """Asserts that the edit gives findings for the criterion, all of this severity and with a declared reason."""
    findings = findings_of(**options)
    own = [finding for finding in findings if finding.v4_code == finding.fda_code == format_v4_code(criterion)]
    assert {finding.severity for finding in own} == {severity}, [(f.v4_code, f.message) for f in findings]
    assert all(finding.reason in all_rules()[finding.rule].reasons for finding in own)


def with_keyword(value, system):
    """Returns an edit that adds a keyword to the context of use that replaces a file."""
    return adding(REPLACING, "".join(keyword(value, system)))
