"""The comparisons of a ground task in one state, for Python."""

import numpy as np

from lightning_sketch.kernels.arrays import NO_LISTS, NONE, Doubles
from lightning_sketch.kernels.borrow import borrow
from lightning_sketch.kernels.compiling import in_place
from lightning_sketch.tasks.numbers import Numbers, Registers, make_registers, margin


def margins_in(numbers: Numbers, values: np.ndarray) -> np.ndarray:
    """Return the `margin` of each comparison, given the value of each variable."""
    margins = np.empty(len(numbers.comparisons))
    _list_margins(numbers, make_registers(numbers, NO_LISTS, values.view(np.int64)), margins)
    return margins


def true_comparisons(numbers: Numbers, values: np.ndarray) -> np.ndarray:
    """Return the atoms of the comparisons that hold."""
    atoms = numbers.comparisons["atom"][margins_in(numbers, values) >= 0]
    return atoms[atoms != NONE]


@in_place
def _list_margins(numbers: Numbers, registers: Registers, margins: Doubles) -> None:
    numbers = borrow(numbers)
    registers = borrow(registers)
    for comparison in range(len(margins)):
        margins[comparison] = margin(numbers, registers, comparison)
