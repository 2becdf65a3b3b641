"""Our own fillable PDFs, which stand in for FDA's forms."""

from tests.builder.parts import File

TYPES = {"1571": 1, "356h": 2, "3397": 3, "2252": 4, "2253": 5}


def pdf(catalog="", *objects):
    """One page. The objects are numbered from 5."""
    words = "BT /F 12 Tf 72 720 Td (A stand-in for a form. It is not FDA's.) Tj ET"
    font = "/Resources << /Font << /F << /Type /Font /Subtype /Type1 /BaseFont /Helvetica >> >> >>"
    widgets = " ".join(f"{n} 0 R" for n, each in enumerate(objects, 5) if "/Widget" in each)
    parts = (
        f"<< /Type /Catalog /Pages 2 0 R {catalog} >>",
        "<< /Type /Pages /Kids [3 0 R] /Count 1 >>",
        f"<< /Type /Page /Parent 2 0 R /MediaBox [0 0 612 792] /Contents 4 0 R {font} /Annots [{widgets}] >>",
        stream(words),
        *objects,
    )
    text, offsets = "%PDF-1.6\n", []
    for number, part in enumerate(parts, 1):
        offsets.append(len(text))
        text += f"{number} 0 obj\n{part}\nendobj\n"
    table = "".join(f"{offset:010} 00000 n \n" for offset in offsets)
    size = len(parts) + 1
    ending = f"xref\n0 {size}\n0000000000 65535 f \n{table}trailer\n<< /Size {size} /Root 1 0 R >>\n"
    return f"{text}{ending}startxref\n{len(text)}\n%%EOF\n".encode("latin-1")


def stream(content, options=""):
    return f"<< /Length {len(content)} {options} >>\nstream\n{content}\nendstream"


def acroform(number="123456", name="db_nda_bla_nmbr", kind="Tx"):
    field = f"<< /Type /Annot /Subtype /Widget /Rect [72 680 272 700] /FT /{kind} /T ({name}) /V ({number}) >>"
    return pdf("/AcroForm << /Fields [5 0 R] /NeedAppearances true >>", field)


def xfa(number="123456", name="db_nda_bla_nmbr"):
    data = f"<xfa:datasets><xfa:data><{name}_pt2>9</{name}_pt2><{name}\n>{number}</{name}\n></xfa:data></xfa:datasets>"
    return pdf("/AcroForm << /Fields [] /XFA [(datasets) 5 0 R] >>", stream(data))


def text_field(name, value, more=""):
    return f"<< /Type /Annot /Subtype /Widget /Rect [72 680 272 700] /FT /Tx /T ({name}) /V ({value}) {more} >>"


def with_fields(*fields, xfa_data=None):
    """A field that is no /Widget is in the form's list, but on no page."""
    listed = " ".join(f"{number} 0 R" for number, _ in enumerate(fields, 5))
    if xfa_data is None:
        return pdf(f"/AcroForm << /Fields [{listed}] >>", *fields)
    packet = stream(f"<xfa:datasets><xfa:data>{xfa_data}</xfa:data></xfa:datasets>")
    return pdf(f"/AcroForm << /Fields [{listed}] /XFA [(datasets) {5 + len(fields)} 0 R] >>", *fields, packet)


def form(name="356h", data=None, path=None):
    """Its tag is the number of its type."""
    usual = xfa(name="db_ind_id") if name == "1571" else acroform()
    return File(path or f"{name}.pdf", str(TYPES[name]), usual if data is None else data)
