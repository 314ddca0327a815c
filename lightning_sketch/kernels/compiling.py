"""The decorators of compiled code. A kernel's argument types are read from its annotations.

A kernel is loaded from the cache at its first call. If it is not there, other processes compile
it, and every time budget stands still meanwhile.
"""

import os
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numba
from numba import types

from lightning_sketch.kernels.cache import Cache
from lightning_sketch.kernels.parts import register_part
from lightning_sketch.runtime.clock import off_the_clock
from lightning_sketch.runtime.cores import usable_cores
from lightning_sketch.runtime.errors import InputError
from lightning_sketch.runtime.files import PACKAGE
from lightning_sketch.runtime.progress import compilation_bar

if numba.config.DISABLE_JIT:  # type: ignore[attr-defined]
    raise InputError("NUMBA_DISABLE_JIT is set, but the kernels run only when compiled; unset it")

Function = TypeVar("Function", bound=Callable[..., Any])
# Wrappers are slow to compile. The rest lets loops over floats use vector instructions.
_OPTIONS: Any = {"no_cfunc_wrapper": True, "error_model": "numpy", "fastmath": {"contract"}}
MAX_PROCESSES = 6  # each must first compile the helpers that kernels share

KERNELS: dict[str, Any] = {}  # by name, as "width.ground.grow_tree", in the order of their imports
_LOCK = threading.RLock()


def inline(function: Function) -> Function:
    """Mark a small part of kernels. It counts no references, so it cannot allocate an array."""
    return _part(function, forceinline=True, _nrt=False)


def subroutine(function: Function) -> Function:
    """Mark a part as `inline` does, but one so large that a copy in each caller compiles slowly."""
    return _part(function, forceinline=False, _nrt=False)


def helper(function: Function) -> Function:
    """Mark a part of kernels that allocates, and is not called in an inner loop."""
    return _part(function, forceinline=False, _nrt=True)


def _part(function: Function, **options: Any) -> Function:
    register_part(function, _OPTIONS | options)
    return function


def kernel(function: Function, **options: Any) -> Function:
    """Mark a function that Python calls. It lets go of the GIL, so that other threads can run."""
    compiled: Any = numba.njit(nogil=True, **_OPTIONS | options)(function)
    cache = Cache(function, compiled.targetctx)
    compiled._cache = cache
    KERNELS[cache.name] = compiled

    def first_call(*_: Any) -> Any:
        with _LOCK:
            if not cache.stored():
                compile_ahead(cache.name.rpartition(".")[0])
            return load(compiled)

    compiled._compile_for_args = first_call  # Numba calls this, and then what it returns
    return compiled


def in_place(function: Function) -> Function:
    """Mark a kernel that allocates nothing, and so need not count references to what it reads."""
    return kernel(function, _nrt=False)


def load(compiled: Any) -> Any:
    """Load a kernel from the cache, or failing that compile it here."""
    if not compiled.overloads:
        hints = compiled.py_func.__annotations__
        compiled.compile(tuple(_numba_type(hints[name]) for name in hints if name != "return"))
    compiled.disable_compile()
    return compiled


def load_cached() -> None:
    """Load all that have been imported and compiled, as for forked workers to inherit."""
    with _LOCK:
        for compiled in KERNELS.values():
            if compiled._cache.stored():
                load(compiled)


def compile_ahead(*modules: str) -> None:
    """Compile, on all cores, what the cache lacks of these imported packages or modules."""
    with _LOCK:
        wanted = (name for name in KERNELS if name.startswith(tuple(f"{x}." for x in modules)))
        names = [name for name in wanted if not KERNELS[name]._cache.stored()]
        if not names:
            return
        with off_the_clock(), tempfile.TemporaryDirectory() as folder:
            _run_compilers(names, Path(folder))
            for name in names:
                KERNELS[name]._cache.adopt(Path(folder, name))


def _run_compilers(names: list[str], folder: Path) -> None:
    """A kernel that they fail on is compiled at its first call, which then shows why."""
    count = min(usable_cores(), len(names), MAX_PROCESSES)
    command = [sys.executable, "-P", "-m", f"{__package__}.compiler", str(folder)]
    quiet: Any = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.DEVNULL)
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(PACKAGE.parent), *sys.path])}
    processes = []
    try:
        for number in range(count):  # neighbours share helpers, so each has a stretch of the list
            first = number * len(names) // count
            order = names[first:] + names[:first][::-1] if number else names
            processes.append(subprocess.Popen(command + order, env=environment, **quiet))
        with compilation_bar(len(names)) as shown:
            while any(process.poll() is None for process in processes):
                shown.update(sum((folder / name).exists() for name in names) - shown.n)
                time.sleep(0.05)
    finally:
        for process in processes:
            process.kill()
            process.wait()


def _numba_type(hint: Any) -> Any:
    if hasattr(hint, "_fields"):
        return types.BaseTuple.from_types([*map(_numba_type, hint.__annotations__.values())], hint)
    scalars = {int: types.int64, float: types.float64, bool: types.boolean}
    return scalars[hint] if hint in scalars else hint.__metadata__[0]
