"""From PDDL to a task: from files, from text, or from the objects of the `pddl` package."""

import os
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, TypeGuard

import numpy as np

from lightning_sketch.config.settings import Limits
from lightning_sketch.kernels import bundles
from lightning_sketch.kernels.compiling import compile_ahead
from lightning_sketch.pddl.model import Domain, Problem, is_numeric
from lightning_sketch.pddl.reader import parse_domain, parse_problem, read_domain, read_problem
from lightning_sketch.pddl.timed.compiling import as_steps
from lightning_sketch.runtime.errors import InputError, TooManyActions
from lightning_sketch.runtime.progress import warn
from lightning_sketch.tasks.actions import SchemaActions
from lightning_sketch.tasks.adl.whole import adl_task_within, make_adl_task
from lightning_sketch.tasks.deferred import DeferredTask
from lightning_sketch.tasks.facts import Facts, renumber
from lightning_sketch.tasks.grounders import UNSTORED, JoinGrounder
from lightning_sketch.tasks.join import UNLIMITED
from lightning_sketch.tasks.numeric.whole import make_numeric_task
from lightning_sketch.tasks.patterns import compile_schemas
from lightning_sketch.tasks.relevance import EVERY_ACTION
from lightning_sketch.tasks.symbols import Symbols
from lightning_sketch.tasks.task import Task

if TYPE_CHECKING:
    import pddl.core

STEPS_PER_ACTION = 50  # that finding the atoms may take. At the default limit it is a few seconds.
# Past either of these, loading is deferred.
QUICK_SIZE = 1_000_000  # atoms, or in ADL operators
QUICK_STEPS = 60_000_000


def load_task(
    domain: "str | Path | pddl.core.Domain",
    problem: "str | Path | pddl.core.Problem",
    limits: Limits | None = None,
) -> Task:
    """Read and validate a domain and a problem. Each is a file, or an object of `pddl`."""
    if _is_file(domain):
        lifted = read_domain(domain, limits)
    else:
        lifted = parse_domain(_printed(domain, "domain"), limits=limits)
    if _is_file(problem):
        return _warned(lifted, read_problem(problem, lifted, limits), limits)
    return _task_of_text(lifted, _printed(problem, "problem"), limits)


def parse_task(domain_text: str, problem_text: str, limits: Limits | None = None) -> Task:
    """Read and validate a domain and a problem from their texts."""
    for kind, text in ("domain", domain_text), ("problem", problem_text):
        if not isinstance(text, str):
            raise InputError(f"<{kind}>: parse_task takes a str, and not a {type(text).__name__}")
    return _task_of_text(parse_domain(domain_text, limits=limits), problem_text, limits)


def read_task(domain: Domain, file: str | Path, limits: Limits | None = None) -> Task:
    problem = read_problem(file, domain, limits)
    warn(problem.warnings)
    return make_task(domain, problem, limits)


def _task_of_text(domain: Domain, text: str, limits: Limits | None) -> Task:
    return _warned(domain, parse_problem(text, domain, limits=limits), limits)


def _warned(domain: Domain, problem: Problem, limits: Limits | None) -> Task:
    warn(problem.warnings)
    return make_task_soon(domain, problem, limits)


def _is_file(given: object) -> TypeGuard[str | Path]:
    if isinstance(given, str) and "(define" in given.lower() and not os.path.exists(given):  # noqa: PTH110
        raise InputError("load_task takes the names of files; give PDDL text to parse_task")
    return isinstance(given, str | os.PathLike)


def _printed(model: object, kind: str) -> str:
    from lightning_sketch.pddl.printing import text_of  # importing `pddl` would slow every start

    return text_of(model, kind)


def make_task(domain: Domain, problem: Problem, limits: Limits | None = None) -> Task:
    """Number the task's atoms, however long the limits allow that to take."""
    if domain.durative:
        domain, problem = as_steps(domain, problem)
    compile_ahead(*bundles.LOADING)
    limits = limits or Limits()
    if is_numeric(domain, problem):
        return make_numeric_task(domain, problem, limits)
    if not _is_strips(domain, problem):
        return make_adl_task(domain, problem, limits)
    # A lower limit must not change the numbering.
    most = max(limits.ground_actions, Limits().ground_actions)
    try:
        return _closed_task(domain, problem, limits, most, STEPS_PER_ACTION * most)
    except TooManyActions:
        return _open_task(domain, problem, limits)


def make_task_soon(domain: Domain, problem: Problem, limits: Limits | None = None) -> Task:
    """Do `make_task` if that takes about a second at most, and else defer it.

    A numeric task is never deferred, as nothing can search it without its grounding.
    """
    if domain.durative:
        domain, problem = as_steps(domain, problem)
    limits = limits or Limits()
    if is_numeric(domain, problem):
        return make_task(domain, problem, limits)
    compile_ahead(*bundles.LOADING)
    try:
        if _is_strips(domain, problem):
            return _closed_task(domain, problem, limits, QUICK_SIZE, QUICK_STEPS)
        return adl_task_within(min(QUICK_SIZE, limits.ground_actions), domain, problem, limits)
    except TooManyActions:
        return DeferredTask(domain, problem, limits, make_task)


def _is_strips(domain: Domain, problem: Problem) -> bool:
    return domain.is_strips and not problem.conditions


def _closed_task(
    domain: Domain, problem: Problem, limits: Limits, most_atoms: int, max_steps: int
) -> Task:
    """Find the reachable atoms of a STRIPS task, and number them. No action is stored yet."""
    found = Facts.of_problem(Symbols(domain, problem))
    init = found.initial_state()
    goals = found.goal_literals()
    schemas = list(domain.schemas.values())
    grounder = JoinGrounder(found, schemas, replace(limits, ground_actions=most_atoms))
    reachable, count = grounder.reachable(init, UNSTORED * most_atoms, None, max_steps)

    facts, new_number = found.renumbered(np.arange(len(found.atoms)))
    init = np.sort(new_number[init])
    reachable = np.sort(new_number[reachable])
    patterns = grounder.joiner.patterns
    actions = SchemaActions(facts, schemas, limits, init, EVERY_ACTION, patterns, reachable, count)
    unreachable = np.flatnonzero(~facts.truth(reachable))
    return Task(problem, actions, init, renumber(goals, new_number), unreachable)


def _open_task(domain: Domain, problem: Problem, limits: Limits) -> Task:
    """Number only the atoms of a STRIPS task's start and goal."""
    found = Facts.of_problem(Symbols(domain, problem))
    init = found.initial_state()
    goals = found.goal_literals()
    facts, new_number = found.renumbered(np.union1d(init, goals >> 1), is_open=True)
    init = np.sort(new_number[init])
    schemas = list(domain.schemas.values())
    patterns = compile_schemas(facts, schemas)
    actions = SchemaActions(facts, schemas, limits, init, EVERY_ACTION, patterns, None, UNLIMITED)
    return Task(problem, actions, init, renumber(goals, new_number))
