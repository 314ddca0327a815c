"""This trains the docs' PPO example, and writes the rows of its greedy runs anew."""

import runpy
import time

import lightning_sketch as ls
from benchmarks.checkout import HOME, Checkout
from benchmarks.rows import RESULTS, TASK_COLUMNS, replace_rows

ROWS = RESULTS / "ppo.csv"
LIMIT = 60


def main() -> None:
    example = runpy.run_path(str(HOME / "docs/examples/ppo.py"))
    domain = example["DOMAIN"]

    started = time.perf_counter()
    policy = example["train"]()
    print(f"Training took {time.perf_counter() - started:.0f} s.")

    outcomes = ls.evaluate(policy, domain, domain.parent / "test", greedy=True, time_limit=LIMIT)
    key = {
        "variant": "ppo+greedy",
        "limit": LIMIT,
        "domain": "gripper_k1",
        "commit": Checkout(HOME, None).commit,
    }
    replace_rows(ROWS, TASK_COLUMNS, [outcome | key for outcome in outcomes])


if __name__ == "__main__":
    main()
