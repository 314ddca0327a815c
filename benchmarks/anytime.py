"""Plans that improve: anytime.py AUTOSCALE RUN [DOMAIN ...]"""

import sys
from pathlib import Path

from autoscale_tasks import tasks
from policy_runs import outcome_of
from records import Records

TIMES = 0.1, 0.3, 1, 2, 3, 5, 10, 20, 30
FIGURES = ["first_seconds", "first_cost", "optimal", *(f"cost_{x}" for x in TIMES)]


def measure(domain: Path, problem: Path, *options: object) -> list[object]:
    result = outcome_of(domain, problem, *options).result
    costs = [min((cost for at, cost in result.history if at <= x), default=None) for x in TIMES]
    return [*(result.history or [(None, None)])[0], int(result.optimal), *costs]


if __name__ == "__main__":
    root, run, *names = sys.argv[1:]
    records = Records("anytime", ["run", "domain", "problem"], FIGURES)
    for task in tasks(Path(root), names, (3, 13)):
        options = "--search", "lama-anytime", "--time-limit", 30
        records.measure([run, task.name, task.problem.stem], measure, *task.files, *options)
