"""`distill` writes a policy's subgoals as the rules of a sketch."""

from argparse import Namespace

from lightning_sketch.cli import exit_codes
from lightning_sketch.cli.searches import input_files, solving_settings
from lightning_sketch.policy.checkpoint import load_policy
from lightning_sketch.runtime.errors import GaveUp
from lightning_sketch.runtime.outputs import check_outputs
from lightning_sketch.runtime.progress import say
from lightning_sketch.sketches.distill import distill


def main(args: Namespace) -> int:
    check_outputs([args.out], input_files(args))
    policy = load_policy(args.ckpt, args.network)
    policy.config = solving_settings(args, policy.config)
    try:
        sketch = distill(
            policy, args.out, args.domain, args.problems, args.time_limit, progress=True
        )
    except GaveUp as cause:
        say(f"No sketch for {args.ckpt}: {cause}")
        return exit_codes.GAVE_UP
    print(sketch.text, end="")
    say(f"The sketch is in {args.out}")
    return exit_codes.DONE
