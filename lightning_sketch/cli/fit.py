"""`fit` trains from a config, or from a domain and its problems."""

from argparse import Namespace
from pathlib import Path

from lightning_sketch.cli import exit_codes
from lightning_sketch.config.loading import load_config, make_config
from lightning_sketch.config.settings import Config
from lightning_sketch.runtime.errors import InputError


def main(args: Namespace) -> int:
    config = _config(args)
    from lightning_sketch.training.fit import fit  # slow to import, so bad settings fail first
    from lightning_sketch.training.runs import default_folder

    out = args.out or default_folder(Path("runs", _run_name(args, config)), config, args.resume)
    fit(
        config,
        out,
        args.resume,
        args.seeds,
        network=args.network,
        init=args.init,
        threads=args.threads,
    )
    return exit_codes.DONE


def _run_name(args: Namespace, config: Config) -> str:
    if args.config:
        return Path(args.config).stem
    domain = Path(config.data.domain).stem or "domain"
    return f"{domain}_k{config.width}"


def _config(args: Namespace) -> Config:
    overrides = list(args.overrides)
    if args.width is not None:
        overrides.append(f"width={args.width}")
    if args.config and not (args.domain or args.train):
        return load_config(args.config, overrides)
    if args.train and not args.config:
        return make_config(args.domain, args.train, [*_search_of(args.init), *overrides])
    if args.resume and args.out and not (args.config or args.domain or args.train):
        files = [args.out / "config.yaml", *sorted(args.out.glob("seed-*/config.yaml"))]
        return load_config(next(filter(Path.exists, files), files[0]), overrides)
    raise InputError(
        "fit needs either --config FILE|NAME, or --train FILE|DIR with its --domain FILE"
    )


def _search_of(init: str | None) -> list[str]:
    """Return the settings by which a checkpoint lists candidates, for a run that has no config."""
    if init is None:
        return []
    from lightning_sketch.policy.checkpoint import stored_config  # slow to import

    stored = stored_config(init)
    return [f"{key}={getattr(stored, key)}" for key in ("width", "abstract", "relevance")]
