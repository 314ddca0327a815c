"""A process that compiles kernels: `python -m lightning_sketch.kernels.compiler FOLDER NAME ...`

Several share one list. Each claims a kernel by a file in FOLDER, and leaves its cache entry there.
"""

import gc
import sys
from contextlib import suppress
from importlib import import_module
from pathlib import Path

from numba.core.codegen import JITCodeLibrary, JITCPUCodegen

from lightning_sketch.kernels.compiling import KERNELS, load


class _Library(JITCodeLibrary):
    """Optimises a kernel once, as a whole.

    Numba optimises each helper and makes machine code of it, and does so again in each caller.
    That takes much of the time, and no helper is ever called from Python in this process.
    """

    def _optimize_final_module(self) -> None:
        if self._is_kernel():
            super()._optimize_final_module()

    def _finalize_final_module(self) -> None:
        if self._is_kernel():
            super()._finalize_final_module()
        self._finalized = True

    def _is_kernel(self) -> bool:
        return self.name == "nrt" or any(name.endswith(f".{self.name}") for name in KERNELS)


def main(folder: Path, names: list[str]) -> None:
    gc.disable()
    JITCPUCodegen._library_class = _Library
    JITCPUCodegen.set_env = lambda *_: None  # type: ignore[method-assign]  # nothing runs here
    for name in names:
        with suppress(FileExistsError):
            (folder / f"{name}.claimed").touch(exist_ok=False)
            import_module(f"lightning_sketch.{name.rpartition('.')[0]}")
            (folder / name).write_bytes(load(KERNELS[name])._cache.entry)


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2:])
