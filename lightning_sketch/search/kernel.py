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
from typing import Annotated, Any, NamedTuple, TypeVar

import numba
import numpy as np
from numba import types
from numba.core import caching, compiler, serialize
from numba.core.runtime import rtsys
from numba.extending import register_jitable

from lightning_sketch.files import PACKAGE, read_cached, write_cached
from lightning_sketch.progress import bar

Bools = Annotated[np.ndarray, types.boolean[::1]]
BoolMatrix = Annotated[np.ndarray, types.boolean[:, ::1]]
Ints = Annotated[np.ndarray, types.int64[::1]]
Matrix = Annotated[np.ndarray, types.int64[:, ::1]]
Ints32 = Annotated[np.ndarray, types.int32[::1]]  # for what grows with the ground actions
Matrix32 = Annotated[np.ndarray, types.int32[:, ::1]]
Floats = Annotated[np.ndarray, types.float32[::1]]
FloatMatrix = Annotated[np.ndarray, types.float32[:, ::1]]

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


def kernel(function: Function) -> Function:
    """A compiled function that Python calls. It lets go of the GIL, so that alarms can ring."""
    arguments = [hint for name, hint in function.__annotations__.items() if name != "return"]
    compiled: Any = numba.njit(nogil=True, **_OPTIONS)(function)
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
    """A digest of a file, and of all in `search` and `policy` that it imports, at any depth."""
    text = file.read_bytes()
    imported = re.findall(rb"(?m)^from lightning_sketch\.(search|policy)\.(\w+) import", text)
    paths = [PACKAGE / package.decode() / f"{name.decode()}.py" for package, name in imported]
    return hashlib.sha256(b"".join([text, *map(_sources, paths)])).digest()


class Lists(NamedTuple):
    """List i is items[start[i] : start[i + 1]]."""

    start: Ints
    items: Ints32


def grouped(keys: np.ndarray, items: np.ndarray, count: int) -> Lists:
    """`count` lists, each with the items that have its key, in their order."""
    return _grouped(keys.astype(np.int32, copy=False), items.astype(np.int32, copy=False), count)


def owners(lists: Lists) -> np.ndarray:
    """For each item, the number of its list."""
    return np.arange(len(lists.start) - 1, dtype=np.int32).repeat(np.diff(lists.start))


@kernel
def _grouped(keys: Ints32, items: Ints32, count: int) -> Lists:
    start = np.zeros(count + 2, np.int64)
    for key in keys:
        start[key + 2] += 1
    for key in range(count):
        start[key + 2] += start[key + 1]
    ordered = np.empty(len(items), np.int32)
    for i in range(len(keys)):
        ordered[start[keys[i] + 1]] = items[i]
        start[keys[i] + 1] += 1
    return Lists(start[:-1], ordered)


@inline
def has(bits: Ints, index: int) -> bool:
    return (bits[index >> 6] >> (index & 63)) & 1 == 1


@inline
def flip(bits: Ints, index: int) -> None:
    bits[index >> 6] ^= 1 << (index & 63)


@inline
def holds(bits: Ints, literal: int) -> bool:
    """A literal is 2 * atom + 1 if it says that the atom is true, and 2 * atom if false."""
    return (bits[literal >> 7] >> ((literal >> 1) & 63)) & 1 == literal & 1


@inline
def scramble(value: int) -> int:
    """A 64-bit hash whose low bits depend on all bits of `value`."""
    value = (value + 1) * 0x2545F4914F6CDD1D
    value = (value ^ (value >> 29 & 0x7FFFFFFFF)) * 0x1B03738712FAD5C9
    return value ^ (value >> 32 & 0xFFFFFFFF)
