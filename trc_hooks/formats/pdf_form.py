"""Reads the values of named fields in a fillable PDF form, AcroForm or XFA.

A damaged or hostile PDF can hang its reader or use up its memory, so each is read in a process of its own.
"""

import html
import io
import json
import os
import re
import subprocess
import sys
import threading
import time
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from trc_hooks.support.errors import Malformed, Unavailable, past_limit

FORM_LIMIT = 64 << 20
TIME_LIMIT = 15  # seconds of the processor's time, which a busy machine does not use up; FDA's forms take about one
_LONGEST_WAIT = 900  # seconds on the clock, in case the worker hangs where it cannot stop itself
_WORKER = (
    f"import sys, json; sys.path[:] = json.loads(sys.argv[1]); import {__name__} as f; f.run_worker(*sys.argv[2:])"
)
_NOT_FILLABLE = {
    "flat": "has no text field to fill in on any page, as a scan or a flattened copy has none",
    "locked": "cannot be opened without a password",
    "damaged": "is damaged, or is not a PDF",
}
_SAVE_AGAIN = "Save the form again from FDA's own file."
_ANSWER_LOCK = threading.Lock()
_INVISIBLE_FLAGS = 2 | 32  # an annotation's flags Hidden and NoView


class FormValues(NamedTuple):
    """The values that are not blank, by the field's name. A form may hold them twice: as AcroForm and as XFA."""

    acroform: dict[str, list[str]]
    xfa: dict[str, list[str]]


def read_form_fields(data: bytes, names: tuple[str, ...]) -> FormValues:
    """Returns the values that a PDF form holds in the fields with these names.

    Raises Malformed if the file is no fillable form, and Unavailable if the reader fails or reaches a limit.
    """
    # The PDF reader would search a file without its last line from end to end.
    if b"%PDF-" not in data[:1024] or b"%%EOF" not in data[-65536:]:
        raise Malformed("not-fillable", _NOT_FILLABLE["damaged"], _SAVE_AGAIN)
    flags = "-IB" if sys.dont_write_bytecode else "-I"  # a second process does not inherit -B
    command = [
        sys.executable,
        flags,
        "-c",
        _WORKER,
        json.dumps([path for path in sys.path if path]),
        str(TIME_LIMIT),
        *names,
    ]
    try:
        worker = subprocess.run(command, input=data, capture_output=True, timeout=_LONGEST_WAIT, check=False)
        answer = json.loads(worker.stdout)
    except subprocess.TimeoutExpired:
        fix = "Check again when the machine is less busy."
        raise Unavailable("past-limit", f"was still being read after {_LONGEST_WAIT // 60} minutes", fix) from None
    except (OSError, ValueError):
        fix = "Make sure that pypdf and pycryptodome are installed, and that the form opens."
        raise Unavailable("unreadable", "stopped the PDF reader", fix) from None
    if answer == "time":
        raise past_limit(f"{TIME_LIMIT} seconds of the processor's time to read a form")
    if answer == "limit":
        raise past_limit("the memory that a form may take")
    if isinstance(answer, str):
        raise Malformed("not-fillable", _NOT_FILLABLE[answer], _SAVE_AGAIN)
    return FormValues(*answer)


def run_worker(time_limit: str, *names: str) -> None:
    """Reads a PDF from standard input, and prints as JSON the values of the named fields or the name of a fault."""
    from pypdf import PdfReader, errors  # slow to import, and only the worker needs it

    threading.Thread(target=_stop_at, args=[time.process_time() + float(time_limit)], daemon=True).start()
    answer: list[dict[str, list[str]]] | str
    try:
        reader = PdfReader(io.BytesIO(sys.stdin.buffer.read()))  # it tries the empty password, which FDA's forms have
        answer = _read_values(reader, list(names))
    except errors.DependencyError:
        raise
    except (MemoryError, errors.LimitReachedError):
        answer = "limit"
    except errors.FileNotDecryptedError:
        answer = "locked"
    except Exception:  # pypdf raises every kind on a damaged file
        answer = "damaged"
    _answer_and_exit(answer)


def _stop_at(processor_time: float) -> None:
    """Ends the worker once it has used this much of the processor's time."""
    while time.process_time() < processor_time:
        time.sleep(0.1)
    _answer_and_exit("time")


