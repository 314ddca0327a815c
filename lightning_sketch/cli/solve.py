"""`solve` solves one problem, and puts the plan on standard output or in a file."""

from argparse import Namespace

from lightning_sketch.cli import exit_codes
from lightning_sketch.cli.memory import MemoryWatch
from lightning_sketch.cli.plan_output import PlanOutput
from lightning_sketch.cli.searches import prepare
from lightning_sketch.pddl.reader import read_problem
from lightning_sketch.runtime.clock import Budget
from lightning_sketch.runtime.errors import GaveUp, OutOfRoom, TooManyActions, Unsolvable
from lightning_sketch.runtime.progress import say, warn
from lightning_sketch.solvers.result import POLICY, Result
from lightning_sketch.solvers.trace import improvement, why_no_plan
from lightning_sketch.tasks.loading import make_task_soon

DIAGNOSIS_SECONDS = 10  # at most, as someone is waiting; half of them are for the run itself


def main(args: Namespace) -> int:
    budget = Budget(args.time_limit)
    memory = MemoryWatch(args.memory_limit)
    with PlanOutput(args) as output:
        try:
            with budget, memory.ending(budget):
                setup = prepare(args)
                began = budget.spent
                problem = read_problem(args.problem, setup.domain, setup.config.limits)
                warn(problem.warnings)
                output.begin(problem)
                task = make_task_soon(setup.domain, problem, setup.config.limits)
                options = {"on_plan": output.take} if args.anytime else {}
                output.take(memory.corrected(setup.search(task, progress=True, **options)))
        except GaveUp as cause:  # such as OutOfTime
            output.take(memory.corrected(Result.gave_up(cause)))
        except TooManyActions as cause:
            if not args.memory_limit:
                raise
            output.take(Result.gave_up(OutOfRoom(f"with --memory-limit, {cause}")))

    result = output.best
    ended = budget.spent  # the diagnosis is no part of solving
    if args.trace and _greedy_run_failed(result) and not memory.is_passed and setup.policy:
        from lightning_sketch.cli.diagnosis import diagnosis  # only now, for a quick start

        time_limit = min(DIAGNOSIS_SECONDS, budget.left)
        say(diagnosis(setup.policy, task, setup.config.solver, args.seed, time_limit))
    if not result.solved:
        say(f"No plan for {args.problem}: {why_no_plan(result)}")
        output.say_where_the_older_plan_is()
        return exit_codes.GAVE_UP
    if memory.is_passed and args.anytime:
        say(f"{args.problem}: improving stopped early: {memory.cause}")
    if result.timed_plan:
        say("The actions were planned one after another, and each starts as early as it can.")
    search = "policy" if result.had_policy else args.search  # as --learn may have made one
    say(_summary(result, search, setup.domain.has_costs, ended - began))
    if result.history and not args.trace:
        say(improvement(result))
    return exit_codes.DONE


def _greedy_run_failed(result: Result) -> bool:
    return result.had_policy and result.found_by != POLICY and result.cause is not Unsolvable


def _summary(result: Result, search: str, has_costs: bool, seconds: float) -> str:
    parts = [f"{len(result.plan or ())} actions"]
    if result.subgoals or search == "policy":
        parts.append(f"{len(result.subgoals)} subgoals")
    if has_costs or result.cost != len(result.plan or ()):
        parts.append(f"cost {result.cost:.12g}")
    parts.append(f"{seconds:.2f} s")
    if search == "policy":
        parts.append("with backtracking" if result.backtracked else "without backtracking")
    if result.found_by not in (search, "backtracking"):
        parts.append(f"found by {result.found_by}")
    return f"Solved by {search}: {', '.join(parts)}"
