"""`test` solves many problems, and writes results.csv, the plans and a summary."""

from argparse import Namespace
from collections import Counter
from contextlib import closing
from pathlib import Path
from statistics import fmean, geometric_mean

from lightning_sketch.cli import exit_codes
from lightning_sketch.cli.searches import Setup, input_files, prepare
from lightning_sketch.experiments.evaluation.outcomes import Allowance, Status
from lightning_sketch.experiments.evaluation.results import RESULTS, Row, Summary, write_results
from lightning_sketch.experiments.evaluation.workers import evaluate
from lightning_sketch.runtime.outputs import check_outputs, kept_in
from lightning_sketch.runtime.progress import say
from lightning_sketch.runtime.writing import new_folder


def main(args: Namespace) -> int:
    setup = prepare(args)
    files = setup.files
    inputs = [*input_files(args), *files, *setup.domain_files.values()]
    if args.keep_policy:
        check_outputs([kept_in(args.keep_policy, file) for file in files], inputs)
    out = args.out or new_folder(Path("runs/test"))
    allowance = Allowance(args.time_limit, args.memory_limit, args.jobs, args.anytime)
    outcomes = evaluate(setup.search, setup.domains, files, allowance, setup.config.limits)
    with closing(outcomes):  # which ends the workers
        rows = write_results(outcomes, files, out, args.reference, inputs=inputs)

    for row in rows:
        if not row.solved:
            say(f"{row.problem}: {row.status}: {row.reason}")
    for label, figure in _figures(args, setup, rows).items():
        print(f"{label:<14} {figure}")
    say(f"Results are in {out / RESULTS}")
    if all(row.status == Status.BAD_INPUT for row in rows):
        return exit_codes.BAD_INPUT
    return exit_codes.DONE


def _figures(args: Namespace, setup: Setup, rows: list[Row]) -> dict[str, str]:
    """Return the lines of the summary, by their labels."""
    summary = Summary.of(rows)
    solved = [row for row in rows if row.solved]
    figures = {"coverage": f"{summary.solved}/{summary.problems}"}

    if (args.search == "policy" or args.learn) and setup.config.solver.backtracking:
        finders = Counter(row.found_by for row in solved).most_common()
        figures["backtracked"] = f"{summary.backtracked} of those solved"
        figures["found by"] = ", ".join(f"{name} {count}" for name, count in finders) or "none"
    if solved:
        figures["mean subgoals"] = f"{summary.subgoals:.1f}"
        figures["mean length"] = f"{summary.length:.1f}"
        if setup.domain.has_costs:
            figures["mean cost"] = f"{fmean(row.cost or 0 for row in solved):.1f}"

    ratios = [row.cost / row.first_cost for row in solved if row.cost and row.first_cost]
    if ratios:
        figures["improved to"] = f"{geometric_mean(ratios):.2f} of the first plans' cost"
        figures["proved optimal"] = str(sum(row.optimal or 0 for row in solved))

    source = args.reference or "LAMA-first"
    if summary.quality is not None:
        quality = f"{summary.quality:.2f} of {source}"
        figures["plan quality"] = f"{quality}, on {summary.compared} problems"
    if summary.cost_quality is not None and setup.domain.has_costs:
        figures["cost quality"] = f"{summary.cost_quality:.2f} of {source}"
    return figures
