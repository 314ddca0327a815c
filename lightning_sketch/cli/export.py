"""`export`: a weights-only copy of a checkpoint, as the bundled policies are."""

from argparse import Namespace

from lightning_sketch.policy.checkpoint import export_policy


def main(args: Namespace) -> int:
    export_policy(args.source, args.target)
    return 0
