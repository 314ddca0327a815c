"""The engine, as unified-planning calls it: to plan once or anytime, to repair and to validate."""

import warnings
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import IO, Any

from unified_planning.engines import (
    AnytimeGuarantee,
    Engine,
    LogLevel,
    LogMessage,
    OptimalityGuarantee,
    ValidationResult,
)
from unified_planning.engines import PlanGenerationResult as Answer
from unified_planning.engines import PlanGenerationResultStatus as Status
from unified_planning.engines.mixins import (
    AnytimePlannerMixin,
    OneshotPlannerMixin,
    PlanRepairerMixin,
    PlanValidatorMixin,
)
from unified_planning.exceptions import UPException
from unified_planning.model import ProblemKind
from unified_planning.model.problem_kind_versioning import LATEST_PROBLEM_KIND_VERSION
from unified_planning.plans import PlanKind

from lightning_sketch.config.settings import Config, check_number
from lightning_sketch.engine.translation import Translation, steps_of, without_places
from lightning_sketch.engine.validation import validation
from lightning_sketch.pddl.timed.plans import GAP
from lightning_sketch.planner.anytime import given, improvements
from lightning_sketch.planner.replanning import replan
from lightning_sketch.planner.solving import best_first, thread_count
from lightning_sketch.policy.checkpoint import load_policy
from lightning_sketch.runtime.clock import Budget
from lightning_sketch.runtime.errors import (
    GaveUp,
    InputError,
    OutOfRoom,
    OutOfTime,
    TooLarge,
    TooManyActions,
    Unsolvable,
)
from lightning_sketch.solvers.result import Result
from lightning_sketch.solvers.trace import why_no_plan

NAME = "lightning-sketch"
_FEATURES = """
    ACTION_BASED FLAT_TYPING HIERARCHICAL_TYPING NEGATIVE_CONDITIONS DISJUNCTIVE_CONDITIONS
    EQUALITIES EXISTENTIAL_CONDITIONS UNIVERSAL_CONDITIONS CONDITIONAL_EFFECTS FORALL_EFFECTS
    ACTIONS_COST PLAN_LENGTH STATIC_FLUENTS_IN_ACTIONS_COST INT_NUMBERS_IN_ACTIONS_COST
    REAL_NUMBERS_IN_ACTIONS_COST UNDEFINED_INITIAL_NUMERIC
    SIMPLE_NUMERIC_PLANNING GENERAL_NUMERIC_PLANNING INT_FLUENTS REAL_FLUENTS BOUNDED_TYPES
    INCREASE_EFFECTS DECREASE_EFFECTS STATIC_FLUENTS_IN_NUMERIC_ASSIGNMENTS
    FLUENTS_IN_NUMERIC_ASSIGNMENTS FLUENTS_IN_ACTIONS_COST FINAL_VALUE
    CONTINUOUS_TIME DURATION_INEQUALITIES SELF_OVERLAPPING MAKESPAN INT_TYPE_DURATIONS
    REAL_TYPE_DURATIONS STATIC_FLUENTS_IN_DURATIONS FLUENTS_IN_DURATIONS
"""
_STATUS_OF_CAUSE: dict[type[GaveUp] | None, Status] = {
    OutOfTime: Status.TIMEOUT,
    OutOfRoom: Status.MEMOUT,
    Unsolvable: Status.UNSOLVABLE_PROVEN,
}


class _NoPlan(Exception):
    """There is no first plan. It holds the answer that says why."""

    def __init__(self, status: Status, reason: str) -> None:
        message = LogMessage(LogLevel.INFO, without_places(reason))
        self.answer = Answer(status, None, NAME, log_messages=[message])


