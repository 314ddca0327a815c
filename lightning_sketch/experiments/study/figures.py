"""The paper's figures, from runs of the bundled policies."""

import io
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from lightning_sketch.experiments.evaluation.reference import DEFAULT
from lightning_sketch.experiments.evaluation.results import read_csv
from lightning_sketch.experiments.evaluation.workers import Allowance, evaluate
from lightning_sketch.experiments.study.paper import DOMAINS, rows_of
from lightning_sketch.experiments.study.splits import DELIVERY_STUDY, problems
from lightning_sketch.pddl.model import Problem
from lightning_sketch.pddl.reader import read_domain, read_problem
from lightning_sketch.policy.checkpoint import load_policy
from lightning_sketch.runtime.files import DATA
from lightning_sketch.runtime.writing import write_atomically
from lightning_sketch.solvers.result import Result

BLUE, ORANGE, GREY = "#0072b2", "#d55e00", "#666666"
TIMED = 4  # one test problem in this many is timed
WIDTHS = {1: (BLUE, "o"), 2: (ORANGE, "^")}


class Solved(NamedTuple):
    problem: Problem
    result: Result


def run_policy(
    name: str, jobs: int, select: str | None = None, files: list[Path] | None = None
) -> tuple[list[Solved], int]:
    """The problems that a bundled policy solves, and how many it tried."""
    policy = load_policy(name)
    config = policy.config
    domain, files = read_domain(config.data.domain_file()), files or config.data.files("test")
    solver = replace(config.solver, select=select or config.solver.select, backtracking=False)
    search = partial(policy.solve, solver=solver)
    outcomes = evaluate(search, domain, files, Allowance(120, jobs=jobs), config.limits)
    solved = [o for o in sorted(outcomes, key=lambda o: o.file) if o.result.solved]
    return [Solved(read_problem(o.file, domain), o.result) for o in solved], len(files)


def subgoals_figure(jobs: int) -> Figure:
    figure, panels = _panels(
        "Subgoals against problem size, a point per test problem (greedy selection)\n"
        "The lines mark one and two subgoals per unit of size, as the paper's sketches would take."
    )
    legend: dict[str, Any] = {}
    for (domain, paper), axes in zip(DOMAINS.items(), panels, strict=True):
        title = domain
        for row in rows_of(domain):
            width = int(row[-1])
            (color, marker), (runs, tried) = WIDTHS[width], run_policy(row, jobs, "greedy")
            x = [_size(run.problem, paper.get("types")) for run in runs]
            y = [len(run.result.subgoals) for run in runs]
            points = axes.scatter(x, y, 18, color, marker=marker, alpha=0.6, linewidths=0)
            legend[f"k = {width}"] = points
            if len(runs) < tried:
                title += f" ({len(runs)} of {tried} at k = {width})"
        for slope in set(paper["slopes"].values()):
            line = axes.axline((0, 0), slope=slope, color=GREY, lw=1, ls=":-"[slope - 1])
            legend[f"{slope} per unit of size"] = line
        axes.set(title=title, xlabel=paper["counts"], ylabel="subgoals", xlim=0, ylim=0)
        _whole_ticks(axes)
    spare = figure.add_subplot(3, 4, 12, frame_on=False, xticks=[], yticks=[])
    spare.legend(legend.values(), legend.keys(), frameon=False, loc="center", markerscale=2)
    return figure


