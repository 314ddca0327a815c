"""From the options that `solve`, `test` and `explain` share to a search and its problems."""

from argparse import Namespace
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path
from typing import Any

from lightning_sketch.config.settings import Config
from lightning_sketch.kernels import bundles
from lightning_sketch.kernels.compiling import compile_ahead
from lightning_sketch.pddl.model import Domain
from lightning_sketch.pddl.reader import read_domain
from lightning_sketch.planner.solving import best_first, bfs, siw
from lightning_sketch.policy.checkpoint import load_policy
from lightning_sketch.policy.policy import Policy
from lightning_sketch.runtime.errors import InputError
from lightning_sketch.runtime.folders import domain_beside, domain_nearby, problem_files
from lightning_sketch.solvers.result import Result
from lightning_sketch.tasks.task import Task


@dataclass(frozen=True)
class Setup:
    config: Config
    files: list[Path]
    domain: Domain  # of the first problem
    domains: Domain | dict[Path, Path]  # one for all, or the file of each
    search: Callable[..., Any]  # takes a task, optionally `progress`, and with --anytime `on_plan`


def prepare(args: Namespace) -> Setup:
    args.search = args.search or (
        "policy" if args.ckpt else "sketch" if args.sketch else "best-first"
    )
    policy = load_policy(args.ckpt) if args.ckpt else None
    config = solving_settings(args, policy.config if policy else Config())
    files = [args.problem] if args.command == "solve" else _problems(args, config)
    paths = _domain_files(args, config, files)
    domain = read_domain(paths[files[0]], config.limits)
    domains = domain if len(set(paths.values())) == 1 else paths
    search = _with_effort(args, config, _search(args, config, domain, policy), policy)
    return Setup(config, files, domain, domains, search)


def _problems(args: Namespace, config: Config) -> list[Path]:
    if args.problems:
        files = problem_files(args.problems)
    else:
        known = args.ckpt and config.data.domain_file().is_file()
        files = config.data.files("test") if known else []
    if not files:
        raise InputError("no problems to solve: give --problems FILE|DIR")
    return files


def _domain_files(args: Namespace, config: Config, files: list[Path]) -> dict[Path, Path]:
    own = config.data.domain_file() if args.ckpt and config.data.domain_file().is_file() else None
    nearby = cache(lambda folder: domain_nearby(folder / "problem"))
    paths = {}
    for file in files:
        if not (path := args.domain or domain_beside(file) or own or nearby(file.parent)):
            raise InputError(f"{file}: no domain file was found for it: give --domain FILE")
        paths[file] = path
    return paths


def solving_settings(args: Namespace, config: Config) -> Config:
    for item in args.overrides:
        if not item.startswith(("solver.", "limits.")):
            raise InputError(f"{item}: only solver.* and limits.* can be set for {args.command}")
    if args.overrides:
        from lightning_sketch.config.loading import override

        config = override(config, args.overrides)
    flags = "select", "cycle_prevention", "eliminate", "backtracking"
    given = {flag: value for flag in flags if (value := getattr(args, flag, None)) is not None}
    return replace(config, solver=replace(config.solver, **given))


def _search(
    args: Namespace, config: Config, domain: Domain, policy: Policy | None
) -> Callable[..., Any]:
    if args.search == "policy":
        if policy is None:
            raise InputError("--search policy needs --ckpt FILE|NAME")
        policy.vocabulary.check(domain)
        return partial(policy.solve, solver=config.solver, seed=args.seed)
    if args.search == "best-first":
        compile_ahead(*bundles.SEARCH)
        return partial(best_first, solver=config.solver, seed=args.seed)
    if args.search == "bfs":
        return bfs
    if args.search.startswith("lama"):
        from lightning_sketch.experiments.evaluation.lama import Lama, lama_driver

        lama_driver()
        if args.search == "lama":
            return Lama()
        if not args.time_limit:
            raise InputError("--search lama-anytime needs --time-limit S")
        search, args.time_limit = Lama(args.time_limit), None  # it keeps the time itself
        return search
    if args.search == "siw":
        return partial(siw, solver=config.solver)
    if not args.sketch:
        raise InputError("--search sketch needs --sketch FILE|NAME")
    from lightning_sketch.sketches.rules import load_sketch  # only now, to keep start-up short
    from lightning_sketch.sketches.siw_r import siw_r

    return partial(siw_r, sketch=load_sketch(args.sketch, domain), solver=config.solver)


def _with_effort(
    args: Namespace, config: Config, search: Callable[..., Any], policy: Policy | None
) -> Callable[..., Any]:
    if args.learn or args.keep_policy:
        if args.search not in ("policy", "best-first"):
            raise InputError(f"--learn does not go with --search {args.search}")
        from lightning_sketch.training.learner import Learner

        search = Learner(
            search, config, args.seed, args.keep_policy, args.command == "test", policy
        )
    if not args.anytime:
        return search
    if args.search.startswith("lama"):
        raise InputError("--anytime does not go with LAMA: use --search lama-anytime, or improve")
    if args.command == "test" and not args.time_limit:
        raise InputError("--anytime needs --time-limit S")
    return partial(_anytime, search, policy, args.seed)


def _anytime(
    search: Any,
    policy: Policy | None,
    seed: int,
    task: Task,
    progress: bool = False,
    on_plan: Any = None,
) -> Result:
    from lightning_sketch.planner.anytime import improve

    first = search(task, progress=progress)
    policy = getattr(search, "policy", policy)  # which it may just have learned
    return improve(task, first, policy, progress=progress, seed=seed, on_plan=on_plan)
