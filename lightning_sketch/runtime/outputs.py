"""Making sure, before any work, that output files can be written and that nothing is lost."""

import zipfile
from collections.abc import Sequence
from itertools import count, takewhile
from pathlib import Path

from lightning_sketch.runtime.errors import InputError
from lightning_sketch.runtime.folders import definitions
from lightning_sketch.runtime.writing import is_stream, writable_folder, write_atomically


def check_outputs(outputs: Sequence[Path | None], inputs: Sequence[str | Path | None]) -> None:
    given = [output for output in outputs if output]
    sources = [Path(name) for name in inputs if name and Path(name).is_file()]
    for number, output in enumerate(given):
        if output.is_dir():
            raise InputError(f"{output}: is a folder, and a file's name is needed")
        if output.exists() and not output.is_file():
            continue  # such as /dev/stdout
        if output.resolve() in map(Path.resolve, given[:number]):
            raise InputError(f"{output}: is given for two outputs")
        if not output.exists():
            writable_folder(output.parent)
        elif any(map(output.samefile, sources)):
            raise InputError(f"{output}: is an input, and will not be overwritten")
        elif zipfile.is_zipfile(output) or definitions(output):
            raise InputError(f"{output}: is a checkpoint or PDDL, and will not be overwritten")


def kept_in(folder: Path, problem: str | Path) -> Path:
    return folder / f"{Path(problem).stem}.ckpt"


class PlanFile:
    """An older plan must not be taken for the new one, so it waits in FILE.earlier until then.

    If `numbered`, each plan also stays as FILE.1, FILE.2 and so on.
    """

    def __init__(self, path: Path, numbered: bool = False) -> None:
        self.path, self.numbered, self.count = path, numbered, 0
        self.earlier: Path | None = None
        self._aside: list[Path] = []

    def files(self) -> list[Path]:
        """Those that are there and would be replaced."""
        series = takewhile(Path.exists, map(self._numbered, count(1))) if self.numbered else ()
        return [self.path, *series]

    def set_aside(self) -> Path | None:
        for path in self.files():
            if path.is_file() and not is_stream(path):
                target = path.resolve()
                self._aside.append(target.replace(target.with_name(f"{target.name}.earlier")))
        self.earlier = next(iter(self._aside), None)
        return self.earlier

    def write(self, text: str) -> None:
        self.count += 1
        if self.numbered:
            write_atomically(self._numbered(self.count), text)
        write_atomically(self.path, text)
        while self._aside:
            self._aside.pop().unlink(missing_ok=True)

    def _numbered(self, number: int) -> Path:
        return self.path.with_name(f"{self.path.name}.{number}")
