"""`fit`: train from a config, or from a domain and its problems."""

from argparse import Namespace
from pathlib import Path

from lightning_sketch.config import load_config, make_config
from lightning_sketch.errors import InputError
from lightning_sketch.files import latest_folder, unused_folder
from lightning_sketch.settings import Config


def main(args: Namespace) -> int:
    config = _config(args)
    name = (
        Path(args.config).stem
        if args.config
        else f"{Path(config.data.domain).stem}_k{config.width}"
    )
    out = args.out or (latest_folder if args.resume else unused_folder)(Path("runs", name))

    from lightning_sketch.training.fit import fit  # slow to import, so bad settings fail first

    fit(config, out, args.resume, args.seeds)
    return 0


def _config(args: Namespace) -> Config:
    overrides = args.overrides + ([] if args.width is None else [f"width={args.width}"])
    if args.config and not (args.domain or args.train):
        return load_config(args.config, overrides)
    if args.domain and args.train and not args.config:
        return make_config(args.domain, args.train, overrides)
    if args.resume and args.out and not (args.config or args.domain or args.train):
        return load_config(args.out / "config.yaml", overrides)
    raise InputError("fit needs either --config FILE|NAME, or --domain FILE with --train FILE|DIR")
