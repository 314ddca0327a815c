"""`test`: many problems, with results.csv, the plans and a summary."""

from argparse import Namespace
from collections import Counter
from pathlib import Path
from statistics import geometric_mean

from lightning_sketch.cli.searches import prepare
from lightning_sketch.experiments.evaluation.results import Summary, write_results
from lightning_sketch.experiments.evaluation.workers import Allowance, evaluate
from lightning_sketch.runtime.outputs import check_outputs, kept_in
from lightning_sketch.runtime.progress import say
from lightning_sketch.runtime.writing import unused_folder


def main(args: Namespace) -> int:
    setup = prepare(args)
    files, out = setup.files, args.out or unused_folder(Path("runs/test"))
    if args.keep_policy:
        check_outputs([kept_in(args.keep_policy, file) for file in files], [])
    allowance = Allowance(args.time_limit, args.memory_limit, args.jobs, args.anytime)
    outcomes = evaluate(setup.search, setup.domains, files, allowance, setup.config.limits)
    rows = write_results(outcomes, files, out, args.reference)
    for row in rows:
        if not row.solved:
            say(f"{row.problem}: {row.status}: {row.reason}")

    summary = Summary.of(rows)
    print(f"coverage       {summary.solved}/{summary.problems}")
    if (args.search == "policy" or args.learn) and setup.config.solver.backtracking:
        print(f"backtracked    {summary.backtracked} of those solved")
        finders = Counter(row.found_by for row in rows if row.solved)
        print(f"found by       {', '.join(f'{x} {n}' for x, n in finders.most_common()) or 'none'}")
    if summary.solved:
        print(f"mean subgoals  {summary.subgoals:.1f}\nmean length    {summary.length:.1f}")
        if setup.domain.has_costs:
            print(f"mean cost      {sum(row.cost or 0 for row in rows) / summary.solved:.1f}")
    ratios = [row.cost / row.first_cost for row in rows if row.cost and row.first_cost]
    if ratios:
        print(f"improved to    {geometric_mean(ratios):.2f} of the first plans' cost")
        print(f"proved optimal {sum(row.optimal or 0 for row in rows)}")
    source = args.reference or "LAMA-first"
    if summary.quality is not None:
        print(f"plan quality   {summary.quality:.2f} of {source}, on {summary.compared} problems")
    if summary.cost_quality is not None and setup.domain.has_costs:
        print(f"cost quality   {summary.cost_quality:.2f} of {source}")
    say(f"Results are in {out / 'results.csv'}")
    return 2 if all(row.status == "bad input" for row in rows) else 0
