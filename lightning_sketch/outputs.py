"""Making sure, before any work, that output files can be written and that nothing is lost."""

import zipfile
from collections.abc import Sequence
from pathlib import Path

from lightning_sketch.errors import InputError
from lightning_sketch.files import is_stream, writable_folder, write_atomically
from lightning_sketch.folders import definitions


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


class PlanFile:
    """An older plan must not be taken for the new one, so it waits in FILE.earlier until then."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.earlier: Path | None = None

    def set_aside(self) -> Path | None:
        if self.path.is_file() and not is_stream(self.path):
            target = self.path.resolve()
            self.earlier = target.replace(target.with_name(f"{target.name}.earlier"))
        return self.earlier

    def write(self, text: str) -> None:
        write_atomically(self.path, text)
        if self.earlier:
            self.earlier.unlink(missing_ok=True)
