"""Descriptions of studies and their files."""

from dataclasses import dataclass, field, replace

from trc_hooks.formats.xpt_writer import Variable, write_xpt

OLD, NEW = "2014-10-26", "2024-05-06"  # start dates before and after every cut-off
TOX, TRIAL = "4.2.3.2", "5.3.5.1"
STANDARDS = {
    "send": ("m4", "tabulations/send", "data-tabulation-dataset-send", "data-tabulation-data-definition"),
    "sdtm": ("m5", "tabulations/sdtm", "data-tabulation-dataset-sdtm", "data-tabulation-data-definition"),
    "adam": ("m5", "analysis/adam/datasets", "analysis-dataset-adam", "analysis-data-definition"),
}


@dataclass(frozen=True)
class File:
    path: str
    tag: str | None = None
    data: bytes = b"%PDF-1.4\n% A stand-in for a document.\n%%EOF\n"
    operation: str = "new"
    target: tuple[str, str] | None = None  # the sequence and path of the leaf that it acts on
    referenced: bool = True
    written: bool = True
    href: str | None = None
    title: str | None = None  # None stands for the file's name

    @property
    def name(self):
        return self.path.rpartition("/")[2]

    def but(self, **changes):
        return replace(self, **changes)

    def replacing(self, sequence):
        return self.but(operation="replace", target=(sequence, self.path))

    def deleting(self, sequence):
        return self.but(operation="delete", target=(sequence, self.path), written=False)


@dataclass
class Study:
    id: str
    section: str
    files: list[File] = field(default_factory=list)
    title: str = "An example study"
    stf: bool = True
    stf_name: str | None = None
    follows: tuple[str, str] | None = None  # the sequence and study id of an earlier STF; by default the latest
    operation: str | None = None  # of its STF
    edit: object = None  # rewrites its STF's text


def tox(*files, id="S1", **options):
    return Study(id, TOX, list(files), **options)


def trial(*files, id="S1", **options):
    return Study(id, TRIAL, list(files), **options)


def table(name, rows):
    columns = list(rows[0])
    variables = [Variable(column, "", max(8, *(len(row[column]) for row in rows))) for column in columns]
    return write_xpt(name, "", variables, [[row[column] for column in columns] for row in rows])


def ts_bytes(date=OLD, module=4, study="S1", *, null="", parameter=None, sprefid=None, full=False, more=()):
    values = [(parameter or {4: "STSTDTC", 5: "SSTDTC"}[module], date, null), *more]
    values += [("SPREFID", sprefid, "")] if sprefid else []
    values += [("SPONSOR", "Example sponsor", "")] if full else []
    extra = {"DOMAIN": "TS"} if full else {}
    return table("TS", [{"STUDYID": study, **extra, "TSPARMCD": p, "TSVAL": v, "TSVALNF": n} for p, v, n in values])


def report(module=4, name="report.pdf", tag=None, study="S1"):
    usual = {4: "pre-clinical-study-report", 5: "study-report-body"}[module]
    return File(f"m{module}/reports/{study.lower()}/{name}", tag or usual)


def dataset(standard, name, study="S1"):
    module, folder, tag, define_tag = STANDARDS[standard]
    path = f"{module}/datasets/{study.lower()}/{folder}/{name}"
    if name == "define.xml":
        return File(path, define_tag, b'<ODM xmlns="http://www.cdisc.org/ns/odm/v1.3"/>\n')
    return File(path, tag, table(name.partition(".")[0].upper()[:8], [{"STUDYID": study}]))


def legacy(module, name, study="S1"):
    path = f"m{module}/datasets/{study.lower()}/tabulations/legacy/{name}"
    return File(path, "data-tabulation-dataset-legacy", table("LEGACY", [{"STUDYID": study}]))


def simplified(date=OLD, module=4, study="S1", says=None, **options):
    return legacy(module, "ts.xpt", study).but(data=ts_bytes(date, module, says or study, **options))


def package(standard, date=NEW, study="S1", *, without=(), tags=None, ts=None):
    """A standard's files. `without` and `tags` go by file name."""
    names = ("adsl.xpt", "adae.xpt") if standard == "adam" else ("dm.xpt", "ex.xpt")
    files = [dataset(standard, name, study) for name in (*names, "define.xml")]
    if standard != "adam":
        full = ts or ts_bytes(date, 4 if standard == "send" else 5, study, full=True)
        files.append(dataset(standard, "ts.xpt", study).but(data=full))
    return [file.but(tag=(tags or {}).get(file.name, file.tag)) for file in files if file.name not in without]


def put(path, data):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(data)


def saved(text, edit):
    result = edit(text) if edit else text
    return result if isinstance(result, bytes) else result.encode()
