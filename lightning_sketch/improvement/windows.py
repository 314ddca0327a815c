"""Replanning a causal window of a plan, over the window's objects and a few others.

Only the actions over those objects are grounded, so a task may be too large to ground whole.
"""

from itertools import permutations, product
from typing import NamedTuple

import numpy as np

from lightning_sketch.improvement.astar import Bounded
from lightning_sketch.improvement.causality import AFTER, BEFORE, INSIDE, grow_window, regress
from lightning_sketch.improvement.course import Course, costs_of
from lightning_sketch.kernels.arrays import Lists, distinct, grouped, taken
from lightning_sketch.runtime.errors import TooLarge
from lightning_sketch.search.model import Model, make_model
from lightning_sketch.tasks.plans import Plans
from lightning_sketch.tasks.relaxation import WORK
from lightning_sketch.tasks.restriction import literals_of
from lightning_sketch.tasks.task import State, Task

WORK_PER_ACTION = 500  # a window may have an action for so much of its work
WORK_PER_NODE = 200
GRAIN = 64  # the price of an action of the mean cost
WEIGHTS, TRUSTS = (1.2, 2.0, 4.0), (0.7, 1.0)  # of A*
ALL = 10**9
SIZES, OTHERS = (6, 12, 24, 48, 96, 192), (0, 2, 8, 32, ALL)
EFFORTS = 100_000, 1_000_000  # work for each step


class Shape(NamedTuple):
    size: int  # steps, at most
    others: int  # further objects of each kind
    work: int
    # Without this, a new plan must give the tail only what it plainly reads, and may prove invalid.
    strict: bool = False


