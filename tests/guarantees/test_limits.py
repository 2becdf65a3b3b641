"""Hostile input gets a clear refusal from a real process, on Linux under a 1 GiB memory cap."""

import json
import os
import sys
from pathlib import Path

import pytest

from tests.builder import legacy, report, simplified, tox, trial
from tests.support import COMMAND, found, linux_only, run, stage, swap

LINUX = sys.platform == "linux"
if LINUX:
    import resource
LAUGHS = '<!ENTITY e0 "ha">' + "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(10))


def cap():
    resource.setrlimit(resource.RLIMIT_AS, (1 << 30,) * 2)


def capped(*arguments):
    done = run(*COMMAND, "check", "--format=json", *arguments, timeout=60, preexec_fn=cap if LINUX else None)
    return done.returncode, [f"{f['rule']}: {f['message']}" for f in json.loads(done.stdout)["findings"]]


def with_subset(subset, use=""):
    return lambda text: text.replace('.dtd">', f'.dtd" [{subset}]>').replace("<title>", f"<title>{use}", 1)


@pytest.fixture
def trap():
    """A pipe with no writer: whoever opens it waits until the test times out. On Windows, a file that is no XML."""
    if os.name == "posix":
        os.mkfifo("../trap")
    else:
        Path("../trap").write_text("<<")
    return Path("../trap").resolve()


@pytest.mark.parametrize(
    ("subset", "use"), [(LAUGHS, "&e10;"), ('<!ENTITY x SYSTEM "TRAP">', "&x;"), ('<!ENTITY % x SYSTEM "TRAP">%x;', "")]
)
def test_entities(app, trap, subset, use):
    app.add(edit=with_subset(subset.replace("TRAP", str(trap)), use))
    assert capped() == (1, ["backbone: index.xml uses XML entities of its own, which are never expanded or loaded."])


def test_no_dtd_is_loaded(app, trap):
    app.add(edit=swap("util/dtd/ich-ectd-3-2.dtd", str(trap)))
    assert capped() == (0, [])


def test_nesting(app):
    app.add(edit=swap("</ectd:ectd>", "<a>" * 100_000 + "</a>" * 100_000 + "</ectd:ectd>"))
    assert capped() == (2, ["unavailable: index.xml is past the limit of 256 levels of nesting."])


@linux_only
def test_xml_within_the_size_limit_that_outgrows_memory(app):
    app.add(edit=swap("</ectd:ectd>", "<a/>" * 12_000_000 + "</ectd:ectd>"))
    assert capped() == (2, ["unavailable: index.xml is past the limit of this machine's memory."])


@pytest.mark.parametrize(("name", "limit"), [(simplified().path, "64 MiB"), ("index.xml", "256 MiB")])
def test_huge_file(app, name, limit):
    os.truncate(app.add(tox(report(), simplified())) / name, 4 << 30 if LINUX else 257 << 20)  # NTFS would write it all
    assert capped() == (2, [f"unavailable: {name} is past the limit of {limit}."])


def test_huge_blob(app):
    os.truncate(app.add(tox(report(), simplified())) / simplified().path, 65 << 20)
    app.add(tox(report(), simplified("2014", study="S2"), id="S2"))
    stage()
    assert found(staged=True) == ["1734/start-date-invalid", "? unavailable/past-limit"]


@linux_only
def test_checksums_take_constant_memory(app):
    os.truncate(app.add(trial(report(5))) / report(5).path, 1100 << 20)
    code, (finding,) = capped("--checksums")
    assert code == 0 and finding.startswith("checksum: ")


@linux_only
def test_a_pipe_named_ts(app):
    os.mkfifo(app.add(tox(report(), simplified().but(written=False), legacy(4, "a.xpt"))) / simplified().path)
    assert capped() == (2, [f"unavailable: {simplified().path} is not a regular file."])


@linux_only
@pytest.mark.parametrize("options", [(), ("--staged",)])
@pytest.mark.parametrize(
    ("link", "target", "said"),
    [
        (simplified().path, "TRAP", "out of the checked tree"),
        (simplified().path, "../" * 8 + "trap", "out of the checked tree"),
        (simplified().path, "ts.xpt", "loop"),
        ("m4/datasets", "../../../..", "out of the checked tree"),
        ("m4/datasets", "../m4/datasets", "loop"),
    ],
)
def test_links(app, trap, link, target, said, options):
    path = app.add(tox(report(), simplified().but(written=False))) / link
    path.parent.mkdir(parents=True, exist_ok=True)
    path.symlink_to(target.replace("TRAP", str(trap)))
    stage()
    code, findings = capped("--checksums", *options)
    assert code == 1 and any(finding.startswith("backbone: ") and said in finding for finding in findings)


@linux_only
def test_a_link_within_the_tree_is_followed(app):
    path = app.add(tox(report(), simplified())) / simplified().path
    path.rename("ts.xpt")
    path.symlink_to("../" * 7 + "ts.xpt")
    Path("loop").symlink_to(".")
    stage()
    assert found() == found(staged=True) == []
