"""The numbers of a ground task, as kernels read them: comparisons, updates and their expressions.

A *variable* is a function term that actions change and that bears on some condition. Its value is
a double, or NaN while it is undefined. Each comparison has an atom, which a step keeps true just
while the comparison holds. So preconditions, goals and rules are made of literals alone.

A *direction* is 2 * variable + 1 for a rise, and 2 * variable for a fall.
"""

from typing import Annotated, NamedTuple

import numpy as np

from lightning_sketch.kernels.arrays import (
    NO_LISTS,
    NONE,
    Doubles,
    Ints,
    Ints32,
    Lists,
    array_of,
    owners,
    record,
)
from lightning_sketch.kernels.compiling import inline, subroutine

BITS = 64  # of a value. A state has an atom for each, and these atoms come first.

# An expression is a program for a stack machine. A linear sum is a PUSH of its constant, and then
# an ADD_TERM for each variable. The other operations join the two topmost values.
ADD_TERM, PUSH, ADD, MULTIPLY, DIVIDE = range(5)
ZERO_DIVISOR = 1e-6  # in multiples of 1 / scale: a divisor this small is a rounded zero
INSTRUCTION = record(
    operation=np.int32,
    variable=np.int32,  # ADD_TERM adds `number` times this to the top
    number=np.float64,
)
COMPARISON = record(
    atom=np.int32,  # NONE where a grounding has no use for it
    is_linear=np.bool_,
    # It holds if expression >= threshold. To allow for rounding, the threshold is a little below 0
    # for ">= 0", and a little above for "> 0".
    threshold=np.float64,
)
UPDATE = record(
    variable=np.int32,
    expression=np.int32,
    is_additive=np.bool_,  # the expression is added to the variable, or else assigned to it
    may_raise=np.bool_,
    may_lower=np.bool_,
    is_steady=np.bool_,  # it adds the same amount in every state
    is_safe=np.bool_,  # its result is never undefined
)
CHANGE = record(variable=np.int32, is_additive=np.bool_, operand=np.float64, old=np.float64)
STATUS = record(changes=np.int64, evaluations=np.int64, has_overflowed=np.bool_)


class Precision(NamedTuple):
    """A result that is near a whole multiple of 1 / scale is rounded to it, so ten tenths are one.

    In an *exact* task every true result is such a multiple. So nothing is lost, as long as no value
    passes `largest`.
    """

    is_exact: bool
    scale: float
    tolerance: float  # how near, in those multiples
    largest: float

    @property
    def rounding(self) -> float:
        """Two values that differ by less than this count as equal."""
        return self.tolerance / self.scale


class Numbers(NamedTuple):
    """These tables are shared by workers, and by every part of the task."""

    variables: int
    least: Doubles  # [variables]: no state has a lower value, which the grounding takes for granted
    most: Doubles
    code: Annotated[np.ndarray, array_of(INSTRUCTION)]
    code_start: Ints  # [expressions + 1]. Comparison i has expression i.
    comparisons: Annotated[np.ndarray, array_of(COMPARISON)]
    comparison_of: Ints32  # [atoms]: NONE for other atoms. It is empty without variables.
    helped: Lists  # per direction: the comparisons that such a change can make true
    updates: Annotated[np.ndarray, array_of(UPDATE)]
    reads: Lists  # per update: the variables on which its result or its validity depends
    precision: Precision

    def atoms(self) -> np.ndarray:
        """Return the atoms of the comparisons."""
        return np.flatnonzero(self.comparison_of != NONE)

    def program(self, expression: int) -> np.ndarray:
        return self.code[self.code_start[expression] : self.code_start[expression + 1]]

    def renumbered(self, new_number: np.ndarray) -> "Numbers":
        """Give the atoms new numbers, and forget each comparison whose atom gets NONE."""
        if not self.variables:
            return self
        comparisons = self.comparisons.copy()
        comparisons["atom"] = np.append(new_number, NONE)[comparisons["atom"]]
        kept = np.flatnonzero(comparisons["atom"] != NONE)
        comparison_of = np.full(new_number.max(initial=NONE) + 1, NONE, np.int32)
        comparison_of[comparisons["atom"][kept]] = kept
        is_kept = comparisons["atom"][self.helped.items] != NONE
        sizes = np.bincount(owners(self.helped)[is_kept], minlength=2 * self.variables)
        helped = Lists(np.append(0, sizes.cumsum()), self.helped.items[is_kept])
        return self._replace(comparisons=comparisons, comparison_of=comparison_of, helped=helped)


NO_NUMBERS = Numbers(
    variables=0,
    least=np.zeros(0),
    most=np.zeros(0),
    code=np.zeros(0, INSTRUCTION),
    code_start=np.zeros(1, np.int64),
    comparisons=np.zeros(0, COMPARISON),
    comparison_of=np.zeros(0, np.int32),
    helped=NO_LISTS,
    updates=np.zeros(0, UPDATE),
    reads=NO_LISTS,
    precision=Precision(is_exact=True, scale=1.0, tolerance=0.5, largest=np.inf),
)


