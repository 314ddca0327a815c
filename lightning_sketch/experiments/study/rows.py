"""Training and testing one row of the paper's table. Work that is already done is not redone.

A row's folder holds one folder per variant, and each of those a run and a folder per test mode.
"""

import hashlib
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from lightning_sketch.config.loading import load_config
from lightning_sketch.config.settings import Config
from lightning_sketch.experiments.evaluation.results import write_results
from lightning_sketch.experiments.evaluation.workers import Allowance, Search, evaluate
from lightning_sketch.pddl.reader import read_domain
from lightning_sketch.planner.solving import siw
from lightning_sketch.policy.checkpoint import load_policy
from lightning_sketch.runtime.files import SKETCHES
from lightning_sketch.runtime.progress import say
from lightning_sketch.runtime.writing import write_atomically
from lightning_sketch.sketches.rules import load_sketch
from lightning_sketch.sketches.siw_r import siw_r
from lightning_sketch.training.fit import fit

SECONDS = 15  # per test problem
PLAIN = ["learning.action_cost=0", "solver.select=greedy"]
# Baselines that stand for the paper's, which train on whole problems alone.
WHOLE = ["focus.problems=0", "focus.failures=0"]


def run_row(row: str, out: Path, overrides: Sequence[str] = ()) -> None:
    """The overrides apply to every variant, but never to what makes it that variant."""
    config, folder = load_config(row, overrides), out / row

    def variant(*changes: str, name: str = row) -> Config:
        return load_config(name, [*overrides, *changes])

    modes = ["greedy", "sample", "greedy-cycles", "sample-cycles"]
    if config.width == 1 or config.solver.select == "nearest":
        modes.append("nearest")
    _train_and_test(config, folder / "policy", modes)
    learned = variant("learning.critic=learned", name=f"{row}_learned")
    _train_and_test(learned, folder / "learned", ["greedy"])
    if config.width != 1:
        return
    if config.learning.action_cost:
        _train_and_test(variant(*PLAIN), folder / "no-jump-cost", ["greedy"])
    _train_and_test(variant(*PLAIN, *WHOLE, "width=0"), folder / "width-0", ["greedy"])
    _test(siw, b"", config, folder / "siw")
    if (path := SKETCHES / f"{Path(config.data.root).name}.yaml").exists():
        sketch = load_sketch(path, read_domain(config.data.domain_file()))
        _test(partial(siw_r, sketch=sketch), path.read_bytes(), config, folder / "sketch")


def _train_and_test(config: Config, folder: Path, modes: list[str]) -> None:
    """A mode is a selection, followed by `-cycles` if cycle prevention is off."""
    say(f"== {folder}")
    checkpoint = fit(config, folder, resume=(folder / "last.ckpt").exists()).checkpoint
    policy = load_policy(checkpoint)
    for mode in modes:
        select, _, cycles = mode.partition("-")
        solver = replace(
            config.solver,
            select=select,
            cycle_prevention=not cycles,
            backtracking=False,
            adaptive=False,
        )
        _test(partial(policy.solve, solver=solver), checkpoint.read_bytes(), config, folder / mode)


def _test(search: Search, source: bytes, config: Config, folder: Path) -> None:
    """`source` is the checkpoint or sketch. A test stands while all its inputs do."""
    files, stamp = config.data.files("test"), folder / "tested.txt"
    inputs = [source, repr((config.solver, config.limits)).encode(), *map(Path.read_bytes, files)]
    digest = hashlib.sha256(b"".join(inputs)).hexdigest()
    if stamp.exists() and stamp.read_text() == digest and (folder / "results.csv").exists():
        return
    stamp.unlink(missing_ok=True)
    domain = read_domain(config.data.domain_file(), config.limits)
    outcomes = evaluate(search, domain, files, Allowance(SECONDS), config.limits)
    write_results(outcomes, files, folder, plans=False)
    write_atomically(stamp, digest)
