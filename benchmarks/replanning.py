"""This times `replan` after one change, beside solving anew in memory and a process of LAMA-first.

    python -m benchmarks.replanning AUTOSCALE_FOLDER

Each task is solved once. A trial takes a random number of that plan's steps, and then displaces one
object. An atom that gives an object's place is drawn, and then another place, among those where the
relaxation can bring it. A draw after which the rest of the plan still works is rejected.

Times are of the CPU, and begin with the task before the change. "Anew" grounds the changed problem
and searches. "Shared" searches the changed task, which has the first solve's grounding already, as
`replan` does. "Replay" is the check against the PDDL alone, which is part of all three.
"""

import resource
import subprocess
import tempfile
import time
from argparse import ArgumentParser
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from random import Random
from statistics import fmean, median
from typing import Any

import lightning_sketch as ls
from benchmarks.checkout import HOME, Checkout
from benchmarks.measures import commits
from benchmarks.rows import RESULTS, Row, read_rows, replace_rows
from lightning_sketch.experiments.evaluation.lama import OUT_OF_TIME, lama_command
from lightning_sketch.experiments.study.tables import table
from lightning_sketch.pddl.model import Action, Atom, show
from lightning_sketch.pddl.plan_files import read_plan
from lightning_sketch.pddl.plans import check_plan
from lightning_sketch.solvers.result import Result
from lightning_sketch.tasks.loading import make_task
from lightning_sketch.tasks.task import Task

PLACES = {  # the predicates whose last argument is a place
    "driverlog": ["at"],
    "elevators": ["passenger-at", "lift-at"],
    "logistics": ["at"],
    "transport": ["at"],
    "zenotravel": ["at"],
}
PROBLEMS = "p03", "p08", "p13", "p18"
TRIALS = 5
LAMA_SECONDS = 10  # once it has passed these, it gets no more trials in that domain
ROWS = RESULTS / "replanning.csv"
PLANNERS = "replan", "anew", "shared", "lama"
FIGURES = [f"{planner}_{figure}" for planner in PLANNERS for figure in ("ms", "length", "kept")]
DRAWN = ["domain", "problem", "done", "rest", "moved", "to"]
COLUMNS = [*DRAWN, "found_by", "replay_ms", *FIGURES, "commit"]
best_first = partial(ls.best_first, threads=1)  # as the times are of one core


def main() -> None:
    parser = ArgumentParser(prog="python -m benchmarks.replanning", description=__doc__)
    parser.add_argument("autoscale", type=Path)
    parser.add_argument("--rows", type=Path, default=ROWS, help="the file that is written anew")
    args = parser.parse_args()
    commit = Checkout(HOME, None).commit
    load_the_kernels()
    rows = [row | {"commit": commit} for name in PLACES for row in trials(args.autoscale / name)]
    replace_rows(args.rows, COLUMNS, rows)
    print(replanning(args.rows))


def load_the_kernels() -> None:
    task = ls.load_task(ls.DATA / "gripper/domain.pddl", ls.DATA / "gripper/test/test-01.pddl")
    ls.replan(task, (best_first(task).plan or [])[:-1])


def trials(folder: Path) -> Iterator[dict[str, object]]:
    lama_is_in = True
    for problem in PROBLEMS:
        rng = Random(f"{folder.name}/{problem}")
        task = ls.load_task(folder / "domain.pddl", folder / "test" / f"{problem}.pddl")
        plan = best_first(task).plan or []
        for _ in range(TRIALS):
            done, old, new = draw(task, plan, PLACES[folder.name], rng)
            drawn = folder.name, problem, done, len(plan) - done, show(old), new[-1]
            row = measure(task.after(plan[:done]), plan[done:], old, new, lama_is_in)
            lama_is_in = "lama_ms" in row
            yield dict(zip(DRAWN, drawn, strict=True)) | row


def draw(task: Task, plan: list[Action], places: list[str], rng: Random) -> tuple[int, Atom, Atom]:
    """Return the number of steps taken, an atom that is true then, and the one in its place."""
    reachable = task.symbols.names(task.atoms)
    while True:
        done = rng.randrange(len(plan))
        now = task.after(plan[:done])
        old = rng.choice([atom for atom in now.names(now.init) if atom[0] in places])
        others = [atom for atom in reachable if atom[:-1] == old[:-1] and atom != old]
        if others:
            new = rng.choice(others)
            if not ls.validate(now.changed(add=new, delete=old), plan[done:]).valid:
                return done, old, new


