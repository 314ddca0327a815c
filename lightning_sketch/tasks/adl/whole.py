"""Making an ADL task. It is grounded whole at once, because its states hold the derived atoms.

1. `NormalForm` rewrites the domain as operators whose conditions are plain literals.
2. `Instances` grounds those, and gathers them into actions, conditional effects and rules.
3. Here, what can never fire or change is pruned, and the atoms that are left get their numbers.
"""

from collections.abc import Callable
from functools import cache, partial

import numpy as np

from lightning_sketch.config.settings import Limits
from lightning_sketch.kernels.arrays import Bools, owners, sorted_set, taken
from lightning_sketch.pddl.model import Domain, Problem
from lightning_sketch.runtime.errors import TooManyActions
from lightning_sketch.tasks.actions import ListedActions
from lightning_sketch.tasks.adl.instances import Instances
from lightning_sketch.tasks.adl.normal import NormalForm
from lightning_sketch.tasks.facts import Facts, State, renumber
from lightning_sketch.tasks.grounders import JoinGrounder
from lightning_sketch.tasks.grounding import Grounding
from lightning_sketch.tasks.relevance import EVERY_ACTION
from lightning_sketch.tasks.restriction import restricted, selected, with_derived
from lightning_sketch.tasks.symbols import Symbols
from lightning_sketch.tasks.task import Task


def make_adl_task(domain: Domain, problem: Problem, limits: Limits) -> Task:
    most = limits.ground_actions
    return sharing_if_need_be(partial(adl_task_within, most, domain, problem, limits))


def adl_task_within(
    most: int, domain: Domain, problem: Problem, limits: Limits, shared: bool = False
) -> Task:
    """Ground the task, or raise `TooManyActions` past so many operators."""
    normal = NormalForm(domain, problem, shared)
    found = Facts.of_problem(Symbols(domain, problem, normal.formulas | normal.demands))
    basic_init = found.initial_state()
    plain_goals = found.goal_literals()
    grounder = JoinGrounder(found, [operator.schema for operator in normal.operators], limits)
    flat = grounder.ground(basic_init, most, keep_idle=True)
    return finished_task(Instances(found, normal, flat), basic_init, plain_goals, limits)


def sharing_if_need_be(ground: Callable[[bool], Task]) -> Task:
    """Sharing universals changes relaxed plans, so it is the last resort."""
    try:
        return ground(False)
    except TooManyActions:
        return ground(True)


def finished_task(
    instances: Instances, basic_init: State, plain_goals: np.ndarray, limits: Limits
) -> Task:
    """`basic_init` lacks the derived atoms, and `plain_goals` the goal's formulas."""
    found = instances.facts
    normal = instances.normal
    symbols = found.symbols
    # Stored runs name goals by their places, so this order must stay.
    goals = np.concatenate([plain_goals, np.setdiff1d(instances.goal_literals(), plain_goals)])

    # The demand atoms have done their job. As true for ever, they drop out.
    demands = [symbols.predicate_number[name] for name in normal.demands]
    is_demand = np.isin(found.atoms[:, 0], demands)
    is_hidden = symbols.is_hidden(found.atoms)
    whole = instances.grounding()
    true = with_derived(whole, found.truth(basic_init) | is_demand)
    whole = restricted(whole, true, np.arange(len(whole.actions)))
    whole = _without_unread_rules(whole, goals, is_hidden)
    leaves = _goal_leaves(whole, goals, is_hidden)

    # The join has met many atoms that are never true, or that nothing reads.
    shown_at_start = np.flatnonzero(true & ~is_hidden)
    literals = np.concatenate([goals, whole.preconditions.items, whole.effects.items])
    facts, new_number = found.renumbered(sorted_set(np.append(shown_at_start, literals >> 1)))
    init = np.sort(new_number[true & (new_number >= 0)])
    whole = whole.renumbered(new_number)

    value_bits = np.arange(facts.value_atoms)
    added = whole.effects.items[whole.effects.items & 1 == 1] >> 1
    can_be_true = np.concatenate([init, added, whole.numbers.atoms(), value_bits])
    schemas = list(symbols.domain.schemas.values())
    return Task(
        problem=symbols.problem,
        actions=ListedActions(facts, schemas, limits, init, EVERY_ACTION, whole),
        init=init,
        goal_literals=renumber(goals, new_number),
        unreachable=np.flatnonzero(~facts.truth(can_be_true)),
        goal_leaves=renumber(leaves, new_number),
    )


def _without_unread_rules(whole: Grounding, goals: np.ndarray, is_hidden: Bools) -> Grounding:
    """Drop the rules of the hidden atoms that no goal, action or kept rule reads."""
    rules = whole.rules()
    heads = whole.heads()
    reader_of = owners(whole.preconditions)
    is_read = ~is_hidden
    is_read[goals >> 1] = True
    is_kept = np.ones(whole.operator_count, bool)
    is_kept[rules] = False
    while True:
        is_read[whole.preconditions.items[is_kept[reader_of]] >> 1] = True
        new_rules = rules[is_read[heads] & ~is_kept[rules]]
        if not len(new_rules):
            break
        is_kept[new_rules] = True
    every_literal = np.ones(2 * len(is_hidden), bool)
    return selected(whole, np.arange(len(whole.actions)), is_kept, every_literal)


def _goal_leaves(whole: Grounding, goals: np.ndarray, is_hidden: Bools) -> np.ndarray:
    """Pair each goal that stands for a formula with each of the literals and comparisons in it."""
    definers = whole.definers(len(is_hidden))
    compared = set(whole.numbers.atoms().tolist())

    @cache
    def leaves_of(literal: int) -> set[int]:
        atom = literal >> 1
        if not is_hidden[atom] or atom in compared:
            return {literal}
        conditions = taken(whole.preconditions, definers.of(atom)).items
        return set().union(*map(leaves_of, conditions.tolist()))

    formulas = [x for x in goals[is_hidden[goals >> 1]].tolist() if x >> 1 not in compared]
    pairs = [(goal, leaf) for goal in formulas for leaf in sorted(leaves_of(goal))]
    return np.array(pairs, np.int64).reshape(-1, 2)
