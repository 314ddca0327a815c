"""The runner measures one variant on one suite, with a time limit for each task.

It adds a row for each task that this commit has not yet been measured on, so the same command goes
on where it stopped.
"""

import math
import os
import shutil
import tempfile
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path

from benchmarks.checkout import HOME, Checkout
from benchmarks.rows import (
    FIT_COLUMNS,
    RESULTS,
    TASK_COLUMNS,
    Row,
    append_rows,
    fits_file,
    read_rows,
    select,
)
from benchmarks.suites import SUITES, Domain, domains_of, task_number
from benchmarks.variants import training_name, variant_named
from lightning_sketch.policy.checkpoint import read_checkpoint

BATCH = 10  # problems to a process: few are lost when it is stopped, and it starts seldom
LATE_VALIDATIONS = 4  # as many as must be good in a row for training to stop


def main(argv: list[str] | None = None) -> None:
    args = parse(argv)
    benchmark = Benchmark(args)
    for domain in chosen_domains(args):
        benchmark.measure(domain)


def parse(argv: list[str] | None) -> Namespace:
    parser = ArgumentParser(prog="python -m benchmarks.run", description=__doc__)
    add = parser.add_argument
    add("suite", choices=SUITES)
    add("variant", help="such as search, policy+anytime or bundled+greedy; see variants.py")
    add("limit", type=float, help="seconds for each task")
    add("--data", type=Path, metavar="DIR", help="the folder of the suite's domains")
    add("--domains", nargs="+", metavar="NAME", help="default: all")
    add("--tasks", nargs="+", type=int, metavar="N", help="their numbers (default: all)")
    add("--policies", type=Path, metavar="DIR", help="take DIR/<domain>/best.ckpt, and train none")
    add("--checkout", type=Path, metavar="DIR", help="measure the project that is there")
    add("--cache", metavar="DIR", help="its NUMBA_CACHE_DIR")
    add("--rows", type=Path, metavar="FILE", help="default: benchmarks/results/<suite>.csv")
    add("--plans", type=Path, metavar="DIR", help="keep them, as DIR/<domain>/<file stem>.plan")
    return parser.parse_args(argv)


def chosen_domains(args: Namespace) -> list[Domain]:
    suite = SUITES[args.suite]
    data = args.data or suite.data
    if data is None:
        raise SystemExit(f"{args.suite}: give the folder of its domains as --data DIR")
    domains = domains_of(suite, data.resolve())
    if not domains:
        raise SystemExit(f"{data}: no domain there has a folder {suite.test}/")
    for name in args.domains or ():
        if name not in domains:
            raise SystemExit(f"{name}: not one of {', '.join(domains)}")
    return [domains[name] for name in args.domains or domains]


