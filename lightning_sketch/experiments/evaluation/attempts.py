"""An attempt takes one problem from its file to an outcome, in the caller's process."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path

from lightning_sketch.config.settings import Limits
from lightning_sketch.experiments.evaluation.lama import Lama, LamaCrashed
from lightning_sketch.experiments.evaluation.outcomes import Allowance, Outcome, Status
from lightning_sketch.pddl.model import Domain, Problem
from lightning_sketch.pddl.reader import read_domain, read_problem
from lightning_sketch.runtime.clock import Budget
from lightning_sketch.runtime.errors import GaveUp, InputError, OutOfTime, TooLarge
from lightning_sketch.solvers.result import Result
from lightning_sketch.tasks.loading import make_task_soon

Search = Callable[..., Result]  # takes a task; only `Lama` takes a domain and a problem
Domains = Domain | Mapping[Path, Path]  # one for all, or the domain file of each problem


def domain_of(file: Path, domains: Domains, limits: Limits) -> Domain:
    return domains if isinstance(domains, Domain) else read_domain(domains[file], limits)


@dataclass(frozen=True)
class Trial:
    """A trial is a search, with all that it needs to attempt any of the problems."""

    search: Search
    domains: Domains
    limits: Limits
    allowance: Allowance

    def attempt(self, file: Path, budget: Budget, report: Callable[[Outcome], object]) -> Outcome:
        """Solve the problem within the budget. An anytime search reports each plan on the way."""
        warnings: dict[str, str] = {}
        has_metric = False

        def outcome(status: Status, result: Result) -> Outcome:
            return Outcome(file, status, budget.spent, result, warnings, has_metric)

        def failure(status: Status, reason: object) -> Outcome:
            return outcome(status, Result(None, reason=str(reason)))

        def on_plan(result: Result) -> None:
            report(outcome(Status.SOLVED, result))

        try:
            with budget:
                domain = domain_of(file, self.domains, self.limits)
                problem = read_problem(file, domain, self.limits)
                warnings.update(problem.warnings)
                has_metric = problem.metric is not None
                result = self._solve(domain, problem, on_plan)
        except GaveUp as cause:  # such as OutOfTime
            result = Result.gave_up(cause)
        except TooLarge as error:
            return failure(Status.TOO_LARGE, error)
        except InputError as error:
            return failure(Status.BAD_INPUT, error)
        except LamaCrashed as error:
            return failure(Status.CRASHED, error)
        except MemoryError:
            return failure(Status.MEMORY_LIMIT, "out of memory")
        if result.solved:
            return outcome(Status.SOLVED, result)
        if result.cause is OutOfTime:
            return failure(Status.TIME_LIMIT, f"passed {budget.seconds:g} s")
        return outcome(Status.NO_PLAN, result)

    def _solve(self, domain: Domain, problem: Problem, on_plan: Callable[[Result], None]) -> Result:
        if isinstance(self.search, Lama):
            return self.search(domain, problem, on_plan)
        task = make_task_soon(domain, problem, self.limits)
        if self.allowance.anytime:
            return self.search(task, on_plan=on_plan)
        return self.search(task)
