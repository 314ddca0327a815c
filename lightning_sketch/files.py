"""Finding, decoding and safely writing files."""

import codecs
import hashlib
import os
import threading
from collections.abc import Iterator
from contextlib import suppress
from itertools import count
from pathlib import Path

from lightning_sketch.errors import InputError, TooLarge

PACKAGE = Path(__file__).resolve().parent
# A wheel carries conf/ and data/ inside the package; a checkout keeps them beside it.
HOME = PACKAGE if (PACKAGE / "conf").is_dir() else PACKAGE.parent
CONFIGS = HOME / "conf"
SKETCHES = CONFIGS / "sketches"
DATA = HOME / "data"
POLICIES = PACKAGE / "policies"


def file_or_bundled(name: str | Path, folder: Path, suffix: str) -> Path:
    """The file `name`, or else the bundled file of that name in `folder`."""
    for path in Path(name), folder / f"{name}{suffix}":
        if path.is_file():
            return path
    names = ", ".join(sorted(path.stem for path in folder.glob(f"*{suffix}")))
    raise InputError(f"{name}: no such file, and not one of the bundled names ({names})")


def read_text(path: str | Path, megabytes: float = 32, truncate: bool = False) -> str:
    """Decode UTF-8, UTF-16, UTF-32 or Latin-1, with any line ending."""
    limit = int(megabytes * 2**20)
    try:
        with Path(path).open("rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot read it: {error.strerror}") from None
    if truncate:
        data = data[:limit]
    elif len(data) > limit:
        raise TooLarge(f"{path}: larger than limits.file_megabytes={megabytes:g}")
    try:
        text = data.decode(_encoding(data))
    except UnicodeDecodeError:
        text = data.decode("latin-1")
    if "\0" in text:
        raise InputError(f"{path}: not a text file")
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def _encoding(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if b"\0" in data[:2]:  # UTF-16 without a mark, starting with an ASCII character
        return "utf-16-be" if data[0] == 0 else "utf-16-le"
    return "utf-8"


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