class LightningSketch(
    Engine, OneshotPlannerMixin, AnytimePlannerMixin, PlanRepairerMixin, PlanValidatorMixin
):
    """The engine. It keeps nothing from one problem to the next.

    `ckpt` is a checkpoint, a bundled name or None. Further parameters are `solver` settings.
    """

    def __init__(
        self,
        ckpt: str | Path | None = None,
        seed: int = 0,
        threads: int | None = None,
        **solver: Any,
    ) -> None:
        Engine.__init__(self)
        OneshotPlannerMixin.__init__(self)
        AnytimePlannerMixin.__init__(self)
        PlanRepairerMixin.__init__(self)
        check_number("seed", seed, 0, whole=True)
        self.seed = seed
        self.threads = thread_count(threads)
        self.policy = None if ckpt is None else load_policy(ckpt)
        self.config = self.policy.config if self.policy else Config()
        if unknown := set(solver) - set(vars(self.config.solver)):
            raise InputError(
                f"{NAME}: '{min(unknown)}' is not ckpt, seed, threads or a solver setting"
            )
        self.solver = replace(self.config.solver, **solver)

    @property
    def name(self) -> str:
        return NAME

    @staticmethod
    def supported_kind() -> ProblemKind:
        return ProblemKind(_FEATURES.split(), version=LATEST_PROBLEM_KIND_VERSION)

    @staticmethod
    def supports(problem_kind: ProblemKind) -> bool:
        return problem_kind <= LightningSketch.supported_kind()

    @staticmethod
    def supports_plan(plan_kind: PlanKind) -> bool:
        return plan_kind in (PlanKind.SEQUENTIAL_PLAN, PlanKind.TIME_TRIGGERED_PLAN)

    @staticmethod
    def satisfies(optimality_guarantee: OptimalityGuarantee) -> bool:
        return optimality_guarantee == OptimalityGuarantee.SATISFICING

    @staticmethod
    def ensures(anytime_guarantee: AnytimeGuarantee) -> bool:
        return anytime_guarantee == AnytimeGuarantee.INCREASING_QUALITY

    def _solve_with_params(
        self,
        problem: Any,
        heuristic: Callable[..., Any] | None = None,
        timeout: float | None = None,
        output_stream: IO[str] | None = None,
        warm_start_plan: Any = None,
        **others: Any,
    ) -> Answer:
        _warn_of_ignored(heuristic=heuristic, output_stream=output_stream, **others)
        try:
            translation, result = self._first_plan(problem, Budget(timeout), warm_start_plan)
        except _NoPlan as failure:
            return failure.answer
        return _answer(translation, result, Status.SOLVED_SATISFICING)

    def _get_solutions_with_params(
        self,
        problem: Any,
        timeout: float | None = None,
        output_stream: IO[str] | None = None,
        warm_start_plan: Any = None,
        **others: Any,
    ) -> Iterator[Answer]:
        """Yield each plan as it is found, and then the best once more, with the final status."""
        _warn_of_ignored(output_stream=output_stream, **others)
        budget = Budget(timeout)
        try:
            translation, best = self._first_plan(problem, budget, warm_start_plan)
        except _NoPlan as failure:
            yield failure.answer
            return
        results = improvements(translation.task, best, self.policy, self.seed, self.threads)
        while result := _next_within(budget, results):
            if result.history != best.history:
                yield _answer(translation, result, Status.INTERMEDIATE)
            best = result
        status = Status.SOLVED_OPTIMALLY if best.optimal else Status.SOLVED_SATISFICING
        yield _answer(translation, best, status)

    # unified-planning still requires these two deprecated hooks, and before 1.3 calls only them.
    _solve = _solve_with_params
    _get_solutions = _get_solutions_with_params

    def _repair(self, problem: Any, plan: Any) -> Answer:
        def repair(translation: Translation) -> Result:
            actions = [translation.our_action(step.action) for step in steps_of(plan)]
            old_plan = [action for action in actions if action]
            task = translation.task
            return replan(
                task,
                old_plan,
                self.policy,
                seed=self.seed,
                solver=self.solver,
                threads=self.threads,
            )

        try:
            translation, result = self._solved(problem, Budget(), repair)
        except _NoPlan as failure:
            return failure.answer
        return _answer(translation, result, Status.SOLVED_SATISFICING)

    def _validate(self, problem: Any, plan: Any) -> ValidationResult:
        return validation(NAME, problem, plan, self.config.limits)

    def _first_plan(
        self, problem: Any, budget: Budget, warm_start_plan: Any
    ) -> tuple[Translation, Result]:
        solve = self.policy.solve if self.policy else best_first

        def find(translation: Translation) -> Result:
            result = _replayed(translation, warm_start_plan)
            return result or solve(
                translation.task, self.solver, seed=self.seed, threads=self.threads
            )

        return self._solved(problem, budget, find)

    def _solved(
        self, problem: Any, budget: Budget, find: Callable[[Translation], Result]
    ) -> tuple[Translation, Result]:
        """Return the problem's translation and a plan for it, or raise `_NoPlan`."""
        kind = problem.kind
        if not self.supports(kind):
            features = ", ".join(sorted(kind.features - self.supported_kind().features))
            raise _NoPlan(Status.UNSUPPORTED_PROBLEM, f"not supported: {features}")
        if kind.has_continuous_time() and (problem.epsilon or 0) > GAP:
            raise _NoPlan(Status.UNSUPPORTED_PROBLEM, f"not supported: an epsilon above {GAP}")
        vocabulary = self.policy.vocabulary if self.policy else None
        try:
            with budget:
                translation = Translation(problem, vocabulary, self.config.limits)
                if vocabulary:
                    vocabulary.check(translation.task.domain)
                result = find(translation)
        except GaveUp as cause:  # such as OutOfTime
            result = Result.gave_up(cause)
        except (TooManyActions, MemoryError) as cause:
            raise _NoPlan(Status.MEMOUT, str(cause) or "out of memory") from None
        except (InputError, UPException) as cause:
            raise _NoPlan(Status.UNSUPPORTED_PROBLEM, str(cause)) from None
        if not result.solved:
            status = _STATUS_OF_CAUSE.get(result.cause, Status.UNSOLVABLE_INCOMPLETELY)
            raise _NoPlan(status, why_no_plan(result))
        return translation, result


def _replayed(translation: Translation, warm_start_plan: Any) -> Result | None:
    """Return the caller's plan as a result, if there is one and it is valid."""
    if warm_start_plan is None:
        return None
    try:
        result = given(translation.task, translation.our_plan(warm_start_plan))
    except InputError as fault:
        warnings.warn(f"{NAME} ignores warm_start_plan: {fault}", stacklevel=7)
        return None
    return replace(result, found_by="warm start")


def _next_within(budget: Budget, results: Iterator[Result]) -> Result | None:
    """Return the next result, or None at any limit. No budget is open during the caller's turn."""
    try:
        with budget:
            return next(results, None)
    except (GaveUp, TooLarge, MemoryError):
        return None


def _answer(translation: Translation, result: Result, status: Status) -> Answer:
    metrics = {
        "subgoals": str(len(result.subgoals)),
        "backtracked": str(result.backtracked),
        "found_by": result.found_by,
    }
    return Answer(status, translation.their_plan(result), NAME, metrics=metrics)


def _warn_of_ignored(**arguments: Any) -> None:
    for name, value in arguments.items():
        if value is not None:
            warnings.warn(f"{NAME} ignores {name}", stacklevel=4)
