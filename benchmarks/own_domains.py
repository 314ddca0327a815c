"""`fit` and `test`, no config: own_domains.py FOLDER [defaults | parts | VARIANT] [DOMAIN ...]

FOLDER holds <domain>/domain.pddl, train/, test/ and lama-first.csv. A problem has 30 s. `defaults`
runs two seeds. `parts` runs seed 0 without each part in turn, in the domains where it is in use.
A variant is one of their names below, or "nothing learned". The runs are left in runs/, under
FOLDER's name.
"""

import shutil
import sys
from pathlib import Path
from statistics import geometric_mean

import numpy as np
from policy_runs import with_and_without_backtracking
from records import Records
from timing import PROGRAM, run_process

from lightning_sketch import Limits, best_first, load_policy
from lightning_sketch.encoding.layout import ACHIEVES, DESTROYS
from lightning_sketch.experiments.evaluation.results import Summary, write_results
from lightning_sketch.experiments.evaluation.workers import Allowance, evaluate
from lightning_sketch.experiments.study.tables import table
from lightning_sketch.pddl.reader import read_domain
from lightning_sketch.runtime.folders import problem_files

DEFAULTS = {"seed 0": [], "seed 1": ["seed=1"]}
PARTS = {
    "focused problems": ["focus.problems=0", "focus.failures=0"],
    "learning from failures": ["focus.failures=0"],
    "relevance pruning": ["relevance=false"],
    "pair inputs": ["model.pairs=false"],
    "relaxed-plan inputs": ["model.relaxed_plan=false"],
    "pair and relaxed-plan inputs": ["model.pairs=false", "model.relaxed_plan=false"],
    "edges for long atoms": ["model.long_edges=false"],
    "lookahead": ["model.lookahead=false"],
    "connectivity": ["model.connectivity=false"],
    "the network": ["learning.steps=1", "focus.problems=10", "data.max_states=1000"],
}
UNLEARNED = "nothing learned"
FIGURES = ["problems", "solved", "greedy", "length", "cost", "seconds", "megabytes"]


def is_in_use(part: str, folder: Path) -> bool:
    domain = read_domain(folder / "domain.pddl")
    return part != "edges for long atoms" or max(domain.predicates.values()) > 2


def by_relaxed_plan(observation):
    """In place of the network: what a jump achieves of the relaxed plan, less what it destroys."""
    seen, candidates = observation.changes, observation.candidates()
    gains = (seen.tags == ACHIEVES).astype(float) - (seen.tags == DESTROYS)
    owners = np.arange(len(seen.kinds)).repeat(seen.tag_counts)
    changes = np.bincount(owners, gains, len(seen.kinds))
    rows = np.arange(len(candidates.lengths)).repeat(candidates.lengths)
    return np.bincount(rows, changes[candidates.members], len(candidates.lengths))[candidates.rows]


def measure(folder: Path, variant: str) -> list[object]:
    domain, files = read_domain(folder / "domain.pddl"), problem_files([folder / "test"])
    out = Path("runs", folder.parent.name, variant.replace(" ", "-"), folder.name)
    shutil.rmtree(out, ignore_errors=True)
    if variant == UNLEARNED:
        outcomes = evaluate(best_first, domain, files, Allowance(30), Limits())
        return [*figures(outcomes, [], domain, files, out), None, None]
    command = [*PROGRAM, "fit", "--domain", domain.file, "--train", folder / "train", "--out", out]
    try:
        seconds, peak, _ = run_process([*command, *(DEFAULTS | PARTS)[variant]])
    except SystemExit as refusal:
        if "no training problem is usable" not in str(refusal):
            raise
        return [len(files), 0, 0, None, None, None, None]
    policy = load_policy(out / "best.ckpt")
    if variant == "the network":
        policy.score = by_relaxed_plan
    outcomes, plain = with_and_without_backtracking(policy, domain, files, 30)
    return [*figures(outcomes, plain, domain, files, out), seconds, peak]


def figures(outcomes, plain, domain, files: list[Path], out: Path) -> list[object]:
    total = Summary.of(write_results(outcomes, files, out, plans=False))
    greedy = sum(outcome.result.solved for outcome in plain)
    ratios = total.quality, total.cost_quality if domain.has_costs else None
    return [len(files), total.solved, greedy, *ratios]


def summed(rows: list[dict[str, str]]) -> list[str]:
    counts = [str(sum(int(row[name]) for row in rows)) for name in ("solved", "greedy")]
    ratios = [[float(row[name]) for row in rows if row[name]] for name in ("length", "cost")]
    return counts + [f"{geometric_mean(values):.2f}" if values else "–" for values in ratios]


def most(rows: list[dict[str, str]]) -> list[str]:
    return [f"{max(float(row[x] or 0) for row in rows):.0f}" for x in ("seconds", "megabytes")]


def report(records: Records) -> None:
    header = ["Solved", "Without backtracking", "Length", "Cost"]
    seeds = [rows for seed in DEFAULTS if (rows := records.select(variant=seed))]
    groups = {
        row["domain"]: [[x] for s in seeds for x in s if x["domain"] == row["domain"]]
        for row in seeds[0]
    }
    lines = [
        [name, *map(" / ".join, zip(*(summed(x) + most(x) for x in group), strict=True))]
        for name, group in (*sorted(groups.items()), ("**All**", seeds))
    ]
    print(table(["Domain", *header, "`fit` (s)", "Peak (MB)"], lines), end="\n\n")
    lines = [["Nothing", *summed(seeds[0])]]
    for part in filter(lambda part: records.select(variant=part), PARTS):
        rows = {row["domain"]: row for row in seeds[0] + records.select(variant=part)}
        lines.append([part.capitalize(), *summed(list(rows.values()))])
    print(table(["Left out", *header], lines))
    print("Nothing learned:", *summed(records.select(variant=UNLEARNED)))


if __name__ == "__main__":
    root, what, *names = [*sys.argv[1:], *["defaults"] * (len(sys.argv) == 2)]
    records = Records(Path(root).name.replace("-", "_"), ["domain", "variant"], FIGURES)
    for variant in {"defaults": DEFAULTS, "parts": PARTS}.get(what, [what]):
        for name in names or sorted(path.parent.name for path in Path(root).glob("*/domain.pddl")):
            if is_in_use(variant, Path(root, name)):
                records.measure([name, variant], measure, Path(root, name), variant)
    if records.select(variant="seed 0"):  # which the rest is compared with
        report(records)
