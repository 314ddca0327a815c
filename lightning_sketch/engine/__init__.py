"""A unified-planning engine. Importing this module registers it as "lightning-sketch"."""

import re
import tempfile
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
)
from unified_planning.engines import PlanGenerationResult as Answer
from unified_planning.engines import PlanGenerationResultStatus as Status
from unified_planning.engines.mixins import AnytimePlannerMixin, OneshotPlannerMixin
from unified_planning.environment import Environment, get_environment
from unified_planning.exceptions import UPException
from unified_planning.io import PDDLWriter
from unified_planning.model import ProblemKind
from unified_planning.model.problem_kind_versioning import LATEST_PROBLEM_KIND_VERSION
from unified_planning.plans import ActionInstance, SequentialPlan

from lightning_sketch.config.settings import Config, check_number
from lightning_sketch.encoding.vocabulary import Vocabulary
from lightning_sketch.planner.anytime import improvements
from lightning_sketch.planner.solving import best_first
from lightning_sketch.policy.checkpoint import load_policy
from lightning_sketch.runtime.clock import Budget, cut_short_by
from lightning_sketch.runtime.errors import (
    InputError,
    OutOfRoom,
    OutOfTime,
    TooManyActions,
    Unsolvable,
)
from lightning_sketch.solvers.result import Result
from lightning_sketch.tasks.loading import load_task
from lightning_sketch.tasks.task import Task

__all__ = ["NAME", "LightningSketch", "register"]

NAME = "lightning-sketch"
_FEATURES = """
    ACTION_BASED FLAT_TYPING HIERARCHICAL_TYPING NEGATIVE_CONDITIONS DISJUNCTIVE_CONDITIONS
    EQUALITIES EXISTENTIAL_CONDITIONS UNIVERSAL_CONDITIONS CONDITIONAL_EFFECTS FORALL_EFFECTS
    ACTIONS_COST PLAN_LENGTH STATIC_FLUENTS_IN_ACTIONS_COST INT_NUMBERS_IN_ACTIONS_COST
    REAL_NUMBERS_IN_ACTIONS_COST UNDEFINED_INITIAL_NUMERIC
"""
_STATUSES: dict[Any, Status] = {
    OutOfTime: Status.TIMEOUT,
    OutOfRoom: Status.MEMOUT,
    Unsolvable: Status.UNSOLVABLE_PROVEN,
}