def measure(
    now: Task, rest: list[Action], old: Atom, new: Atom, with_lama: bool
) -> dict[str, object]:
    def changed() -> Task:
        return now.changed(add=new, delete=old)

    runs = {
        "replan": timed(lambda: ls.replan(changed(), rest)),
        "anew": timed(lambda: best_first(make_task(now.domain, changed().problem))),
        "shared": timed(lambda: best_first(changed())),
    }
    task = changed()
    if with_lama and (run := lama(task)):
        runs["lama"] = run
    _, ours = runs["replan"]
    replay_seconds, _ = timed(lambda: check_plan(task.domain, task.problem, ours.plan or []))
    row: dict[str, object] = {
        "found_by": ours.found_by,
        "replay_ms": f"{1000 * replay_seconds:.2f}",
    }
    for planner, (seconds, result) in runs.items():
        assert result.plan is not None and ls.validate(task, result.plan).valid
        row[f"{planner}_ms"] = f"{1000 * seconds:.2f}"
        row[f"{planner}_length"] = len(result.plan)
        row[f"{planner}_kept"] = (Counter(rest) & Counter(result.plan)).total()
    return row


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    started = time.process_time()
    outcome = work()
    return time.process_time() - started, outcome


def lama(task: Task) -> tuple[float, Result] | None:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "problem.pddl")
        file.write_text(problem_text(task))
        python, driver, *arguments = lama_command(task.domain.file, file)
        command = [python, driver, "--overall-time-limit", str(LAMA_SECONDS), *arguments]
        started = seconds_of_children()
        ended = subprocess.run(command, cwd=folder, capture_output=True)
        seconds = seconds_of_children() - started
        if ended.returncode in OUT_OF_TIME:
            return None
        ended.check_returncode()
        return seconds, Result(read_plan(Path(folder, "sas_plan"), task.domain))


def seconds_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def problem_text(task: Task) -> str:
    """Write a problem whose goal is a conjunction of atoms."""
    domain = task.domain
    problem = task.problem
    type_with = {ancestors: name for name, ancestors in domain.types.items()}
    objects = [
        f"{name} - {type_with[types]}"
        for name, types in problem.objects.items()
        if name not in domain.constants
    ]
    values = [f"(= {show(term)} {value})" for term, value in problem.values.items()]
    return f"""(define (problem changed) (:domain {domain.name}) (:objects {" ".join(objects)})
      (:init {" ".join([*map(show, problem.init), *values])})
      (:goal (and {" ".join(map(show, problem.positive))}))
      {"(:metric minimize (total-cost))" if problem.has_costs else ""})"""


def replanning(file: Path = ROWS) -> str:
    """Each peer is compared on the trials that it has. Ratios are medians, and shares are means."""
    rows = read_rows(file)
    peers = {
        "Solving anew in memory": "anew",
        "The same, on the shared grounding": "shared",
        "A process of LAMA-first": "lama",
    }
    header = [
        "`replan` against",
        "Trials",
        "Milliseconds",
        "Ratio of times",
        "Old actions kept",
        "Ratio of lengths",
        "Commit",
    ]
    return table(header, [[name, *figures(rows, peer)] for name, peer in peers.items()])


def figures(all_rows: list[Row], peer: str) -> list[object]:
    rows = [row for row in all_rows if row[f"{peer}_ms"]]

    def ratios(ours: str, theirs: str) -> list[float]:
        return [float(row[ours]) / float(row[theirs]) for row in rows]

    times = [median(float(row[f"{name}_ms"]) for row in rows) for name in ("replan", peer)]
    kept = [fmean(ratios(f"{name}_kept", "rest")) for name in ("replan", peer)]
    return [
        len(rows),
        " to ".join(f"{milliseconds:,.0f}" for milliseconds in times),
        f"{median(ratios('replan_ms', f'{peer}_ms')):.2g}",
        " to ".join(f"{share:.0%}" for share in kept),
        f"{median(ratios('replan_length', f'{peer}_length')):.2f}",
        commits(rows),
    ]


if __name__ == "__main__":
    main()
