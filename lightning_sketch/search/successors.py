"""The successor generator of the searches, and the relaxed plan of the state that it is at.

A search reaches the task's actions only through these functions.
"""

from typing import NamedTuple

import numpy as np

from lightning_sketch.kernels.arrays import Ints, Ints32, span
from lightning_sketch.kernels.bits import has, trailing_zeros, words_for
from lightning_sketch.kernels.compiling import inline, subroutine
from lightning_sketch.search.task import SearchTask
from lightning_sketch.tasks.relaxation import (
    CEILING,
    Relaxer,
    is_in_plan,
    make_relaxer,
    times_in_plan,
)
from lightning_sketch.tasks.repetition import most_times
from lightning_sketch.tasks.successors import (
    Walker,
    applies,
    conditionals_of,
    is_enabled,
    make_walker,
    repeated_step,
    step,
    undo,
)

# Work is counted in units of about a nanosecond.
WATCHER_WORK = 3
STEP_WORK = 30
CONDITIONAL_WORK = 4
ADL_FLIP_WORK = 40
REPETITION_WORK = 100


class Generator(NamedTuple):
    """This is one search's scratch over the shared task. It also counts that search's work."""

    task: SearchTask
    walker: Walker
    state: Ints  # those of the walker's bits that are atoms of the task
    stored: Ints  # the words of the values and then `state`: all that a search stores of a node
    applicable: Ints32
    relaxer: Relaxer

    @property
    def work(self) -> int:
        return self.relaxer.counts["work"].item()


def make_generator(task: SearchTask) -> Generator:
    variables = len(task.start_values)
    words = start_words(task)
    walker = make_walker(task.transitions, bits=words[variables:], values=words[:variables])
    return Generator(
        task=task,
        walker=walker,
        state=walker.bits[: words_for(task.atoms)],
        stored=words[: variables + words_for(task.atoms)],
        applicable=np.empty(len(task.grounding.actions) + 1, np.int32),
        relaxer=make_relaxer(task.relaxed, words[:variables]),
    )


def start_words(task: SearchTask) -> Ints:
    return np.append(task.start_values.view(np.int64), task.start)


@inline
def work_of(generator: Generator) -> int:
    return generator.relaxer.counts[0].work


@inline
def spend(generator: Generator, work: int) -> None:
    generator.relaxer.counts[0].work += work


@subroutine
def list_applicable(generator: Generator) -> int:
    """Put the actions that apply in the state into `applicable`, and count them."""
    state = generator.state
    count = 0
    for word in range(len(state)):
        rest = state[word]
        while rest:
            count = _append_watchers(generator, 64 * word + trailing_zeros(rest), count)
            rest &= rest - 1
    return _append_watchers(generator, generator.task.atoms, count)  # which need no true atom


@inline
def _append_watchers(generator: Generator, atom: int, count: int) -> int:
    watchers = generator.task.watchers
    spend(generator, WATCHER_WORK * (1 + watchers.start[atom + 1] - watchers.start[atom]))
    for i in range(watchers.start[atom], watchers.start[atom + 1]):
        generator.applicable[count] = watchers.items[i]
        count += int(applies(generator.walker, watchers.items[i]))
    return count


@inline
def take(generator: Generator, action: int) -> int:
    """Apply an action. Return how many literals it gained, which the walker lists."""
    grounding = generator.task.transitions.grounding
    flips = step(generator.walker, action)
    spend(generator, STEP_WORK)
    if len(grounding.first_conditional):
        conditionals = len(conditionals_of(grounding, action))
        spend(generator, CONDITIONAL_WORK * conditionals + ADL_FLIP_WORK * flips)
    return flips


@inline
def take_often(generator: Generator, action: int, times: int) -> int:
    """Apply an action so many times in a row, which `possible_times` must allow."""
    if times == 1:
        return take(generator, action)
    flips = repeated_step(generator.walker, action, times)
    spend(generator, STEP_WORK + ADL_FLIP_WORK * flips)
    return flips


@inline
def is_viable(generator: Generator, operator: int) -> bool:
    """Tell whether an operator applies, and its action makes no dead pair true."""
    if not applies(generator.walker, operator):
        return False
    has_dead_pairs = len(generator.task.dead_pairs.items) > 0
    return not (has_dead_pairs and _makes_a_dead_pair(generator, operator))


@subroutine
def _makes_a_dead_pair(generator: Generator, operator: int) -> bool:
    dead_pairs = generator.task.dead_pairs
    flips = take(generator, generator.task.action_of[operator])
    is_dead = False
    for literal in generator.walker.flipped[:flips]:
        if literal & 1:
            partners = span(dead_pairs, literal >> 1)
            spend(generator, len(partners))
            for i in partners:
                is_dead |= has(generator.state, dead_pairs.items[i])
    undo(generator.walker, flips)
    return is_dead


@inline
def possible_times(generator: Generator, action: int) -> int:
    """Return how often an action that applies can be taken as one step."""
    repeats = generator.task.repeats
    if action >= len(repeats) or not repeats[action]:
        return 1
    spend(generator, REPETITION_WORK)
    return most_times(generator.task.transitions.grounding, generator.walker.registers, action)


@inline
def goals_lost(generator: Generator, flips: int) -> int:
    """Return how many more goals are open after the latest step, which may be negative."""
    is_goal = generator.task.is_goal
    lost = 0
    for literal in generator.walker.flipped[:flips]:
        lost += int(is_goal[literal ^ 1]) - int(is_goal[literal])
    return lost


@inline
def plan_weight(generator: Generator) -> int:
    """Return h_FF: the weight of the latest relaxed plan, in which rules are free."""
    relaxer = generator.relaxer
    weight = 0
    for operator in relaxer.plan_operators[: relaxer.counts[0].operators]:
        if operator < len(generator.task.action_of):
            weight += relaxer.task.at_start[operator].cost * times_in_plan(relaxer, operator)
    return min(weight, CEILING)


@inline
def is_preferred(generator: Generator, action: int) -> bool:
    """Tell whether the action, or an effect of it that fires, is in the latest relaxed plan."""
    is_in = is_in_plan(generator.relaxer, action)
    for effect in conditionals_of(generator.task.transitions.grounding, action):
        is_in |= is_in_plan(generator.relaxer, effect) and is_enabled(generator.walker, effect)
    return is_in
