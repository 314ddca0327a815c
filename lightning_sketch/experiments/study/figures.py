"""The paper's figures are drawn from greedy runs of the bundled policies."""

import io
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from lightning_sketch.experiments.evaluation.results import read_csv
from lightning_sketch.experiments.evaluation.workers import Allowance, solve_in_workers
from lightning_sketch.experiments.study.paper import DOMAINS, PaperDomain, rows_of
from lightning_sketch.experiments.study.splits import DELIVERY_STUDY, problems
from lightning_sketch.pddl.model import Problem
from lightning_sketch.pddl.reader import read_domain, read_problem
from lightning_sketch.policy.checkpoint import load_policy
from lightning_sketch.runtime.files import DATA
from lightning_sketch.runtime.writing import write_atomically

BLUE = "#0072b2"
ORANGE = "#d55e00"
GREY = "#666666"
DOTS: dict[str, Any] = {"s": 18, "alpha": 0.6, "linewidths": 0}
RINGS: dict[str, Any] = {"facecolors": "none", "edgecolors": BLUE, "linewidths": 0.6}
WIDTH_STYLES: dict[int, dict[str, Any]] = {
    1: {"color": BLUE, "marker": "o"},
    2: {"color": ORANGE, "marker": "^"},
}
SLOPE_STYLES = {1: "dotted", 2: "solid"}
PANEL_GRID = (3, 4)  # a panel for each domain, and one over for a legend
SECONDS_PER_PROBLEM = 120  # only a run that is lost comes near it
TIMED = 4  # one test problem in this many is timed, as each takes a process of its own


class Solved(NamedTuple):
    file: Path
    problem: Problem
    subgoals: int
    length: int


def run_policy(name: str, jobs: int, files: list[Path] | None = None) -> tuple[list[Solved], int]:
    """The result is the problems that a bundled policy solves greedily, and how many it tried."""
    policy = load_policy(name)
    config = policy.config
    domain = read_domain(config.data.domain_file())
    files = files or config.data.files("test")
    search = partial(
        policy.solve, solver=replace(config.solver, select="greedy", backtracking=False)
    )
    allowance = Allowance(SECONDS_PER_PROBLEM, jobs=jobs)
    solved = []
    for outcome in solve_in_workers(search, domain, files, allowance, config.limits):
        result = outcome.result
        if result.plan is not None:
            problem = read_problem(outcome.file, domain)
            solved.append(Solved(outcome.file, problem, len(result.subgoals), len(result.plan)))
    return sorted(solved, key=lambda run: run.file), len(files)


def subgoals_figure(jobs: int) -> Figure:
    figure, panels = _panels(
        "Subgoals against problem size, a point per test problem (greedy selection)\n"
        "The lines mark one and two subgoals per unit of size, as the paper's sketches would take."
    )
    legend: dict[str, Any] = {}
    for domain, paper in DOMAINS.items():
        axes = panels[domain]
        title = domain
        for width, row in rows_of(domain).items():
            runs, tried = run_policy(row, jobs)
            sizes = [_size(run.problem, paper) for run in runs]
            subgoals = [run.subgoals for run in runs]
            legend[f"k = {width}"] = axes.scatter(sizes, subgoals, **DOTS, **WIDTH_STYLES[width])
            if len(runs) < tried:
                title += f" ({len(runs)} of {tried} at k = {width})"
        for slope in set(paper.slopes.values()):
            line = axes.axline((0, 0), slope=slope, color=GREY, lw=1, ls=SLOPE_STYLES[slope])
            legend[f"{slope} per unit of size"] = line
        axes.set(title=title, xlabel=paper.counts, ylabel="subgoals", xlim=0, ylim=0)
        _whole_ticks(axes)
    spare = figure.add_subplot(*PANEL_GRID, len(panels) + 1, frame_on=False, xticks=[], yticks=[])
    spare.legend(legend.values(), legend.keys(), frameon=False, loc="center", markerscale=2)
    return figure


