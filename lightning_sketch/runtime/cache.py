"""Keeping what is slow to build, such as compiled kernels, from one run to the next."""

import hashlib
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from lightning_sketch.runtime.errors import InputError
from lightning_sketch.runtime.files import PACKAGE
from lightning_sketch.runtime.writing import write_atomically


def read_cached(name: str, source: str, machine: str) -> bytes | None:
    """What `write_cached` stored for this name, source and kind of machine, if anything."""
    for folder in _cache_folders():
        with suppress(OSError):
            return (folder / f"{name}.{_short(source)}.{_short(machine)}.cache").read_bytes()
    return None


def write_cached(name: str, source: str, machine: str, content: bytes) -> None:
    """Store `content` in the first cache folder that takes it. Having none only costs time."""
    current = f"{name}.{_short(source)}."
    for folder in _cache_folders():
        with suppress(InputError, OSError):
            if folder.is_relative_to(PACKAGE):  # the other folders may serve several versions
                for file in folder.glob(f"{name}.*.cache"):
                    if not file.name.startswith(current):
                        file.unlink(missing_ok=True)
            return write_atomically(folder / f"{current}{_short(machine)}.cache", content)
    return None


def _short(key: str) -> str:
    return hashlib.sha256(key.encode()).hexdigest()[:16]


def _cache_folders() -> Iterator[Path]:
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen, PACKAGE.name)
    else:
        yield PACKAGE / "__pycache__"
    with suppress(RuntimeError):  # there may be no home folder
        yield Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", PACKAGE.name)
