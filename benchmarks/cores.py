"""This measures two cores against one, on Autoscale's development tasks. It needs an idle machine.

The tasks are those that the committed rows of `search` solve in over 3 s.
"""

from argparse import ArgumentParser
from pathlib import Path
from statistics import geometric_mean

from benchmarks import run
from benchmarks.measures import Task, commits, committed, ratios, solved, values
from benchmarks.rows import RESULTS, Row, read_rows, select
from benchmarks.suites import DEVELOPMENT_TASKS, task_number
from lightning_sketch.experiments.study.tables import table

SLOW = 3  # seconds on one core
LIMIT = 60  # which also keeps these rows apart from those of a busy machine
TWO_CORES = "+two-cores"
FIT = "policy+learning.minutes=2"
FIT_DOMAINS = "barman", "depots", "floortile", "grid", "sokoban", "woodworking"


def main(argv: list[str] | None = None) -> None:
    parser = ArgumentParser(prog="python -m benchmarks.cores", description=__doc__)
    parser.add_argument("autoscale", type=Path, help="the folder of its domains")
    parser.add_argument("--plans", type=Path, metavar="DIR", help="keep them, by variant")
    args = parser.parse_args(argv)

    def measure_both(variant: str, domain: str, task: int) -> None:
        for name in variant, variant + TWO_CORES:
            words = ["autoscale", name, LIMIT, "--data", args.autoscale]
            words += ["--domains", domain, "--tasks", task]
            words += ["--plans", args.plans / name] if args.plans else []
            run.main([str(word) for word in words])

    for domain, problem in _slow_tasks():
        measure_both("search", domain, task_number(problem))
    for domain in FIT_DOMAINS:
        measure_both(FIT, domain, DEVELOPMENT_TASKS[0])  # the runner trains only to test


def two_cores() -> str:
    one = solved(committed("autoscale", "search", LIMIT))
    two = solved(committed("autoscale", "search" + TWO_CORES, LIMIT))
    speeds = ratios(values(one, "seconds"), values(two, "seconds"))

    fits_one = _fits(FIT)
    fits_two = _fits(FIT + TWO_CORES)
    steps = [_steps_a_second(fits_two[name]) / _steps_a_second(fits_one[name]) for name in fits_two]

    lines = [
        _line("Speed to the first plan", "tasks", list(speeds.values()), commits(two.values())),
        _line("Steps of `fit` a second", "domains", steps, commits(fits_two.values())),
    ]
    return table(["Two cores over one", "On", "Geometric mean", "Range", "Commit"], lines)


def _slow_tasks() -> list[Task]:
    seconds = values(solved(committed("autoscale", "search", 30)), "seconds")
    return [
        (domain, problem)
        for (domain, problem), time in sorted(seconds.items())
        if time > SLOW and task_number(problem) in DEVELOPMENT_TASKS
    ]


def _fits(variant: str) -> dict[str, Row]:
    rows = select(read_rows(RESULTS / "autoscale.fits.csv"), variant=variant)
    return {row["domain"]: row for row in rows}


def _steps_a_second(fit: Row) -> float:
    return int(fit["steps"]) / float(fit["seconds"])


def _line(label: str, unit: str, gains: list[float], commit: str) -> list[str]:
    spread = f"{min(gains):.2f} to {max(gains):.2f}"
    return [label, f"{len(gains)} {unit}", f"{geometric_mean(gains):.2f}", spread, commit]


if __name__ == "__main__":
    main()
