"""A study's datasets with a define.xml that describes them, as a programmer has them before there is a sequence."""

from tests.builder.parts import NEW, put, table, ts_bytes

STYLESHEET = b'<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"/>\n'
GUIDES = {"send": "SEND-IG", "sdtm": "SDTM-IG", "adam": "ADaM-IG"}
TS_VARIABLES = ("STUDYID", "DOMAIN", "TSPARMCD", "TSVAL", "TSVALNF")


def define_xml(standard, datasets, version="2.0", stylesheet="define.xsl", terms=0):
    """`datasets` holds the variables of each, by name. `terms` adds a code list of that length."""
    guide, odm = GUIDES[standard], "1.2" if version == "1.0" else "1.3"
    named, listed = f' def:StandardName="{guide}"', ""
    if version == "2.1":
        named, listed = "", f'<def:Standards><def:Standard Name="{guide.replace("-", "")}" Type="IG"/></def:Standards>'
    lines = ['<?xml version="1.0" encoding="UTF-8"?>']
    lines += [f'<?xml-stylesheet type="text/xsl" href="{stylesheet}"?>'] * bool(stylesheet)
    lines += [
        f'<ODM xmlns="http://www.cdisc.org/ns/odm/v{odm}" xmlns:def="http://www.cdisc.org/ns/def/v{version}"',
        '  xmlns:xlink="http://www.w3.org/1999/xlink">',
        f'<Study OID="S"><MetaDataVersion OID="M" def:DefineVersion="{version}.0"{named}>{listed}',
    ]
    for name, variables in datasets.items():
        lines.append(f'<ItemGroupDef OID="IG.{name}" Name="{name.upper()}" def:ArchiveLocationID="LF.{name}">')
        lines += (f'  <ItemRef ItemOID="IT.{name}.{variable}" Mandatory="No"/>' for variable in variables)
        lines += (f'  <def:leaf ID="LF.{name}" xlink:href="{name}.xpt"/>', "</ItemGroupDef>")
    for name, variables in datasets.items():
        lines += (f'<ItemDef OID="IT.{name}.{each}" Name="{each}" DataType="text"/>' for each in variables)
    text = '<TranslatedText xml:lang="en">Term number {0}</TranslatedText>'
    term = f'<CodeListItem CodedValue="C{{0}}">\n  <Decode>\n    {text}\n  </Decode>\n</CodeListItem>'
    lines += [
        '<CodeList OID="CL" Name="Terms" DataType="text">',
        *map(term.format, range(terms)),
        "</CodeList>",
    ] * bool(terms)
    return "\n".join([*lines, "</MetaDataVersion></Study>", "</ODM>", ""]).encode()


def study_folder(folder, standard="send", date=NEW, study="S1", *, without=(), more=None, **options):
    """Writes a sound package. `without` goes by file name, and leaves define.xml as it is."""
    datasets = dict.fromkeys(("adsl", "adae") if standard == "adam" else ("dm", "ex"), ("STUDYID", "USUBJID")) | (
        more or {}
    )
    files = {
        f"{name}.xpt": table(name.upper(), [{**dict.fromkeys(variables, "1"), "STUDYID": study}])
        for name, variables in datasets.items()
    }
    if standard != "adam":
        datasets["ts"] = TS_VARIABLES
        files["ts.xpt"] = ts_bytes(date, 4 if standard == "send" else 5, study, full=True)
    files |= {"define.xml": define_xml(standard, datasets, **options), "define.xsl": STYLESHEET}
    for name in files.keys() - set(without):
        put(folder / name, files[name])
    return folder
