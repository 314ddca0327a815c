"""The tables and the picture of anytime.py. A mean is geometric, within and then over domains."""

from collections import defaultdict
from functools import partial
from pathlib import Path
from statistics import geometric_mean

from autoscale_tasks import published
from pictures import over_time, save
from records import Records

from lightning_sketch import DATA
from lightning_sketch.experiments.evaluation.results import read_csv
from lightning_sketch.experiments.study.figures import BLUE, GREY
from lightning_sketch.experiments.study.paper import DOMAINS
from lightning_sketch.experiments.study.tables import table

TIMES = 0.1, 0.3, 1, 2, 3, 5, 10, 20, 30
METHODS = "elimination", "windows", "search", "policy", "bounded"
Costs = dict[tuple[str, str], float]  # by domain and problem


def ratios(ours: Costs, theirs: Costs) -> dict[str, float]:
    """By domain, and over "all", on the problems that both have."""
    groups = defaultdict(list)
    for key in sorted(ours.keys() & theirs.keys()):
        groups[key[0]].append(ours[key] / theirs[key])
    means = {name: geometric_mean(values) for name, values in groups.items()}
    return means | {"**All**": geometric_mean(means.values() or [1])}


def totals(ours: Costs, theirs: Costs) -> dict[str, float]:
    """The same with the sums of each domain, in which long plans count for more."""
    sums: list[Costs] = [defaultdict(float), defaultdict(float)]
    for key in ours.keys() & theirs.keys():
        for summed, costs in zip(sums, (ours, theirs), strict=True):
            summed[key[0], ""] += costs[key]
    return ratios(*sums)


def show(header: list[str], *columns: dict[str, float]) -> None:
    lines = [
        [name, *(f"{x[name]:.2f}" if name in x else "–" for x in columns)] for name in columns[0]
    ]
    print(table(["Domain", *header], lines), end="\n\n")


def costs_in(records: Records, run: str, column: str = "cost_30") -> Costs:
    rows = records.select(run=run)
    return {(x["domain"], x["problem"]): float(x[column]) for x in rows if x[column]}


def ladder(records: Records, prefix: str) -> str:
    """What each method adds to those before it. A task counts as changed from 1% on."""
    steps = {method: costs_in(records, f"up to {method}") for method in METHODS}
    first = costs_in(records, f"up to {METHODS[0]}", "first_cost")
    keys = sorted(x for x in set(first).intersection(*steps.values()) if x[1].startswith(prefix))
    lines, before = [], first
    for method, after in steps.items():
        changes = [after[key] / before[key] for key in keys]
        counts = sum(x < 0.99 for x in changes), sum(x > 1.01 for x in changes)
        mean = ratios(after, {key: first[key] for key in keys})["**All**"]
        proved = records.select(run=f"up to {method}", optimal=1)
        proofs = sum(row["problem"].startswith(prefix) for row in proved)
        lines.append([method.capitalize(), f"{mean:.3f}", *counts, proofs])
        before = after
    header = ["Method added", "Cost", "Cheaper", "Dearer", "Proved optimal"]
    return f"{len(keys)} tasks\n{table(header, lines)}\n"


def report(root: Path, records: Records) -> None:
    costs = partial(costs_in, records)
    best = {
        key: float(row["best_cost"]) for key, row in published(root).items() if row["best_cost"]
    }
    first, last, lama = costs("autoscale", "first_cost"), costs("autoscale"), costs("lama-anytime")
    print(
        "Solved; with a best cost; by LAMA too:",
        *(len(last.keys() & x) for x in (last, best, lama)),
    )
    show(
        ["First plan", "At 30 s", "Over anytime LAMA's"],
        ratios(first, best),
        ratios(last, best),
        ratios(last, lama),
    )

    theirs = {
        (name, Path(row["problem"]).stem): float(row["length"])
        for name in DOMAINS
        for row in read_csv(DATA / name / "lama-anytime.csv")
        if row["length"]
    }
    show(
        ["First plan", "At 30 s", "At 30 s, in total"],
        *(ratios(costs("paper", x), theirs) for x in ("first_cost", "cost_30")),
        totals(costs("paper"), theirs),
    )
    for run in "autoscale", "paper":
        print(run, len(records.select(run=run, optimal=1)), "proved optimal")

    print(ladder(records, "p"), ladder(records, "rollout"), sep="\n")

    both = {key: cost for key, cost in best.items() if key in last and key in lama}
    axes = over_time(
        f"The {len(both)} of Autoscale's tasks p03 and p13 that both solve",
        "cost over the best of 14 planners' first plans",
    )
    for run, label, color in (
        ("autoscale", "lightning_sketch", BLUE),
        ("lama-anytime", "Anytime LAMA", GREY),
    ):
        means = [
            ratios(costs(run, "first_cost") | costs(run, f"cost_{x}"), both)["**All**"]
            for x in TIMES
        ]
        axes.plot(TIMES, means, "o-", color=color, label=label)
        for x, y in zip(TIMES[::2], means[::2], strict=True):
            count = len(costs(run, f"cost_{x}").keys() & both)
            axes.annotate(
                count, (x, y), (0, 7), textcoords="offset points", ha="center", color=color
            )
    axes.set_xlabel(
        "seconds (numbers: tasks with a plan; the rest count at their first plan's cost)"
    )
    axes.set_xlim(0.085, 35)
    save(axes, "anytime")
