"""These are the tables of the numeric and the durative suites."""

from collections.abc import Collection
from statistics import geometric_mean

from benchmarks.measures import (
    Run,
    Task,
    commits,
    committed,
    found_by,
    ratios,
    solved,
    solved_of_all,
    values,
)
from benchmarks.suites import NUMERIC_DEVELOPMENT_TASKS, NUMERIC_TRAINING_TASKS, task_number
from lightning_sketch.experiments.study.tables import table

SECONDS = 30
ANYTIME_SECONDS = 5


def numeric_track() -> str:
    with_policy = committed("numeric", "policy", SECONDS)
    search = committed("numeric", "search", SECONDS)
    enhsp = committed("numeric", "enhsp", SECONDS)

    def counts(tasks: Collection[Task]) -> list[int]:
        numbers = [task_number(problem) for _, problem in tasks]
        untrained = [number for number in numbers if number not in NUMERIC_TRAINING_TASKS]
        held_out = [number for number in untrained if number not in NUMERIC_DEVELOPMENT_TASKS]
        return [len(untrained), len(held_out)]

    def on_all_tasks(label: str, run: Run) -> list[object]:
        return [label, len(solved(run)), *counts(solved(run)), commits(run.values())]

    lines = [
        ["With a policy", "", *counts(solved(with_policy)), commits(with_policy.values())],
        ["– found by its greedy run", "", *counts(found_by(with_policy, "policy")), ""],
        on_all_tasks("With nothing learned", search),
        on_all_tasks("ENHSP `sat-hmrphj`", enhsp),
    ]
    columns = ["All 400", "300 not trained on", "220 of those, held out"]
    return table(["Solved in 30 s", *columns, "Commit"], lines)


def numeric_learning() -> str:
    run = committed("numeric-learning", "policy", SECONDS)
    line = [solved_of_all(run), len(found_by(run, "policy")), commits(run.values())]
    return table(["Solved in 30 s, with a policy", "By its greedy run", "Commit"], [line])


def durative_domains() -> str:
    lpg = committed("durative", "lpg", SECONDS)
    runs = {
        "Our first plan, in 30 s": committed("durative", "search", SECONDS),
        "With `--anytime`, in 5 s": committed("durative", "search+anytime", ANYTIME_SECONDS),
        "LPG's first plan, in 30 s": lpg,
    }
    lines = []
    for label, run in runs.items():
        over_lpg = ratios(values(run, "cost"), values(lpg, "cost"))
        mean = f"{geometric_mean(over_lpg.values()):.2f}"
        lines.append([label, solved_of_all(run), mean, commits(run.values())])
    return table(["With nothing learned", "Solved", "Metric over LPG's", "Commit"], lines)
