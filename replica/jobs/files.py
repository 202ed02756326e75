"""Write a file whole or not at all."""

import os
from pathlib import Path

from ..errors import InputError


def check_writable(path: Path) -> None:
    """Refuse now a file that could not be written after a long run."""
    folder = path.resolve().parent
    if path.is_dir():
        raise InputError(f"{path}: this is a folder; expected a file's name")
    if not folder.is_dir():
        raise InputError(f"{path}: there is no folder {path.parent}")
    if not os.access(path if path.exists() else folder, os.W_OK):
        raise InputError(f"{path}: no permission to write there")


def write_atomically(path: Path, content: bytes) -> None:
    target = path.resolve()
    temporary = target.with_name(f".{target.name[:100]}.{os.urandom(4).hex()}.tmp")
    try:
        if path.exists() and not path.is_file():  # a device or a pipe must not be replaced
            path.write_bytes(content)
            return
        try:
            with temporary.open("xb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            temporary.replace(target)
        finally:
            temporary.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot write the file: {error.strerror}") from None
