"""`generate` writes a domain's splits as they are in data/, or problems of given sizes."""

from argparse import Namespace
from pathlib import Path

from lightning_sketch.cli import exit_codes
from lightning_sketch.experiments.study.splits import SPLITS, problems, size_names
from lightning_sketch.runtime.errors import InputError
from lightning_sketch.runtime.files import DATA, read_text
from lightning_sketch.runtime.outputs import check_outputs
from lightning_sketch.runtime.progress import say
from lightning_sketch.runtime.writing import write_atomically


def main(args: Namespace) -> int:
    if args.domain not in SPLITS:
        raise InputError(f"{args.domain}: no such generator; there are {', '.join(SPLITS)}")
    splits = SPLITS[args.domain]
    if args.overrides or args.count:
        splits = {"problems": [_sizes(args)] * (args.count or 1)}
    try:
        texts = {args.out / name: text for name, text in problems(args.domain, splits, args.seed)}
    except (ValueError, IndexError) as error:
        sizes = " ".join(args.overrides)
        raise InputError(f"{args.domain}: cannot generate {sizes}: {error}") from None
    problem_count = len(texts)
    texts[args.out / "domain.pddl"] = read_text(DATA / args.domain / "domain.pddl")

    def other_content(file: Path) -> str | None:
        return None if read_text(file) == texts[file] else "exists with other content"

    check_outputs(texts, inputs=[], objection=other_content)
    for file, text in texts.items():
        write_atomically(file, text)
    say(f"Wrote the domain and {problem_count} problems to {args.out}")
    return exit_codes.DONE


def _sizes(args: Namespace) -> tuple[int, ...]:
    """Return the sizes of the command line, in the generator's order."""
    names = size_names(args.domain)
    wanted = " ".join(f"{name}=N" for name in names)
    if not args.overrides:
        raise InputError(f"{args.domain}: --count needs the problems' sizes: add {wanted}")
    given = dict(setting.split("=", 1) for setting in args.overrides)
    if set(given) != set(names) or not all(value.isdecimal() for value in given.values()):
        raise InputError(f"{args.domain}: its sizes are {wanted}")
    return tuple(int(given[name]) for name in names)
