"""A task that proved slow to ground, so that its grounding waits until something needs it."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

from lightning_sketch.config.settings import Limits
from lightning_sketch.pddl.model import Domain, Problem
from lightning_sketch.runtime.errors import TooManyActions
from lightning_sketch.tasks.task import Task

Loader = Callable[[Domain, Problem, Limits], Task]
_GROUND_FIELDS = "actions", "init", "goal_literals", "unreachable", "goal_leaves"


class DeferredTask(Task):
    """Its domain, problem and limits are at hand, which is all that a search on the schemas needs.

    Anything else grounds it first, and raises `TooManyActions` if it is ADL and too large for that.
    """

    is_numeric = False

    def __init__(self, domain: Domain, problem: Problem, limits: Limits, load: Loader) -> None:
        # A task is frozen, so plain assignment is refused.
        vars(self).update(problem=problem, _domain=domain, _limits=limits, _load=load)

    @property
    def domain(self) -> Domain:
        return self._domain

    @property
    def limits(self) -> Limits:
        return self._limits

    @property
    def grounded(self) -> Task:
        if isinstance(self._outcome, TooManyActions):
            raise TooManyActions(*self._outcome.args)
        return self._outcome

    def __getattr__(self, name: str) -> Any:
        if name not in _GROUND_FIELDS:
            raise AttributeError(name)
        return getattr(self.grounded, name)

    @cached_property
    def _outcome(self) -> Task | TooManyActions:
        try:
            return self._load(self.domain, self.problem, self.limits)
        except TooManyActions as refusal:
            return TooManyActions(*refusal.args)  # whose traceback holds no half-made grounding
