"""Writing files so that a crash leaves none of them half written."""

import os
import threading
from collections.abc import Iterator
from itertools import count
from pathlib import Path

from lightning_sketch.runtime.errors import InputError


def write_atomically(path: str | Path, content: str | bytes) -> None:
    """Leave either the old file or the whole new one, whenever the process dies."""
    path = Path(path)
    data = content.encode(errors="surrogateescape") if isinstance(content, str) else content
    try:
        if is_stream(path):
            path.write_bytes(data)
            return
        target = path.resolve()
        target.parent.mkdir(parents=True, exist_ok=True)
        temporary = target.with_name(f".{target.name}.{threading.get_native_id()}.tmp")
        try:
            with temporary.open("wb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            temporary.replace(target)
        finally:
            temporary.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot write it: {error.strerror}") from None


def is_stream(path: Path) -> bool:
    """A pipe or a device must not be replaced, nor a file to which /dev/stdout leads."""
    return path.exists() and (not path.is_file() or str(path.parent) in ("/dev", "/dev/fd"))


def writable_folder(path: Path) -> Path:
    """Make the folder and prove that it takes files, before any long work depends on that."""
    probe = path / f".probe.{os.getpid()}"
    try:
        path.mkdir(parents=True, exist_ok=True)
        probe.touch()
        probe.unlink()
    except OSError as error:
        raise InputError(f"{path}: cannot write to this folder: {error.strerror}") from None
    return path


def unused_folder(path: Path) -> Path:
    """The first of `path`, `path-2`, `path-3`, ... that does not exist."""
    return next(folder for folder in numbered(path) if not folder.exists())


def numbered(path: Path) -> Iterator[Path]:
    return (path.with_name(f"{path.name}-{n}") if n > 1 else path for n in count(1))