class Registers(NamedTuple):
    """These are one worker's values, with what it needs to take back their latest change."""

    words: Ints  # [variables]: a part of the worker's state
    values: Doubles  # the same memory
    changes: Annotated[np.ndarray, array_of(CHANGE)]
    stack: Doubles
    status: Annotated[np.ndarray, array_of(STATUS)]  # [1]

    @property
    def has_overflowed(self) -> bool:
        return self.status["has_overflowed"].item()


def make_registers(numbers: Numbers, updates: Lists, words: Ints) -> Registers:
    return Registers(
        words=words,
        values=words.view(np.float64),
        changes=np.empty(len(updates.items), CHANGE),
        stack=np.empty(np.diff(numbers.code_start).max(initial=0)),
        status=np.zeros(1, STATUS),
    )


@subroutine
def evaluate(numbers: Numbers, registers: Registers, expression: int) -> float:
    registers.status[0].evaluations += 1
    top = 0.0
    depth = 0
    for i in range(numbers.code_start[expression], numbers.code_start[expression + 1]):
        instruction = numbers.code[i]
        if instruction.operation == ADD_TERM:
            top += instruction.number * registers.values[instruction.variable]
        elif instruction.operation == PUSH:
            registers.stack[depth] = top
            depth += 1
            top = instruction.number
        else:
            depth -= 1
            left = registers.stack[depth]
            if instruction.operation == ADD:
                top += left
            elif instruction.operation == MULTIPLY:
                top *= left
            else:
                can_divide = abs(top) * numbers.precision.scale > ZERO_DIVISOR
                top = left / top if can_divide else np.nan
            _note_size(numbers, registers, top)
    return top


@inline
def margin(numbers: Numbers, registers: Registers, comparison: int) -> float:
    """Return by how much the comparison holds. If it does not, this is minus its *gap*, or NaN."""
    return evaluate(numbers, registers, comparison) - numbers.comparisons[comparison].threshold


@inline
def comparison_in(numbers: Numbers, literal: int) -> int:
    """Return the comparison that the literal says is true, or NONE."""
    if literal & 1 and literal >> 1 < len(numbers.comparison_of):
        return numbers.comparison_of[literal >> 1]
    return NONE


@inline
def reads(numbers: Numbers, expression: int, variable: int) -> bool:
    found = False
    for i in range(numbers.code_start[expression], numbers.code_start[expression + 1]):
        found |= numbers.code[i].variable == variable
    return found


@subroutine
def prepare(numbers: Numbers, updates: Lists, registers: Registers, operator: int) -> None:
    """Work out the operator's updates and append them to the changes, but change no value yet."""
    status = registers.status[0]
    for i in range(updates.start[operator], updates.start[operator + 1]):
        update = numbers.updates[updates.items[i]]
        change = registers.changes[status.changes]
        change.variable = update.variable
        change.is_additive = update.is_additive
        change.operand = evaluate(numbers, registers, update.expression)
        change.old = registers.values[update.variable]
        status.changes += 1


@subroutine
def commit(numbers: Numbers, registers: Registers, times: int) -> None:
    """Make the prepared changes, the additive ones so many times over."""
    precision = numbers.precision
    for change in registers.changes[: registers.status[0].changes]:
        value = change.operand
        if change.is_additive:
            value = registers.values[change.variable] + times * change.operand
        _note_size(numbers, registers, value)
        scaled = value * precision.scale
        nearest = np.floor(scaled + 0.5)
        if abs(value) <= precision.largest and abs(scaled - nearest) <= precision.tolerance:
            value = nearest / precision.scale
        # Equal values must have equal bits, so there is one NaN, and no negative zero.
        registers.values[change.variable] = value + 0.0 if abs(value) < np.inf else np.nan


@subroutine
def restore(registers: Registers) -> None:
    """Take back the changes, whether they were committed or only prepared."""
    for change in registers.changes[: registers.status[0].changes]:
        registers.values[change.variable] = change.old
    forget(registers)


@inline
def forget(registers: Registers) -> None:
    """Let the changes stand, and make room for new ones."""
    registers.status[0].changes = 0


@inline
def are_valid(registers: Registers) -> bool:
    """Tell whether the prepared changes give values, and no assigned variable is changed twice."""
    changes = registers.changes[: registers.status[0].changes]
    for i in range(len(changes)):
        change = changes[i]
        if np.isnan(change.operand) or (change.is_additive and np.isnan(change.old)):
            return False
        if change.is_additive:
            continue
        for j in range(len(changes)):
            if j != i and changes[j].variable == change.variable:
                return False
    return True


@inline
def _note_size(numbers: Numbers, registers: Registers, value: float) -> None:
    if abs(value) > numbers.precision.largest:
        registers.status[0].has_overflowed = True
