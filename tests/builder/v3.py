"""eCTD v3.2.2 sequences, valid against the DTDs and with true checksums."""

import re
from hashlib import md5
from xml.sax.saxutils import escape, quoteattr

from tests.builder.headings import HEADINGS
from tests.builder.parts import File, put, saved

DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>'
TYPES = ("nda", "anda", "bla", "ind", "dmf", "eua")


def leaf_id(path):
    return f"id-{md5(path.encode()).hexdigest()[:10]}"


def application_number(folder):
    return next(iter(re.findall(r"\d{6}", folder.name)), "123456")


def element(name, children, attributes=""):
    return [f"<{name}{attributes}>", *(f"  {line}" for line in children), f"</{name}>"]


def stf_path(study, study_id=None):
    slug = "".join(c if c.isascii() and c.isalnum() else "-" for c in (study_id or study.id).lower())
    return f"m{study.section[0]}/{study.section.replace('.', '')}/{slug}/{study.stf_name or f'stf-{slug}.xml'}"


class Application:
    def __init__(self, folder, type="nda"):
        self.folder = folder
        self.type = type
        self._latest_stf = {}

    def add(self, *studies, number=None, edit=None, regional_edit=None, forms=(), labeling=False):
        """Writes the next sequence, and gives its folder."""
        numbers = [int(path.name) for path in self.folder.glob("[0-9]*")]
        number = number or f"{max(numbers, default=0) + 1:04}"
        sequence, sections = self.folder / number, {}
        for study in studies:
            files = [*study.files, self._stf(study, number)] if study.stf else study.files
            for file in files:
                is_stf = study.stf and file is files[-1]
                sections.setdefault(study.section, []).extend(self._leaf(sequence, file, is_stf))
        regional = File("m1/us/us-regional.xml", data=saved(self._regional(number, forms, labeling), regional_edit))
        body = element("m1-administrative-information-and-prescribing-information", self._leaf(sequence, regional))
        body += [*self._heading("4", sections), *self._heading("5", sections)]
        namespaces = ' xmlns:ectd="http://www.ich.org/ectd" xmlns:xlink="http://www.w3c.org/1999/xlink"'
        doctype = '<!DOCTYPE ectd:ectd SYSTEM "util/dtd/ich-ectd-3-2.dtd">'
        index = saved("\n".join([DECLARATION, doctype, *element("ectd:ectd", body, namespaces), ""]), edit)
        put(sequence / "index.xml", index)
        put(sequence / "index-md5.txt", md5(index).hexdigest().encode())
        return sequence

    def _heading(self, section, sections):
        inner = list(sections.get(section, ()))
        for child in HEADINGS:
            if child.rpartition(".")[0] == section:
                inner += self._heading(child, sections)
        name = f"m{section.replace('.', '-')}-{HEADINGS[section]}"
        return element(name, inner, ' indication="example"' if section == "5.3.5" else "") if inner else []

    def _leaf(self, sequence, file, is_stf=False):
        gone = file.operation == "delete"
        attributes = {"ID": leaf_id(file.path + " gone" * gone), "operation": file.operation}
        if file.target:
            attributes["modified-file"] = f"../{file.target[0]}/index.xml#{leaf_id(file.target[1])}"
        if not gone:
            attributes["xlink:href"] = file.path if file.href is None else file.href
        if is_stf:
            attributes["version"] = "STF version 2.2"
        attributes |= {"checksum-type": "md5", "checksum": "" if gone else md5(file.data).hexdigest()}
        if file.written:
            put(sequence / file.path, file.data)
        written = "".join(f" {name}={quoteattr(value)}" for name, value in attributes.items())
        return element("leaf", [f"<title>{escape(file.name if file.title is None else file.title)}</title>"], written)

    def _stf(self, study, number):
        path = stf_path(study)
        up, contents = "../" * path.count("/"), []
        for file in study.files:
            if file.referenced and file.operation != "delete":
                realm = "us" if "data" in (file.tag or "") else "ich"
                tags = [f'<file-tag name="{file.tag}" info-type="{realm}"/>'] if file.tag else []
                contents += element("doc-content", tags, f' xlink:href="{up}index.xml#{leaf_id(file.path)}"')
        names = [f"<title>{escape(study.title)}</title>", f"<study-id>{escape(study.id)}</study-id>"]
        namespaces = ' xmlns:ectd="http://www.ich.org/ectd" xmlns:xlink="http://www.w3.org/1999/xlink"'
        root = element(
            "ectd:study", [*element("study-identifier", names), *element("study-document", contents)], namespaces
        )
        text = "\n".join([DECLARATION, f'<!DOCTYPE ectd:study SYSTEM "{up}util/dtd/ich-stf-v2-2.dtd">', *root, ""])
        earlier = self._latest_stf.get((study.section, study.id))
        if study.follows:
            earlier = (study.follows[0], stf_path(study, study.follows[1]))
        self._latest_stf[study.section, study.id] = (number, path)
        operation = study.operation or ("append" if earlier else "new")
        target = None if operation == "new" else earlier
        return File(path, data=saved(text, study.edit), operation=operation, target=target, title=f"STF for {study.id}")

    def _in_module_1(self, number, file):
        return self._leaf(self.folder / number, file.but(path=f"m1/us/{file.path}", href=file.path))

    def _regional(self, number, forms, labeling):
        tagged = [element("form", self._in_module_1(number, each), f' form-type="fdaft{each.tag}"') for each in forms]
        module = element("m1-1-forms", [line for lines in tagged[1:] for line in lines]) * (len(forms) > 1)
        if labeling:
            leaf = self._in_module_1(number, File("labeling.pdf"))
            module += element("m1-14-labeling", element("m1-14-6-product-labeling-for-2253-submissions", leaf))
        contact = [
            '<applicant-contact-name applicant-contact-type="fdaact1">Regulatory affairs</applicant-contact-name>',
            '<telephones><telephone telephone-number-type="fdatnt1">000-000-0000</telephone></telephones>',
            "<emails><email>regulatory@example.com</email></emails>",
        ]
        contacts = element("applicant-contacts", element("applicant-contact", contact))
        applicant = ["<id>000000000</id>", "<company-name>Example sponsor</company-name>", *contacts]
        code, own = f"fdaat{TYPES.index(self.type) + 1}", application_number(self.folder)
        application = [
            *element(
                "application-information",
                [f'<application-number application-type="{code}">{own}</application-number>'],
            ),
            *element(
                "submission-information",
                [
                    f'<submission-id submission-type="fdast1">{min(number, "0001")}</submission-id>',
                    f'<sequence-number submission-sub-type="fdasst4">{number}</sequence-number>',
                    *(tagged[0] if tagged else ()),
                ],
            ),
        ]
        applications = element("application", application, ' application-containing-files="true"')
        admin = element("admin", [*element("applicant-info", applicant), *element("application-set", applications)])
        admin += element("m1-regional", module) if module else []
        namespaces = ' xmlns:fda-regional="http://www.ich.org/fda" xmlns:xlink="http://www.w3c.org/1999/xlink"'
        return "\n".join([DECLARATION, *element("fda-regional:fda-regional", admin, namespaces), ""])
