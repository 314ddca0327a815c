"""Objects that are interchangeable in a state, such as a hundred identical slices of bread."""

from dataclasses import replace

import numpy as np

from lightning_sketch.kernels.arrays import Ints, Matrix, scramble
from lightning_sketch.kernels.compiling import kernel
from lightning_sketch.pddl.model import Atom, Schema
from lightning_sketch.runtime.errors import TooLarge
from lightning_sketch.tasks.adl import AdlGrounder
from lightning_sketch.tasks.grounding import Grounder
from lightning_sketch.tasks.patterns import term_range
from lightning_sketch.tasks.task import State, Task

FEW_ACTIONS = 5_000  # a task with no more than this is searched over all its objects


class Symmetry:
    """Called on a state, it gives a mask of the first `copies` objects of each class.

    Two objects share a class if swapping them leaves the state, the static atoms, the goal and the
    cost terms as they are. Actions on the others lead to renamed copies of what these reach.
    """

    def __init__(self, task: Task, copies: int) -> None:
        self.task, self.copies = task, copies
        self.signature = task.object_kinds()
        constants = len(task.domain.constants)  # a schema names them, so each is in its own class
        self.signature[:constants] = -1 - np.arange(constants)
        _sign(self.signature, task.static, 0)
        terms = task.facts.rows[len(task.static) : task.first_fluent].copy()
        values = np.unique(task.values[len(task.static) :], return_inverse=True)[1]
        terms[:, 0] += len(task.predicates) * values  # each value is like a predicate of its own
        _sign(self.signature, terms, 0)
        for truth in 0, 1:
            _sign(self.signature, task.atoms[task.goals[task.goals & 1 == truth] >> 1], 1 + truth)

    def __call__(self, state: State) -> np.ndarray:
        signature = self.signature.copy()
        _sign(signature, self.task.atoms[state], 0)
        order = np.argsort(signature, kind="stable")
        ordered, usable = signature[order], np.ones(len(order), bool)
        usable[order[self.copies :]] = ordered[self.copies :] != ordered[: -self.copies]
        return usable


def useful_symmetry(grounder: Grounder, width: int) -> Symmetry | None:
    """The reduction, if the task is large and a fifth of its objects are spare copies."""
    task, patterns = grounder.task, grounder.join.patterns
    # One action may need a distinct copy for each parameter.
    ranges = zip(patterns.ranges, patterns.parameters, strict=True)
    needed = [patterns.allowed[kinds[:count]].sum(0).max(initial=0) for kinds, count in ranges]
    symmetry = Symmetry(task, int(max([width + 1, *needed])))
    if symmetry(task.init).sum() >= 0.8 * len(task.objects):
        return None
    return None if has_few_actions(grounder, FEW_ACTIONS) else symmetry


def has_few_actions(grounder: Grounder | AdlGrounder, most: int) -> bool:
    """Whether at most `most` bindings satisfy the conditions that no action can make true.

    Trained policies depend on this count, through which tasks have their symmetry reduced.
    """
    if isinstance(grounder, AdlGrounder):
        return len(grounder.task.grounding.actions) <= most
    task, patterns = grounder.task, grounder.join.patterns

    def can_be_added(pattern: int, atom: Atom) -> bool:
        kind = 2 * patterns.rows[pattern, 0] + 1
        return atom[0] in task.fluent and any(
            all(
                (term_range(patterns, pattern, i) & term_range(patterns, effect, i)).any()
                for i in range(len(atom) - 1)
            )
            for effect in patterns.achievers.items[slice(*patterns.achievers.start[kind:][:2])]
        )

    def loosened(number: int, schema: Schema) -> Schema:
        numbered = enumerate(schema.positive, patterns.conditions[number] + len(schema.negative))
        fixed = tuple(atom for pattern, atom in numbered if not can_be_added(pattern, atom))
        return replace(schema, positive=fixed, add=(), delete=(), costs=())

    try:
        Grounder(task, [loosened(*x) for x in enumerate(grounder.schemas)]).ground(task.init, most)
    except TooLarge:
        return False
    return True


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
