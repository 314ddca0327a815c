"""The workers that need nothing learned: a few best-first searches, each of which is complete."""

from collections.abc import Sequence

import numpy as np

from lightning_sketch.config.settings import Limits
from lightning_sketch.kernels import bundles
from lightning_sketch.kernels.compiling import compile_ahead
from lightning_sketch.runtime.errors import GaveUp, OutOfRoom, Unsolvable
from lightning_sketch.search import styles
from lightning_sketch.search.best_first import BestFirst
from lightning_sketch.search.loop import UNBOUNDED
from lightning_sketch.search.styles import Style
from lightning_sketch.search.task import SearchTask, make_search_task
from lightning_sketch.solvers.result import BEST_FIRST, Result
from lightning_sketch.tasks.task import Task

# Each search has its styles. One with several goes on to the next whenever it has stalled.
STYLES = (
    (styles.BFWS_WITH_LOOKAHEAD, styles.SETTLING_WITH_LOOKAHEAD, styles.BFWS),
    (styles.ALTERNATION_WITH_LOOKAHEAD,),
    (styles.SETTLING,),
)
# One of these runs beside them, as the task is numeric or not.
NUMERIC_STYLES = (styles.GAPS,)
CLASSICAL_STYLES = (styles.BFWS_WITH_LANDMARKS,)
# A search has stalled after the greater of these two without progress, times a term of Luby's
# sequence. It is also always given as much work as its progress so far has taken.
STALL_WORK = 50_000_000
STALL_WORK_PER_OPERATOR = 1500
GROUNDING_WORK = 1000  # for each action, with the search's tables
LABELLING_WORK = 300  # for each action, to find the landmarks
BYTES_PER_NODE = 480  # that `limits.search_nodes` allows all the searches together
FEWEST_NODES = 100
FRUITLESS_DROPS = 50  # in a row, after which a search gives up


class SearchWorker:
    """This worker runs one search. If that runs out of states, it proves the task unsolvable."""

    def __init__(
        self, task: Task, tables: SearchTask, style: Style, memory: int, seed: int
    ) -> None:
        self.task = task
        self.tables = tables
        self.style = style
        self.memory = memory
        self.seed = seed
        self.search: BestFirst | None = None  # until its first turn, which may never come
        # Beside the search at hand: finding its landmarks, and any earlier searches
        has_landmarks = "landmark_count" in style.evaluators
        self.other_work = LABELLING_WORK * len(tables.action_of) if has_landmarks else 0
        self.open_goals = task.open_goals(task.init)  # the fewest so far
        self.distance: float = UNBOUNDED  # the least value of the evaluator that leads its style

    @property
    def work(self) -> int:
        return self.other_work + (self.search.work if self.search else 0)

    @property
    def states(self) -> int:
        return self.search.states if self.search else 0

    @property
    def never_reached(self) -> np.ndarray:
        """This is [goal literals]. It reads every stored state."""
        if not self.search:
            return self.task.is_open_goal(self.task.init)
        _, place_in_search = np.unique(self.task.goal_literals, return_inverse=True)
        return self.search.never_reached()[place_in_search]

    def advance(self, work: int) -> Result | None:
        search = self.search or BestFirst(self.tables, self.style, self.memory, self.seed)
        self.search = search
        path = search.advance(work)
        self.open_goals = min(self.open_goals, search.fewest_open_goals)
        self.distance = min(self.distance, search.least_value)
        if path is not None:
            actions = search.task.grounding.actions[path]
            return Result([self.task.action_name(row) for row in actions], found_by=BEST_FIRST)
        if search.fruitless_drops == FRUITLESS_DROPS or (search.is_exhausted and search.drops):
            limit = f"limits.search_nodes={self.task.limits.search_nodes}"
            raise OutOfRoom(
                f"the search has had to drop its states, and gets no further at {limit}"
            )
        if search.is_exhausted and (search.has_overflowed or not self.task.is_exact):
            raise GaveUp("the search ran out of states, which proves nothing as it rounded values")
        if search.is_exhausted:
            raise Unsolvable(f"no goal can be reached from any of {search.states} states")
        return None


class RestartingWorker(SearchWorker):
    """Luck counts for much, so this one starts again when it stalls, in another style and order."""

    def __init__(
        self, task: Task, tables: SearchTask, cycle: Sequence[Style], memory: int, seed: int
    ) -> None:
        super().__init__(task, tables, cycle[0], memory, seed)
        self.cycle = cycle
        self.restarts = 0
        self.unit = max(STALL_WORK, STALL_WORK_PER_OPERATOR * len(tables.action_of))
        self._least = UNBOUNDED  # the distance of the search at hand
        self._least_at = 0  # its work then
        self._earlier_states = 0
        self._never_reached_earlier = super().never_reached

    @property
    def states(self) -> int:
        return self._earlier_states + super().states

    @property
    def never_reached(self) -> np.ndarray:
        return self._never_reached_earlier & super().never_reached

    def advance(self, work: int) -> Result | None:
        if self.search and self._has_stalled(self.search):
            self.restarts += 1
            self.other_work = self.work
            self._earlier_states = self.states
            self._never_reached_earlier = self.never_reached
            self._least = UNBOUNDED
            self.style = self.cycle[self.restarts % len(self.cycle)]
            self.seed += 1000
            self.search = None
        return super().advance(work)

    def _has_stalled(self, search: BestFirst) -> bool:
        if search.least_value < self._least:
            self._least = search.least_value
            self._least_at = search.work
        patience = max(self._least_at, self.unit * luby(self.restarts + 1))
        return search.work - self._least_at > patience


def memory_of_searches(limits: Limits) -> int:
    return BYTES_PER_NODE * limits.search_nodes


def whole_search_task(task: Task) -> SearchTask | None:
    """Return the tables for a search from the start, or None if the task is too large."""
    grounding = task.relevant_actions.if_groundable()
    return grounding and make_search_task(task, grounding, task.init, task.goal_literals)


def searchable_task(task: Task) -> SearchTask | None:
    """Do `whole_search_task`, or raise `OutOfRoom` if the limits leave no room to search."""
    nodes = task.limits.search_nodes
    if nodes < FEWEST_NODES:
        raise OutOfRoom(f"the search needs more than limits.search_nodes={nodes}")
    compile_ahead(*bundles.SEARCH)
    return whole_search_task(task)


def make_searches(task: Task, tables: SearchTask, seed: int) -> list[SearchWorker]:
    chosen = *STYLES, NUMERIC_STYLES if task.facts.variables else CLASSICAL_STYLES
    memory = memory_of_searches(task.limits) // len(chosen)
    return [
        RestartingWorker(task, tables, cycle, memory, seed)
        if len(cycle) > 1
        else SearchWorker(task, tables, cycle[0], memory, seed)
        for cycle in chosen
    ]


def luby(number: int) -> int:
    """Return 1, 1, 2, 1, 1, 2, 4, ... for the numbers from 1 on."""
    half = 1 << number.bit_length() - 1
    return half if number == 2 * half - 1 else luby(number - half + 1)
