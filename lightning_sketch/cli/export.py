"""`export`: a weights-only copy of a checkpoint, as the bundled policies are."""

from argparse import Namespace
from functools import partial

from lightning_sketch.cli.searches import solving_settings
from lightning_sketch.policy.checkpoint import export_policy, is_export
from lightning_sketch.runtime.errors import InputError


def main(args: Namespace) -> int:
    target = args.target
    if target.is_file() and args.source.exists() and target.samefile(args.source):
        raise InputError(f"{target}: is the source, whose training state would be lost")
    if target.is_file() and target.stat().st_size and not is_export(target):
        raise InputError(f"{target}: is not an earlier export, and will not be overwritten")
    export_policy(args.source, args.target, partial(solving_settings, args))
    return 0
