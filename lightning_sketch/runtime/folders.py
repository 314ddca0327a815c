"""Folders as users keep them: the problems and domains in one, and the lock on a run's."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from lightning_sketch.runtime.errors import InputError
from lightning_sketch.runtime.files import read_text
from lightning_sketch.runtime.progress import warn
from lightning_sketch.runtime.writing import writable_folder

# This matches a comment, which hides what is in it, a header, or a section of a problem.
_SIGNS = re.compile(
    r";[^\n]*|\(\s*(?:define\s*\(\s*(domain|problem)|:(init|goal))\b", re.IGNORECASE
)
_HEAD_MEGABYTES = 1  # of a file, which are searched for those signs
_MOST_NAMED = 5  # of the files that are passed over, so that the warning is one line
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
    """Return which of "domain" and "problem" the file defines. A faulty problem is one too."""
    try:
        text = read_text(file, _HEAD_MEGABYTES, truncate=True)
    except InputError:
        return set()
    found = set()
    for defined, problem_section in _SIGNS.findall(text):
        if defined:
            found.add(defined.lower())
        elif problem_section:
            found.add("problem")
    return found


def problem_files(paths: Iterable[str | Path]) -> list[Path]:
    """List the given files, and the problems at any depth of the given folders, each once."""
    given = [Path(path) for path in paths]
    found: dict[Path, Path] = {}  # by the resolved path
    passed_over: list[Path] = []
    for path in given:
        if not path.exists():
            raise InputError(f"{path}: no such file or folder")
        if path.is_dir():
            files = _visible_files(path)
            problems = [file for file in files if not _is_backup(file) and _is_problem(file)]
            if not problems:
                raise InputError(f"{path}: the folder holds no PDDL problem")
            passed_over += sorted(set(files) - set(problems))
            for file in problems:
                found.setdefault(file.resolve(), file)
        elif len(given) > 1 and path.is_file() and not _is_problem(path):
            passed_over.append(path)  # a pattern such as *.pddl takes in the domain and plans too
        else:
            found.setdefault(path.resolve(), path)
    if passed_over:
        _warn_of(passed_over)
    return list(found.values())


def domain_beside(problem: Path) -> Path | None:
    """Find the problem's domain file in its own folder, by the names that Fast Downward tries."""
    names = [
        "domain.pddl",
        f"{problem.stem}-domain{problem.suffix}",
        f"{problem.name[:3]}-domain.pddl",
        f"domain_{problem.name}",
        f"domain-{problem.name}",
    ]
    return next(filter(Path.is_file, map(problem.with_name, names)), None)


def domain_nearby(problem: Path) -> Path | None:
    """Find the only domain in the problem's folder, or else in one of the two above it."""
    for folder in problem.absolute().parents[:3]:
        files = [file for file in folder.glob("[!.]*.[pP][dD][dD][lL]") if file.is_file()]
        domains = [file for file in files if "domain" in definitions(file)]
        if domains:
            return domains[0] if len(domains) == 1 else None
    return None


def _warn_of(passed_over: list[Path]) -> None:
    first = passed_over[0]
    names = ", ".join(file.name for file in passed_over[:_MOST_NAMED])
    if len(passed_over) > _MOST_NAMED:
        names += f" and {len(passed_over) - _MOST_NAMED} more"
    warn({str(first): f"{first.parent}: passed over {names}: not problems"})


def _visible_files(folder: Path) -> list[Path]:
    """List the files at any depth that are not hidden. A broken link counts as a file."""
    files = []
    for path in sorted(folder.rglob("*")):
        is_hidden = any(part.startswith(".") for part in path.relative_to(folder).parts)
        if not is_hidden and (path.is_file() or not path.exists()):
            files.append(path)
    return files


def _is_backup(file: Path) -> bool:
    return file.name.endswith(("~", "#", ".bak", ".orig"))


def _is_problem(file: Path) -> bool:
    """A .pddl file that cannot be opened counts as a problem, so that it gets its error."""
    try:
        file.open("rb").close()
    except OSError:
        return file.suffix.lower() == ".pddl"
    return "problem" in definitions(file)
