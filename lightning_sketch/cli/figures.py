"""`figures` draws the paper's figures from runs of the bundled policies."""

from argparse import Namespace

from lightning_sketch.cli import exit_codes
from lightning_sketch.experiments.study.figures import (
    delivery_figure,
    lama_figures,
    save,
    subgoals_figure,
)
from lightning_sketch.runtime.outputs import check_outputs
from lightning_sketch.runtime.progress import say


def main(args: Namespace) -> int:
    files = {name: args.out / f"{name}.png" for name in ("length", "time", "subgoals", "delivery")}
    check_outputs(files.values(), inputs=[])
    length, time = lama_figures(args.jobs)
    save(length, files["length"])
    save(time, files["time"])
    save(subgoals_figure(args.jobs), files["subgoals"])
    save(delivery_figure(args.jobs), files["delivery"])
    say(f"The figures are in {args.out}")
    return exit_codes.DONE
