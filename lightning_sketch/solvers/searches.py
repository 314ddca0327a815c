"""The workers that need nothing learned: a few best-first searches, each of which is complete."""

import numpy as np

from lightning_sketch.config.settings import Solver
from lightning_sketch.kernels import bundles
from lightning_sketch.kernels.compiling import compile_ahead
from lightning_sketch.runtime.errors import GaveUp, OutOfRoom, Unsolvable
from lightning_sketch.search import styles
from lightning_sketch.search.best_first import NODE_BYTES, BestFirst
from lightning_sketch.search.styles import Style
from lightning_sketch.search.task import SearchTask, make_search_task
from lightning_sketch.solvers.backtracking import Backtracking
from lightning_sketch.solvers.goal_guide import GoalGuide
from lightning_sketch.solvers.result import BEST_FIRST, Result
from lightning_sketch.tasks.task import Task
from lightning_sketch.width.iw import IW

STEADY_STYLES = styles.ALTERNATION_WITH_LOOKAHEAD, styles.BFWS_WITH_LOOKAHEAD
RESTART_STYLES = styles.BFWS, *STEADY_STYLES  # in turn
NUMERIC_STYLES = (styles.GAPS,)  # beside the others, where the task has variables
# The work of the shortest restart is the greater of these two. The first run has four times that.
RESTART_WORK = 100_000_000
RESTART_WORK_PER_OPERATOR = 3000
GROUNDING_WORK = 1000  # for each action, with the search's tables
FEWEST_NODES = 100
FRUITLESS_DROPS = 50  # in a row, after which a search gives up


class SearchWorker:
    """This worker runs one search. If that runs out of states, it proves the task unsolvable."""

    def __init__(self, task: Task, tables: SearchTask, style: Style, seed: int, debt: int) -> None:
        """`debt` is its part of the work of grounding."""
        self.task = task
        self.search = BestFirst(tables, style, NODE_BYTES * task.limits.search_nodes, seed)
        self.earlier_work = debt
        self.earlier_states = 0
        self.never_reached_earlier = task.is_open_goal(task.init)

    @property
    def work(self) -> int:
        return self.earlier_work + self.search.work

    @property
    def states(self) -> int:
        return self.earlier_states + self.search.states

    @property
    def open_goals(self) -> int:
        return self.search.fewest_open_goals

    @property
    def never_reached(self) -> np.ndarray:
        """This is [goal literals]. It reads every stored state."""
        _, place_in_search = np.unique(self.task.goal_literals, return_inverse=True)
        return self.never_reached_earlier & self.search.never_reached()[place_in_search]

    def advance(self, work: int) -> Result | None:
        search = self.search
        path = search.advance(work)
        if path is not None:
            actions = search.task.grounding.actions[path]
            return Result([self.task.action_name(row) for row in actions], found_by=BEST_FIRST)
        if search.fruitless_drops == FRUITLESS_DROPS or (search.is_exhausted and search.drops):
            limit = f"limits.search_nodes={self.task.limits.search_nodes}"
            raise OutOfRoom(f"the search dropped its states again and again at {limit}")
        if search.is_exhausted and (search.has_overflowed or not self.task.is_exact):
            raise GaveUp("the search ran out of states, which proves nothing as it rounded values")
        if search.is_exhausted:
            raise Unsolvable(f"no goal can be reached from any of {search.states} states")
        return None


class RestartingWorker(SearchWorker):
    """Luck counts for much, so this one restarts, after lengths that follow Luby's sequence."""

    def __init__(self, task: Task, tables: SearchTask, seed: int, debt: int) -> None:
        super().__init__(task, tables, RESTART_STYLES[0], seed, debt)
        self.seed = seed
        self.restarts = 0
        self.unit = max(RESTART_WORK, RESTART_WORK_PER_OPERATOR * len(tables.action_of))
        self.allowance = 4 * self.unit

    def advance(self, work: int) -> Result | None:
        old = self.search
        if old.work > self.allowance:
            self.restarts += 1
            self.earlier_work += old.work
            self.earlier_states += old.states
            self.never_reached_earlier = self.never_reached
            self.allowance = self.unit * luby(self.restarts + 1)
            style = RESTART_STYLES[self.restarts % len(RESTART_STYLES)]
            self.search = BestFirst(old.task, style, old.memory, self.seed + 1000 * self.restarts)
        return super().advance(work)


class SchemaWorker(Backtracking):
    """For a task that is too large to ground, this searches over the jumps of IW(1)."""

    def __init__(self, task: Task, solver: Solver) -> None:
        super().__init__(GoalGuide(IW(task, 1, symmetry=solver.symmetry, relevance=True)), [])

    @property
    def states(self) -> int:
        return len(self.closed)

    def advance(self, work: int) -> Result | None:
        result = super().advance(work)
        return result and Result(result.plan, found_by=BEST_FIRST)


def whole_search_task(task: Task) -> SearchTask | None:
    """Return the tables for a search from the start, or None if the task is too large."""
    grounding = task.relevant_actions.if_groundable()
    return grounding and make_search_task(task, grounding, task.init, task.goal_literals)


def make_searches(task: Task, solver: Solver, seed: int) -> list[SearchWorker | SchemaWorker]:
    """This grounds the task, which may take seconds."""
    compile_ahead(*bundles.SEARCH)
    tables = whole_search_task(task)
    if tables is None:
        return [SchemaWorker(task, solver)]
    nodes = task.limits.search_nodes
    if nodes < FEWEST_NODES:
        raise OutOfRoom(f"the search needs more than limits.search_nodes={nodes}")
    chosen = STEADY_STYLES + NUMERIC_STYLES if task.facts.variables else STEADY_STYLES
    debt = GROUNDING_WORK * len(tables.grounding.actions) // (len(chosen) + 1)
    steady = [SearchWorker(task, tables, style, seed, debt) for style in chosen]
    return [*steady, RestartingWorker(task, tables, seed, debt)]


def luby(number: int) -> int:
    """Return 1, 1, 2, 1, 1, 2, 4, ... for the numbers from 1 on."""
    half = 1 << number.bit_length() - 1
    return half if number == 2 * half - 1 else luby(number - half + 1)
