"""The stages that prepare a run's problems, and how they share its time.

Each stage ends once its share of the run's budget is spent, counted from the run's start. But it
goes on while the run would otherwise have nothing to learn from.
"""

from contextlib import suppress
from statistics import fmean

import numpy as np

from lightning_sketch.config.settings import Config
from lightning_sketch.encoding.layout import Layout
from lightning_sketch.runtime.clock import Budget, check_time, cut_short_by
from lightning_sketch.runtime.errors import TooLarge
from lightning_sketch.runtime.progress import bar
from lightning_sketch.tasks.task import Task
from lightning_sketch.training.enumeration import Enumerator
from lightning_sketch.training.seeds import Stream
from lightning_sketch.training.sources.cutting import Cutter
from lightning_sketch.training.sources.enumerated import Instance
from lightning_sketch.training.sources.focused import Focused, Focusing
from lightning_sketch.training.sources.plan_finding import demonstrations
from lightning_sketch.training.sources.plans import Demonstration

# The shares at which the stages end. Half of the budget is left for training.
READING_ENDS = 0.1
GROUNDING_ENDS = 0.15
VALIDATION_SPLIT_ENDS = 0.2
TRAINING_SPLIT_ENDS = 0.3
FOCUSING_ENDS = 0.5

LEAST_ENUMERATING = 0.5  # seconds for a first instance, which are enough for a small problem
PLANS_SHARE = 0.25  # of the time that is left, for finding plans to learn from
FIRST_PLAN_SHARE = 0.6  # the same for a first plan, where there is nothing else to learn from
FIRST_PLAN_SECONDS = 600  # at most, as a run's budget may be days


def make_cutters(tasks: list[Task], config: Config, budget: Budget) -> dict[int, Cutter]:
    """Ground the tasks for cutting focused problems, and return the cutters by task number."""
    cuts = config.focus.problems or config.focus.failures
    if not (cuts or any(task.problem.has_costs for task in tasks)):
        return {}
    cutters: dict[int, Cutter] = {}
    smallest_first = sorted(range(len(tasks)), key=lambda number: len(tasks[number].objects))
    for number in bar("Grounding", smallest_first):
        with cut_short_by(budget if cutters else Budget()), suppress(TooLarge):
            check_time()
            cutters[number] = Cutter(tasks[number], config)
    return dict(sorted(cutters.items()))


def typical_cost(cutters: dict[int, Cutter]) -> float:
    """Return the mean cost of the actions in the tasks' relaxed plans, or 0 without costs."""
    with_costs = [cutter for cutter in cutters.values() if cutter.task.problem.has_costs]
    costs = []
    for cutter in with_costs:
        plan = cutter.relaxation.plan(cutter.task.init, cutter.task.goal_literals)
        if plan:
            costs += cutter.grounding.costs[plan.actions].tolist()
    if not any(costs):  # the relaxed plans are free, so every action that is not stands in
        costs = [cost for cutter in with_costs for cost in cutter.grounding.costs.tolist() if cost]
    return fmean(costs) if costs else 0.0


def enumerate_validation(enumerator: Enumerator, tasks: list[Task], run: Budget) -> list[Instance]:
    budget = run.share(VALIDATION_SPLIT_ENDS)
    return enumerator.within(tasks, budget, for_first=budget)


def enumerate_training(
    enumerator: Enumerator, tasks: list[Task], run: Budget, can_focus: bool
) -> list[Instance]:
    """Enumerate the training tasks. Unless it `can_focus`, one is found however late it is."""
    budget = run.share(TRAINING_SPLIT_ENDS)
    for_first = Budget(max(budget.left, LEAST_ENUMERATING)) if can_focus else Budget()
    return enumerator.within(tasks, budget, for_first)


def focus_anywhere(focusing: Focusing, run: Budget, is_only_hope: bool) -> list[Focused]:
    """Cut the first focused problems. If they are the only hope, one gets all `focus.seconds`."""
    config = focusing.config
    rng = np.random.default_rng([config.data.seed, Stream.FOCUSING])
    sites = focusing.anywhere(rng)
    budget = Budget(min(focusing.seconds, run.share(FOCUSING_ENDS).left))
    focused = focusing.make(sites, config.focus.problems, budget, rng)
    can_use_plans = focusing.layout.vocabulary.functions and learns_from_plans(config)
    if is_only_hope and not can_use_plans:
        overtime = Budget(config.focus.seconds - budget.seconds)
        while not focused and not overtime.is_over:
            focused = focusing.make(sites, 1, overtime, rng)
    return focused


def learns_from_plans(config: Config) -> bool:
    """Whether the settings allow it. A plan gives values, which only the exact critic reads."""
    return config.focus.plans > 0 and config.learning.critic == "exact"


def prefers_plans(tasks: list[Task], config: Config) -> bool:
    """Whether plans take the place of focused problems, as they do where goals compare numbers.

    Only the smallest gaps can be enumerated there, and what fits those fails on large ones.
    """
    goals_compare = any(any(task.problem.goal.all_comparisons()) for task in tasks)
    return goals_compare and learns_from_plans(config)


def find_plans(
    tasks: list[Task], layout: Layout, config: Config, run: Budget, is_only_hope: bool
) -> list[Demonstration]:
    """Search for plans to learn from. If they are the only hope, the first may take longer."""
    budget = Budget(min(config.focus.seconds, PLANS_SHARE * run.left))
    for_first = budget
    if is_only_hope:
        seconds = min(FIRST_PLAN_SECONDS, FIRST_PLAN_SHARE * run.left)
        for_first = Budget(max(config.focus.seconds, seconds))
    return demonstrations(tasks, layout, config, budget, for_first)
