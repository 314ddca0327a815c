"""This module trains and tests one row of the paper's table, and redoes no work that is done.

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
from lightning_sketch.experiments.evaluation.workers import Allowance, Search, solve_in_workers
from lightning_sketch.pddl.reader import read_domain
from lightning_sketch.planner.solving import siw
from lightning_sketch.policy.checkpoint import load_policy
from lightning_sketch.runtime.files import SKETCHES
from lightning_sketch.runtime.progress import say
from lightning_sketch.runtime.writing import write_atomically
from lightning_sketch.sketches.rules import load_sketch
from lightning_sketch.sketches.siw_r import siw_r
from lightning_sketch.training.fit import fit

SECONDS_PER_PROBLEM = 15  # a greedy run that reaches the goal needs far less
NO_JUMP_COST = ["learning.action_cost=0", "solver.select=greedy"]
# This baseline stands for the paper's, which trains on whole problems alone.
WIDTH_0 = [*NO_JUMP_COST, "focus.problems=0", "focus.failures=0", "width=0"]


def run_row(row: str, out: Path, overrides: Sequence[str] = ()) -> None:
    """The overrides apply to every variant, but never to what makes it that variant."""
    folder = out / row
    config = load_config(row, overrides)
    modes = ["greedy", "sample", "greedy-cycles", "sample-cycles"]
    if config.width == 1 or config.solver.select == "nearest":
        modes.append("nearest")
    _train_and_test(config, folder / "policy", modes)

    learned = load_config(f"{row}_learned", [*overrides, "learning.critic=learned"])
    _train_and_test(learned, folder / "learned", ["greedy"])

    if config.width != 1:
        return
    if config.learning.action_cost:
        no_jump_cost = load_config(row, [*overrides, *NO_JUMP_COST])
        _train_and_test(no_jump_cost, folder / "no-jump-cost", ["greedy"])
    _train_and_test(load_config(row, [*overrides, *WIDTH_0]), folder / "width-0", ["greedy"])
    _test_unlearned_baselines(config, folder)


def _train_and_test(config: Config, folder: Path, modes: list[str]) -> None:
    """A mode is a selection, followed by `-cycles` if cycle prevention is off."""
    say(f"== {folder}")
    checkpoint = fit(config, folder, resume=(folder / "last.ckpt").exists()).checkpoint
    policy = load_policy(checkpoint)
    for mode in modes:
        solver = replace(
            config.solver,
            select=mode.removesuffix("-cycles"),
            cycle_prevention=not mode.endswith("-cycles"),
            backtracking=False,
            adaptive=False,
        )
        _test(
            partial(policy.solve, solver=solver, threads=1),
            config,
            folder / mode,
            source=checkpoint,
        )


def _test_unlearned_baselines(config: Config, folder: Path) -> None:
    """They are classic SIW, and the domain's written sketch if it has one."""
    _test(siw, config, folder / "siw")
    path = SKETCHES / f"{Path(config.data.root).name}.yaml"
    if path.exists():
        sketch = load_sketch(path, read_domain(config.data.domain_file()))
        _test(partial(siw_r, sketch=sketch), config, folder / "sketch", source=path)


def _test(search: Search, config: Config, folder: Path, source: Path | None = None) -> None:
    """A test stands while all its inputs do. `source` is the search's checkpoint or sketch."""
    files = config.data.files("test")
    digest = _digest(source, config, files)
    stamp = folder / "tested.txt"
    if stamp.exists() and stamp.read_text() == digest and (folder / "results.csv").exists():
        return
    stamp.unlink(missing_ok=True)
    domain = read_domain(config.data.domain_file(), config.limits)
    outcomes = solve_in_workers(
        search, domain, files, Allowance(SECONDS_PER_PROBLEM), config.limits
    )
    write_results(outcomes, files, folder, plans=False)
    write_atomically(stamp, digest)


def _digest(source: Path | None, config: Config, problems: list[Path]) -> str:
    digest = hashlib.sha256(source.read_bytes() if source else b"")
    digest.update(repr((config.solver, config.limits)).encode())
    for problem in problems:
        digest.update(problem.read_bytes())
    return digest.hexdigest()
