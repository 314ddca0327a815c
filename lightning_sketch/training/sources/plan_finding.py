"""Finding short plans for the training problems within a budget, to learn from.

A numeric problem seldom has a part that can be enumerated, so plans are all that it teaches. It
gets further ones, which start a few random jumps off an earlier plan.
"""

from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import cycle

import numpy as np

from lightning_sketch.config.settings import Config
from lightning_sketch.encoding.layout import Layout
from lightning_sketch.planner.anytime import improve
from lightning_sketch.planner.solving import best_first
from lightning_sketch.policy.distances import RelaxedPlans
from lightning_sketch.policy.policy import Policy
from lightning_sketch.runtime.clock import Budget, check_time, cut_short_by
from lightning_sketch.runtime.errors import OutOfRoom, OutOfTime, TooLarge
from lightning_sketch.runtime.progress import bar
from lightning_sketch.solvers.result import Result
from lightning_sketch.tasks.facts import State
from lightning_sketch.tasks.task import Task
from lightning_sketch.training.seeds import Stream
from lightning_sketch.training.sources.plans import Demonstration
from lightning_sketch.width.space import UNIT_WEIGHTS
from lightning_sketch.width.tree import Tree

MOST_PLANS = 30
FIRST_TRY = 0.5  # seconds of search for a problem
RETRY = 4  # times as many for each further try
IMPROVING_SHARE = 0.4  # of the budget
MOST_IMPROVING = 2.0  # seconds for one plan

MOST_FURTHER_PLANS = 400
FURTHER_IMPROVING = 0.1  # seconds
MOST_STRAY_JUMPS = 4
DESCENT_SECONDS = 0.5
GOAL_WORTH = 1e6  # actions of a relaxed plan, so that reaching a goal comes first
ACTION_PRICE = 0.3  # in the same, for each action of a jump


def demonstrations(
    tasks: Sequence[Task], layout: Layout, config: Config, budget: Budget, for_first: Budget
) -> list[Demonstration]:
    """Solve the smallest problems first. Until there is one plan, `for_first` is the budget."""
    waiting = deque((task, FIRST_TRY) for task in sorted(tasks, key=lambda x: len(x.objects)))
    wanted = min(MOST_PLANS, len(tasks))
    is_numeric = bool(layout.vocabulary.functions)
    for_whole = Budget(budget.left / 2) if is_numeric else budget
    improving = min(MOST_IMPROVING, IMPROVING_SHARE * for_whole.left / max(1, wanted))
    made: list[Demonstration] = []
    with bar("Solving", total=wanted, unit="problem") as progress:
        while waiting and len(made) < wanted:
            in_force = for_whole if made else for_first
            if in_force.is_over:
                break
            task, seconds = waiting.popleft()
            with cut_short_by(in_force), suppress(TooLarge, OutOfRoom):
                result = best_first(task, time_limit=seconds, seed=config.data.seed)
                shown = _shown(task, task.init, result, improving, layout, config)
                if shown:
                    made.append(shown)
                    progress.update()
                elif result.cause is OutOfTime:
                    waiting.append((task, RETRY * seconds))
    return made + _further(made, layout, config, budget) if is_numeric else made


def _further(
    first: list[Demonstration], layout: Layout, config: Config, budget: Budget
) -> list[Demonstration]:
    rng = np.random.default_rng([config.data.seed, Stream.STRAYING])
    made: list[Demonstration] = []
    with bar("Solving", total=MOST_FURTHER_PLANS, unit="start") as progress, cut_short_by(budget):
        for _, (task, start) in zip(
            range(MOST_FURTHER_PLANS), _stray_states(first, rng), strict=False
        ):
            check_time()
            with suppress(TooLarge, OutOfRoom):
                result = best_first(task.at(start), time_limit=FIRST_TRY, explain=False)
                shown = _shown(task, start, result, FURTHER_IMPROVING, layout, config)
                made += [shown] if shown else []
            progress.update()
    return made


def _stray_states(
    plans: list[Demonstration], rng: np.random.Generator
) -> Iterator[tuple[Task, State]]:
    for shown in cycle(plans):
        state = shown.states[rng.integers(len(shown.states))]
        for _ in range(1 + rng.integers(MOST_STRAY_JUMPS)):
            tree = shown.guide.iw(state)
            state = tree.state(int(rng.integers(len(tree)))) if len(tree) else state
        yield shown.task, state


def _shown(
    task: Task, start: State, found: Result, improving: float, layout: Layout, config: Config
) -> Demonstration | None:
    """Improve what a search found from the start. In a numeric task, jumps may do better still."""
    at_start = task if start is task.init else task.at(start)
    plans = [improve(at_start, found, time_limit=improving).plan]
    if task.facts.variables and found.status != "unsolvable":
        plans.append(_descent(at_start, config).plan)
    check_time()
    shown = [Demonstration(task, plan, layout, config, start) for plan in plans if plan]
    return min((x for x in shown if x.states), key=lambda x: sum(x.jump_costs), default=None)


def _descent(task: Task, config: Config) -> Result:
    """Follow the jumps that most shorten the relaxed plan.

    The search closes a gap by other actions than IW does, so few of its steps make up long jumps.
    """
    relaxed_plans = RelaxedPlans(task, task.relevant_actions, UNIT_WEIGHTS)

    def scores(_task: Task, _state: State, tree: Tree) -> np.ndarray:
        plans = [relaxed_plans.of(tree.state(candidate)) for candidate in range(len(tree))]
        distances = np.array([plan.length if plan else np.inf for plan in plans])
        return GOAL_WORTH * tree.goals_gained() - distances - ACTION_PRICE * tree.depth

    teacher = Policy.from_function(scores, config=config)
    return teacher.solve(
        task, time_limit=DESCENT_SECONDS, backtracking=False, adaptive=False, eliminate=False
    )
