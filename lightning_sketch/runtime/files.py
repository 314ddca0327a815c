"""Finding the bundled files, and reading text."""

import codecs
from pathlib import Path

from lightning_sketch.runtime.errors import InputError, TooLarge

PACKAGE = Path(__file__).resolve().parents[1]
# A wheel carries conf/ and data/ inside the package; a checkout keeps them beside it.
HOME = PACKAGE if (PACKAGE / "conf").is_dir() else PACKAGE.parent
CONFIGS = HOME / "conf"
SKETCHES = CONFIGS / "sketches"
DATA = HOME / "data"
POLICIES = PACKAGE / "policies"
DEFAULT_MEGABYTES = 32  # the size limit for a file that no setting covers


def file_or_bundled(name: str | Path, folder: Path, suffix: str) -> Path:
    """The file `name`, or else the bundled file of that name in `folder`."""
    for path in Path(name), folder / f"{name}{suffix}":
        if path.is_file():
            return path
    names = ", ".join(sorted(path.stem for path in folder.glob(f"*{suffix}")))
    raise InputError(f"{name}: no such file, and not one of the bundled names ({names})")


def read_text(
    path: str | Path, megabytes: float = DEFAULT_MEGABYTES, truncate: bool = False
) -> str:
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
