"""This module finds the bundled files, and reads text files."""

import math
from pathlib import Path

import charset_normalizer

from lightning_sketch.runtime.errors import InputError, TooLarge

PACKAGE = Path(__file__).resolve().parents[1]
# A wheel carries conf/ and data/ inside the package; a checkout keeps them beside it.
HOME = PACKAGE if (PACKAGE / "conf").is_dir() else PACKAGE.parent
CONFIGS = HOME / "conf"
SKETCHES = CONFIGS / "sketches"
DATA = HOME / "data"
POLICIES = PACKAGE / "policies"
DEFAULT_MEGABYTES = 32  # the size limit for a file that no setting covers

_ENCODINGS = ["ascii", "utf_8", "utf_16", "utf_16_le", "utf_16_be", "utf_32", "latin_1"]
_BYTE_ORDER_MARK = "\ufeff"
_DOS_END_OF_FILE = "\x1a"


def file_or_bundled(name: str | Path, folder: Path, suffix: str) -> Path:
    """Return the file `name`, or else the bundled file of that name in `folder`."""
    for path in Path(name), folder / f"{name}{suffix}":
        if path.is_file():
            return path
    names = ", ".join(sorted(path.stem for path in folder.glob(f"*{suffix}")))
    raise InputError(f"{name}: no such file, and not one of the bundled names ({names})")


def read_text(
    path: str | Path, megabytes: float = DEFAULT_MEGABYTES, truncate: bool = False
) -> str:
    """Read UTF-8, UTF-16, UTF-32 or Latin-1, with any line ending.

    A file past the size limit is refused, unless `truncate` asks for its start.
    """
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
    decoded = charset_normalizer.from_bytes(
        data,
        cp_isolation=_ENCODINGS,
        # The library expects prose. Here no text is too odd, and its language does not count.
        threshold=math.inf,
        language_threshold=math.inf,
        preemptive_behaviour=False,
    ).best()
    if decoded is None or "\0" in str(decoded):
        raise InputError(f"{path}: not a text file")
    return clean_text(str(decoded))


def clean_text(text: str) -> str:
    """Drop the marks that an editor puts around a text, and give it Unix line endings."""
    text = text.lstrip(_BYTE_ORDER_MARK).rstrip(_DOS_END_OF_FILE)
    return text.replace("\r\n", "\n").replace("\r", "\n")