def _answer_and_exit(answer: object) -> None:
    """Prints the worker's one answer and ends its process, from whichever thread comes first."""
    with _ANSWER_LOCK:
        print(json.dumps(answer), flush=True)
        os._exit(0)


def _get_entry(dictionary: Any, key: str) -> Any:
    """Returns an entry of a PDF dictionary, or None. Unlike pypdf's `get`, it follows a reference."""
    value = dictionary.get(key) if isinstance(dictionary, dict) else None
    return None if value is None else value.get_object()


def _get_array(dictionary: Any, key: str) -> list[Any]:
    """Returns the items of an array in a PDF dictionary with references followed, or [] if there is no such array."""
    array = _get_entry(dictionary, key)
    return [item.get_object() for item in array] if isinstance(array, list) else []


class _Field(NamedTuple):
    """A form field, with what it inherits from the fields above it."""

    name: str = ""  # the last part of the field's dotted name
    kind: str | None = None
    value: str = ""

    def make_child(self, node: Any) -> "_Field":
        """Returns the field for a node or widget below this field. It inherits whatever it does not state."""
        title = _get_entry(node, "/T")
        value = _get_entry(node, "/V")
        name = self.name if title is None else re.sub(r"\[\d+\]$", "", str(title)).rpartition(".")[2]
        return _Field(
            name, _get_entry(node, "/FT") or self.kind, value.strip() if isinstance(value, str) else self.value
        )


def _read_values(reader: Any, names: list[str]) -> list[dict[str, list[str]]] | str:
    """Returns the AcroForm values and the XFA values of the named fields, or "flat" if nothing can be filled in."""
    form = _get_entry(reader.trailer["/Root"], "/AcroForm")
    fields = _read_fields(form)
    xfa_data = _read_xfa_data(_get_entry(form, "/XFA"))
    # Flattening takes the widgets off the pages. It may leave the list of fields, buttons and hidden fields behind.
    if not xfa_data and not (
        fields and any(field.kind == "/Tx" for field in _find_visible_fields(reader.pages, fields))
    ):
        return "flat"
    acroform = {
        name: _distinct_values(field.value for field in fields.values() if field.name == name) for name in names
    }
    return [acroform, {name: _distinct_values(_find_xfa_values(xfa_data, name)) for name in names}]


def _distinct_values(values: Iterable[str]) -> list[str]:
    """Returns the first 100 different values that are not blank."""
    return list(dict.fromkeys(filter(None, values)))[:100]


def _read_fields(form: Any) -> dict[int, _Field]:
    """Returns every field of an AcroForm, keyed by the `id()` of its node in the tree of fields."""
    pending = [(node, _Field()) for node in reversed(_get_array(form, "/Fields"))]
    fields: dict[int, _Field] = {}
    while pending:
        node, parent = pending.pop()
        if isinstance(node, dict) and id(node) not in fields:
            field = fields[id(node)] = parent.make_child(node)
            pending += [(kid, field) for kid in reversed(_get_array(node, "/Kids"))]
    return fields


def _find_visible_fields(pages: Iterable[Any], fields: dict[int, _Field]) -> Iterator[_Field]:
    """Yields the field of each widget that can be seen. A read-only one counts, since signing locks a form."""
    for page in pages:
        for widget in _get_array(page, "/Annots"):
            flags = _get_entry(widget, "/F")
            if _get_entry(widget, "/Subtype") == "/Widget" and not (
                isinstance(flags, int) and flags & _INVISIBLE_FLAGS
            ):
                # Some editors put a copy of the widget on the page, and not the one in the tree.
                yield fields.get(id(widget)) or _Field().make_child(_get_entry(widget, "/Parent")).make_child(widget)


def _read_xfa_data(xfa: Any) -> str:
    """Returns the XML of an XFA form's filled-in data, or "" if it holds none."""
    # XFA is one stream, or a list of packets with their names between them.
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


def _find_xfa_values(data: str, name: str) -> Iterator[str]:
    """Yields the text of each element with this name in an XFA form's data."""
    values = re.findall(rf"<(?:\w+:)?{re.escape(name)}(?:\s[^<>]*)?(?<!/)>([^<]*)<", data)
    return (html.unescape(value).strip() for value in values)
