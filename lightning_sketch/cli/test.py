"""`test` solves many problems, and writes results.csv, its settings, the plans and a summary."""

import hashlib
from argparse import Namespace
from collections import Counter
from contextlib import closing
from dataclasses import asdict
from pathlib import Path
from statistics import fmean, geometric_mean
from typing import Any

from lightning_sketch import __version__
from lightning_sketch.cli import exit_codes
from lightning_sketch.cli.searches import Setup, input_files, prepare
from lightning_sketch.experiments.evaluation.outcomes import Allowance, Status
from lightning_sketch.experiments.evaluation.results import RESULTS, Row, Summary, write_results
from lightning_sketch.experiments.evaluation.workers import solve_in_workers
from lightning_sketch.runtime.files import POLICIES, SKETCHES, file_or_bundled
from lightning_sketch.runtime.outputs import check_outputs, kept_in
from lightning_sketch.runtime.progress import say
from lightning_sketch.runtime.writing import new_folder

_OPTIONS = "search", "seed", "time_limit", "memory_limit", "jobs", "anytime"


def main(args: Namespace) -> int:
    setup = prepare(args)
    files = setup.files
    inputs = [*input_files(args), *files, *setup.domain_files.values()]
    if args.keep_policy:
        check_outputs([kept_in(args.keep_policy, file) for file in files], inputs)
    out = args.out or new_folder(Path("runs/test"))
    settings = _settings(args, setup)
    allowance = Allowance(args.time_limit, args.memory_limit, args.jobs, args.anytime)
    outcomes = solve_in_workers(setup.search, setup.domains, files, allowance, setup.config.limits)
    with closing(outcomes):  # which ends the workers
        rows = write_results(outcomes, files, out, args.reference, inputs=inputs, settings=settings)

    for row in rows:
        if not row.solved:
            say(f"{row.problem}: {row.status}: {row.reason}")
    for label, figure in _figures(args, setup, rows).items():
        print(f"{label:<14} {figure}")
    say(f"Results are in {out / RESULTS}")
    if all(row.status == Status.BAD_INPUT for row in rows):
        return exit_codes.BAD_INPUT
    return exit_codes.DONE


def _settings(args: Namespace, setup: Setup) -> dict[str, Any]:
    """Return all that the rows depend on, as plain data."""
    settings: dict[str, Any] = {"version": __version__}
    settings |= {option: getattr(args, option) for option in _OPTIONS}
    settings["learn"] = args.learn or args.keep_policy is not None
    settings["domains"] = sorted({str(file.absolute()) for file in setup.domain_files.values()})
    settings["problems"] = [str(file.absolute()) for file in setup.files]
    config = asdict(setup.config)
    settings["solver"] = config.pop("solver")
    settings["limits"] = config.pop("limits")
    if args.ckpt:
        checkpoint = file_or_bundled(Path(args.ckpt).expanduser(), POLICIES, ".ckpt")
        settings["checkpoint"] = _identity(checkpoint) | {"network": args.network, "config": config}
    if args.search == "sketch":
        settings["sketch"] = _identity(file_or_bundled(args.sketch, SKETCHES, ".yaml"))
    return settings


def _identity(file: Path) -> dict[str, Any]:
    """Name a file by its content too, as further training replaces a checkpoint."""
    return {"file": str(file.absolute()), "sha256": hashlib.sha256(file.read_bytes()).hexdigest()}


def _figures(args: Namespace, setup: Setup, rows: list[Row]) -> dict[str, str]:
    """Return the lines of the summary, by their labels."""
    summary = Summary.of(rows)
    solved = [row for row in rows if row.solved]
    figures = {"coverage": f"{summary.solved}/{summary.problems}"}

    has_policy = args.search == "policy" or args.learn or args.keep_policy
    if has_policy:
        figures["greedy run"] = f"{summary.greedy}/{summary.problems}"
    if has_policy and setup.config.solver.backtracking:
        finders = Counter(row.found_by for row in solved).most_common()
        figures["backtracked"] = f"{summary.backtracked} of those solved"
        figures["found by"] = ", ".join(f"{name} {count}" for name, count in finders) or "none"
    if summary.subgoals is not None:
        scope = f", on the {summary.greedy} of the greedy run" if has_policy else ""
        figures["mean subgoals"] = f"{summary.subgoals:.1f}{scope}"
    if solved:
        figures["mean length"] = f"{summary.length:.1f}"
    costs = [row.cost for row in solved if row.cost is not None]
    has_costs = setup.domain.has_costs or any(row.cost != row.length for row in solved)
    if costs and has_costs:
        figures["mean cost"] = f"{fmean(costs):.1f}"

    ratios = [row.cost / row.first_cost for row in solved if row.cost and row.first_cost]
    ratios = [ratio for ratio in ratios if ratio > 0]  # a metric may change its sign
    if ratios:
        figures["improved to"] = f"{geometric_mean(ratios):.2f} of the first plans' cost"
    if any(row.optimal is not None for row in solved):
        figures["proved optimal"] = str(sum(row.optimal or 0 for row in solved))

    source = args.reference or "LAMA-first"
    if summary.quality is not None:
        quality = f"{summary.quality:.2f} of {source}"
        figures["plan quality"] = f"{quality}, on {summary.compared} problems"
    if summary.cost_quality is not None and has_costs:
        figures["cost quality"] = f"{summary.cost_quality:.2f} of {source}"
    return figures
