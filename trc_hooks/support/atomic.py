"""Writes a file whole or not at all."""

import os
import stat
from contextlib import suppress

from trc_hooks.support.paths import resolve_links, to_os_path


def write_atomically(path: str, data: bytes) -> None:
    """Writes a file through a temporary one, so that it is never left half written. Raises OSError on failure.

    It creates missing folders. A device or pipe is written to directly.
    """
    if os.path.exists(path) and not os.path.isfile(path):  # /dev/stdout, or a pipe
        with open(path, "wb") as device:
            device.write(data)
        return
    path = to_os_path(resolve_links(path))
    os.makedirs(os.path.dirname(path), exist_ok=True)
    partial = f"{path}.{os.getpid()}.partial"
    try:
        with open(partial, "wb") as file:
            file.write(data)
        with suppress(FileNotFoundError):
            os.chmod(partial, stat.S_IMODE(os.stat(path).st_mode) | stat.S_IWUSR)
        os.replace(partial, path)
    finally:
        with suppress(FileNotFoundError):
            os.remove(partial)
