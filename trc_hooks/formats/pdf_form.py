"""The values of named fields in a fillable PDF form, AcroForm or XFA.

A damaged or hostile PDF can hang its reader or use up its memory, so each is read in a process of its own.
"""

import io
import json
import re
import subprocess
import sys
from collections.abc import Iterator
from typing import Any

from trc_hooks.support.errors import Malformed, Unavailable, past_limit

FORM_LIMIT = 64 << 20
TIME_LIMIT = 15  # seconds; FDA's forms take about one
_WORKER = f"import sys, json; sys.path[:] = json.loads(sys.argv[1]); import {__name__} as f; f.serve(sys.argv[2:])"
_NOT_FILLABLE = {
    "flat": "has no fields to fill in, as a scan or a flattened copy has none",
    "locked": "cannot be opened without a password",
    "damaged": "is damaged, or is not a PDF",
}
_AGAIN = "Save the form again from FDA's own file."


def field_values(data: bytes, names: tuple[str, ...]) -> tuple[str, ...]:
    """Those that are not blank. Raises Malformed if the file is no fillable form, and Unavailable at a limit."""
    # The PDF reader would search a file without its last line from end to end.
    if b"%PDF-" not in data[:1024] or b"%%EOF" not in data[-65536:]:
        raise Malformed("not-fillable", _NOT_FILLABLE["damaged"], _AGAIN)
    command = [sys.executable, "-I", "-c", _WORKER, json.dumps([path for path in sys.path if path]), *names]
    try:
        done = subprocess.run(command, input=data, capture_output=True, timeout=TIME_LIMIT, check=False)
        answer = json.loads(done.stdout)
    except subprocess.TimeoutExpired:
        raise past_limit(f"{TIME_LIMIT} seconds to read a form") from None
    except (OSError, ValueError):
        fix = "Make sure that pypdf[crypto] is installed, and that the form opens."
        raise Unavailable("unreadable", "stopped the PDF reader", fix) from None
    if answer == "limit":
        raise past_limit("the memory that a form may take")
    if isinstance(answer, str):
        raise Malformed("not-fillable", _NOT_FILLABLE[answer], _AGAIN)
    return tuple(answer)


def serve(names: list[str]) -> None:
    """The worker: a PDF on standard input, and a list of values or the name of a fault on standard output."""
    from pypdf import PdfReader, errors

    answer: list[str] | str
    try:
        reader = PdfReader(io.BytesIO(sys.stdin.buffer.read()))  # it tries the empty password, which FDA's forms have
        answer = _values(reader.trailer["/Root"], names)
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


def _values(catalog: Any, names: list[str]) -> list[str] | str:
    form, is_fillable, values = _entry(catalog, "/AcroForm"), False, []
    for name, kind, value in _fields(form):
        is_fillable = is_fillable or kind not in (None, "/Sig")
        if name in names and value:
            return [value]
    if (xfa := _entry(form, "/XFA")) is not None:
        is_fillable, text = True, _xfa_data(xfa)
        for name in map(re.escape, names):
            found = re.findall(rf"<(?:\w+:)?{name}(?:\s[^<>]*)?(?<!/)>([^<]*)<", text)
            values += [value.strip() for value in found if value.strip()]
    return values[:100] if is_fillable else "flat"


def _fields(form: Any) -> Iterator[tuple[str, str | None, str]]:
    """The last part of each field's name, its type and its value. They are read only as far as they are asked for."""
    pending, seen = list(_entry(form, "/Fields") or ())[::-1], set()
    while pending:
        field = pending.pop().get_object()
        if id(field) not in seen:
            seen.add(id(field))
            value, name = _entry(field, "/V"), re.sub(r"\[\d+\]$", "", str(_entry(field, "/T")))
            yield name.rpartition(".")[2], _entry(field, "/FT"), value.strip() if isinstance(value, str) else ""
            pending += list(_entry(field, "/Kids") or ())[::-1]


def _xfa_data(xfa: Any) -> str:
    """XFA is one stream, or packets with their names between them."""
    packets = zip(xfa[::2], xfa[1::2], strict=False) if isinstance(xfa, list) else [("datasets", xfa)]
    return "".join(
        part.get_object().get_data().decode(errors="replace") for name, part in packets if name == "datasets"
    )
