"""Tests how zip and tar files are read, with archives that are built byte by byte."""

import gzip
import hashlib
import io
import random
import struct
import sys
import tarfile
import tracemalloc
import zipfile
import zlib
from contextlib import closing
from pathlib import Path

import pytest

from trc_hooks.sources import streams, tar_gz_archive
from trc_hooks.sources.archive import ArchiveSource, Mount, open_archive
from trc_hooks.sources.disk import strip_archive_suffix
from trc_hooks.sources.folder import FolderSource
from trc_hooks.support.errors import Unavailable
from trc_hooks.support.paths import absolute

NOISE = random.Random(0).randbytes(3 << 20)
FILES = {"0001/index.xml": b"<a/>", "0001/empty": b"", f"0001/{'long/' * 60}\u00e9.pdf": NOISE}
POINTER = b"version https://git-lfs.github.com/spec/v1\noid sha256:" + b"0" * 64 + b"\nsize 9\n"


def special_entry(name, kind, target=""):
    info = tarfile.TarInfo(name)
    info.type, info.linkname = kind, target
    return info


def make_tar(files, *more, form=tarfile.PAX_FORMAT):
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w", format=form, encoding="utf-8") as archive:
        for name, data in files.items():
            info = tarfile.TarInfo(name)
            info.size = len(data)
            archive.addfile(info, io.BytesIO(data))
        for info in more:
            archive.addfile(info)
    return buffer.getvalue()


def make_tar_gz(files, *more):
    return gzip.compress(make_tar(files, *more), 1)


