"""Operations on rows of floats, for the compiled forward pass."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from lightning_sketch.search.kernel import FloatMatrix, Floats, inline

LANES = 32


@intrinsic
def _product_block(_: Any, x: Any, weight: Any, row: Any, column: Any, out: Any) -> Any:
    """`accumulate` for LANES columns. Numba would keep the sums in memory, not in registers."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        x, weight, out = (
            context.make_array(signature.args[i])(context, builder, arguments[i]) for i in (0, 1, 4)
        )
        row, column, vector = arguments[2], arguments[3], ir.VectorType(ir.FloatType(), LANES)

        def lanes(array: Any, offset: Any) -> Any:
            return builder.bitcast(
                builder.gep(array.data, [builder.add(offset, column)]), vector.as_pointer()
            )

        target, width = lanes(out, row.type(0)), builder.extract_value(weight.shape, 1)
        total = cgutils.alloca_once_value(builder, builder.load(target, align=4))
        with cgutils.for_range(builder, x.nitems) as loop:
            factor = builder.insert_element(
                vector(None), builder.load(builder.gep(x.data, [loop.index])), ir.IntType(32)(0)
            )
            factor = builder.shuffle_vector(
                factor, factor, ir.VectorType(ir.IntType(32), LANES)(None)
            )
            weights = builder.load(
                lanes(weight, builder.mul(builder.add(row, loop.index), width)), align=4
            )
            product = builder.fmul(factor, weights, flags=["contract"])
            builder.store(builder.fadd(builder.load(total), product, flags=["contract"]), total)
        builder.store(builder.load(total), target, align=4)

    return types.void(x, weight, types.int64, types.int64, out), generate


@inline
def accumulate(x: Floats, weight: FloatMatrix, first: int, out: Floats) -> None:
    """out += x @ weight[first : first + len(x)]"""
    whole = len(out) - len(out) % LANES
    for j in range(0, whole, LANES):
        _product_block(x, weight, first, j, out)  # type: ignore[call-arg, misc]
    for j in range(whole, len(out)):
        for k in range(len(x)):
            out[j] += x[k] * weight[first + k, j]


@inline
def copy(source: Floats, out: Floats) -> None:
    for j in range(len(out)):
        out[j] = source[j]


@inline
def add(source: Floats, out: Floats) -> None:
    for j in range(len(source)):
        out[j] += source[j]


@inline
def raise_to(source: Floats, out: Floats) -> None:
    for j in range(len(out)):
        out[j] = source[j] if source[j] > out[j] else out[j]


@inline
def silu(x: Floats) -> None:
    """exp(-x) is a short series to the 64th power, which unlike `math.exp` is vectorised."""
    for j in range(len(x)):
        y = (32.0 if x[j] > 32 else -32.0 if x[j] < -32 else x[j]) * (-1 / 64)
        y = 1 + y * (1 + y * (1 / 2 + y * (1 / 6 + y * (1 / 24 + y * (1 / 120)))))
        for _ in range(6):
            y *= y
        x[j] /= np.float32(1 + y)
