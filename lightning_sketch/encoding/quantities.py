"""The numbers of a state and its candidates, as any network is shown them.

A *quantity* is a variable's value or a comparison's margin, which is minus its gap while it is
false. A task may have thousands of comparisons, so only some are *in view*: the goal's, and those
that the relaxed plan needs. A comparison has no predicate that means the same in every problem. It
is known by its *readings*: its variables, each with the sign that it has there. In a comparison
that is not linear, a variable has both signs.
"""

from typing import NamedTuple

import numpy as np

from lightning_sketch.encoding.vocabulary import CHANGE_FLOATS, Vocabulary
from lightning_sketch.kernels.arrays import NONE, grouped, owners, taken
from lightning_sketch.pddl.expressions import Term, to_float
from lightning_sketch.tasks.numeric.margins import margins_across
from lightning_sketch.tasks.task import Task
from lightning_sketch.width.tree import Tree

LARGEST = 1e12  # a greater quantity is shown as this


class Readings(NamedTuple):
    comparison: np.ndarray  # its place among those in view
    function: np.ndarray
    is_positive: np.ndarray  # whether a rise of the term narrows the gap
    objects: np.ndarray  # [readings, max arity], padded with NONE


class QuantityChanges(NamedTuple):
    """There is one of these for each candidate and each quantity that it changes."""

    candidate: np.ndarray
    quantity: np.ndarray  # a variable, or a comparison's place among those in view
    rises: np.ndarray
    floats: np.ndarray  # [changes, CHANGE_FLOATS]


class View(NamedTuple):
    object_values: np.ndarray  # [objects, functions with at most one argument]
    atoms: np.ndarray  # of the comparisons in view
    margins: np.ndarray  # of those, at the root. These and the values are signed logarithms.
    readings: Readings
    of_variables: QuantityChanges
    of_comparisons: QuantityChanges


class Quantities:
    """This gives the views of one task's states."""

    def __init__(self, vocabulary: Vocabulary, task: Task) -> None:
        self.vocabulary = vocabulary
        self.task = task
        self.numbers = task.actions.grounding().numbers
        self._function_number = {name: i for i, name in enumerate(vocabulary.functions)}
        self.variables = self._rows(list(task.facts.variables))
        helped = self.numbers.helped
        is_known = self.variables[owners(helped) >> 1, 0] != NONE
        self._directions = grouped(  # that help each comparison
            helped.items[is_known], owners(helped)[is_known], len(self.numbers.comparisons)
        )

        values = task.problem.values
        variables = set(task.facts.variables)
        constants = [term for term in values if len(term) <= 2 and term not in variables]
        self._constant_values = np.zeros((len(task.objects), len(vocabulary.shown_values)), "f")
        given = np.array([to_float(values[term]) for term in constants])
        self._show(self._constant_values, self._rows(constants), given)

    def view(self, tree: Tree, wanted: np.ndarray) -> View:
        """The comparisons among the `wanted` literals are in view."""
        numbers = self.numbers
        atoms = np.intersect1d(wanted[wanted & 1 == 1] >> 1, numbers.atoms())
        comparisons = numbers.comparison_of[atoms]
        values = tree.values()  # [1 + candidates, variables]: the root comes first
        margins = margins_across(numbers, values, comparisons)

        object_values = self._constant_values.copy()
        self._show(object_values, self.variables, values[0])
        readings = taken(self._directions, comparisons)
        terms = self.variables[readings.items >> 1]
        is_positive = readings.items & 1 == 1
        return View(
            object_values=object_values,
            atoms=atoms,
            margins=signed_log(margins[0]),
            readings=Readings(owners(readings), terms[:, 0], is_positive, terms[:, 1:]),
            of_variables=_changes(values, self.variables[:, 0] != NONE),
            of_comparisons=_changes(margins, np.ones(len(atoms), bool)),
        )

    def _show(self, object_values: np.ndarray, terms: np.ndarray, values: np.ndarray) -> None:
        """Write each term's value in its object's row, or in every row if it has no arguments."""
        for column, name in enumerate(self.vocabulary.shown_values):
            is_its = terms[:, 0] == self._function_number[name]
            if is_its.any():
                objects = terms[is_its, 1] if self.vocabulary.functions[name] else slice(None)
                object_values[objects, column] = signed_log(values[is_its])

    def _rows(self, terms: list[Term]) -> np.ndarray:
        """Write terms as (function, *objects). One that the vocabulary lacks is all NONE."""
        rows = np.full((len(terms), 1 + self.vocabulary.max_arity), NONE)
        for row, (function, *objects) in zip(rows, terms, strict=True):
            if function in self._function_number:
                row[0] = self._function_number[function]
                row[1 : 1 + len(objects)] = [self.task.symbols.object_number[x] for x in objects]
        return rows


def _changes(quantities: np.ndarray, is_shown: np.ndarray) -> QuantityChanges:
    """`quantities` has a row for the root, and then one for each candidate."""
    words = quantities.view(np.int64)  # as NaN differs even from itself
    candidate, quantity = ((words[1:] != words[0]) & is_shown).nonzero()
    before = _bounded(quantities[0, quantity])
    after = _bounded(quantities[1 + candidate, quantity])
    floats = np.empty((len(before), CHANGE_FLOATS), np.float32)
    floats[:, 0] = signed_log(before)
    floats[:, 1] = signed_log(after)
    floats[:, 2] = signed_log(after - before)
    floats[:, 3] = before > 0
    floats[:, 4] = after > 0
    floats[:, 5] = (after - before) / (abs(before) + abs(after)).clip(min=1 / LARGEST)
    return QuantityChanges(candidate, quantity, after > before, floats)


def signed_log(quantities: np.ndarray) -> np.ndarray:
    bounded = _bounded(quantities)
    return (np.sign(bounded) * np.log1p(abs(bounded))).astype(np.float32)


def _bounded(quantities: np.ndarray) -> np.ndarray:
    """An undefined quantity is shown as 0."""
    return np.where(np.isnan(quantities), 0, quantities.clip(-LARGEST, LARGEST))
