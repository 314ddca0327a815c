"""`export` makes a weights-only copy of a checkpoint, as the bundled policies are."""

from argparse import Namespace
from functools import partial
from pathlib import Path

from lightning_sketch.cli import exit_codes
from lightning_sketch.cli.searches import solving_settings
from lightning_sketch.policy.checkpoint import export_policy, is_export
from lightning_sketch.runtime.files import POLICIES, file_or_bundled
from lightning_sketch.runtime.outputs import check_outputs


def main(args: Namespace) -> int:
    source = file_or_bundled(args.source, POLICIES, ".ckpt")
    check_outputs([args.target], [source], objection=_unless_an_export)
    export_policy(source, args.target, partial(solving_settings, args), args.network)
    return exit_codes.DONE


def _unless_an_export(file: Path) -> str | None:
    is_empty = file.stat().st_size == 0  # as `mktemp` leaves it
    return None if is_empty or is_export(file) else "is not an earlier export"
