"""`solve`: one problem, with the plan on standard output or in a file."""

import json
import sys
from argparse import Namespace

from lightning_sketch.cli.searches import prepare
from lightning_sketch.clock import Budget
from lightning_sketch.errors import OutOfTime
from lightning_sketch.files import write_atomically
from lightning_sketch.outputs import PlanFile, check_outputs
from lightning_sketch.pddl.plans import format_plan
from lightning_sketch.pddl.reader import read_problem
from lightning_sketch.progress import say, warn
from lightning_sketch.solvers.result import Result
from lightning_sketch.solvers.trace import format_trace, trace_data
from lightning_sketch.tasks.loading import make_task


def main(args: Namespace) -> int:
    check_outputs([args.plan, args.trace_json], [args.domain, args.problem, args.ckpt, args.sketch])
    result, file = Result.gave_up(OutOfTime()), PlanFile(args.plan) if args.plan else None
    with Budget(args.time_limit) as budget:
        setup = prepare(args)
        started, limits = budget.spent, setup.config.limits
        problem = read_problem(args.problem, setup.domain, limits)
        warn(problem.warnings)
        if file:
            file.set_aside()
        result = setup.search(make_task(setup.domain, problem, limits), progress=True)

    if args.trace:
        sys.stderr.write(format_trace(result))
    if args.trace_json:
        write_atomically(args.trace_json, json.dumps(trace_data(result), indent=1) + "\n")
    if result.plan is None:
        say(f"No plan for {args.problem}: {result.reason}")
        if file and file.set_aside():
            say(f"The older plan is now in {file.earlier}")
        return 1
    if file:
        file.write(format_plan(result.plan))
    else:
        sys.stdout.write(format_plan(result.plan))
    subgoals = (
        f", {len(result.subgoals)} subgoals" if result.subgoals or args.search == "policy" else ""
    )
    cost = f", cost {result.cost:.12g}" if setup.domain.has_costs else ""
    summary = f"{len(result.plan)} actions{subgoals}{cost}, {budget.spent - started:.2f} s"
    if args.search == "policy":
        summary += ", with backtracking" if result.backtracked else ", without backtracking"
    if result.found_by not in (args.search, "backtracking"):
        summary += f", found by {result.found_by}"
    say(f"Solved by {args.search}: {summary}")
    return 0
