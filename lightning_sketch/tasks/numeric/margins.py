"""The comparisons of a ground task in given states, for Python."""

import numpy as np

from lightning_sketch.kernels.arrays import NO_LISTS, NONE, DoubleMatrix, Ints, copy_to
from lightning_sketch.kernels.borrow import borrow
from lightning_sketch.kernels.compiling import in_place
from lightning_sketch.tasks.numbers import Numbers, Registers, make_registers, margin


def margins_in(numbers: Numbers, values: np.ndarray) -> np.ndarray:
    """Return the `margin` of each comparison, given the value of each variable."""
    return margins_across(numbers, values[None], np.arange(len(numbers.comparisons)))[0]


def margins_across(numbers: Numbers, values: np.ndarray, comparisons: np.ndarray) -> np.ndarray:
    """Return [states, comparisons]: each one's `margin`, given `values` as [states, variables]."""
    margins = np.empty((len(values), len(comparisons)))
    registers = make_registers(numbers, NO_LISTS, np.zeros(numbers.variables, np.int64))
    _list_margins(numbers, registers, values, comparisons.astype(np.int64), margins)
    return margins


def true_comparisons(numbers: Numbers, values: np.ndarray) -> np.ndarray:
    """Return the atoms of the comparisons that hold."""
    atoms = numbers.comparisons["atom"][margins_in(numbers, values) >= 0]
    return atoms[atoms != NONE]


@in_place
def _list_margins(
    numbers: Numbers,
    registers: Registers,
    values: DoubleMatrix,
    comparisons: Ints,
    margins: DoubleMatrix,
) -> None:
    numbers = borrow(numbers)
    registers = borrow(registers)
    for state in range(len(values)):
        copy_to(registers.values, values[state])
        for i in range(len(comparisons)):
            margins[state, i] = margin(numbers, registers, comparisons[i])