def delivery_figure(jobs: int) -> Figure:
    """It has a panel for each number of agents, and a ring's area is that of the problem's grid."""
    with tempfile.TemporaryDirectory() as folder:
        sizes = {}
        texts = problems("delivery", {"study": DELIVERY_STUDY})
        for (name, text), size in zip(texts, DELIVERY_STUDY, strict=True):
            write_atomically(Path(folder, name), text)
            sizes[Path(folder, name)] = size
        runs, tried = run_policy("delivery_k1", jobs, list(sizes))

    figure = Figure(figsize=(11, 3.4), layout="constrained")
    figure.suptitle(
        f"delivery_k1 beyond its training sizes: {len(runs)} of {tried} solved (greedy)"
    )
    panels = dict(enumerate(figure.subplots(1, 4, sharex=True, sharey=True), start=1))
    for run in runs:
        width, height, packages, agents = sizes[run.file]
        panels[agents].scatter(packages, run.subgoals, width * height / 2, **RINGS)
    for agents, axes in panels.items():
        axes.axline((0, 0), slope=2, color=GREY, lw=1, label="2 per package")
        axes.set(title="1 agent" if agents == 1 else f"{agents} agents", xlabel="packages")
        axes.spines[["top", "right"]].set_visible(False)

    first = panels[1]
    for side in 5, 10, 20:
        first.scatter([], [], side * side / 2, label=f"{side} × {side} grid", **RINGS)
    first.set(ylabel="subgoals", xlim=(0, 27), ylim=0)
    first.legend(frameon=False, fontsize=8, labelspacing=1)
    return figure


def lama_figures(jobs: int) -> tuple[Figure, Figure]:
    """One figure sets our plan lengths against LAMA-first's, and the other our times."""
    lengths, length_panels = _panels(
        "Plan length against LAMA-first, a point per test problem\n"
        "Below the line of equal length, ours is shorter. A title gives our total over LAMA's."
    )
    times, time_panels = _panels(
        "Time against LAMA-first, as whole processes, on every fourth test problem\n"
        "Below the line of equal time, ours is quicker."
    )
    for domain in DOMAINS:
        lines = read_csv(DATA / domain / "lama-first.csv")
        lama = {Path(line["problem"]).name: line for line in lines if line["length"]}
        runs, _ = run_policy(f"{domain}_k1", jobs)
        runs = [run for run in runs if run.file.name in lama]

        their_lengths = [int(lama[run.file.name]["length"]) for run in runs]
        our_lengths = [run.length for run in runs]
        axes = length_panels[domain]
        longest = max(their_lengths + our_lengths)
        _against_lama(axes, their_lengths, our_lengths, (0, 1.05 * longest), "actions")
        axes.set_title(f"{domain}: {sum(our_lengths) / sum(their_lengths):.2f}")
        _whole_ticks(axes)

        timed = runs[TIMED - 1 :: TIMED]
        their_seconds = [float(lama[run.file.name]["seconds"]) for run in timed]
        our_seconds = [_process_seconds(domain, run.file) for run in timed]
        axes = time_panels[domain]
        axes.set(title=domain, xscale="log", yscale="log")
        _against_lama(axes, their_seconds, our_seconds, (0.1, 20), "s")
    return lengths, times


def save(figure: Figure, path: Path) -> None:
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png", dpi=110)
    write_atomically(path, buffer.getvalue())


def _process_seconds(domain: str, problem: Path) -> float:
    arguments = [str(DATA / domain / "domain.pddl"), str(problem), "--ckpt", f"{domain}_k1"]
    command = [sys.executable, "-m", "lightning_sketch", "solve", *arguments]
    started = time.perf_counter()
    subprocess.run(command, capture_output=True, check=True)
    return time.perf_counter() - started


def _panels(title: str) -> tuple[Figure, dict[str, Axes]]:
    """The new figure has an empty panel for each domain."""
    figure = Figure(figsize=(11, 8), layout="constrained")
    figure.suptitle(title)
    panels = {}
    for number, domain in enumerate(DOMAINS, start=1):
        panels[domain] = figure.add_subplot(*PANEL_GRID, number)
        panels[domain].spines[["top", "right"]].set_visible(False)
    return figure, panels


def _against_lama(
    axes: Axes, theirs: Sequence[float], ours: Sequence[float], span: tuple[float, float], unit: str
) -> None:
    axes.plot(span, span, color=GREY, lw=1)
    axes.scatter(theirs, ours, color=BLUE, **DOTS)
    axes.set(xlabel=f"LAMA-first ({unit})", ylabel=f"policy, k = 1 ({unit})", xlim=span, ylim=span)


def _whole_ticks(axes: Axes) -> None:
    for axis in axes.xaxis, axes.yaxis:
        axis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10]))


def _size(problem: Problem, paper: PaperDomain) -> int:
    if not paper.types:
        return len(problem.positive)
    return len([types for types in problem.objects.values() if types & set(paper.types)])
