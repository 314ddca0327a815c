"""How kernels are compiled: once, at import, into a cache, with progress shown.

Compiling at import keeps it out of every time limit. A kernel that is in the cache is loaded at its
first call. Its argument types are read from its annotations.
"""

import hashlib
import pickle
import re
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba
import numpy as np
from numba import types
from numba.core import caching, compiler, serialize
from numba.core.runtime import rtsys
from numba.extending import register_jitable

from lightning_sketch.files import PACKAGE, read_cached, write_cached
from lightning_sketch.progress import bar

Function = TypeVar("Function", bound=Callable[..., Any])
# Wrappers are slow to compile. The rest lets loops over floats use vector instructions.
_OPTIONS: Any = {"no_cfunc_wrapper": True, "error_model": "numpy", "fastmath": {"contract"}}


_LOADERS: list[Callable[[], object]] = []


def inline(function: Function) -> Function:
    """A helper of kernels. It counts no references, so it cannot allocate or return an array."""
    return register_jitable(forceinline=True, _nrt=False, no_cpython_wrapper=True, **_OPTIONS)(
        function
    )


def helper(function: Function) -> Function:
    """A part of a kernel that allocates, and is not called in an inner loop."""
    return register_jitable(no_cpython_wrapper=True, **_OPTIONS)(function)


def kernel(function: Function, **options: Any) -> Function:
    """A compiled function that Python calls. It lets go of the GIL, so that alarms can ring."""
    arguments = [hint for name, hint in function.__annotations__.items() if name != "return"]
    compiled: Any = numba.njit(nogil=True, **_OPTIONS | options)(function)
    compiled._cache = _Cache(function, compiled.targetctx)

    def load(*_: Any) -> Any:
        if not compiled.overloads:
            compiled.compile(tuple(map(_numba_type, arguments)))
            compiled.disable_compile()
        return compiled

    compiled._compile_for_args = load  # Numba calls this, and then what it returns
    _LOADERS.append(load)
    if not compiled._cache.stored:
        load_kernels()  # it may call the earlier ones
    return compiled


def in_place(function: Function) -> Function:
    """A kernel that allocates nothing, and so need not count references to the rows it reads."""
    return kernel(function, _nrt=False)


def load_kernels() -> None:
    """Load all that have been imported, as for forked workers to inherit."""
    for load in _LOADERS:
        load()


def _numba_type(hint: Any) -> Any:
    if hasattr(hint, "_fields"):
        return types.BaseTuple.from_types([*map(_numba_type, hint.__annotations__.values())], hint)
    scalars = {int: types.int64, float: types.float64, bool: types.boolean}
    return scalars[hint] if hint in scalars else hint.__metadata__[0]


class _Cache(caching.NullCache):
    """Numba's own cache misses a change to a helper in another file, and is slow to open."""

    def __init__(self, function: Callable[..., Any], context: Any) -> None:
        self.name = f"{function.__module__.partition('.')[2]}.{function.__name__}"
        machine = sys.version, numba.__version__, np.__version__, context.codegen().magic_tuple()
        sources = _sources(Path(function.__code__.co_filename))
        self.key = hashlib.sha256(repr(machine).encode() + sources).hexdigest()[:16]
        stored = read_cached(self.name, self.key) or b""
        self.stored = stored[32:] if hashlib.sha256(stored[32:]).digest() == stored[:32] else b""

    def load_overload(self, signature: Any, context: Any) -> Any:
        if not self.stored:
            self.bar = bar(f"Compiling {self.name} (first run only)", bar_format="{desc}", delay=0)
            return None
        rtsys.initialize(context)
        return compiler.CompileResult._rebuild(context, *pickle.loads(self.stored))

    def save_overload(self, signature: Any, result: Any) -> None:
        self.bar.close()
        content = serialize.dumps(result._reduce())
        write_cached(self.name, self.key, hashlib.sha256(content).digest() + content)


@cache
def _sources(file: Path) -> bytes:
    """A digest of a file, and of all that it imports from packages with kernels, at any depth."""
    text = file.read_bytes()
    imported = re.findall(r"(?m)^from lightning_sketch\.(?!pddl)(\w+)\.(\w+) import", text.decode())
    paths = [PACKAGE / package / f"{name}.py" for package, name in imported]
    return hashlib.sha256(b"".join([text, *map(_sources, paths)])).digest()
