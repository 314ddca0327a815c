"""Operations on rows of floats, for the compiled forward pass.

Numba's `@` needs SciPy's BLAS, whose import takes longer than a small problem. Its `a += b` on rows
makes a temporary array, in case they overlap. So these are plain loops, and no two arguments may
overlap. Nothing checks a length: `Forward` checks the weights' shapes once.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from lightning_sketch.kernels.arrays import FloatMatrix, Floats
from lightning_sketch.kernels.compiling import inline

# The processor's registers can hold a block of sums of this size.
ROWS = 4
LANES = 32
SATURATED = 32  # past this, SiLU is its argument or 0, within single precision


@intrinsic
def _product_block(_: Any, x: Any, weight: Any, row: Any, column: Any, out: Any) -> Any:
    """Add x @ weight[row:] to LANES columns of `out`, for a vector or for ROWS of them.

    Numba would keep the sums in memory, not in registers, so this writes LLVM's vectors itself.
    All three arrays are contiguous, and the callers pass only whole blocks, so none is overrun.
    """
    count = ROWS if x.ndim == 2 else 1
    vector = ir.VectorType(ir.FloatType(), LANES)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        x, weight, out = (
            context.make_array(signature.args[i])(context, builder, arguments[i]) for i in (0, 1, 4)
        )
        _, _, row, column, _ = arguments

        def width(array: Any) -> Any:
            return cgutils.unpack_tuple(builder, array.shape)[-1]

        def cell(array: Any, i: Any, j: Any) -> Any:
            return builder.gep(array.data, [builder.add(builder.mul(i, width(array)), j)])

        def lanes(array: Any, i: Any) -> Any:
            return builder.bitcast(cell(array, i, column), vector.as_pointer())

        rows = [row.type(i) for i in range(count)]
        starts = (builder.load(lanes(out, i), align=4) for i in rows)
        totals = [cgutils.alloca_once_value(builder, start) for start in starts]
        with cgutils.for_range(builder, width(x)) as loop:
            weights = builder.load(lanes(weight, builder.add(row, loop.index)), align=4)
            for i, total in zip(rows, totals, strict=True):
                factor = builder.insert_element(
                    vector(None), builder.load(cell(x, i, loop.index)), ir.IntType(32)(0)
                )
                factor = builder.shuffle_vector(
                    factor, factor, ir.VectorType(ir.IntType(32), LANES)(None)
                )
                product = builder.fmul(factor, weights, flags=["contract"])
                builder.store(builder.fadd(builder.load(total), product, flags=["contract"]), total)
        for i, total in zip(rows, totals, strict=True):
            builder.store(builder.load(total), lanes(out, i), align=4)

    return types.void(x, weight, types.int64, types.int64, out), generate


@inline
def accumulate(x: Floats, weight: FloatMatrix, first: int, out: Floats) -> None:
    """Add x @ weight[first : first + len(x)] to `out`."""
    whole = len(out) - len(out) % LANES
    for j in range(0, whole, LANES):
        _product_block(x, weight, first, j, out)  # type: ignore[call-arg, misc]
    for j in range(whole, len(out)):
        for k in range(len(x)):
            out[j] += x[k] * weight[first + k, j]


@inline
def accumulate_rows(x: FloatMatrix, weight: FloatMatrix, first: int, out: FloatMatrix) -> None:
    """Do `accumulate` for each row of `x`. Rows that go together share their weights' loads."""
    together = 0 if out.shape[1] % LANES else len(x) - len(x) % ROWS
    for i in range(0, together, ROWS):
        for j in range(0, out.shape[1], LANES):
            _product_block(x[i:], weight, first, j, out[i:])  # type: ignore[call-arg, misc]
    for i in range(together, len(x)):
        accumulate(x[i], weight, first, out[i])


@inline
def copy(source: Floats, out: Floats) -> None:
    for j in range(len(out)):
        out[j] = source[j]


@inline
def add(source: Floats, out: Floats, factor: float = 1) -> None:
    for j in range(len(source)):
        out[j] += np.float32(factor) * source[j]


@inline
def raise_to(source: Floats, out: Floats) -> None:
    for j in range(len(out)):
        out[j] = source[j] if source[j] > out[j] else out[j]


@inline
def silu(x: FloatMatrix) -> None:
    """Replace each x by x / (1 + exp(-x)).

    exp(-x) is a short series for exp(-x / 64), squared six times. Unlike `math.exp`, that is
    vectorised. The power is kept less 1, so that single precision is enough.
    """
    one = np.float32(1)
    two = np.float32(2)
    edge = np.float32(SATURATED)
    for i in range(len(x)):
        for j in range(x.shape[1]):
            clipped = edge if x[i, j] > edge else -edge if x[i, j] < -edge else x[i, j]
            y = clipped / np.float32(-64)
            less_one = one
            for n in range(5, 1, -1):
                less_one = one + less_one * y * np.float32(1 / n)
            less_one *= y
            for _ in range(6):
                less_one *= two + less_one
            x[i, j] /= two + less_one
