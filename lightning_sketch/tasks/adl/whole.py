"""Making an ADL task. It is grounded whole at once, because its states hold the derived atoms.

1. `NormalForm` rewrites the domain as operators whose conditions are plain literals.
2. `Instances` grounds those, and gathers them into actions, conditional effects and rules.
3. Here, what can never fire or change is pruned, and the atoms that are left get their numbers.
"""

from functools import cache

import numpy as np

from lightning_sketch.config.settings import Limits
from lightning_sketch.kernels.arrays import Bools, owners, taken
from lightning_sketch.pddl.model import Domain, Problem
from lightning_sketch.runtime.errors import TooManyActions
from lightning_sketch.tasks.actions import ListedActions
from lightning_sketch.tasks.adl.instances import Instances
from lightning_sketch.tasks.adl.normal import NormalForm
from lightning_sketch.tasks.facts import Facts, renumber
from lightning_sketch.tasks.grounding import Grounding
from lightning_sketch.tasks.relevance import EVERY_ACTION
from lightning_sketch.tasks.restriction import restricted, selected, with_derived
from lightning_sketch.tasks.symbols import Symbols
from lightning_sketch.tasks.task import Task


def make_adl_task(domain: Domain, problem: Problem, limits: Limits) -> Task:
    try:
        return _ground(domain, problem, limits, NormalForm(domain, problem))
    except TooManyActions:
        # Sharing universals changes relaxed plans, so it is the last resort.
        return _ground(domain, problem, limits, NormalForm(domain, problem, shared=True))


def _ground(domain: Domain, problem: Problem, limits: Limits, normal: NormalForm) -> Task:
    symbols = Symbols(domain, problem, hidden=normal.formulas | normal.demands)
    found = Facts.of_problem(symbols)
    basic_init = found.initial_state()
    plain_goals = found.goal_literals()
    instances = Instances(found, basic_init, normal, limits)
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
    kept = np.unique(np.concatenate([shown_at_start, goals >> 1, whole.atoms()]))
    facts, new_number = found.renumbered(kept)
    init = np.sort(new_number[kept[true[kept]]])
    whole = whole.renumbered(new_number)

    can_be_true = np.union1d(init, whole.effects.items[whole.effects.items & 1 == 1] >> 1)
    schemas = list(domain.schemas.values())
    return Task(
        problem=problem,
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
    """Pair each goal that stands for a formula with each of the domain's literals in it."""
    definers = whole.definers(len(is_hidden))

    @cache
    def leaves_of(literal: int) -> set[int]:
        atom = literal >> 1
        if not is_hidden[atom]:
            return {literal}
        conditions = taken(whole.preconditions, definers.of(atom)).items
        return set().union(*map(leaves_of, conditions.tolist()))

    formulas = goals[is_hidden[goals >> 1]].tolist()
    pairs = [(goal, leaf) for goal in formulas for leaf in sorted(leaves_of(goal))]
    return np.array(pairs, np.int64).reshape(-1, 2)
