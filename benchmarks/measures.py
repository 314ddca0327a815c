"""These functions turn rows into figures. A task is a domain's name and a problem's."""

from collections import defaultdict
from collections.abc import Iterable
from statistics import geometric_mean

from benchmarks.rows import Row

Task = tuple[str, str]
Run = dict[Task, Row]  # the rows of one variant with one limit
Values = dict[Task, float]


def by_task(rows: Iterable[Row]) -> Run:
    """Where a task was measured more than once, its last row counts."""
    return {(row["domain"], row["problem"]): row for row in rows}


def solved(run: Run) -> Run:
    return {task: row for task, row in run.items() if row["status"] == "solved"}


def values(run: Run, column: str) -> Values:
    return {task: float(row[column]) for task, row in run.items() if row[column]}


def ratios(ours: Values, theirs: Values) -> Values:
    """A task has a ratio if both sides have a value for it, and neither is zero."""
    return {task: ours[task] / theirs[task] for task in ours if ours[task] and theirs.get(task)}


def mean_over_domains(task_ratios: Values) -> float:
    """The mean is geometric, within each domain and then over the domains."""
    by_domain = defaultdict(list)
    for (domain, _), ratio in task_ratios.items():
        by_domain[domain].append(ratio)
    return geometric_mean(map(geometric_mean, by_domain.values()))


def commits(rows: Iterable[Row]) -> str:
    return ", ".join(dict.fromkeys(row["commit"] for row in rows))
