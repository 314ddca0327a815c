"""The cache keeps what is slow to build, such as compiled kernels, from one run to the next."""

import hashlib
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from lightning_sketch.runtime.errors import InputError
from lightning_sketch.runtime.files import PACKAGE
from lightning_sketch.runtime.writing import write_atomically


def read_cached(name: str, source: str, machine: str) -> bytes | None:
    """Return what `write_cached` stored for this name, source and kind of machine, if anything."""
    for folder in _cache_folders():
        with suppress(OSError):
            return (folder / _file_name(name, source, machine)).read_bytes()
    return None


def write_cached(name: str, source: str, machine: str, content: bytes) -> None:
    """Store `content` in the first cache folder that takes it. Having none only costs time."""
    for folder in _cache_folders():
        with suppress(InputError, OSError):
            if folder.is_relative_to(PACKAGE):  # The other folders may serve several versions.
                _remove_other_sources(folder, name, source)
            write_atomically(folder / _file_name(name, source, machine), content)
            return


def _remove_other_sources(folder: Path, name: str, source: str) -> None:
    for file in folder.glob(f"{name}.*.cache"):
        if not file.name.startswith(f"{name}.{_digest(source)}."):
            file.unlink(missing_ok=True)


def _file_name(name: str, source: str, machine: str) -> str:
    return f"{name}.{_digest(source)}.{_digest(machine)}.cache"


def _digest(key: str) -> str:
    return hashlib.sha256(key.encode()).hexdigest()[:16]


def _cache_folders() -> Iterator[Path]:
    """Yield the usual folder, and then the user's, for an installation that is read-only."""
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    yield Path(chosen, PACKAGE.name) if chosen else PACKAGE / "__pycache__"

    from platformdirs import user_cache_path  # It takes 8 ms, which most runs need not spend.

    with suppress(RuntimeError):  # A user may have no home folder.
        yield user_cache_path(PACKAGE.name)
