"""`fit`: train from a config, or from a domain and its problems."""

from argparse import Namespace
from pathlib import Path

from lightning_sketch.config import load_config, override
from lightning_sketch.errors import InputError
from lightning_sketch.files import latest_folder, unused_folder
from lightning_sketch.settings import Config, Data


def main(args: Namespace) -> int:
    config = _config(args)
    name = Path(args.config).stem if args.config else f"{Path(config.data.domain).stem}_k{config.width}"
    out = args.out or (latest_folder if args.resume else unused_folder)(Path("runs", name))

    from lightning_sketch.training.fit import fit  # slow to import, so bad settings fail first

    fit(config, out, args.resume, args.seeds)
    return 0


def _config(args: Namespace) -> Config:
    if bool(args.domain) != bool(args.train):
        raise InputError("--domain and --train go together")
    overrides = args.overrides + ([] if args.width is None else [f"width={args.width}"])
    if args.config:
        config = load_config(args.config, overrides)
    elif args.domain:
        config = override(Config(), overrides)
    elif args.resume and args.out:
        config = load_config(args.out / "config.yaml", overrides)
    else:
        raise InputError("fit needs --config FILE|NAME, or --domain FILE with --train FILE|DIR")
    if args.domain:
        # Only the splits named on the command line carry over, and not a config's own.
        typed = override(Config(), overrides).data
        config.data = Data(
            **vars(config.data)
            | {split: getattr(typed, split) or [] for split in ("validation", "rollout", "test")}
            | {"root": str(Path.cwd()), "domain": str(args.domain)}
            | {"train": [str(path) for path in args.train]}
        )
    return config