class Benchmark:
    """A benchmark is one variant with one limit, on one checkout."""

    def __init__(self, args: Namespace) -> None:
        self.args = args
        self.variant = variant_named(args.variant)
        self.file = args.rows or RESULTS / f"{args.suite}.csv"
        if args.checkout:
            self.checkout = Checkout(args.checkout, args.cache)
        else:
            self.checkout = Checkout(HOME, args.cache or os.environ.get("NUMBA_CACHE_DIR"))
        has_threads = self.checkout.has_threads
        self.threads_option = ["--threads", self.variant.threads] if has_threads else []
        self.key = {
            "variant": args.variant,
            "limit": f"{args.limit:g}",
            "commit": self.checkout.commit,
        }

    def measure(self, domain: Domain) -> None:
        problems = self.problems_left(domain)
        if not problems:
            return
        for file, outcome in zip(problems, self.outcomes(domain, list(problems)), strict=True):
            row = outcome | self.key | {"domain": domain.name, "problem": problems[file]}
            append_rows(self.file, TASK_COLUMNS, [row])
            print(domain.name, row["problem"], row["status"], row["seconds"], flush=True)

    def outcomes(self, domain: Domain, files: list[Path]) -> Iterator[Row]:
        if self.variant.peer:
            for file in files:
                yield self.variant.peer(domain.folder / "domain.pddl", file, self.args.limit)
            return
        options = self.test_options(domain)
        for batch in batches(files):
            with tempfile.TemporaryDirectory() as out:
                self.checkout.run(["test", *options, "--out", out, "--problems", *batch])
                if self.args.plans and Path(out, "plans").exists():
                    kept = self.args.plans / domain.name
                    shutil.copytree(Path(out, "plans"), kept, dirs_exist_ok=True)
                yield from read_rows(Path(out, "results.csv"))

    def problems_left(self, domain: Domain) -> dict[Path, str]:
        """These are the chosen problems that have no row yet, with their names."""
        rows = select(read_rows(self.file), domain=domain.name, **self.key)
        done = {row["problem"] for row in rows}
        numbers = self.args.tasks
        return {
            file: name
            for name, file in domain.problems().items()
            if name not in done and (numbers is None or task_number(name) in numbers)
        }

    def test_options(self, domain: Domain) -> list[object]:
        options: list[object] = [*filled_in(self.variant.test, domain), *domain.domain_option()]
        options += ["--time-limit", self.args.limit, *self.threads_option]
        reference = domain.folder / domain.suite.reference
        if reference.exists():
            options += ["--reference", reference]
        # Without training problems, as in Autoscale's Airport, the search runs alone.
        if self.variant.fit and domain.training_problems():
            options += ["--ckpt", self.policy(domain)]
        return options

    def policy(self, domain: Domain) -> Path:
        """The domain's checkpoint is trained first, unless it is given or was trained before."""
        if self.args.policies:
            return self.args.policies / domain.name / "best.ckpt"
        name = training_name(self.args.variant)
        commit = self.checkout.commit
        out = Path("runs/benchmarks", commit, self.args.suite, name, domain.name)
        key = {"variant": name, "domain": domain.name, "commit": commit}
        fits = fits_file(self.file)
        if not (out.exists() and select(read_rows(fits), **key)):
            append_rows(fits, FIT_COLUMNS, [key | self.train(domain, out)])
        return out / "best.ckpt"

    def train(self, domain: Domain, out: Path) -> dict[str, str]:
        """A run that was stopped starts again, so that its time is that of a whole `fit`."""
        shutil.rmtree(out, ignore_errors=True)
        words = filled_in(self.variant.fit, domain)
        if "--train" in words:
            words += domain.domain_option()
        usage = self.checkout.run(["fit", *words, *self.threads_option, "--out", out])
        best = read_checkpoint(out / "best.ckpt")
        last = read_checkpoint(out / "last.ckpt")
        return {
            "seconds": f"{usage.seconds:.1f}",
            "megabytes": f"{usage.megabytes:.0f}",
            "steps": str(last["global_step"]),
            "best_ratio": f"{best['validation']['ratio']:.3f}",
            "late_ratio": f"{late_ratio(out):.3f}",
        }


def filled_in(words: str, domain: Domain) -> list[str]:
    values = {
        "domain": domain.name,
        "folder": domain.folder,
        "bundled": domain.suite.bundled.format(domain=domain.name),
    }
    filled: list[str] = []
    for word in words.split():
        is_train = word == "{train}"
        filled += map(str, domain.training_problems()) if is_train else [word.format(**values)]
    return filled


def batches(files: list[Path]) -> Iterator[list[Path]]:
    """The problems of a batch share a folder, so `test` lists them in the order given."""
    for _, group in groupby(files, key=lambda file: file.parent):
        neighbours = list(group)
        for start in range(0, len(neighbours), BATCH):
            yield neighbours[start : start + BATCH]


def late_ratio(run: Path) -> float:
    """The worst L_V/L_V* of a run's last validations shows whether it had converged."""
    from tensorboard.backend.event_processing.event_accumulator import EventAccumulator

    events = EventAccumulator(str(run)).Reload().Scalars("validation/ratio")
    ratios = [event.value for event in events if not math.isnan(event.value)]
    return max(ratios[-LATE_VALIDATIONS:], default=math.nan)


if __name__ == "__main__":
    main()
