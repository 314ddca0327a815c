"""`solve`: one problem, with the plan on standard output or in a file."""

import json
import sys
import time
from argparse import Namespace

from lightning_sketch.cli.searches import prepare
from lightning_sketch.errors import InputError
from lightning_sketch.files import writable_folder, write_atomically
from lightning_sketch.pddl.plans import format_plan
from lightning_sketch.pddl.reader import read_problem
from lightning_sketch.progress import say
from lightning_sketch.search.task import Task
from lightning_sketch.search.trace import format_trace, trace_data


def main(args: Namespace) -> int:
    for output in filter(None, (args.plan, args.trace_json)):
        if output.resolve() in (args.domain.resolve(), args.problem.resolve()):
            raise InputError(f"{output}: is an input, and will not be overwritten")
        if not output.exists():
            writable_folder(output.parent)
    setup = prepare(args)
    started, limits = time.monotonic(), setup.config.limits
    task = Task(setup.domain, read_problem(args.problem, setup.domain, limits), limits)
    left = args.time_limit and args.time_limit - (time.monotonic() - started)
    result = setup.search(task, time_limit=left, progress=True)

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
    seconds = time.monotonic() - started
    how = (
        f", with{'' if result.backtracked else 'out'} backtracking"
        if args.search == "policy"
        else ""
    )
    say(
        f"Solved by {args.search}: {len(result.plan)} actions{subgoals}{cost}, {seconds:.2f} s{how}"
    )
    return 0
