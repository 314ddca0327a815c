"""These are the tables of the numeric and the durative domains."""

from benchmarks.measures import Run, commits, committed, mean_over_domains, ratios, solved, values
from benchmarks.suites import task_number
from lightning_sketch.experiments.study.tables import table

SECONDS = 30
DEVELOPMENT_TASKS = 3, 8, 13, 18
TRAINING_TASKS = 1, 2, 4, 5, 6


def numeric_track() -> str:
    runs = {
        "With a policy": committed("numeric", "policy", SECONDS),
        "– found by its greedy run": _greedy_only(committed("numeric", "policy", SECONDS)),
        "With nothing learned": committed("numeric", "search", SECONDS),
        "ENHSP `sat-hmrphj`": committed("numeric", "enhsp", SECONDS),
    }
    lines = []
    for label, run in runs.items():
        parts = [_among(run, DEVELOPMENT_TASKS), _held_out(run), _among(run, TRAINING_TASKS)]
        lines.append([label, *map(_coverage, parts), commits(run.values())])
    return table(["Solved", "Development", "Held out", "Training", "Commit"], lines)


def durative_domains() -> str:
    lpg = committed("durative", "lpg", SECONDS)
    runs = {
        "First plan": committed("durative", "search", SECONDS),
        "`--anytime`, for 5 s": committed("durative", "search+anytime", 5),
        "LPG's first plan": lpg,
    }
    lines = []
    for label, run in runs.items():
        metric = mean_over_domains(ratios(values(solved(run), "cost"), values(solved(lpg), "cost")))
        lines.append([label, _coverage(run), f"{metric:.2f}", commits(run.values())])
    return table(["Plan", "Solved", "Metric over LPG's", "Commit"], lines)


def _greedy_only(run: Run) -> Run:
    """Any other plan counts as none."""
    return {
        task: row if row["found_by"] == "policy" else row | {"status": ""}
        for task, row in run.items()
    }


def _among(run: Run, numbers: tuple[int, ...]) -> Run:
    return {task: row for task, row in run.items() if task_number(row["problem"]) in numbers}


def _held_out(run: Run) -> Run:
    used = _among(run, DEVELOPMENT_TASKS + TRAINING_TASKS)
    return {task: row for task, row in run.items() if task not in used}


def _coverage(run: Run) -> str:
    return f"{len(solved(run))} of {len(run)}" if run else "Not run"
