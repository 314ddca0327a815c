"""Each problem and its plan file get a name in a test's results. No two share one."""

import os
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

PLANS = "plans"


def problem_names(files: Sequence[Path]) -> dict[Path, str]:
    """Name each problem by its path from the common folder.

    A leading `./` keeps a spreadsheet from taking a name for a formula or a number.
    """
    names = {}
    for file, path in _from_common_folder(files).items():
        is_plain = path.suffix[1:].isalpha() and str(path)[0].isalnum()
        names[file] = path.as_posix() if is_plain else f"./{path}"
    return names


def plan_names(files: Sequence[Path]) -> dict[Path, str]:
    """Name each plan plans/<stem>.plan, inside the problem's own folders where stems collide.

    Names that differ only in case collide too, as they do on some disks.
    """
    stems = Counter(file.stem.casefold() for file in files)
    uses: Counter[str] = Counter()
    names = {}
    for file, path in _from_common_folder(files).items():
        is_unique = stems[file.stem.casefold()] == 1
        name = file.stem if is_unique else path.with_suffix("").as_posix()
        uses[name.casefold()] += 1
        copy = uses[name.casefold()]
        folder = PLANS if copy == 1 else f"{PLANS}/copy-{copy}"
        names[file] = f"{folder}/{name}.plan"
    return names


def _from_common_folder(files: Sequence[Path]) -> dict[Path, Path]:
    paths = {file: Path(os.path.normpath(file.absolute())) for file in files}
    common = os.path.commonpath([path.parent for path in paths.values()])
    return {file: path.relative_to(common) for file, path in paths.items()}
