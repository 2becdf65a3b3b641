"""eCTD v4.0 units, with the elements that bear on study data."""

from hashlib import sha256
from uuid import NAMESPACE_URL, uuid5
from xml.sax.saxutils import quoteattr

from tests.builder.parts import put, saved
from tests.builder.v3 import DECLARATION, TYPES, element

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

    def add(self, *studies, number=None, edit=None):
        number = number or str(max((int(path.name) for path in self.folder.glob("[0-9]*")), default=0) + 1)
        contexts, definitions = [], []
        for study in studies:
            code = f"study-{study.follows[1] if study.follows else study.id}"
            if self._keywords.get(code) != study.id and study.stf:
                self._keywords[code] = study.id
                definitions += self._keyword(code, study)
            for file in study.files:
                contexts += nested("component/contextOfUse", self._context(number, file, study, code))
                if file.operation != "delete" and not file.href:
                    definitions = [*self._document(number, file), *definitions]
        application = [
            '<id><item extension="123456"/></id>',
            f'<code code="us_application_type_{TYPES.index(self.type) + 1}"/>',
            *definitions,
        ]
        submission = element(
            "submission", ['<code code="us_submission_type_1"/>', *nested("componentOf/application", application)]
        )
        unit = [*contexts, *element("componentOf1", [f'<sequenceNumber value="{number}"/>', *submission])]
        root = element(
            "PORP_IN000001UV", nested("controlActProcess/subject/submissionUnit", unit), ' xmlns="urn:hl7-org:v3"'
        )
        data = saved("\n".join([DECLARATION, *root, ""]), edit)
        put(self.folder / number / "submissionunit.xml", data)
        put(self.folder / number / "sha256.txt", sha256(data).hexdigest().encode())
        return self.folder / number

    def _context(self, number, file, study, keyword):
        name = self.folder.name
        if file.operation == "delete":
            return [f'<id root="{uuid("use", name, *file.target)}"/>', '<statusCode code="suspended"/>']
        lines = [f'<id root="{uuid("use", name, number, file.path)}"/>', f'<code code="ich_{study.section}"/>']
        lines.append('<statusCode code="active"/>')
        if file.target:
            lines += nested("replacementOf/relatedContextOfUse", [f'<id root="{uuid("use", name, *file.target)}"/>'])
        document = uuid(file.href or f"{name}/{number}", file.path)
        lines += nested("derivedFrom/documentReference", [f'<id root="{document}"/>'])
        codes = [f"ich_document_type_{DOCUMENT_TYPES.get(file.tag, 3)}"] * bool(file.tag)
        for code in codes + [keyword] * (file.referenced and study.stf):
            lines += nested("referencedBy/keyword", [f"<code code={quoteattr(code)}/>"])
        return lines

    def _document(self, number, file):
        if file.written:
            put(self.folder / number / file.path, file.data)
        text = [
            f"<reference value={quoteattr(file.path)}/>",
            f"<integrityCheck>{sha256(file.data).hexdigest()}</integrityCheck>",
        ]
        identity = [
            f'<id root="{uuid(self.folder.name, number, file.path)}"/>',
            f"<title value={quoteattr(file.title or file.name)}/>",
        ]
        return nested("component/document", [*identity, *element("text", text, ' integrityCheckAlgorithm="SHA256"')])

    def _keyword(self, code, study):
        item = element(
            "item", [f"<displayName value={quoteattr(f'{study.id}_${study.title}')}/>"], f" code={quoteattr(code)}"
        )
        return nested("referencedBy/keywordDefinition", ['<code code="ich_keyword_type_8"/>', *element("value", item)])
