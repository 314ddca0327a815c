"""These are Autoscale's tables and its picture. The published figures come from its folder."""

from collections.abc import Collection
from pathlib import Path

from matplotlib.figure import Figure

from benchmarks.measures import (
    Run,
    Task,
    Values,
    commits,
    committed,
    found_by,
    mean_over_domains,
    ratios,
    solved,
    values,
)
from benchmarks.rows import RESULTS, read_rows, select
from benchmarks.suites import DEVELOPMENT_TASKS, task_number
from lightning_sketch.experiments.study.figures import BLUE, GREY, ORANGE
from lightning_sketch.experiments.study.tables import table

SECONDS = 30
COLUMNS = ["252 development tasks", "1,008 held out", "All 1,260"]
LABELS = {"policy": "With a policy", "search": "With nothing learned", "lama": "LAMA-first"}
FINDERS = {
    "policy": "its greedy run",
    "backtracking": "backtracking",
    "best-first": "the search alone",
}


def autoscale_totals(folder: Path) -> str:
    with_policy = committed("autoscale", "policy", SECONDS)
    ours = solved(with_policy)
    lines = [_line(LABELS["policy"], with_policy)]
    for finder, label in FINDERS.items():
        lines.append([f"– found by {label}", *_counts(found_by(with_policy, finder)), ""])
    for variant in "search", "lama":
        lines.append(_line(LABELS[variant], committed("autoscale", variant, SECONDS)))
    theirs = values(_published(folder), "best_seconds").keys()
    lines.append(["Any of 14 planners, as published", *_counts(theirs), ""])
    lines.append(["– of those, not solved by us", *_counts(theirs - ours.keys()), ""])
    return table(["Solved", *COLUMNS, "Commit"], lines)


def autoscale_training() -> str:
    latest = {
        row["domain"]: row
        for row in select(read_rows(RESULTS / "autoscale.fits.csv"), variant="policy")
    }
    rows = latest.values()
    seconds = [float(row["seconds"]) for row in rows]
    gigabytes = max(float(row["megabytes"]) for row in rows) / 1024
    line = [len(rows), f"{min(seconds):.0f} to {max(seconds):.0f}", f"{gigabytes:.1f}"]
    header = ["Policies", "Seconds of `fit`", "Peak memory (GB)", "Commit"]
    return table(header, [[*line, commits(rows)]])


def anytime_costs(folder: Path) -> str:
    autoscale = committed("autoscale", "policy+anytime", SECONDS)
    lama = committed("autoscale", "lama-anytime", SECONDS)
    best_first_plans = values(_published(folder), "best_cost")
    lines = [
        _costs("The best of 14 planners' first plans", autoscale, best_first_plans),
        _costs("Anytime LAMA's last plan", autoscale, values(lama, "cost")),
    ]
    header = ["Our cost, over", "Tasks that both solve", "First plan", "At 30 s", "Commit"]
    return table(header, lines)


def autoscale_figure() -> Figure:
    figure = Figure(figsize=(7, 4), layout="constrained")
    axes = figure.subplots()
    for (variant, label), color in zip(LABELS.items(), (BLUE, ORANGE, GREY), strict=True):
        seconds = values(solved(committed("autoscale", variant, SECONDS)), "seconds")
        times = sorted(time for task, time in seconds.items() if _is_development(task))
        counts = range(1, len(times) + 1)
        axes.step([*times, SECONDS], [*counts, len(times)], where="post", color=color, label=label)
    axes.set(title="Autoscale's 252 development tasks, on one core", ylabel="tasks solved")
    axes.set(xlabel="seconds, without training", xscale="log", xlim=(0.1, SECONDS), ylim=(0, 252))
    ticks = [0.1, 0.3, 1, 3, 10, 30]
    axes.set_xticks(ticks, [f"{tick:g}" for tick in ticks])
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(alpha=0.25)
    axes.legend(frameon=False)
    return figure


def _published(folder: Path) -> Run:
    files = sorted(folder.glob("*/published.csv"))
    if not files:
        raise SystemExit(f"{folder}: no domain there has a published.csv")
    return {
        (file.parent.name, Path(row["problem"]).stem): row
        for file in files
        for row in read_rows(file)
    }


def _is_development(task: Task) -> bool:
    _, problem = task
    return task_number(problem) in DEVELOPMENT_TASKS


def _counts(tasks: Collection[Task]) -> list[str]:
    development = len([task for task in tasks if _is_development(task)])
    return [f"{count:,}" for count in (development, len(tasks) - development, len(tasks))]


def _line(label: str, run: Run) -> list[str]:
    development, held_out, total = _counts(solved(run))
    if all(map(_is_development, run)):
        return [label, development, "Not run", "", commits(run.values())]
    return [label, development, held_out, total, commits(run.values())]


def _costs(label: str, run: Run, theirs: Values) -> list[object]:
    first = ratios(values(run, "first_cost"), theirs)
    last = ratios(values(run, "cost"), theirs)
    means = f"{mean_over_domains(first):.2f}", f"{mean_over_domains(last):.2f}"
    return [label, len(last), *means, commits(run[task] for task in last)]
