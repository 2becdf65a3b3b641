"""The values of named fields in a fillable PDF form, AcroForm or XFA.

A damaged or hostile PDF can hang its reader or use up its memory, so each is read in a process of its own.
"""

import html
import io
import json
import re
import subprocess
import sys
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from trc_hooks.support.errors import Malformed, Unavailable, past_limit

FORM_LIMIT = 64 << 20
TIME_LIMIT = 15  # seconds; FDA's forms take about one
_WORKER = f"import sys, json; sys.path[:] = json.loads(sys.argv[1]); import {__name__} as f; f.serve(sys.argv[2:])"
_NOT_FILLABLE = {
    "flat": "has no text field to fill in on any page, as a scan or a flattened copy has none",
    "locked": "cannot be opened without a password",
    "damaged": "is damaged, or is not a PDF",
}
_AGAIN = "Save the form again from FDA's own file."
_UNSEEN = 2 | 32  # an annotation's flags Hidden and NoView


class Layers(NamedTuple):
    """The values that are not blank, by the field's name. A form may hold its values twice."""

    acroform: dict[str, list[str]]
    xfa: dict[str, list[str]]


def field_values(data: bytes, names: tuple[str, ...]) -> Layers:
    """Raises Malformed if the file is no fillable form, and Unavailable at a limit."""
    # The PDF reader would search a file without its last line from end to end.
    if b"%PDF-" not in data[:1024] or b"%%EOF" not in data[-65536:]:
        raise Malformed("not-fillable", _NOT_FILLABLE["damaged"], _AGAIN)
    flags = "-IB" if sys.dont_write_bytecode else "-I"  # a second process does not inherit -B
    command = [sys.executable, flags, "-c", _WORKER, json.dumps([path for path in sys.path if path]), *names]
    try:
        done = subprocess.run(command, input=data, capture_output=True, timeout=TIME_LIMIT, check=False)
        answer = json.loads(done.stdout)
    except subprocess.TimeoutExpired:
        raise past_limit(f"{TIME_LIMIT} seconds to read a form") from None
    except (OSError, ValueError):
        fix = "Make sure that pypdf and pycryptodome are installed, and that the form opens."
        raise Unavailable("unreadable", "stopped the PDF reader", fix) from None
    if answer == "limit":
        raise past_limit("the memory that a form may take")
    if isinstance(answer, str):
        raise Malformed("not-fillable", _NOT_FILLABLE[answer], _AGAIN)
    return Layers(*answer)


def serve(names: list[str]) -> None:
    """The worker: a PDF on standard input, and its two layers or the name of a fault on standard output."""
    from pypdf import PdfReader, errors

    answer: list[dict[str, list[str]]] | str
    try:
        reader = PdfReader(io.BytesIO(sys.stdin.buffer.read()))  # it tries the empty password, which FDA's forms have
        answer = _values(reader, names)
    except errors.DependencyError:
        raise
    except (MemoryError, errors.LimitReachedError):
        answer = "limit"
    except errors.FileNotDecryptedError:
        answer = "locked"
    except Exception:  # pypdf raises every kind on a damaged file
        answer = "damaged"
    print(json.dumps(answer))


def _entry(dictionary: Any, key: str) -> Any:
    """pypdf's `get` does not follow a reference."""
    value = dictionary.get(key) if isinstance(dictionary, dict) else None
    return None if value is None else value.get_object()


def _entries(dictionary: Any, key: str) -> list[Any]:
    array = _entry(dictionary, key)
    return [each.get_object() for each in array] if isinstance(array, list) else []


class _Field(NamedTuple):
    name: str = ""  # the last part of it
    kind: str | None = None
    value: str = ""

    def child(self, node: Any) -> "_Field":
        """A field or widget inherits whatever it does not state."""
        title, value = _entry(node, "/T"), _entry(node, "/V")
        name = self.name if title is None else re.sub(r"\[\d+\]$", "", str(title)).rpartition(".")[2]
        return _Field(name, _entry(node, "/FT") or self.kind, value.strip() if isinstance(value, str) else self.value)


def _values(reader: Any, names: list[str]) -> list[dict[str, list[str]]] | str:
    form = _entry(reader.trailer["/Root"], "/AcroForm")
    fields, data = _fields(form), _xfa_data(_entry(form, "/XFA"))
    # Flattening takes the widgets off the pages. It may leave the list of fields, buttons and hidden fields behind.
    if not data and not (fields and any(field.kind == "/Tx" for field in _shown(reader.pages, fields))):
        return "flat"
    acroform = {name: _distinct(field.value for field in fields.values() if field.name == name) for name in names}
    return [acroform, {name: _distinct(_in_xfa(data, name)) for name in names}]


def _distinct(values: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(filter(None, values)))[:100]


def _fields(form: Any) -> dict[int, _Field]:
    """By the identity of each node in the tree of fields."""
    pending = [(node, _Field()) for node in reversed(_entries(form, "/Fields"))]
    fields: dict[int, _Field] = {}
    while pending:
        node, parent = pending.pop()
        if isinstance(node, dict) and id(node) not in fields:
            field = fields[id(node)] = parent.child(node)
            pending += [(kid, field) for kid in reversed(_entries(node, "/Kids"))]
    return fields


def _shown(pages: Iterable[Any], fields: dict[int, _Field]) -> Iterator[_Field]:
    """The field of each widget that can be seen. A read-only one counts, since signing locks a form."""
    for page in pages:
        for widget in _entries(page, "/Annots"):
            flags = _entry(widget, "/F")
            if _entry(widget, "/Subtype") == "/Widget" and not (isinstance(flags, int) and flags & _UNSEEN):
                # Some editors put a copy of the widget on the page, and not the one in the tree.
                yield fields.get(id(widget)) or _Field().child(_entry(widget, "/Parent")).child(widget)


def _xfa_data(xfa: Any) -> str:
    """Blank if it holds no data. XFA is one stream, or packets with their names between them."""
    packets = zip(xfa[::2], xfa[1::2], strict=False) if isinstance(xfa, list) else [("datasets", xfa)]
    streams = (part.get_object() for name, part in packets if name == "datasets" and part is not None)
    data = b"".join(stream.get_data() for stream in streams if hasattr(stream, "get_data"))
    text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8", errors="replace")
    if packet := re.search(r"(?s)<(?:\w+:)?datasets\b.*</(?:\w+:)?datasets\s*>", text):
        text = packet[0]
    elif re.search(r"<(?:\w+:)?(?:xdp|template)\b", text):
        return ""
    text = re.sub(r"(?s)<!--.*?-->|<(\w+:dataDescription)\b.*?</\1\s*>", "", text)
    return text if set(re.findall(r"<(?:\w+:)?(\w[\w.-]*)", text)) - {"datasets", "data"} else ""


def _in_xfa(data: str, name: str) -> Iterator[str]:
    found = re.findall(rf"<(?:\w+:)?{re.escape(name)}(?:\s[^<>]*)?(?<!/)>([^<]*)<", data)
    return (html.unescape(value).strip() for value in found)
