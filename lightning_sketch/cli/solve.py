"""`solve` solves one problem, and puts the plan on standard output or in a file."""

from argparse import Namespace

from lightning_sketch.cli import exit_codes
from lightning_sketch.cli.plan_output import PlanOutput
from lightning_sketch.cli.searches import prepare
from lightning_sketch.pddl.reader import read_problem
from lightning_sketch.runtime.clock import Budget
from lightning_sketch.runtime.errors import GaveUp
from lightning_sketch.runtime.progress import say, warn
from lightning_sketch.solvers.result import Result
from lightning_sketch.solvers.trace import improvement
from lightning_sketch.tasks.loading import make_task


def main(args: Namespace) -> int:
    with PlanOutput(args) as output:
        try:
            with Budget(args.time_limit):
                setup = prepare(args)
                stopwatch = Budget()
                problem = read_problem(args.problem, setup.domain, setup.config.limits)
                warn(problem.warnings)
                output.begin()
                task = make_task(setup.domain, problem, setup.config.limits)
                options = {"on_plan": output.take} if args.anytime else {}
                output.take(setup.search(task, progress=True, **options))
        except GaveUp as cause:  # such as OutOfTime
            output.take(Result.gave_up(cause))

    result = output.best
    if not result.solved:
        say(f"No plan for {args.problem}: {result.reason}")
        output.say_where_the_older_plan_is()
        return exit_codes.GAVE_UP
    say(_summary(result, args.search, setup.domain.has_costs, stopwatch.spent))
    if result.history and not args.trace:
        say(improvement(result))
    return exit_codes.DONE


def _summary(result: Result, search: str, has_costs: bool, seconds: float) -> str:
    parts = [f"{len(result.plan or ())} actions"]
    if result.subgoals or search == "policy":
        parts.append(f"{len(result.subgoals)} subgoals")
    if has_costs:
        parts.append(f"cost {result.cost:.12g}")
    parts.append(f"{seconds:.2f} s")
    if search == "policy":
        parts.append("with backtracking" if result.backtracked else "without backtracking")
    if result.found_by not in (search, "backtracking"):
        parts.append(f"found by {result.found_by}")
    return f"Solved by {search}: {', '.join(parts)}"
