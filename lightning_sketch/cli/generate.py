"""`generate`: a domain's splits as they are in data/, or problems of given sizes."""

from argparse import Namespace

from lightning_sketch.experiments.study.splits import SPLITS, problems, size_names
from lightning_sketch.runtime.errors import InputError
from lightning_sketch.runtime.files import DATA, read_text
from lightning_sketch.runtime.progress import say
from lightning_sketch.runtime.writing import write_atomically


def main(args: Namespace) -> int:
    if args.domain not in SPLITS:
        raise InputError(f"{args.domain}: no such generator; there are {', '.join(SPLITS)}")
    splits = SPLITS[args.domain]
    if args.overrides:
        names, given = size_names(args.domain), dict(item.split("=", 1) for item in args.overrides)
        if set(given) != set(names) or not all(value.isdecimal() for value in given.values()):
            raise InputError(f"{args.domain}: its sizes are {' '.join(f'{n}=N' for n in names)}")
        splits = {"problems": [tuple(int(given[name]) for name in names)] * (args.count or 1)}
    elif args.count:
        sizes = " ".join(f"{name}=N" for name in size_names(args.domain))
        raise InputError(f"{args.domain}: --count needs the problems' sizes: add {sizes}")
    try:
        files = dict(problems(args.domain, splits, args.seed))
    except (ValueError, IndexError) as error:
        sizes = " ".join(args.overrides)
        raise InputError(f"{args.domain}: cannot generate {sizes}: {error}") from None
    files["domain.pddl"] = read_text(DATA / args.domain / "domain.pddl")
    for name, text in files.items():
        if (path := args.out / name).exists() and read_text(path) != text:
            raise InputError(f"{path}: exists with other content; choose another --out")
    for name, text in files.items():
        write_atomically(args.out / name, text)
    say(f"Wrote the domain and {len(files) - 1} problems to {args.out}")
    return 0
