"""The search that needs nothing learned: a few best-first searches that take turns."""

import math
from collections.abc import Sequence
from functools import cached_property, partial

from lightning_sketch.kernels.compiling import compile_ahead
from lightning_sketch.runtime.errors import OutOfRoom, Unsolvable
from lightning_sketch.search.best_first import BestFirst
from lightning_sketch.search.loop import Style
from lightning_sketch.search.model import make_model
from lightning_sketch.solvers.backtracking import Backtracking
from lightning_sketch.solvers.goal_guide import GoalGuide
from lightning_sketch.solvers.result import Result, Subgoal
from lightning_sketch.tasks.effects import Rules, index_rules
from lightning_sketch.tasks.plans import numbers_in, state_after
from lightning_sketch.tasks.task import State
from lightning_sketch.width.iw import IW

BFWS = Style(-1, -1, 0, -1, 0, looks_ahead=False)
BFWS_AHEAD = BFWS._replace(looks_ahead=True)
ALTERNATION = Style(0, 1, 2, 3, 4, looks_ahead=True)
STYLES = ALTERNATION, BFWS_AHEAD, BFWS
RESTARTING = 2  # the place of the search that restarts
SLICE = 5_000_000  # of work, between two looks at whose turn it is
RESTART, RESTART_PER_ACTION = 100_000_000, 3000  # the work of the shortest restart
NODE_BYTES = 160  # what limits.search_nodes allows each search per node
FEWEST_NODES = 100
FRUITLESS = 50  # times in a row that a search may drop its states without having come nearer
WORK_PER_ACTION = 1000  # of grounding
NAME, TOGETHER = "best-first", "both"


class Portfolio:
    """Each search is complete. Where one is helped, it is a further one, so that a policy that
    leads into a dead end cannot mislead them all. One search restarts, as luck counts for much."""

    def __init__(self, iw: IW, seed: int) -> None:
        compile_ahead("search")
        self.iw, self.task, self.seed, nodes = iw, iw.task, seed, iw.task.limits.search_nodes
        if nodes < FEWEST_NODES:
            raise OutOfRoom(f"the search needs more than limits.search_nodes={nodes}")
        self.model = make_model(self.task, iw.grounding, self.task.init, self.task.goals)
        self.searches = [BestFirst(self.model, x, NODE_BYTES * nodes, seed) for x in STYLES]
        self.unit = max(RESTART, RESTART_PER_ACTION * len(self.model.row_actions))
        self.restarts, self.due = 0, 4 * self.unit
        self._before = WORK_PER_ACTION * len(iw.grounding.actions)
        self.helped: BestFirst | None = None
        self.offers: list[tuple[list[int], list[Subgoal]]] = []

    @property
    def work(self) -> int:
        return self._before + sum(search.work for search in self.searches)

    @property
    def open_goals(self) -> int:
        return min(search.least[0] for search in self.searches)

    @property
    def states(self) -> int:
        return sum(search.states for search in self.searches)

    def advance(self) -> Result | None:
        search = min(self.searches, key=lambda search: search.work)
        if (path := search.advance(SLICE)) is not None:
            return self._result(path, search is self.helped)
        if search.fruitless == FRUITLESS or (search.exhausted and search.drops):
            limit = f"limits.search_nodes={self.task.limits.search_nodes}"
            raise OutOfRoom(f"the search dropped its states {search.drops} times at {limit}")
        if search.exhausted:
            raise Unsolvable(f"no goal can be reached from any of {search.states} states")
        if self.searches.index(search) == RESTARTING and search.work > self.due:
            self._restart(search)
        return None

    def _restart(self, old: BestFirst) -> None:
        """In the next style and with another seed, for a length by Luby's sequence."""
        self.restarts += 1
        style = STYLES[(RESTARTING + self.restarts) % len(STYLES)]
        new = BestFirst(self.model, style, old.memory, self.seed + 1000 * self.restarts)
        new.work, new.entered, self.searches[RESTARTING] = old.work, old.states, new
        self.due = old.work + self.unit * _luby(self.restarts + 1)

    def offer(self, subgoals: list[Subgoal]) -> None:
        """Search on from the end of these subgoals too."""
        if not self.helped:
            first = self.searches[0]
            self.helped = BestFirst(self.model, ALTERNATION, first.memory, self.seed)
            self.helped.work = min(search.work for search in self.searches)
            self._before -= self.helped.work
            self.searches.append(self.helped)
        actions = [action for subgoal in subgoals for action in subgoal.actions]
        path = numbers_in(self.task, self.iw.schemas, self.iw.grounding, actions)
        self.offers.append((path.tolist(), subgoals))
        self.helped.offer(path[path >= 0])  # the others are irrelevant

    def best(self) -> tuple[Subgoal, State]:
        """The state with the fewest open goals, as one subgoal from the start."""
        return self._stretch(min(self.searches, key=lambda search: search.least).best_path(), 0)

    def _result(self, path: list[int], helped: bool) -> Result:
        for prefix, subgoals in sorted(self.offers * helped, key=lambda offer: -len(offer[0])):
            if prefix and path[: len(prefix)] == prefix:
                return Result.through([*subgoals, self._stretch(path, len(prefix))[0]], TOGETHER)
        return Result(self._names(path), found_by=TOGETHER if helped else NAME)

    def _stretch(self, path: list[int], first: int) -> tuple[Subgoal, State]:
        walk = partial(state_after, self.task, self.iw.grounding, rules=self._rules)
        before, after = walk(path[:first]), walk(path)
        return Subgoal.between(self.task, before, after, self._names(path[first:])), after

    @cached_property
    def _rules(self) -> Rules:
        return index_rules(self.iw.grounding, len(self.task.atoms))

    def _names(self, path: Sequence[int]) -> list[tuple[str, ...]]:
        return [self.task.action_name(self.iw.schemas, self.iw.grounding.actions[x]) for x in path]


class OnSchemas:
    """In place of a `Portfolio`, for a task that is too large to ground: jumps of IW(1)."""

    def __init__(self, iw: IW) -> None:
        self.search = Backtracking(GoalGuide(iw), [], math.inf)

    @property
    def work(self) -> int:
        return self.search.work

    @property
    def open_goals(self) -> int:
        return min(self.search.by_distance)

    @property
    def states(self) -> int:
        return len(self.search.closed)

    def advance(self) -> Result | None:
        subgoals = self.search.advance() if self.open_goals else []
        return None if subgoals is None else Result(Result.through(subgoals).plan, found_by=NAME)


def _luby(number: int) -> int:
    """1, 1, 2, 1, 1, 2, 4, ... for the numbers from 1 on."""
    half = 1 << number.bit_length() - 1
    return half if number == 2 * half - 1 else _luby(number - half + 1)


def unguided(iw: IW, seed: int) -> Portfolio | OnSchemas:
    """`iw` is of width 1. It grounds the task, which may take seconds."""
    fits = iw.grounds_within(iw.task.limits.ground_actions)
    return Portfolio(iw, seed) if fits else OnSchemas(iw)
