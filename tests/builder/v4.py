"""eCTD v4.0 units that meet FDA's criteria."""

from hashlib import sha256
from uuid import NAMESPACE_URL, uuid5
from xml.sax.saxutils import quoteattr

from tests.builder import File
from tests.builder.parts import put, saved
from tests.builder.v3 import DECLARATION, TYPES, application_number, element

DOCUMENT_TYPES = {
    "pre-clinical-study-report": 1,
    "legacy-clinical-study-report": 2,
    "study-report-body": 4,
    "data-tabulation-dataset-legacy": 47,
    "data-tabulation-data-definition": 48,
    "analysis-data-definition": 53,
    "data-tabulation-dataset-sdtm": 71,
    "data-tabulation-dataset-send": 72,
    "analysis-dataset-adam": 73,
}
ICH, US = "2.16.840.1.113883.3.989.2.2.1", "2.16.840.1.113883.3.989.5.1.2.2.1"
OWN_SYSTEM = "2.999.1"
_SPECIES, _ROUTE = ("ich_species_2", f"{ICH}.7.2"), ("ich_route_1", f"{ICH}.6.2")
_INDICATION = ("pain", OWN_SYSTEM)
# What a section requires besides the study and the document type.
REQUIRED = {
    **dict.fromkeys(("4.2.3.1", "4.2.3.2"), (_SPECIES, _ROUTE)),
    "4.2.3.4.1": (_SPECIES,),
    "5.3.5.1": (_INDICATION, ("ich_type_of_control_1", f"{ICH}.10.2")),
    **dict.fromkeys(("5.3.5.2", "5.3.5.3", "5.3.5.4"), (_INDICATION,)),
}


def code(value, system, name="code"):
    return f'<{name} code={quoteattr(value)} codeSystem="{system}"/>'


def keyword(value, system):
    return nested("referencedBy/keyword", [code(value, system)])


def definition(name, display, type=8, is_update=False, system=OWN_SYSTEM):
    mode = ' updateMode="R"' * is_update
    display = f"<displayName value={quoteattr(display)}{mode}/>"
    item = element("item", [display], f' code={quoteattr(name)} codeSystem="{system}"')
    kind = code(f"ich_keyword_type_{type}", f"{ICH}.5.3")
    return nested("referencedBy/keywordDefinition", [kind, *element("value", item)])


def nested(names, lines):
    for name in reversed(names.split("/")):
        lines = element(name, lines)
    return lines


def uuid(*parts):
    return str(uuid5(NAMESPACE_URL, "/".join(parts)))


class V4Application:
    """A file with `written=False` and an href "application/sequence" reuses the document sent there."""

    def __init__(self, folder, type="nda"):
        self.folder = folder
        self.type = type
        self._keywords = {}

    def add(self, *studies, number=None, edit=None, forms=(), labeling=False, grouped_with=()):
        """`grouped_with` holds the application number and sequence number of each other member."""
        number = number or str(max((int(path.name) for path in self.folder.glob("[0-9]*")), default=0) + 1)
        module_1 = [(each.but(path=f"m1/{each.path}"), "1.1") for each in forms]
        module_1 += [(File("m1/labeling.pdf"), "1.14.6")] * labeling + [(File("m1/cover.pdf"), "1.2")] * (not studies)
        contexts, definitions = [], []
        for file, section in module_1:
            kind = keyword(f"us_form_type_{file.tag}", f"{US}.5.5") if file.tag else []
            contexts += self._context(number, file, code(f"us_{section}", f"{US}.2.5"), kind)
            definitions += self._document(number, file)
        for study in studies:
            name = f"study-{study.follows[1] if study.follows else study.id}".replace(" ", "-")
            if self._keywords.get(name) != (study.id, study.title) and study.stf:
                definitions += definition(name, f"{study.id}_${study.title}", is_update=name in self._keywords)
                self._keywords[name] = study.id, study.title
            for file in study.files:
                kind = keyword(f"ich_document_type_{DOCUMENT_TYPES.get(file.tag, 3)}", f"{ICH}.3.3") * bool(file.tag)
                keywords = kind + keyword(name, OWN_SYSTEM) * (file.referenced and study.stf)
                keywords += [line for each in REQUIRED.get(study.section, ()) for line in keyword(*each)]
                contexts += self._context(number, file, code(f"ich_{study.section}", f"{ICH}.1.4"), keywords)
                if file.operation != "delete" and not file.href:
                    definitions = [*self._document(number, file), *definitions]
        if any(_INDICATION in REQUIRED.get(study.section, ()) for study in studies):
            definitions += definition("pain", "Pain", type=1)
        unit = [
            f'<id root="{uuid("unit", self.folder.name, number)}"/>',
            code(f"us_submission_unit_type_{3 if number == '1' else 4}", f"{US}.13.1"),
            '<statusCode code="active"/>',
            *contexts,
            *self._member(application_number(self.folder), number, definitions),
            *(line for member in grouped_with for line in self._member(*member, [])),
        ]
        header = nested("receiver/device/id", [f'<item root="{ICH}.11.4"/>', f'<item root="{US}.18.6"/>'])
        body = [*header, *nested("controlActProcess/subject/submissionUnit", unit)]
        data = saved("\n".join([DECLARATION, *element("PORP_IN000001UV", body, ' xmlns="urn:hl7-org:v3"'), ""]), edit)
        put(self.folder / number / "submissionunit.xml", data)
        put(self.folder / number / "sha256.txt", sha256(data).hexdigest().encode())
        return self.folder / number

    def _member(self, application, number, definitions):
        own = [
            f'<id><item root="{US}.16.1" extension="{application}"/></id>',
            code(f"us_application_type_{TYPES.index(self.type) + 1}", f"{US}.1.3"),
            *definitions,
        ]
        submission = [
            f'<id><item root="{uuid("activity", application)}"/></id>',
            code("us_submission_type_1", f"{US}.12.4"),
            *nested("componentOf/application", own),
        ]
        return element("componentOf1", [f'<sequenceNumber value="{number}"/>', *element("submission", submission)])

    def _context(self, number, file, heading, keywords):
        name = self.folder.name
        if file.operation == "delete":
            lines = [f'<id root="{uuid("use", name, *file.target)}"/>', '<statusCode code="suspended"/>']
        else:
            lines = [f'<id root="{uuid("use", name, number, file.path)}"/>', heading, '<statusCode code="active"/>']
            if file.target:
                lines += nested(
                    "replacementOf/relatedContextOfUse", [f'<id root="{uuid("use", name, *file.target)}"/>']
                )
            document = uuid(file.href or f"{name}/{number}", file.path)
            lines += [*nested("derivedFrom/documentReference", [f'<id root="{document}"/>']), *keywords]
        return element("component", ['<priorityNumber value="1000"/>', *element("contextOfUse", lines)])

    def _document(self, number, file):
        if file.written:
            put(self.folder / number / file.path, file.data)
        text = [
            f"<reference value={quoteattr(file.path)}/>",
            f"<integrityCheck>{sha256(file.data).hexdigest()}</integrityCheck>",
        ]
        identity = [
            f'<id root="{uuid(self.folder.name, number, file.path)}"/>',
            f"<title value={quoteattr(file.name if file.title is None else file.title)}/>",
        ]
        return nested("component/document", [*identity, *element("text", text, ' integrityCheckAlgorithm="SHA256"')])
