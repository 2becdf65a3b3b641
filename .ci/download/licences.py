"""The licence of everything that the download holds."""

import re
import sys

from download.archives import Files, under, unpacked
from download.inputs import HERE, Package

_LICENCE = re.compile(r"[^/]+\.dist-info/(?:licenses/(.+)|((?:LICEN[CS]E|COPYING|NOTICE)[^/]*))")


def licences_of(package: Package) -> Files:
    """From its wheel, or from this folder where the wheel has none."""
    files = unpacked(package.path.read_bytes())
    found = {match[1] or match[2]: data for name, data in files.items() if (match := _LICENCE.fullmatch(name))}
    if not found:
        kept = HERE / f"{package.name}-licence.txt"
        if not kept.is_file():
            sys.exit(f"The wheel of {package.name} holds no licence. Put its text in {kept}.")
        found = {"LICENSE.txt": kept.read_bytes()}
    return under(package.name, found)
