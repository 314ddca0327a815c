"""Finding the problems in a folder by their content, and the domain file of a problem."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from lightning_sketch.runtime.errors import InputError
from lightning_sketch.runtime.files import read_text
from lightning_sketch.runtime.progress import warn
from lightning_sketch.runtime.writing import writable_folder

_SIGNS = re.compile(
    r";[^\n]*|\(\s*(?:define\s*\(\s*(domain|problem)|:(init|goal))\b", re.IGNORECASE
)
_BACKUPS = ("~", "#", ".bak", ".orig")
NAMED = 5  # of the files that are passed over
LOCK_FILE = ".lock"


@contextmanager
def locked_folder(path: Path) -> Iterator[Path]:
    """Make the folder, and keep every other run out of it until the block or the process ends.

    The hidden `LOCK_FILE` may stay in the folder afterwards, and then means nothing.
    """
    from filelock import FileLock, Timeout  # not at the top, where it would slow `solve`

    lock = FileLock(writable_folder(path) / LOCK_FILE, timeout=0)
    try:
        lock.acquire()
    except Timeout:
        raise InputError(f"{path}: another run is writing to this folder") from None
    except OSError as error:
        raise InputError(f"{path}: cannot lock this folder: {error.strerror}") from None
    try:
        yield path
    finally:
        lock.release()


def definitions(file: Path) -> set[str]:
    """Whether it holds a "domain", a "problem", both or neither. A faulty problem is one too."""
    with suppress(InputError):
        signs = _SIGNS.findall(read_text(file, 1, truncate=True))
        return {kind.lower() or "problem" for kind, section in signs if kind or section}
    return set()


def problem_files(paths: Iterable[str | Path]) -> list[Path]:
    """The given files, and the problems at any depth of the given folders, each once."""
    given, found, others = [*map(Path, paths)], dict[Path, Path](), list[Path]()
    for path in given:
        if not path.exists():
            raise InputError(f"{path}: no such file or folder")
        if path.is_dir():
            files = _visible_files(path)
            problems = [
                file for file in files if not file.name.endswith(_BACKUPS) and not _is_other(file)
            ]
            if not problems:
                raise InputError(f"{path}: the folder holds no PDDL problem")
        else:  # a pattern such as *.pddl takes in the domain and the plans too
            files = [path]
            problems = [] if len(given) > 1 and path.is_file() and _is_other(path) else files
        others += sorted({*files} - {*problems})
        for file in problems:
            found.setdefault(file.resolve(), file)
    if others:
        names = ", ".join(file.name for file in others[:NAMED])
        more = f" and {len(others) - NAMED} more" * (len(others) > NAMED)
        warn({str(others[0]): f"{others[0].parent}: passed over {names}{more}: not problems"})
    return list(found.values())


def domain_beside(problem: Path) -> Path | None:
    """By the names that Fast Downward tries."""
    name, root = problem.name, problem.stem
    names = ["domain.pddl", f"{root}-domain{problem.suffix}", f"{name[:3]}-domain.pddl"]
    files = (problem.with_name(x) for x in (*names, f"domain_{name}", f"domain-{name}"))
    return next((file for file in files if file.is_file()), None)


def domain_nearby(problem: Path) -> Path | None:
    """The only domain in the problem's folder, or in one of the two above it."""
    for folder in problem.absolute().parents[:3]:
        files = (x for x in sorted(folder.glob("*.[pP][dD][dD][lL]")) if x.is_file())
        if domains := [
            x for x in files if not x.name.startswith(".") and "domain" in definitions(x)
        ]:
            return domains[0] if len(domains) == 1 else None
    return None


def _visible_files(folder: Path) -> list[Path]:
    files = (file for file in sorted(folder.rglob("*")) if file.is_file() or not file.exists())
    return [x for x in files if not any(part[0] == "." for part in x.relative_to(folder).parts)]


def _is_other(file: Path) -> bool:
    """A .pddl file that cannot be opened counts as a problem, so that it gets its error."""
    try:
        file.open("rb").close()
    except OSError:
        return file.suffix.lower() != ".pddl"
    return "problem" not in definitions(file)
