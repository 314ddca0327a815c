"""From PDDL files to a task."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from lightning_sketch.config.settings import Limits
from lightning_sketch.kernels import bundles
from lightning_sketch.kernels.compiling import compile_ahead
from lightning_sketch.pddl.model import Domain, Problem, is_numeric
from lightning_sketch.pddl.reader import read_domain, read_problem
from lightning_sketch.runtime.errors import InputError, TooManyActions
from lightning_sketch.runtime.progress import warn
from lightning_sketch.tasks.actions import SchemaActions
from lightning_sketch.tasks.adl.whole import make_adl_task
from lightning_sketch.tasks.facts import Facts, renumber
from lightning_sketch.tasks.grounders import UNSTORED, JoinGrounder
from lightning_sketch.tasks.grounding import EMPTY
from lightning_sketch.tasks.join import UNLIMITED
from lightning_sketch.tasks.relevance import EVERY_ACTION
from lightning_sketch.tasks.symbols import Symbols
from lightning_sketch.tasks.task import Task

STEPS_PER_ACTION = 50  # that finding the atoms may take. At the default limit it is a few seconds.


def load_task(domain: str | Path, problem: str | Path, limits: Limits | None = None) -> Task:
    """Read and validate a domain file and a problem file."""
    return read_task(read_domain(domain, limits), problem, limits)


def read_task(domain: Domain, file: str | Path, limits: Limits | None = None) -> Task:
    problem = read_problem(file, domain, limits)
    warn(problem.warnings)
    return make_task(domain, problem, limits)


def make_task(domain: Domain, problem: Problem, limits: Limits | None = None) -> Task:
    if domain.durative:
        raise InputError(f"{domain.file}: durative actions are not supported")
    if is_numeric(domain, problem):
        file = domain.file if domain.is_numeric else problem.file
        raise InputError(f"{file}: numeric conditions, effects and metrics are not supported")
    compile_ahead(*bundles.LOADING)
    limits = limits or Limits()
    if domain.is_strips and not problem.conditions:
        return _make_strips_task(domain, problem, limits)
    return make_adl_task(domain, problem, limits)


def _make_strips_task(domain: Domain, problem: Problem, limits: Limits) -> Task:
    """Find the reachable atoms, and number them. No action is stored yet."""
    schemas = list(domain.schemas.values())
    found = Facts.of_problem(Symbols(domain, problem))
    init = found.initial_state()
    goals = found.goal_literals()

    # A lower limit must not change the numbering.
    most = max(limits.ground_actions, Limits().ground_actions)
    grounder = JoinGrounder(found, schemas, replace(limits, ground_actions=most))
    try:
        reachable, count = grounder.reachable(init, UNSTORED * most, None, STEPS_PER_ACTION * most)
    except TooManyActions:
        facts, new_number = found.renumbered(np.union1d(init, goals >> 1), is_open=True)
        reachable, count, unreachable = None, UNLIMITED, EMPTY
    else:
        facts, new_number = found.renumbered(np.arange(len(found.atoms)))
        reachable = np.sort(new_number[reachable])
        unreachable = np.flatnonzero(~facts.truth(reachable))

    init = np.sort(new_number[init])
    actions = SchemaActions(
        facts=facts,
        schemas=schemas,
        limits=limits,
        start=init,
        needed=EVERY_ACTION,
        patterns=grounder.joiner.patterns,
        reachable=reachable,
        reachable_actions=count,
    )
    return Task(problem, actions, init, renumber(goals, new_number), unreachable)
