"""`distill` on bundled policies, and SIW_R on their test problems: distill_all.py [ROW ...]

The sketches go to conf/sketches/<row>.yaml. A test problem has 60 s.
"""

import sys
import time
from functools import partial

from records import Records

from lightning_sketch import GaveUp, distill, load_policy, siw_r
from lightning_sketch.experiments.evaluation.workers import Allowance, evaluate
from lightning_sketch.experiments.study.tables import table
from lightning_sketch.runtime.files import SKETCHES
from lightning_sketch.sketches.termination import terminates

ROWS = "blocks_k1 blocks_multi_k1 childsnack_k1 delivery_k1 grid_k2 gripper_k1 logistics_k2"
ROWS += " miconic_k1 reward_k1 spanner_k1 visitall_k1"


def measure(row: str) -> list[object]:
    policy, started = load_policy(row), time.perf_counter()
    try:
        sketch = distill(policy, SKETCHES / f"{row}.yaml")
    except GaveUp:
        return [round(time.perf_counter() - started), "–", "–", "–", "–"]
    seconds, files = round(time.perf_counter() - started), policy.config.data.files("test")
    outcomes = evaluate(
        partial(siw_r, sketch=sketch), sketch.domain, files, Allowance(60), policy.config.limits
    )
    solved = sum(outcome.result.solved for outcome in outcomes)
    proved = "yes" if terminates(sketch) else "no"
    return [seconds, len(sketch.features), len(sketch.rules), proved, solved]


if __name__ == "__main__":
    figures = ["seconds", "features", "rules", "terminates", "solved"]
    records = Records("distill", ["policy"], figures)
    for row in sys.argv[1:] or ROWS.split():
        records.measure([row], measure, row)
    header = ["Policy", "Seconds", "Features", "Rules", "Proved to terminate", "Solved of 40"]
    print(table(header, [list(row.values())[:-1] for row in records.select()]))
