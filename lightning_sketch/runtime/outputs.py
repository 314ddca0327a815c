"""The one place that decides, before any work, what a command may write or move."""

import os
import re
import zipfile
from collections.abc import Callable, Iterable, Sequence
from itertools import count, takewhile
from pathlib import Path

from lightning_sketch.runtime.errors import InputError
from lightning_sketch.runtime.folders import definitions
from lightning_sketch.runtime.writing import (
    is_stream,
    new_folder,
    unused_path,
    writable_folder,
    write_atomically,
)

Inputs = Iterable[str | Path | None]
Objection = Callable[[Path], str | None]  # says why a file must not be replaced, if it must not


class ResultFile:
    """A file for a result, such as a plan, in which an older result must not pass for the new.

    The older file waits in FILE.earlier, or in FILE.earlier-2 and so on if that name is taken,
    until this command has a new one. One that a failed command left is never touched. With
    `keeps_each`, every result also stays as FILE.1, FILE.2 and so on, and an older series waits
    and goes in the same way.
    """

    def __init__(self, path: Path, keeps_each: bool = False) -> None:
        self.path = path
        self.keeps_each = keeps_each
        self.is_stream = is_stream(path)
        self.earlier: Path | None = None  # where the older FILE waits
        self._waiting: list[Path] = []

    def derives(self, other: Path) -> bool:
        """Say whether `other` is one of the names that are made from this file's."""
        series = r"(\.[1-9]\d*)?" if self.keeps_each else ""
        endings = rf"{series}(\.earlier(-\d+)?)?"
        stems = self.path.resolve(), self.path.parent.resolve() / self.path.name
        name = str(other.resolve())
        return any(re.fullmatch(re.escape(str(stem)) + endings, name) for stem in stems)

    def older_series(self) -> list[Path]:
        """List FILE.1, FILE.2 and so on up to the first gap. The new series replaces those."""
        if not self.keeps_each:
            return []
        return list(takewhile(Path.exists, map(self._numbered, count(1))))

    def strays(self) -> list[Path]:
        """List the files past that gap, which the new series could reach."""
        if not self.keeps_each:
            return []
        numbered = re.compile(re.escape(self.path.name) + r"\.[1-9]\d*")
        files = {file for file in self.path.parent.iterdir() if numbered.fullmatch(file.name)}
        return sorted(files - set(self.older_series()))

    def set_aside(self) -> None:
        # The series goes from its end, so that a kill on the way leaves no gap.
        for path in [*reversed(self.older_series()), self.path]:
            if path.is_file() and not is_stream(path):
                older = path.resolve()
                waiting = unused_path(older.with_name(f"{older.name}.earlier"))
                self._waiting.append(older.rename(waiting))
                if path == self.path:
                    self.earlier = waiting

    def write(self, text: str, number: int = 1) -> None:
        """Write the result that has this number in the series, and drop the older ones."""
        write_atomically(self.path, text, like=self.earlier)
        if self.keeps_each:
            write_atomically(self._numbered(number), text, like=self.path)
        self.earlier = None
        while self._waiting:
            self._waiting.pop().unlink(missing_ok=True)

    def _numbered(self, number: int) -> Path:
        return self.path.with_name(f"{self.path.name}.{number}")


def _checkpoint_or_pddl(file: Path) -> str | None:
    if zipfile.is_zipfile(file) or definitions(file):
        return "is a checkpoint or PDDL"
    return None


def check_outputs(
    outputs: Iterable[ResultFile | Path | None],
    inputs: Inputs,
    objection: Objection = _checkpoint_or_pddl,
) -> None:
    """Raise `InputError` unless every output, with each name made from it, can be written.

    None may be an input, another output, or a file to which there is an `objection`.
    """
    given = [output for output in outputs if output]
    results = [output for output in given if isinstance(output, ResultFile)]
    paths = [output for output in given if isinstance(output, Path)]
    paths += [result.path for result in results]
    for path in paths:
        if path.is_dir():
            raise InputError(f"{path}: is a folder, and a file's name is needed")
    files = [path for path in paths if not is_stream(path)]
    _check_apart(files, results)

    sources = _existing(inputs)
    for result in results:
        files += result.older_series()
    for file in filter(Path.exists, files):
        if cause := _reason_to_keep(file, sources, objection):
            raise InputError(f"{file}: {cause}, and will not be overwritten")
    for folder in dict.fromkeys(file.resolve().parent for file in files):
        writable_folder(folder)
    for result in results:
        if strays := result.strays():
            raise InputError(f"{strays[0]}: is not of an older series, and will not be overwritten")


def _check_apart(files: Sequence[Path], results: Sequence[ResultFile]) -> None:
    targets: set[Path] = set()
    for file in files:
        if file.resolve() in targets:
            raise InputError(f"{file}: is given for two outputs")
        targets.add(file.resolve())
    for file in files:
        if targets.intersection(file.resolve().parents):
            raise InputError(f"{file}: its folder is given for another output")
        for result in results:
            if file != result.path and result.derives(file):
                raise InputError(f"{file}: this name is needed for a copy of {result.path}")


def _reason_to_keep(file: Path, inputs: Sequence[Path], objection: Objection) -> str | None:
    if not file.is_file():
        return "is not a plain file"
    if any(map(file.samefile, inputs)):
        return "is an input"
    if not os.access(file, os.W_OK):  # which replacing it would ignore
        return "is write-protected"
    return objection(file)


def move_to_earlier(folder: Path, names: Iterable[str], inputs: Inputs) -> None:
    """Make room in the folder, by moving what has these names to a new `earlier` folder in it."""
    present = [name for name in names if os.path.lexists(folder / name)]
    if not present:
        return
    places = {(folder / name).resolve() for name in present}
    for source in _existing(inputs):
        location = source.parent.resolve() / source.name
        if places.intersection([source.resolve(), *source.resolve().parents, *location.parents]):
            raise InputError(f"{source}: is an input, and lies where the results in {folder} go")
    earlier = new_folder(folder / "earlier")
    for name in present:
        writable_folder((earlier / name).parent)
        (folder / name).rename(earlier / name)


def kept_in(folder: Path, problem: str | Path) -> Path:
    """Name the checkpoint that is learned from this problem, in a folder for many."""
    return folder / f"{Path(problem).stem}.ckpt"


def _existing(inputs: Inputs) -> list[Path]:
    return [Path(name) for name in inputs if name and Path(name).exists()]
