"""A sound v4.0 unit, and edits that break it."""

from copy import deepcopy
from pathlib import Path

from lxml import etree

import trc_hooks
from tests.builder import File, V4Application, form, report, trial
from tests.builder.v4 import keyword, uuid
from tests.support import swap
from trc_hooks.rules import all_rules
from trc_hooks.rules.shared.rule import v4_code

OTHER = uuid("other")
REPLACING, SUSPENDED = "contextOfUse[replacementOf]", "contextOfUse[statusCode/@code='suspended']"
FIRST = report(5, "first.pdf")


def at(path, change):
    """An edit of the first element at the path."""

    def edit(text):
        root = etree.fromstring(text.replace(' xmlns="urn:hl7-org:v3"', "").encode())
        change(root.xpath(f"//{path}")[0])
        return etree.tostring(root)

    return {"edit": edit}


def setting(path, **attributes):
    return at(path, lambda element: element.attrib.update(attributes))


def without(path, attribute=None):
    return at(path, lambda each: each.attrib.pop(attribute) if attribute else each.getparent().remove(each))


def twice(path):
    return at(path, lambda element: element.addnext(deepcopy(element)))


def adding(path, xml):
    return at(path, lambda element: element.append(etree.fromstring(xml)))


def updating(xml):
    document = f'<document><id root="{uuid("app", "1", FIRST.path)}"/>{xml}</document>'
    return adding("application", f"<component>{document}</component>")


def named(path):
    return {"extra": File(path, "synopsis")}


def grouped(*members, **options):
    return {"grouped_with": members or [("654321", "7")], **options}


def findings_of(final=False, extra=None, data=(), then=None, alone=False, **options):
    """The second unit replaces a file, suspends one and corrects the study's title."""
    app, second = V4Application(Path("app")), report(5, "second.pdf")
    if alone:
        app.add(trial(FIRST), number="2", edit=swap("unit_type_4", "unit_type_3"))
    else:
        app.add(trial(FIRST, second))
        study = trial(FIRST.replacing("1"), second.deleting("1"), *data, *filter(None, [extra]), title="Corrected")
        (then or str)(app.add(study, **{"forms": [form()], **options}))
    return trc_hooks.check("app/2", final=final).findings


def codes(findings):
    """Such as "error 021"; the rule stands in for a finding without a criterion."""
    return sorted({f"{f.severity} {f.v4_code[-3:] if f.v4_code else f.rule}" for f in findings})


def assert_breaks(criterion, options, severity="error"):
    findings = findings_of(**options)
    own = [finding for finding in findings if finding.v4_code == finding.fda_code == v4_code(criterion)]
    assert {finding.severity for finding in own} == {severity}, [(f.v4_code, f.message) for f in findings]
    assert all(finding.reason in all_rules()[finding.rule].reasons for finding in own)


def with_keyword(value, system):
    return adding(REPLACING, "".join(keyword(value, system)))
