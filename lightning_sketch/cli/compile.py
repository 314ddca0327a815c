"""`compile` fills the cache, so that no later run has to wait for the compiler."""

from argparse import Namespace

from lightning_sketch.cli import exit_codes
from lightning_sketch.kernels.compiling import KERNELS
from lightning_sketch.kernels.everything import compile_everything
from lightning_sketch.pddl.reader import parse_domain
from lightning_sketch.runtime.progress import say


def main(args: Namespace) -> int:
    compiled = compile_everything()
    parse_domain("(define (domain any))")  # which caches the tables of the grammar
    say(f"All {len(KERNELS)} kernels are in the cache; {compiled} of them were compiled now.")
    return exit_codes.DONE
