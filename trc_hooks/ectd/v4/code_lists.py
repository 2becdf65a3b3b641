"""ICH's and FDA's code lists for eCTD v4.0, as data. We have them from third parties' tables of the official files.

For a new package, edit the rows and the two version names, then run `python -m tests.coverage_page`. The last number of
a list's OID is its version. Other versions are accepted, since FDA's own samples use earlier ones.
"""

ICH_VERSION = "ICH's vocabulary package 1.0.3"
FDA_VERSION = "FDA's vocabulary package 1.1"

ICH_OID = "2.16.840.1.113883.3.989.2.2.1"
US_OID = "2.16.840.1.113883.3.989.5.1.2.2.1"
US_GUIDE_OID = f"{US_OID}.18"
LEAF_NAMESPACE = f"{ICH_OID}.13.1"  # the root of an id that refers to a v3.2.2 leaf

# Each key is the prefix of a list's codes. Its value is the list's name, its OID, and the numbers after the prefix.
KEYWORD_LISTS = {
    "ich_document_type": ("document type", f"{ICH_OID}.3.4", "1-64 66-94"),
    "ich_duration": ("duration", f"{ICH_OID}.4.2", "1-3"),
    "ich_route": ("route", f"{ICH_OID}.6.2", "1-8"),
    "ich_species": ("species", f"{ICH_OID}.7.2", "1-9"),
    "ich_type_of_control": ("type of control", f"{ICH_OID}.10.2", "1-5"),
    "ich_study_group_order": ("study group order", f"{ICH_OID}.12.2", "1-99"),
    "us_form_type": ("form type", f"{US_OID}.5.6", "1-11"),
    "us_promo_document_type": ("promotional document type", f"{US_OID}.6.2", "1-6"),
    "us_promo_material_audience_type": ("promotional audience", f"{US_OID}.7.2", "1-2"),
    "us_promo_material_type": ("promotional material type", f"{US_OID}.8.3", "1-47"),
}
OTHER_LISTS = {
    "ich_keyword_type": ("keyword type", f"{ICH_OID}.5.4", "1-8 10-14"),
    "us_keyword_definition_type": ("keyword type", f"{US_OID}.3.3", "1-2"),
    "us_application_type": ("application type", f"{US_OID}.1.4", "1-7 9-10"),
    "us_submission_contact_type": ("contact type", f"{US_OID}.11.3", "1-4"),
    "us_submission_type": ("submission type", f"{US_OID}.12.5", "1-11"),
    "us_submission_unit_type": ("submission unit type", f"{US_OID}.13.2", "1-7"),
}

# The types of keyword that a sender defines.
SENDER_DEFINED_TYPES = {
    "ich_keyword_type_1": "indication",
    "ich_keyword_type_2": "substance",
    "ich_keyword_type_3": "manufacturer",
    "ich_keyword_type_4": "product",
    "ich_keyword_type_5": "dosage form",
    "ich_keyword_type_6": "excipient",
    "ich_keyword_type_7": "container",
    "ich_keyword_type_8": "study",
    "ich_keyword_type_10": "site id",
    "ich_keyword_type_11": "group title",
    "ich_keyword_type_12": "facility",
    "ich_keyword_type_13": "component",
    "ich_keyword_type_14": "descriptor",
    "us_keyword_definition_type_1": "material id",
    "us_keyword_definition_type_2": "issue date",
}
DOCUMENT_TYPES_WITH_SITE_ID = ("ich_document_type_25", "ich_document_type_57")

US_HEADINGS_OID = f"{US_OID}.2.6"
US_HEADINGS = (
    "1.1 1.2 1.3.1.1 1.3.1.2 1.3.1.3 1.3.1.4 1.3.1.5 1.3.2 1.3.3 1.3.4 1.3.5.1 1.3.5.2 1.3.5.3 1.3.6 1.4.1 1.4.2 "
    "1.4.3 1.4.4 1.5.1 1.5.2 1.5.3 1.5.4 1.5.5 1.5.6 1.5.7 1.6.1 1.6.2 1.6.3 1.7.1 1.7.2 1.7.3 1.7.4 1.8.1 1.8.2 "
    "1.8.3 1.8.4 1.9.1 1.9.2 1.9.3 1.9.4 1.9.6 1.10.1 1.10.2 1.11.1 1.11.2 1.11.3 1.11.4 1.12.1 1.12.2 1.12.3 "
    "1.12.4 1.12.5 1.12.6 1.12.7 1.12.8 1.12.9 1.12.10 1.12.11 1.12.12 1.12.13 1.12.14 1.12.15 1.12.16 1.12.17 "
    "1.12.18 1.13.1 1.13.2 1.13.3 1.13.4 1.13.5 1.13.6 1.13.7 1.13.8 1.13.9 1.13.10 1.13.11 1.13.12 1.13.13 "
    "1.13.14 1.13.15 1.14.1.1 1.14.1.2 1.14.1.3 1.14.1.4 1.14.1.5 1.14.2.1 1.14.2.2 1.14.2.3 1.14.3.1 1.14.3.2 "
    "1.14.3.3 1.14.4.1 1.14.4.2 1.14.5 1.14.6 1.15.1.1 1.15.1.2 1.15.1.3 1.15.1.4 1.15.1.5 1.15.1.6 1.15.1.7 "
    "1.15.1.8 1.15.1.9 1.15.1.10 1.15.1.11 1.15.2.1.1 1.15.2.1.2 1.15.2.1.3 1.15.2.1.4 1.16.1 1.16.2.1 1.16.2.2 "
    "1.16.2.3 1.16.2.4 1.16.2.5 1.16.2.6 1.17.1 1.17.2 1.18 1.18.1 1.18.2 1.19 1.20"
)

