"""These functions turn rows into figures. A task is a domain's name and a problem's."""

from collections import defaultdict
from collections.abc import Iterable
from statistics import geometric_mean

from benchmarks.rows import RESULTS, Row, read_rows, select

Task = tuple[str, str]
Run = dict[Task, Row]  # the rows of one variant with one limit
Values = dict[Task, float]


def by_task(rows: Iterable[Row]) -> Run:
    """Where a task was measured more than once, its last row counts."""
    return {(row["domain"], row["problem"]): row for row in rows}


def committed(suite: str, variant: str, limit: int) -> Run:
    rows = read_rows(RESULTS / f"{suite}.csv")
    return by_task(select(rows, variant=variant, limit=str(limit)))


def solved(run: Run) -> Run:
    return {task: row for task, row in run.items() if row["status"] == "solved"}


def found_by(run: Run, finder: str) -> Run:
    return {task: row for task, row in solved(run).items() if row["found_by"] == finder}


def solved_of_all(run: Run) -> str:
    return f"{len(solved(run))} of {len(run)}"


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
    """Each commit behind the rows is named once."""
    return " ".join(sorted({commit for row in rows for commit in row["commit"].split()}))
