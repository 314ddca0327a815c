"""The paper's own network at k = 1, beside `delta`: paper_network.py [DOMAIN [VARIANT ...]]

A variant is a scorer, and then the stabilisers that it has, as in `per_state+walks`. Everything
else is as in `paper_gripper_k1`. A run has an hour of one core, or 20 minutes with `+short`, and
stays in runs/paper_network. Without a variant it prints the table.
"""

import math
import sys
from collections.abc import Iterator
from pathlib import Path

from records import Records
from tensorboard.backend.event_processing.event_accumulator import EventAccumulator

from lightning_sketch import DATA, fit, load_config, load_policy
from lightning_sketch.experiments.evaluation.results import Summary, write_results
from lightning_sketch.experiments.evaluation.workers import Allowance, evaluate
from lightning_sketch.experiments.study.paper import ROWS
from lightning_sketch.experiments.study.tables import table
from lightning_sketch.pddl.reader import read_domain

PARTS = {
    "per_state": [],
    "delta": ["model.scorer=delta", "model.layers=4", "model.relaxed_plan=false"],
    "exact_goals": ["learning.exact_goals=true"],
    "walks": ["learning.sampling=walks"],
    "entropy": ["learning.entropy=0.15"],
    "clipping": ["learning.delta_clip=3", "learning.gradient_norm=1"],
    "caution": ["learning.caution=1"],
    "discount": ["learning.gamma=0.9"],
    "batches": ["learning.batch_size=8"],
    "decay": ["learning.cooldown=0.3", "learning.final_rate=0.02"],
    "short": ["learning.minutes=20"],
}
SECONDS = 1200  # per test problem
SLOW = {"miconic"}  # where a problem takes minutes, and so every fourth is used
FIGURES = ["problems", "solved", "subgoals", "length", "ratio", "last", "steps", "seconds"]


def measure(domain: str, variant: str) -> list[object]:
    settings = [setting for part in variant.split("+") for setting in PARTS[part]]
    config = load_config("paper_gripper_k1", [f"data.root={DATA / domain}", *settings])
    out = Path("runs/paper_network", domain, variant)
    run = fit(config, out, resume=(out / "last.ckpt").exists())
    policy, files = load_policy(run.checkpoint), config.data.files("test")
    files = files[3::4] if domain in SLOW else files
    problems = read_domain(config.data.domain_file()), files, Allowance(SECONDS), config.limits
    total = Summary.of(write_results(evaluate(policy.solve, *problems), files, out, plans=False))
    counts = total.problems, total.solved, total.subgoals, total.length
    ratios = EventAccumulator(str(out)).Reload().Scalars("validation/ratio")
    last = max(x.value for x in ratios[-config.validation.patience :] if not math.isnan(x.value))
    return [*counts, run.report.ratio, last, run.steps, run.seconds]


def lines(records: Records) -> Iterator[list[object]]:
    for domain in sorted({row["domain"] for row in records.select()}):
        for row in sorted(records.select(domain=domain), key=lambda row: row["variant"][0] == "d"):
            scorer, *parts = row["variant"].removesuffix("+short").split("+")
            means = (f"{float(row[x]):.0f}" if row[x] else "–" for x in ("subgoals", "length"))
            solved, minutes = f"{row['solved']} of {row['problems']}", float(row["seconds"]) / 60
            added = ", ".join(parts).replace("_", " ") or "none"
            yield [
                domain,
                f"`{scorer}`",
                added,
                solved,
                *means,
                *(f"{float(row[x]):.2f}" for x in ("ratio", "last")),
                f"{minutes:.0f} min",
            ]
        ratio, cells = ROWS[f"{domain}_k1"]
        solved, subgoals, length, _ = cells["greedy"]
        yield [
            domain,
            "The paper's figures",
            "",
            f"{solved} of 40",
            subgoals,
            length,
            f"{ratio:.2f}",
            "",
            "up to 48 h",
        ]


if __name__ == "__main__":
    records = Records("paper_network", ["domain", "variant"], FIGURES)
    for variant in sys.argv[2:]:
        records.measure([sys.argv[1], variant], measure, sys.argv[1], variant)
    header = [
        "Domain",
        "Scorer",
        "Stabilisers",
        "Solved",
        "Subgoals",
        "Length",
        "L_V/L_V*",
        "At the end",
        "Training",
    ]
    print(table(header, lines(records)))