ICH_HEADINGS_OID = f"{ICH_OID}.1.6"
RETIRED_HEADINGS = {"ich_2": 5}  # with the last version of the list that has each
# Each row has some headings, the types of keyword that they require, and the further types that they allow.
ICH_HEADINGS = (
    (
        "2.2 2.3 2.3.i 2.3.a.3 2.3.r 2.4 2.5 2.6.1 2.6.2 2.6.3 2.6.4 2.6.5 2.6.6 2.6.7 2.7.1 2.7.2 2.7.4 2.7.5 "
        "2.7.6 3.2.a 5.2",
        "",
        "",
    ),
    ("2.3.s 3.2.s.2 3.2.s.3", "", "substance, manufacturer"),
    ("2.3.p 3.2.p", "", "product, dosage form"),
    ("2.3.a.1", "", "facility"),
    ("2.3.a.2", "", "component"),
    ("2.7.3", "indication", ""),
    ("3.2.s", "", "substance"),
    (
        "3.2.s.1 3.2.s.2.1 3.2.s.2.2 3.2.s.2.3 3.2.s.2.4 3.2.s.2.5 3.2.s.2.6 3.2.s.3.1 3.2.s.3.2 3.2.s.4 "
        "3.2.s.4.1 3.2.s.4.2 3.2.s.4.3 3.2.s.4.4 3.2.s.4.5 3.2.s.5 3.2.s.6 3.2.s.7 3.2.s.7.1 3.2.s.7.2",
        "",
        "substance, manufacturer, group title",
    ),
    ("3.2.s.7.3", "", "substance, manufacturer, descriptor, group title"),
    (
        "3.2.p.1 3.2.p.2 3.2.p.2.1 3.2.p.2.2 3.2.p.2.3 3.2.p.2.4 3.2.p.2.5 3.2.p.2.6 3.2.p.3 3.2.p.3.1 3.2.p.3.2 "
        "3.2.p.3.3 3.2.p.3.4 3.2.p.3.5 3.2.p.5 3.2.p.5.1 3.2.p.5.2 3.2.p.5.3 3.2.p.5.4 3.2.p.5.5 3.2.p.5.6 "
        "3.2.p.6 3.2.p.8.1 3.2.p.8.2",
        "",
        "product, dosage form, manufacturer, group title",
    ),
    (
        "3.2.p.4 3.2.p.4.1 3.2.p.4.2 3.2.p.4.3 3.2.p.4.4 3.2.p.4.5 3.2.p.4.6",
        "",
        "product, dosage form, manufacturer, excipient, group title",
    ),
    ("3.2.p.7", "", "product, dosage form, manufacturer, container, group title"),
    ("3.2.p.8", "", "product, dosage form, manufacturer"),
    ("3.2.p.8.3", "", "product, dosage form, manufacturer, descriptor, group title"),
    ("3.2.a.1", "", "facility, group title"),
    ("3.2.a.2", "", "component, group title"),
    ("3.2.a.3", "", "excipient, group title"),
    ("3.2.r 3.3 4.3 5.4", "", "group title"),
    (
        "4.2.1.1 4.2.1.2 4.2.1.3 4.2.1.4 4.2.2.1 4.2.2.2 4.2.2.3 4.2.2.4 4.2.2.5 4.2.2.6 4.2.2.7 4.2.3.3.1 "
        "4.2.3.3.2 4.2.3.4.2 4.2.3.4.3 4.2.3.5.1 4.2.3.5.2 4.2.3.5.3 4.2.3.5.4 4.2.3.6 4.2.3.7.1 4.2.3.7.2 "
        "4.2.3.7.3 4.2.3.7.4 4.2.3.7.5 4.2.3.7.6 4.2.3.7.7",
        "study, document type",
        "study group order, group title",
    ),
    ("4.2.3.1", "study, document type, species, route", "study group order, group title"),
    ("4.2.3.2", "study, document type, species, route", "duration, study group order, group title"),
    ("4.2.3.4.1", "study, document type, species", "study group order, group title"),
    (
        "5.3.1.1 5.3.1.2 5.3.1.3 5.3.1.4 5.3.2.1 5.3.2.2 5.3.2.3 5.3.3.1 5.3.3.2 5.3.3.3 5.3.3.4 5.3.3.5 5.3.4.1 "
        "5.3.4.2",
        "study, document type",
        "site id, study group order, group title",
    ),
    ("5.3.5.1", "study, document type, indication, type of control", "site id, study group order, group title"),
    ("5.3.5.2 5.3.5.3 5.3.5.4", "study, document type, indication", "site id, study group order, group title"),
    ("5.3.6 5.3.7", "", "study, document type, site id, study group order, group title"),
)
