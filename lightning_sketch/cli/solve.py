"""`solve`: one problem, with the plan on standard output or in a file."""

import json
import sys
import time
from argparse import Namespace

from lightning_sketch.cli.outputs import check_outputs
from lightning_sketch.cli.searches import prepare
from lightning_sketch.clock import Budget
from lightning_sketch.errors import OutOfTime
from lightning_sketch.files import write_atomically
from lightning_sketch.pddl.plans import format_plan
from lightning_sketch.progress import say
from lightning_sketch.solvers.result import Result
from lightning_sketch.solvers.trace import format_trace, trace_data
from lightning_sketch.tasks.loading import read_task


def main(args: Namespace) -> int:
    check_outputs([args.plan, args.trace_json], [args.domain, args.problem, args.ckpt, args.sketch])
    result = Result.gave_up(OutOfTime())
    with Budget(args.time_limit):
        setup = prepare(args)
        started = time.monotonic()
        task = read_task(setup.domain, args.problem, setup.config.limits)
        result = setup.search(task, progress=True)

    if args.trace:
        sys.stderr.write(format_trace(result))
    if args.trace_json:
        write_atomically(args.trace_json, json.dumps(trace_data(result), indent=1) + "\n")
    if result.plan is None:
        say(f"No plan for {args.problem}: {result.reason}")
        return 1
    if args.plan:
        write_atomically(args.plan, format_plan(result.plan))
    else:
        sys.stdout.write(format_plan(result.plan))
    subgoals = "" if args.search == "bfs" else f", {len(result.subgoals)} subgoals"
    cost = f", cost {result.cost:.12g}" if setup.domain.has_costs else ""
    summary = f"{len(result.plan)} actions{subgoals}{cost}, {time.monotonic() - started:.2f} s"
    if args.search == "policy":
        summary += ", with backtracking" if result.backtracked else ", without backtracking"
    say(f"Solved by {args.search}: {summary}")
    return 0
