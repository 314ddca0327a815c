"""From the options that `solve`, `test` and `explain` share to a search and its problems."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING

from lightning_sketch.cli.memory import limits_within_memory
from lightning_sketch.config.settings import Config
from lightning_sketch.kernels import bundles
from lightning_sketch.kernels.compiling import compile_ahead
from lightning_sketch.pddl.model import Domain
from lightning_sketch.pddl.reader import read_domain
from lightning_sketch.planner.solving import best_first, bfs, siw, thread_count
from lightning_sketch.runtime.errors import InputError
from lightning_sketch.runtime.files import POLICIES, SKETCHES, file_or_bundled
from lightning_sketch.runtime.folders import domain_beside, domain_nearby, problem_files
from lightning_sketch.solvers.result import Result
from lightning_sketch.tasks.task import Task

# Imports inside functions are of what only some options need, and keep `solve` quick to start.
if TYPE_CHECKING:
    from lightning_sketch.policy.policy import Policy

Search = Callable[..., Result]  # takes a task, optionally `progress`, and with --anytime `on_plan`
FirstPlan = Callable[[Task, bool], tuple[Result, "Policy | None"]]  # with the policy it learned
_SOLVER_FLAGS = "select", "cycle_prevention", "eliminate", "backtracking"


@dataclass(frozen=True)
class Setup:
    """What a command has to solve, and with what."""

    config: Config
    domain_files: dict[Path, Path]  # by problem file
    domain: Domain  # of the first problem
    search: Search
    policy: Policy | None  # of --ckpt

    @property
    def files(self) -> list[Path]:
        return list(self.domain_files)

    @property
    def domains(self) -> Domain | dict[Path, Path]:
        """The domain, if all problems share it, or else the file of each."""
        is_shared = len(set(self.domain_files.values())) == 1
        return self.domain if is_shared else self.domain_files


def prepare(args: Namespace) -> Setup:
    policy = given_policy(args)
    config = solving_settings(args, policy.config if policy else Config())
    if args.command == "solve" and args.memory_limit:
        config = replace(config, limits=limits_within_memory(args, config.limits))
    files = [args.problem] if args.command == "solve" else _problems(args, config)
    domain_files = _domain_files(args, config, files)
    domain = read_domain(domain_files[files[0]], config.limits)
    search = _with_effort(args, config, _search(args, config, domain, policy), policy)
    return Setup(config, domain_files, domain, search, policy)


def given_policy(args: Namespace) -> Policy | None:
    """Load the policy of `--ckpt` and `--network`."""
    if args.network and not args.ckpt:
        raise InputError("--network needs --ckpt FILE, which has its weights")
    if not args.ckpt:
        return None
    from lightning_sketch.policy.checkpoint import load_policy

    return load_policy(args.ckpt, args.network)


def input_files(args: Namespace) -> list[Path]:
    """List the files that the options name for reading, with those behind bundled names."""
    options = vars(args)
    files = [options[name] for name in ("domain", "problem", "given") if options.get(name)]
    files += options.get("problems") or []
    if options.get("ckpt"):
        files.append(file_or_bundled(args.ckpt, POLICIES, ".ckpt"))
    if options.get("sketch"):
        files.append(file_or_bundled(args.sketch, SKETCHES, ".yaml"))
    return files


def solving_settings(args: Namespace, config: Config) -> Config:
    """Return the config with the command line's solver and limits settings."""
    for setting in args.overrides:
        if not setting.startswith(("solver.", "limits.")):
            raise InputError(f"{setting}: only solver.* and limits.* can be set for {args.command}")
    if args.overrides:
        from lightning_sketch.config.loading import override

        config = override(config, args.overrides)
    options = vars(args)
    given = {flag: options[flag] for flag in _SOLVER_FLAGS if options.get(flag) is not None}
    return replace(config, solver=replace(config.solver, **given))


def _problems(args: Namespace, config: Config) -> list[Path]:
    files = []
    if args.problems:
        files = problem_files(args.problems)
    elif _checkpoints_domain(args, config):
        files = config.data.files("test")
    if not files:
        raise InputError("no problems to solve: give --problems FILE|DIR")
    return files


