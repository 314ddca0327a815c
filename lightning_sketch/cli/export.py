"""`export`: a weights-only copy of a checkpoint, as the bundled policies are."""

from argparse import Namespace
from functools import partial

from lightning_sketch.cli.searches import solving_settings
from lightning_sketch.errors import InputError
from lightning_sketch.policy.checkpoint import export_policy


def main(args: Namespace) -> int:
    if args.target.exists() and args.source.exists() and args.target.samefile(args.source):
        raise InputError(f"{args.target}: is the source, whose training state would be lost")
    export_policy(args.source, args.target, partial(solving_settings, args))
    return 0
