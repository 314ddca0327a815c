"""`explain` reports what a policy's subgoals change, and whether they follow a sketch."""

from argparse import Namespace

from lightning_sketch.cli import exit_codes
from lightning_sketch.cli.searches import prepare
from lightning_sketch.experiments.evaluation.attempts import domain_of
from lightning_sketch.experiments.evaluation.outcomes import Allowance
from lightning_sketch.experiments.evaluation.workers import solve_in_workers
from lightning_sketch.pddl.reader import read_problem
from lightning_sketch.sketches.explain import explain
from lightning_sketch.sketches.rules import load_sketch


def main(args: Namespace) -> int:
    setup = prepare(args)
    limits = setup.config.limits
    sketch = load_sketch(args.sketch, setup.domain) if args.sketch else None
    problems = {
        file: read_problem(file, domain_of(file, setup.domains, limits), limits)
        for file in setup.files
    }
    allowance = Allowance(args.time_limit, args.memory_limit, args.jobs)
    outcomes = solve_in_workers(setup.search, setup.domains, setup.files, allowance, limits)
    results = {outcome.file: outcome.result for outcome in outcomes}
    runs = [(problems[file], results[file]) for file in setup.files]
    print(explain(runs, sketch))
    return exit_codes.DONE