def _checkpoints_domain(args: Namespace, config: Config) -> Path | None:
    """Return the domain file that the policy was trained on, if it is on this machine."""
    file = config.data.domain_file()
    return file if args.ckpt and file.is_file() else None


def _domain_files(args: Namespace, config: Config, problems: list[Path]) -> dict[Path, Path]:
    trained_on = _checkpoints_domain(args, config)
    nearby = cache(lambda folder: domain_nearby(folder / "problem"))  # it reads a whole folder
    files = {}
    for problem in problems:
        file = args.domain or domain_beside(problem) or trained_on or nearby(problem.parent)
        if not file:
            raise InputError(f"{problem}: no domain file was found for it: give --domain FILE")
        files[problem] = file
    return files


def _search(args: Namespace, config: Config, domain: Domain, policy: Policy | None) -> Search:
    """Return the search of `--search`. Its kernels are compiled here, and not by every worker."""
    match args.search:
        case "policy":
            if policy is None:
                raise InputError("--search policy needs --ckpt FILE|NAME")
            policy.check(domain)
            return partial(policy.solve, solver=config.solver, seed=args.seed, threads=args.threads)
        case "best-first":
            compile_ahead(*bundles.SEARCH)
            return partial(best_first, solver=config.solver, seed=args.seed, threads=args.threads)
        case "bfs":
            compile_ahead(*bundles.STATE_SPACES)
            return bfs
        case "siw":
            compile_ahead(*bundles.WIDTH)
            return partial(siw, solver=config.solver)
        case "sketch":
            return _sketch_search(args, config, domain)
        case _:
            return _lama(args)


def _sketch_search(args: Namespace, config: Config, domain: Domain) -> Search:
    from lightning_sketch.sketches.rules import load_sketch
    from lightning_sketch.sketches.siw_r import siw_r

    if not args.sketch:
        raise InputError("--search sketch needs --sketch FILE|NAME")
    sketch = load_sketch(args.sketch, domain)
    compile_ahead(*bundles.WIDTH)
    return partial(siw_r, sketch=sketch, solver=config.solver)


def _lama(args: Namespace) -> Search:
    from lightning_sketch.experiments.evaluation.lama import Lama, lama_driver

    lama_driver()  # it raises if LAMA is not installed
    if args.anytime:
        raise InputError("--anytime does not go with LAMA: use --search lama-anytime, or improve")
    is_anytime = args.search == "lama-anytime"
    if is_anytime and not args.time_limit:
        raise InputError("--search lama-anytime needs --time-limit TIME")
    return Lama(is_anytime)


def _with_effort(args: Namespace, config: Config, search: Search, policy: Policy | None) -> Search:
    """Add `--learn` and `--anytime` to the search."""
    is_test = args.command == "test"
    if args.anytime and is_test and not args.time_limit:
        raise InputError("--anytime needs --time-limit TIME")
    first_plan: FirstPlan = partial(_without_learning, search)
    if args.learn or args.keep_policy:
        from lightning_sketch.training.learner import Learner

        if args.search not in ("policy", "best-first"):
            raise InputError(f"--learn does not go with --search {args.search}")
        learner = Learner(
            search, config, args.seed, thread_count(args.threads), args.keep_policy, many=is_test
        )
        search = learner
        first_plan = learner.solve
    return (
        partial(_anytime, first_plan, policy, args.seed, args.threads) if args.anytime else search
    )


def _without_learning(search: Search, task: Task, progress: bool) -> tuple[Result, Policy | None]:
    return search(task, progress=progress), None


def _anytime(
    first_plan: FirstPlan,
    policy: Policy | None,
    seed: int,
    threads: int | None,
    task: Task,
    progress: bool = False,
    on_plan: Callable[[Result], object] | None = None,
) -> Result:
    """Find a plan and improve it, with the policy that was learned on the way, if one was."""
    from lightning_sketch.cli.anytime import improve_while_possible

    first, learned = first_plan(task, progress)
    return improve_while_possible(task, first, learned or policy, seed, threads, progress, on_plan)
