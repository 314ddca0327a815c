"""`improve` lowers the cost of any planner's plan."""

from argparse import Namespace

from lightning_sketch.cli import exit_codes
from lightning_sketch.cli.anytime import improve_while_possible
from lightning_sketch.cli.plan_output import PlanOutput
from lightning_sketch.cli.searches import given_policy, solving_settings
from lightning_sketch.config.settings import Config
from lightning_sketch.kernels import bundles
from lightning_sketch.kernels.compiling import compile_ahead
from lightning_sketch.planner.anytime import given
from lightning_sketch.runtime.clock import Budget
from lightning_sketch.runtime.progress import say
from lightning_sketch.solvers.trace import improvement
from lightning_sketch.tasks.loading import load_task


def main(args: Namespace) -> int:
    with PlanOutput(args) as output:
        policy = given_policy(args)
        config = solving_settings(args, policy.config if policy else Config())
        compile_ahead(*bundles.LOADING)
        # Reading counts against the time, but is not cut short, as there is a plan to give out.
        budget = Budget(args.time_limit)
        task = load_task(args.domain, args.problem, config.limits)
        if policy:
            policy.check(task.domain)
        first = given(task, args.given)
        output.begin(task.problem)
        with budget:
            best = improve_while_possible(
                task, first, policy, args.seed, args.threads, progress=True, on_plan=output.take
            )
        output.take(best)
    say(improvement(best))
    return exit_codes.DONE
