"""Objects that are interchangeable in a state, such as a hundred identical slices of bread."""

from dataclasses import replace

import numpy as np

from lightning_sketch.kernels.arrays import Ints, Matrix
from lightning_sketch.kernels.compiling import kernel
from lightning_sketch.kernels.rows import scramble
from lightning_sketch.pddl.model import Schema
from lightning_sketch.runtime.errors import TooLarge
from lightning_sketch.tasks.actions import SchemaActions
from lightning_sketch.tasks.facts import State
from lightning_sketch.tasks.grounders import JoinGrounder
from lightning_sketch.tasks.patterns import Patterns
from lightning_sketch.tasks.task import Task

# Trained policies depend on these two, through which tasks have their symmetry reduced.
FEW_ACTIONS = 5_000  # a task with no more than this is searched over all its objects
MOST_USABLE = 0.8  # and so is one in which this share of the objects would stay usable
TRUE, NEGATIVE_GOAL, POSITIVE_GOAL = range(3)  # the roles of an atom


class Symmetry:
    """Two objects share a class if swapping them changes neither the state, the goal nor a cost.

    The first `copies` of each class are usable. Actions on the others lead to renamed copies of the
    states that these reach. A class is told by a hash of all the atoms about an object.
    """

    def __init__(self, task: Task, copies: int) -> None:
        self.task = task
        self.copies = copies
        facts = task.facts
        self.signature = task.symbols.object_kinds()
        constants = len(task.domain.constants)  # a schema names them, so each is in its own class
        self.signature[:constants] = -1 - np.arange(constants)
        _sign(self.signature, facts.static, TRUE)

        terms = facts.terms.copy()
        values = np.unique(facts.values[len(facts.static) :], return_inverse=True)[1]
        terms[:, 0] += len(task.symbols.predicates) * values  # as if a predicate for each value
        _sign(self.signature, terms, TRUE)

        goals = task.goal_literals
        _sign(self.signature, task.atoms[goals[goals & 1 == 0] >> 1], NEGATIVE_GOAL)
        _sign(self.signature, task.atoms[goals[goals & 1 == 1] >> 1], POSITIVE_GOAL)

    def usable(self, state: State) -> np.ndarray:
        """Return whether each object is among the first few of its class."""
        signature = self.signature.copy()
        _sign(signature, self.task.atoms[state], TRUE)
        order = np.argsort(signature, kind="stable")
        ordered = signature[order]
        usable = np.ones(len(order), bool)
        usable[order[self.copies :]] = ordered[self.copies :] != ordered[: -self.copies]
        return usable


def useful_symmetry(task: Task, width: int) -> Symmetry | None:
    """Return the reduction, if the task is large, STRIPS and has enough spare copies."""
    if not isinstance(task.actions, SchemaActions):
        return None
    patterns = task.actions.patterns
    copies = width + 1
    for ranges, parameters in zip(patterns.ranges, patterns.parameter_count, strict=True):
        # One action may need a distinct copy for each parameter that can take the object.
        takers = patterns.allowed[ranges[:parameters]].sum(axis=0)
        copies = max(copies, int(takers.max(initial=0)))
    symmetry = Symmetry(task, copies)
    if symmetry.usable(task.init).sum() >= MOST_USABLE * len(task.objects):
        return None
    return None if has_few_actions(task, FEW_ACTIONS) else symmetry


def has_few_actions(task: Task, most: int) -> bool:
    """Tell whether at most so many bindings satisfy the preconditions that no action can add."""
    actions = task.actions
    if not isinstance(actions, SchemaActions):
        return actions.upper_bound <= most
    loosened = [_loosened(task, actions.patterns, number) for number in range(len(task.schemas))]
    try:
        JoinGrounder(task.facts, loosened, task.limits).reachable(task.init, most)
    except TooLarge:
        return False
    return True


def _loosened(task: Task, patterns: Patterns, number: int) -> Schema:
    """Return the schema with no effects, and without the preconditions that an action can add."""
    schema = task.schemas[number]
    first_positive = patterns.first_precondition[number] + len(schema.negative)
    fixed = tuple(
        atom
        for pattern, atom in enumerate(schema.positive, first_positive)
        if atom[0] not in task.symbols.fluent or not _can_be_added(patterns, pattern, len(atom) - 1)
    )
    return replace(schema, positive=fixed, add=(), delete=(), updates=())


def _can_be_added(patterns: Patterns, pattern: int, arity: int) -> bool:
    def overlap(effect: int, position: int) -> bool:
        wanted = patterns.term_range(pattern, position)
        return bool((wanted & patterns.term_range(effect, position)).any())

    adders = patterns.adders(patterns.rows[pattern, 0])
    return any(all(overlap(effect, position) for position in range(arity)) for effect in adders)


@kernel
def _sign(signature: Ints, atoms: Matrix, role: int) -> None:
    """Add to each object's signature a hash of each atom about it, with itself blanked."""
    for atom in atoms:
        for owner in atom[1:]:
            if owner >= 0:
                context = scramble(3 * atom[0] + role)
                for other in atom[1:]:
                    context = scramble(context + (-2 if other == owner else other))
                signature[owner] += context
