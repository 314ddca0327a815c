"""`explain`: what a policy's subgoals change, and whether they follow a sketch."""

from argparse import Namespace

from lightning_sketch.cli.searches import prepare
from lightning_sketch.experiments.evaluation.workers import Allowance, domain_of, evaluate
from lightning_sketch.pddl.reader import read_problem
from lightning_sketch.sketches.explain import explain
from lightning_sketch.sketches.rules import load_sketch


def main(args: Namespace) -> int:
    setup = prepare(args)
    sketch = load_sketch(args.sketch, setup.domain) if args.sketch else None
    files, domains, limits = setup.files, setup.domains, setup.config.limits
    problems = [read_problem(file, domain_of(file, domains, limits), limits) for file in files]
    allowance = Allowance(args.time_limit, args.memory_limit, args.jobs)
    results = {o.file: o.result for o in evaluate(setup.search, domains, files, allowance, limits)}
    print(explain(zip(problems, map(results.__getitem__, files), strict=True), sketch))
    return 0
