"""Virtual calls in kernels: a method of whichever field of a NamedTuple stands at a given place.

Numba has no classes. So the call is compiled as a chain of tests, with one link for each field.
"""

from collections.abc import Callable
from typing import Any

from lightning_sketch.kernels.borrow import field_reader
from lightning_sketch.kernels.compiling import inline

Call = Callable[[Any, int, Any, int], int]


def dispatcher(holder: type, method: str) -> Call:
    """Compile `call(fields, place, a, b)`, which does what `fields[place].method(a, b)` would.

    `fields` is a borrowed `holder`, whose annotations give each field's class. The method must be
    `@inline`, and return an integer.
    """

    @inline
    def past_the_last(fields: Any, place: int, a: Any, b: int) -> int:
        return 0

    call: Call = past_the_last
    for place, (name, kind) in enumerate(holder.__annotations__.items()):
        call = _link(place, name, getattr(kind, method), call)
    return call


def _link(own_place: int, name: str, method: Callable[..., int], otherwise: Call) -> Call:
    read = field_reader(name)

    @inline
    def call(fields: Any, place: int, a: Any, b: int) -> int:
        if place == own_place:
            return method(read(fields), a, b)
        return otherwise(fields, place, a, b)

    return call