class Windows:
    def __init__(self, plans: Plans, rng: np.random.Generator) -> None:
        self.plans, self.task, self.rng = plans, plans.task, rng
        self.kinds, self.links = _kinds(self.task), _links(self.task.static, len(self.task.objects))
        self.most_of_a_kind = np.bincount(self.kinds).max(initial=0)

    def shapes(self, course: Course) -> list[Shape]:
        """Those that are worth trying on a plan like this."""
        sizes = SIZES[: 1 + np.searchsorted(SIZES, len(course))]
        others = {min(x, self.most_of_a_kind) for x in OTHERS}
        is_adl = len(course.grounding.effects) > 0
        return sorted(
            Shape(size, count, size * effort, strict)
            for size, count, effort, strict in product(sizes, others, EFFORTS, {False, is_adl})
        )

    def replan(self, course: Course, shape: Shape) -> Course:
        """A plan that costs no more, and may be the same."""
        front, window, back = self._cut(course, shape)
        state = course.state_after(front)
        try:
            usable = self._objects(course.rows[window], state, shape.others)
            part = self.plans.grounder.ground(state, 1000 + shape.work // WORK_PER_ACTION, usable)
        except TooLarge:
            return course
        goals = self._goals(course, np.append(front, window), back, shape.strict)
        changes = np.zeros(len(self.task.atoms), bool)
        changes[part.sets.items >> 1] = True
        goals = goals[changes[goals >> 1]]
        path: list[int] | None = []
        if not literals_of(self.task.truth(state))[goals].all():
            model = make_model(self.task, part, state, goals)
            model.weigh(prices(costs_of(self.task, part), course, self.rng))
            nodes = min(
                shape.work // (WORK_PER_NODE + model.atoms // 8), self.task.limits.search_nodes
            )
            path = self._search(model, course.costs[window].sum(), nodes, shape.work)
        if path is None or np.array_equal(part.actions[path], course.rows[window]):
            return course
        rows = np.concatenate([course.rows[front], part.actions[path], course.rows[back]])
        new = Course(self.plans, rows)
        return new if (new.cost, len(new)) <= (course.cost, len(course)) else course

    def _cut(self, course: Course, shape: Shape) -> list[np.ndarray]:
        """The places of the steps in front of a window, in it and behind it."""
        uses, seed = course.uses, int(self.rng.integers(2**60))
        reads = uses.guards if shape.strict else uses.reads
        marks = grow_window(course.rows, reads, uses.writes, len(self.task.atoms), shape.size, seed)
        window = np.flatnonzero(marks & INSIDE)
        first, last = window[0], window[-1]
        between = marks[first:last]
        side = np.repeat([0, 2], [last, len(marks) - last])
        side[first:last] = 2 * (between & AFTER > 0 if seed & 1 else between & BEFORE == 0)
        side[window] = 1
        return [np.flatnonzero(side == number) for number in range(3)]

    def _objects(self, rows: np.ndarray, state: State, others: int) -> np.ndarray | None:
        """Those that share atoms with the window's own are likeliest to be among the others."""
        if others >= self.most_of_a_kind:
            return None
        usable = np.zeros(len(self.kinds) + 1, bool)  # the last entry is for padding
        usable[: len(self.task.domain.constants)] = usable[rows[:, 1:]] = True
        usable[-1], true = False, self.task.atoms[state, 1:]
        own, near = np.flatnonzero(usable), true[usable[true].any(1)].ravel()
        linked, sizes = taken(self.links, own).items, np.diff(self.links.start)[own]
        static = np.bincount(linked, (1 / sizes.clip(4)).repeat(sizes), len(self.kinds))
        ties = static + np.bincount(near[near >= 0], minlength=len(static)) / 4
        keys = self.rng.exponential(size=len(ties)) / (ties**2 + 1 / (16 * len(ties)))
        order = np.lexsort([keys, usable[:-1], self.kinds])
        places = np.arange(len(order)) - self.kinds[order].searchsorted(self.kinds[order])
        usable[order[places < others]] = True
        return usable[:-1]

    def _goals(
        self, course: Course, head: np.ndarray, back: np.ndarray, strict: bool
    ) -> np.ndarray:
        needed, uses = np.zeros(2 * len(self.task.atoms), bool), course.uses
        needed[self.task.goals] = True
        regress(uses.guards if strict else uses.reads, uses.writes, back, needed)
        if strict and len(back) and len(users := np.diff(course.rules.users.start)):
            is_read = users.reshape(-1, 2).any(1).repeat(2)
            needed |= is_read & literals_of(self.task.truth(course.state_after(head)))
        return np.flatnonzero(needed)

    def _search(self, model: Model, bound: float, nodes: int, work: int) -> list[int] | None:
        """A plan of equal cost will do at first, as it lets the whole plan drift."""
        rng, costs, best = self.rng, costs_of(self.task, model.grounding), None
        weight, trust = rng.choice(WEIGHTS), rng.choice(TRUSTS)
        search = Bounded(model, costs, weight, trust, 2 + nodes)
        bound = bound * (1 + 1e-12) + 1e-300
        while path := search.advance(bound, work - model.relaxed.counts.item(WORK)):
            best, bound = path, search.search.bound[0]
        return best


def prices(costs: np.ndarray, course: Course, rng: np.random.Generator) -> np.ndarray:
    """What a search orders by. No action is free, and noise makes each search another."""
    share = rng.choice([0.03, 0.2, 1.0])
    typical = (costs / (course.cost / len(course)) + share) / (1 + share)
    return np.rint(GRAIN * typical * rng.uniform(0.95, 1.05, len(costs))).clip(1, 1 << 16)


def _kinds(task: Task) -> np.ndarray:
    """A number per object, equal for those of the same types and static unary atoms."""
    unary = task.static[(task.static[:, 1:] >= 0).sum(1) == 1]
    traits = np.zeros((len(task.objects), len(task.predicates) + 1), np.int64)
    traits[unary[:, 1], unary[:, 0]], traits[:, -1] = 1, task.object_kinds()
    return np.unique(traits, axis=0, return_inverse=True)[1]


def _links(atoms: np.ndarray, objects: int) -> Lists:
    """Per object: those that it shares an atom with."""
    columns = np.array([*permutations(range(1, atoms.shape[1]), 2)], int).reshape(-1, 2)
    pairs = atoms[:, columns].reshape(-1, 2)
    pairs = pairs[(pairs >= 0).all(1)]
    return distinct(grouped(pairs[:, 0], pairs[:, 1], objects), objects)