def delivery_figure(jobs: int) -> Figure:
    with tempfile.TemporaryDirectory() as folder:
        sizes = {}
        texts = problems("delivery", {"study": DELIVERY_STUDY})
        for (name, text), size in zip(texts, DELIVERY_STUDY, strict=True):
            write_atomically(Path(folder, name), text)
            sizes[Path(folder, name)] = size
        runs, tried = run_policy("delivery_k1", jobs, "greedy", list(sizes))
    figure = Figure(figsize=(11, 3.4), layout="constrained")
    figure.suptitle(
        f"delivery_k1 beyond its training sizes: {len(runs)} of {tried} solved (greedy)"
    )
    for agents, axes in enumerate(figure.subplots(1, 4, sharex=True, sharey=True), 1):
        for run in runs:
            side, _, packages, count = sizes[Path(run.problem.file)]
            if count == agents:
                style: dict[str, Any] = {"facecolors": "none", "edgecolors": BLUE, "lw": 0.6}
                axes.scatter(packages, len(run.result.subgoals), 0.5 * side**2, **style)
        axes.axline((0, 0), slope=2, color=GREY, lw=1, label="2 per package")
        axes.set(title=f"{agents} agent{'s' * (agents > 1)}", xlabel="packages")
        axes.spines[["top", "right"]].set_visible(False)
    first = figure.axes[0]
    for side in 5, 10, 20:
        first.scatter([], [], 0.5 * side**2, label=f"{side} × {side} grid", **style)
    first.set(ylabel="subgoals", xlim=(0, 27), ylim=0)
    first.legend(frameon=False, fontsize=8, labelspacing=1)
    return figure


def lama_figures(jobs: int) -> tuple[Figure, Figure]:
    lengths, length_panels = _panels(
        "Plan length against LAMA-first, a point per test problem\n"
        "Below the line of equal length, ours is shorter. A title gives our total over LAMA's."
    )
    times, time_panels = _panels(
        "Time against LAMA-first, as whole processes, on every fourth test problem\n"
        "Below the line of equal time, ours is quicker."
    )
    for domain, length_axes, time_axes in zip(DOMAINS, length_panels, time_panels, strict=False):
        lines = read_csv(DATA / domain / DEFAULT)
        lama = {Path(line["problem"]).name: line for line in lines if line["length"]}
        runs, _ = run_policy(f"{domain}_k1", jobs)
        both = [(lama[name], run) for run in runs if (name := Path(run.problem.file).name) in lama]
        length = [(int(line["length"]), len(run.result.plan or ())) for line, run in both]
        seconds = [
            (float(line["seconds"]), _process_seconds(domain, run))
            for line, run in both[TIMED - 1 :: TIMED]
        ]
        quality = sum(ours for _, ours in length) / sum(theirs for theirs, _ in length)
        top = 1.05 * max(map(max, length))
        _against(length_axes, length, f"{domain}: {quality:.2f}", (0, top), "actions")
        _whole_ticks(length_axes)
        time_axes.set(xscale="log", yscale="log")
        _against(time_axes, seconds, domain, (0.1, 20), "s")
    return lengths, times


def _process_seconds(domain: str, run: Solved) -> float:
    files = DATA / domain / "domain.pddl", run.problem.file
    command = [sys.executable, "-m", "lightning_sketch", "solve", *map(str, files)]
    started = time.perf_counter()
    subprocess.run([*command, "--ckpt", f"{domain}_k1"], capture_output=True, check=True)
    return time.perf_counter() - started


def save(figure: Figure, path: Path) -> None:
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png", dpi=110)
    write_atomically(path, buffer.getvalue())


def _panels(title: str) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=(11, 8), layout="constrained")
    figure.suptitle(title)
    panels = [figure.add_subplot(3, 4, number) for number in range(1, len(DOMAINS) + 1)]
    for axes in panels:
        axes.spines[["top", "right"]].set_visible(False)
    return figure, panels


def _against(
    axes: Axes, points: list[Any], title: str, span: tuple[float, float], unit: str
) -> None:
    axes.plot(span, span, color=GREY, lw=1)
    x, y = zip(*points, strict=True)
    axes.scatter(x, y, s=18, color=BLUE, alpha=0.6, linewidths=0)
    axes.set(
        title=title,
        xlabel=f"LAMA-first ({unit})",
        ylabel=f"policy, k = 1 ({unit})",
        xlim=span,
        ylim=span,
    )


def _whole_ticks(axes: Axes) -> None:
    for axis in axes.xaxis, axes.yaxis:
        axis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10]))


def _size(problem: Problem, types: list[str] | None) -> int:
    if types is None:
        return len(problem.positive)
    return sum(not kinds.isdisjoint(types) for kinds in problem.objects.values())
