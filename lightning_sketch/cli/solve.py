"""`solve`: one problem, with the plan on standard output or in a file."""

import json
import sys
from argparse import Namespace

from lightning_sketch.cli.plan_output import PlanOutput
from lightning_sketch.cli.searches import prepare
from lightning_sketch.pddl.reader import read_problem
from lightning_sketch.runtime.clock import Budget, cut_short_by
from lightning_sketch.runtime.errors import OutOfTime
from lightning_sketch.runtime.progress import say, warn
from lightning_sketch.runtime.writing import write_atomically
from lightning_sketch.solvers.result import Result
from lightning_sketch.solvers.trace import format_trace, improvement, trace_data
from lightning_sketch.tasks.loading import make_task


def main(args: Namespace) -> int:
    inputs = [args.domain, args.problem, args.ckpt, args.sketch]
    output = PlanOutput(args, [args.trace_json, args.keep_policy], inputs)
    result = Result.gave_up(OutOfTime())
    budget = Budget(args.time_limit)
    with output, cut_short_by(budget):
        setup = prepare(args)
        started, limits = budget.spent, setup.config.limits
        problem = read_problem(args.problem, setup.domain, limits)
        warn(problem.warnings)
        output.set_aside()  # once the input is known to be good, and before any slow step
        options = {"on_plan": output.take} if args.anytime else {}
        result = setup.search(make_task(setup.domain, problem, limits), progress=True, **options)
        output.take(result)

    if args.trace:
        sys.stderr.write(format_trace(result))
    if args.trace_json:
        write_atomically(args.trace_json, json.dumps(trace_data(result), indent=1) + "\n")
    if result.plan is None:
        say(f"No plan for {args.problem}: {result.reason}")
        if earlier := output.set_aside():
            say(f"The older plan is now in {earlier}")
        return 1
    subgoals = f", {len(result.subgoals)} subgoals"
    if not (result.subgoals or args.search == "policy"):
        subgoals = ""
    cost = f", cost {result.cost:.12g}" if setup.domain.has_costs else ""
    summary = f"{len(result.plan)} actions{subgoals}{cost}, {budget.spent - started:.2f} s"
    if args.search == "policy":
        summary += ", with backtracking" if result.backtracked else ", without backtracking"
    if result.found_by not in (args.search, "backtracking"):
        summary += f", found by {result.found_by}"
    say(f"Solved by {args.search}: {summary}")
    if result.history and not args.trace:
        say(improvement(result))
    return 0