def make_zip(files, method=zipfile.ZIP_STORED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", method) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return buffer.getvalue()


def mislabelled_zip(packed, method, content, name="a"):
    """Returns a zip file whose one member claims that `packed` is `content`, compressed by that method."""
    data = bytearray(make_zip({name: packed}))
    for start in (8, data.rindex(b"PK\1\2") + 10):
        struct.pack_into("<H", data, start, method)
        struct.pack_into("<3L", data, start + 6, zlib.crc32(content), len(packed), len(content))
    return bytes(data)


def deflate64(data):
    deflater = pytest.importorskip("inflate64").Deflater()
    return deflater.deflate(data) + deflater.flush()


def flip_bit(data, position):
    changed = bytearray(data)
    changed[position] ^= 1
    return bytes(changed)


@pytest.fixture
def open_bytes(tmp_path):
    archives = []

    def open_(data, will_hash_files=True):
        path = tmp_path / f"{len(archives)}.tar.gz"  # whatever it holds
        path.write_bytes(data)
        archives.append(open_archive(absolute(path), will_hash_files=will_hash_files))
        return archives[-1]

    yield open_
    for archive in archives:
        archive.close()


def read_members(archive):
    return {name: b"".join(archive.chunks(name, None)) for name in archive.members}


def refusal(call, *arguments):
    with pytest.raises(Unavailable) as caught:
        call(*arguments)
    return caught.value.cause


PACKERS = {
    "zip": make_zip,
    "pax": make_tar,
    "gnu": lambda files: make_tar(files, form=tarfile.GNU_FORMAT),
    "gzip": make_tar_gz,
    "dotted": lambda files: make_tar_gz(
        {f"./{name}": data for name, data in files.items()}, special_entry(".", tarfile.DIRTYPE)
    ),
    "joined": lambda files: (
        gzip.compress(make_tar(files)[:700]) + gzip.compress(b"") + gzip.compress(make_tar(files)[700:], 1)
    ),
    "padded": lambda files: make_tar_gz(files) + bytes(200_000),
}


@pytest.mark.parametrize("will_hash_files", [False, True])
@pytest.mark.parametrize("kind", PACKERS)
def test_every_form_gives_the_same_files(open_bytes, kind, will_hash_files):
    archive = open_bytes(PACKERS[kind](FILES), will_hash_files)
    assert read_members(archive) == FILES
    assert [archive.head(name, 3) for name in FILES] == [b"<a/", b"", NOISE[:3]]


@pytest.mark.parametrize("pack", [make_tar, make_tar_gz])
def test_links_devices_and_names_that_are_there_twice(open_bytes, pack):
    archive = open_bytes(
        pack(
            {"a": b"one", "twice": b"1", "./twice": b"2", "both": b"x", "both/b": b""},
            special_entry("hard", tarfile.LNKTYPE, "./a"),
            special_entry("lost", tarfile.LNKTYPE, "elsewhere"),
            special_entry("soft", tarfile.SYMTYPE, "a"),
            special_entry("device", tarfile.CHRTYPE),
        )
    )
    assert b"".join(archive.chunks("hard", None)) == b"one"
    assert {name: refusal(archive.verify, name) for name in archive.refused} == {
        "twice": "is in the archive twice",
        "both": "is in the archive both as a file and as a folder",
        "lost": "is a hard link to a file that is not in the archive",
        "soft": "is a symbolic link in the archive",
        "device": "is a device in the archive",
    }


def header_claiming_size(size, kind=tarfile.REGTYPE):
    info = special_entry("a", kind)
    info.size = size
    return info.tobuf(tarfile.GNU_FORMAT)


BROKEN = {
    "gzip cut": (lambda: make_tar_gz(FILES)[:100_000], "is cut short"),
    "trailer cut": (lambda: make_tar_gz(FILES)[:-3], "is cut short"),
    "tar cut": (lambda: make_tar(FILES)[:100_000], "is cut short"),
    "tar cut between files": (lambda: make_tar({"a": b"1", "b": b"2"})[:1024], "is cut short"),
    "crc": (lambda: flip_bit(make_tar_gz(FILES), -6), "does not match its CRC"),
    "header": (lambda: flip_bit(make_tar({"a": b"1", "b": b"2"}), 1030), "tar headers cannot be read"),
    "two tars": (lambda: make_tar({"a": b"1"}) * 2, "data follows the mark that ends it"),
    "no tar": (lambda: gzip.compress(b"text" * 200), "holds no tar archive"),
    "impossible size": (lambda: gzip.compress(header_claiming_size(1 << 50)), "is cut short"),
    "explosive": (lambda: gzip.compress(header_claiming_size(800 << 20) + NOISE[: 1 << 20]), "700 times its size"),
    "endless name": (
        lambda: header_claiming_size(9 << 20, tarfile.GNUTYPE_LONGNAME) + NOISE * 4,
        "8 MiB for one tar header",
    ),
    "pax record": (
        lambda: header_claiming_size(512, tarfile.XHDTYPE) + b"0 path=a\n".ljust(2048, b"\0"),
        "cannot be read",
    ),
    "xz": (lambda: b"\xfd7zXZ\0", "is in the xz format"),
    "empty": (lambda: b"", "is empty"),
}


@pytest.mark.parametrize("kind", BROKEN)
def test_a_broken_archive_is_refused_with_the_cause(open_bytes, kind):
    make, cause = BROKEN[kind]
    assert cause in refusal(open_bytes, make())


def test_an_explosive_member_of_a_tar_gz(open_bytes):
    archive = open_bytes(gzip.compress(make_tar({"bomb": bytes(33 << 20), "a": b"1"})), will_hash_files=False)
    assert list(archive.refused) == ["bomb"] and "700 times its packed size" in refusal(archive.verify, "bomb")


@pytest.fixture
def bytes_read(monkeypatch):
    counts, read_at = [], streams.SharedFile.read_at
    monkeypatch.setattr(streams.SharedFile, "read_at", lambda *given: counts.append(given[2]) or read_at(*given))
    return counts


def test_one_pass_gives_the_digests_the_xml_and_the_heads(open_bytes, bytes_read):
    archive = open_bytes(make_tar_gz({"a.xpt": NOISE, "index.xml": b"<a/>"}))
    bytes_read.clear()
    assert archive.known_digest("a.xpt", "md5") == hashlib.md5(NOISE).hexdigest()
    assert archive.known_digest("a.xpt", "sha256") == hashlib.sha256(NOISE).hexdigest()
    assert archive.head("a.xpt", 1 << 16) == NOISE[: 1 << 16] and archive.head("index.xml", 99) == b"<a/>"
    assert bytes_read == []


def test_what_was_not_kept_takes_one_more_pass_in_order_and_is_right_in_any(open_bytes, bytes_read, monkeypatch):
    monkeypatch.setattr(tar_gz_archive, "_CACHE_SIZE", 0)
    monkeypatch.setattr(streams, "_MAX_CHECKPOINTS", 4)
    files = {f"{n}.xml": NOISE[n * 30_000 :][:30_000] for n in range(100)}
    archive = open_bytes(data := make_tar_gz(files))
    assert read_members(archive) == files and sum(bytes_read) < 2.2 * len(data)
    assert all(archive.head(name, 30_000) == files[name] for name in reversed(files))


def test_deflate64(open_bytes):
    pytest.importorskip("inflate64")
    # A stored block, then 40 copies of it: longer, and from farther back, than Deflate allows.
    block, content = NOISE[:40_000], NOISE[:40_000] * 41
    copy = "11000101" + f"{40_000 - 3:016b}"[::-1] + "11110" + f"{40_000 - 32_769:014b}"[::-1]
    bits = "110" + copy * 40 + "0" * 7
    packed = struct.pack("<BHH", 0, 40_000, 0xFFFF - 40_000) + block + int(bits[::-1], 2).to_bytes(217, "little")
    assert (
        refusal(open_bytes(mislabelled_zip(packed, 8, content)).verify, "a") == "is damaged in the archive"
    )  # no Deflate
    assert read_members(open_bytes(mislabelled_zip(packed, 9, content))) == {"a": content}
    for data, claimed in ((packed, flip_bit(content, 0)), (packed[:-99], content), (packed, b"a"), (b"\xff" * 9, b"a")):
        assert refusal(open_bytes(mislabelled_zip(data, 9, claimed)).verify, "a") == "is damaged in the archive"


def test_deflate64_does_not_keep_what_it_has_read(open_bytes):
    archive = open_bytes(mislabelled_zip(deflate64(NOISE), 9, NOISE))
    tracemalloc.start()
    try:
        archive.verify("a")
        assert tracemalloc.get_traced_memory()[0] < 100_000
    finally:
        tracemalloc.stop()


def test_deflate64_without_its_library_gets_no_verdict(app, cli, monkeypatch):
    app.add()
    index = Path("app/0001/index.xml").read_bytes()
    Path("0001.zip").write_bytes(mislabelled_zip(b"never unpacked", 9, index, "0001/index.xml"))
    monkeypatch.setitem(sys.modules, "inflate64", None)
    ran = cli("check", "0001.zip")
    assert ran.code == 2 and "Deflate64" in ran.out and ".tar.gz" in ran.out


@pytest.mark.parametrize(
    ("method", "name"), [(12, "bzip2"), (14, "LZMA"), (93, "zstd"), (99, "AES"), (77, "method 77")]
)
def test_another_method_is_named(open_bytes, method, name):
    assert f"with {name}" in refusal(open_bytes(mislabelled_zip(b"x", method, b"x")).verify, "a")


def test_zip_names_without_the_utf8_flag(open_bytes):
    field = struct.pack("<BL", 1, zlib.crc32(b"c_")) + "c\u4e2d".encode()
    extended = zipfile.ZipInfo("c_")
    extended.extra = struct.pack("<HH", 0x7075, len(field)) + field
    data = make_zip({"a@@": b"", "b@": b"", extended: b""}).replace(b"a@@", "a\u00e9".encode()).replace(b"b@", b"b\x82")
    assert list(open_bytes(data).members) == ["a\u00e9", "b\u00e9", "c\u4e2d"]


def test_zip_folders_without_a_slash(open_bytes):
    unix, dos = zipfile.ZipInfo("unix"), zipfile.ZipInfo("dos")
    unix.external_attr, dos.external_attr = 0o40755 << 16, 0x10
    assert list(open_bytes(make_zip({unix: b"", dos: b"", "bare": b"", "bare/deep/a": b""})).members) == ["bare/deep/a"]


@pytest.mark.parametrize("pack", [make_zip, make_tar, make_tar_gz])
def test_it_stands_in_the_place_of_a_folder(open_bytes, tmp_path, pack):
    (tmp_path / "0001").mkdir()
    (tmp_path / "0001/on-disk").touch()
    folder = f"{absolute(tmp_path)}/0001"
    archive = open_bytes(pack({"x/a": b"one", "x/util/b": POINTER, "x/../c": b"", "/x/d": b"", "._x": b""}))
    with closing(ArchiveSource(FolderSource(None), {folder: Mount(archive, "x/")})) as source:
        assert source.listing(folder).files == {"a", "util/b"} and source.read(f"{folder}/a", 9) == b"one"
        assert source.archive_mounted_at(folder) == (archive.path, "x", ("x/../c", "/x/d", "._x"), archive.suffixes)
        assert "Git LFS pointer" in refusal(source.read, f"{folder}/util/b", 999)
        assert "Git LFS pointer" in refusal(source.read_head, f"{folder}/util/b", 9)
        assert [(name, problem.reason) for name, problem in source.find_unsendable_files(folder, ())] == [
            ("util/b", "lfs-pointer")
        ]


def test_a_pointer_is_seen_through_only_where_it_is_not_sent(tmp_path, monkeypatch):
    digest, top = hashlib.sha256(b"the data!").hexdigest(), absolute(tmp_path)
    files = {f"store/{digest[:2]}/{digest[2:4]}/{digest}": b"the data!"}
    files |= dict.fromkeys(("0001/a", "0002/a"), POINTER.replace(b"0" * 64, digest.encode()))
    for name, data in files.items():
        Path(top, name).parent.mkdir(parents=True)
        Path(top, name).write_bytes(data)
    monkeypatch.setattr("trc_hooks.sources.git.Git.find_lfs_store", lambda _: f"{top}/store")
    source = ArchiveSource(FolderSource(top), {})
    source.set_sequences_to_be_sent({f"{top}/0002"})
    assert source.read(f"{top}/0001/a", 999) == b"the data!" and not list(
        source.find_unsendable_files(f"{top}/0001", ())
    )
    assert "the pointer would be sent" in refusal(source.read, f"{top}/0002/a", 999)
    assert [name for name, _ in source.find_unsendable_files(f"{top}/0002", ())] == ["a"]


def test_stem():
    names = ("0001.zip", "0001.TAR.GZ", "0001.tgz", "0001.tar", "0001.tar.xz", "v1.2.7z", "a.pdf")
    assert [strip_archive_suffix(name) for name in names] == ["0001"] * 5 + ["v1.2", "a.pdf"]
