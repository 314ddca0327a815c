"""How kernels are compiled: once, at import, into Numba's cache, with progress shown.

Compiling at import keeps it out of every time limit, and lets forked workers inherit the code.
"""

from collections.abc import Callable
from typing import Any

import numba
from numba.core import event

from lightning_sketch.progress import bar

# Without `_nrt=False`, every call of a helper would count references to its arrays, atomically.
inline: Callable[[Any], Any] = numba.njit(forceinline=True, _nrt=False)  # type: ignore[call-overload]


class _Progress(event.Listener):
    def __init__(self, name: str) -> None:
        self.name = name
        self.bar: Any = None

    def on_start(self, _: event.Event) -> None:
        if self.bar is None:
            self.bar = bar(f"Compiling {self.name} (first run only)", unit=" passes", delay=0)

    def on_end(self, _: event.Event) -> None:
        self.bar.update()


def kernel(*argument_types: Any) -> Callable[[Any], Any]:
    def compile_now(function: Any) -> Any:
        progress = _Progress(function.__name__.strip("_"))
        with event.install_listener("numba:run_pass", progress):
            compiled = numba.njit(argument_types, cache=True)(function)
        if progress.bar is not None:
            progress.bar.close()
        return compiled

    return compile_now


@inline
def has(bits: Any, index: int) -> bool:
    return (bits[index >> 6] >> (index & 63)) & 1 == 1


@inline
def flip(bits: Any, index: int) -> None:
    bits[index >> 6] ^= 1 << (index & 63)


@inline
def scramble(value: int) -> int:
    """A 64-bit hash whose low bits depend on all bits of `value`."""
    value = (value ^ (value >> 32 & 0xFFFFFFFF)) * 0x2545F4914F6CDD1D
    value = (value ^ (value >> 29 & 0x7FFFFFFFF)) * 0x1B03738712FAD5C9
    return value ^ (value >> 32 & 0xFFFFFFFF)