class LightningSketch(Engine, OneshotPlannerMixin, AnytimePlannerMixin):
    """`ckpt` is a checkpoint, a bundled name or None. Further parameters are `solver` settings."""

    def __init__(self, ckpt: str | Path | None = None, seed: int = 0, **solver: Any) -> None:
        Engine.__init__(self)
        OneshotPlannerMixin.__init__(self)
        AnytimePlannerMixin.__init__(self)
        self.policy, self.seed = None if ckpt is None else load_policy(ckpt), seed
        self.config = self.policy.config if self.policy else Config()
        if unknown := set(solver) - set(vars(self.config.solver)):
            raise InputError(f"{NAME}: '{min(unknown)}' is not ckpt, seed or a solver setting")
        check_number("seed", seed, 0, whole=True)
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
    def satisfies(optimality_guarantee: OptimalityGuarantee) -> bool:
        return optimality_guarantee == OptimalityGuarantee.SATISFICING

    @staticmethod
    def ensures(anytime_guarantee: AnytimeGuarantee) -> bool:
        return anytime_guarantee == AnytimeGuarantee.INCREASING_QUALITY

    def _solve(
        self,
        problem: Any,
        heuristic: Callable[..., Any] | None = None,
        timeout: float | None = None,
        output_stream: IO[str] | None = None,
    ) -> Answer:
        if heuristic:
            warnings.warn(f"{NAME} takes no heuristic", stacklevel=2)
        found = self._first(problem, Budget(timeout))
        return (
            found
            if isinstance(found, Answer)
            else self._answer(problem, found[1], Status.SOLVED_SATISFICING)
        )

    def _get_solutions(
        self, problem: Any, timeout: float | None = None, output_stream: IO[str] | None = None
    ) -> Iterator[Answer]:
        """Each plan as it is found, and then the best once more, with the final status."""
        if isinstance(found := self._first(problem, budget := Budget(timeout)), Answer):
            yield found
            return
        task, best = found
        results = improvements(task, best, self.policy, self.seed)
        while True:
            with cut_short_by(budget):  # which must not be open while the caller has its turn
                result = next(results, None)
            if result is None:
                break
            if result.history != best.history:
                yield self._answer(problem, result, Status.INTERMEDIATE)
            best = result
        yield self._answer(
            problem, best, Status.SOLVED_OPTIMALLY if best.optimal else Status.SOLVED_SATISFICING
        )

    def _first(self, problem: Any, budget: Budget) -> tuple[Task, Result] | Answer:
        """The task and its first plan, or else why there is none."""
        if not self.supports(problem.kind):
            features = ", ".join(sorted(problem.kind.features - self.supported_kind().features))
            return _no_plan(Status.UNSUPPORTED_PROBLEM, f"not supported: {features}")
        result = Result.gave_up(OutOfTime())
        try:
            with cut_short_by(budget), tempfile.TemporaryDirectory() as folder:
                task = load_task(*self._write(problem, Path(folder)), self.config.limits)
                solve = self.policy.solve if self.policy else best_first
                result = solve(task, self.solver, seed=self.seed)
        except (InputError, UPException, MemoryError) as cause:
            large = isinstance(cause, TooManyActions | MemoryError)
            reason = re.sub(r"\S*/(domain|problem)\.pddl(:\d+)?", r"the \1", str(cause))
            return _no_plan(Status.MEMOUT if large else Status.UNSUPPORTED_PROBLEM, reason)
        if result.plan is None:
            return _no_plan(
                _STATUSES.get(result.cause, Status.UNSOLVABLE_INCOMPLETELY), result.reason
            )
        return task, result

    def _answer(self, problem: Any, result: Result, status: Status) -> Answer:
        steps = [
            ActionInstance(self._actions[name], [self._objects[x] for x in objects])
            for name, *objects in result.plan or ()
        ]
        metrics = {"subgoals": str(len(result.subgoals)), "backtracked": str(result.backtracked)}
        metrics["found_by"] = result.found_by
        plan = SequentialPlan(steps, problem.environment)
        return Answer(status, plan, NAME, metrics=metrics)

    def _write(self, problem: Any, folder: Path) -> tuple[Path, Path]:
        """The PDDL files. A symbol that the writer renamed gets the name that the policy knows."""
        writer = PDDLWriter(problem)
        vocabulary = self.policy.vocabulary if self.policy else Vocabulary({}, [], [], [], [])
        texts = writer.get_domain(), writer.get_problem()
        renamed = {}
        for items, known in (
            (problem.fluents, vocabulary.predicates),
            (problem.user_types, vocabulary.types),
            (problem.actions, vocabulary.actions),
        ):
            for item in filter(writer.otn_renamings.__contains__, items):
                written = writer.get_pddl_name(item)
                if written not in known and item.name.lower() in known:
                    renamed[written] = item.name.lower()

        def by_name(items: list[Any]) -> dict[str, Any]:
            names = {writer.get_pddl_name(x): x for x in items if x in writer.otn_renamings}
            return {renamed.get(name, name): item for name, item in names.items()}

        self._actions, self._objects = by_name(problem.actions), by_name(problem.all_objects)
        files = folder / "domain.pddl", folder / "problem.pddl"
        for file, text in zip(files, texts, strict=True):
            file.write_text(re.sub(r"[^\s()]+", lambda word: renamed.get(word[0], word[0]), text))
        return files


def _no_plan(status: Status, reason: str) -> Answer:
    return Answer(status, None, NAME, log_messages=[LogMessage(LogLevel.INFO, reason)])


def register(environment: Environment | None = None) -> None:
    """Make the engine known by name. It is never picked by default, as that would change what
    a program that only imports this module gets.
    """
    factory = get_environment(environment).factory
    if NAME not in factory.engines:
        factory.add_engine(NAME, __name__, LightningSketch.__name__)
        factory.preference_list = [name for name in factory.preference_list if name != NAME]


register()
