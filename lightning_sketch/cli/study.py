"""`study` trains, tests and tabulates the paper's rows."""

from argparse import Namespace

from lightning_sketch.cli import exit_codes
from lightning_sketch.experiments.study.paper import ROWS
from lightning_sketch.experiments.study.rows import run_row
from lightning_sketch.experiments.study.tables import results_page
from lightning_sketch.runtime.errors import InputError, Interrupted
from lightning_sketch.runtime.outputs import check_outputs
from lightning_sketch.runtime.progress import say
from lightning_sketch.runtime.writing import write_atomically


def main(args: Namespace) -> int:
    for row in args.rows:
        if row not in ROWS:
            raise InputError(f"{row}: not a row of the study; they are {', '.join(ROWS)}")
    table = args.table or args.out / "results.md"
    check_outputs([table], inputs=[])
    try:
        for row in args.rows or ROWS:
            run_row(row, args.out, args.overrides)
    except Interrupted as stop:
        raise Interrupted(stop.signal, "interrupted; the same command continues") from None
    write_atomically(table, results_page(args.out))
    say(f"The table is in {table}")
    return exit_codes.DONE
