"""From the options that `solve`, `test` and `explain` share to a search and its problems."""

from argparse import Namespace
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from lightning_sketch.errors import InputError
from lightning_sketch.files import problem_files
from lightning_sketch.pddl.model import Domain
from lightning_sketch.pddl.reader import read_domain
from lightning_sketch.search.serialization import Result
from lightning_sketch.settings import Config

if TYPE_CHECKING:
    from lightning_sketch.policy.policy import Policy


@dataclass(frozen=True)
class Setup:
    config: Config
    domain: Domain
    search: Callable[..., Result]  # takes a task, and optionally `time_limit` and `progress`

    def problems(self, args: Namespace) -> list[Path]:
        if args.problems:
            files = problem_files(args.problems)
        else:
            files = self.config.data.files("test") if args.ckpt else []
        files = [file for file in files if file.resolve() != Path(self.domain.file).resolve()]
        if not files:
            raise InputError("no problems to solve: give --problems FILE|DIR")
        return files


def prepare(args: Namespace) -> Setup:
    args.search = args.search or ("policy" if args.ckpt else "sketch" if args.sketch else "siw")
    policy = None
    if args.ckpt:
        from lightning_sketch.policy.checkpoint import load_policy

        policy = load_policy(args.ckpt)
    config = _settings(args, policy.config if policy else Config())
    if args.domain is None and not (policy and config.data.domain_file().is_file()):
        raise InputError("no domain file is known: give --domain FILE and --problems FILE|DIR")
    domain = read_domain(args.domain or config.data.domain_file(), config.limits)
    return Setup(config, domain, _search(args, config, domain, policy))


def _settings(args: Namespace, config: Config) -> Config:
    for item in args.overrides:
        if not item.startswith(("solver.", "limits.")):
            raise InputError(f"{item}: only solver.* and limits.* can be set for {args.command}")
    if args.overrides:
        from lightning_sketch.config import override

        config = override(config, args.overrides)
    flags = {
        name: getattr(args, name)
        for name in ("select", "cycle_prevention", "eliminate", "backtracking")
    }
    given = {name: value for name, value in flags.items() if value is not None}
    return replace(config, solver=replace(config.solver, **given))


def _search(
    args: Namespace, config: Config, domain: Domain, policy: "Policy | None"
) -> Callable[..., Result]:
    # Each search is imported only when it is chosen, to keep start-up short.
    if args.search == "policy":
        if policy is None:
            raise InputError("--search policy needs --ckpt FILE|NAME")
        policy.vocabulary.check(domain)
        return partial(policy.solve, solver=config.solver, seed=args.seed)
    if args.search == "bfs":
        from lightning_sketch.search.bfs import bfs

        return bfs
    if args.search == "lama":
        from lightning_sketch.evaluation.lama import lama, lama_driver

        lama_driver()
        return lama
    from lightning_sketch.search.siw import siw
    from lightning_sketch.sketches.rules import load_sketch
    from lightning_sketch.sketches.siw_r import siw_r

    if args.search == "siw":
        return partial(siw, solver=config.solver)
    if not args.sketch:
        raise InputError("--search sketch needs --sketch FILE|NAME")
    return partial(siw_r, sketch=load_sketch(args.sketch, domain), solver=config.solver)
