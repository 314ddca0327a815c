"""`improve`: lower the cost of any planner's plan."""

from argparse import Namespace

from lightning_sketch.cli.plan_output import PlanOutput
from lightning_sketch.cli.searches import solving_settings
from lightning_sketch.config.settings import Config
from lightning_sketch.kernels import bundles
from lightning_sketch.kernels.compiling import compile_ahead
from lightning_sketch.planner.anytime import given, improve
from lightning_sketch.policy.checkpoint import load_policy
from lightning_sketch.runtime.clock import Budget, cut_short_by
from lightning_sketch.runtime.progress import say
from lightning_sketch.solvers.trace import improvement
from lightning_sketch.tasks.loading import load_task


def main(args: Namespace) -> int:
    output = PlanOutput(args, [], [args.domain, args.problem, args.given, args.ckpt])
    policy = load_policy(args.ckpt) if args.ckpt else None
    config = solving_settings(args, policy.config if policy else Config())
    # Reading counts against the time, but is not cut short, as there is a plan to give out.
    compile_ahead(*bundles.LOADING)
    budget, task = Budget(args.time_limit), load_task(args.domain, args.problem, config.limits)
    if policy:
        policy.vocabulary.check(task.domain)
    first = given(task, args.given)
    with output, cut_short_by(budget):
        output.set_aside()
        result = improve(task, first, policy, progress=True, seed=args.seed, on_plan=output.take)
    say(improvement(result))
    return 0
