"""Writing files so that a crash leaves none of them half written."""

import os
import shutil
import threading
from collections.abc import Iterator
from contextlib import suppress
from itertools import count
from pathlib import Path
from tempfile import TemporaryFile

from lightning_sketch.runtime.errors import InputError

_DESCRIPTOR_FOLDERS = Path("/dev"), Path("/dev/fd"), Path("/proc/self/fd")


def write_atomically(path: str | Path, content: str | bytes, like: Path | None = None) -> None:
    """Leave either the old file or the whole new one, whenever the process dies.

    The new file has the permissions of the file `like`, which is by default the one it replaces.
    """
    path = Path(path)
    data = content.encode(errors="surrogateescape") if isinstance(content, str) else content
    try:
        if is_stream(path):
            with path.open("ab") as stream:  # /dev/stdout may lead to a log that is kept
                stream.write(data)
        else:
            _replace(path.resolve(), data, like or path)
    except OSError as error:
        raise InputError(f"{path}: cannot write it: {error.strerror}") from None


def _replace(target: Path, data: bytes, like: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    temporary = target.with_name(f".{target.name}.{threading.get_native_id()}.tmp")
    try:
        with temporary.open("wb") as file:
            with suppress(OSError):  # there may be no such file, and some disks have no modes
                shutil.copymode(like, temporary)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        temporary.replace(target)
    finally:
        temporary.unlink(missing_ok=True)


def is_stream(path: Path) -> bool:
    """Say whether the path is a pipe, a device or a descriptor, which is never replaced."""
    return path.exists() and (not path.is_file() or path.parent in _DESCRIPTOR_FOLDERS)


def writable_folder(path: Path) -> Path:
    """Make the folder and prove that it takes files, before any long work depends on that."""
    try:
        path.mkdir(parents=True, exist_ok=True)
        TemporaryFile(dir=path).close()
    except OSError as error:
        raise InputError(f"{path}: cannot write to this folder: {error.strerror}") from None
    return path


def new_folder(path: Path) -> Path:
    """Make the first of `numbered(path)` that is not there. No two callers get the same one."""
    writable_folder(path.parent)
    while True:
        folder = unused_path(path)
        with suppress(FileExistsError):
            folder.mkdir()
            return folder


def unused_path(path: Path) -> Path:
    """Return the first of `numbered(path)` that is not there."""
    return next(name for name in numbered(path) if not os.path.lexists(name))


def numbered(path: Path) -> Iterator[Path]:
    """Yield `path`, `path-2`, `path-3` and so on."""
    yield path
    for number in count(2):
        yield path.with_name(f"{path.name}-{number}")
