"""The commands and their options."""

import math
import os
import re
from argparse import ArgumentParser, ArgumentTypeError, BooleanOptionalAction, Namespace
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from string import ascii_letters
from typing import Any

from lightning_sketch import __version__
from lightning_sketch.config.settings import SELECTIONS

_SETTING = re.compile(r"[A-Za-z_][\w.]*=")
_FILES: dict[str, Any] = {"type": Path, "nargs": "+", "metavar": "FILE|DIR"}
_SOLVING = "solver and limits settings as key=value, such as solver.max_calls=500"
_OWN_SEARCHES = "policy", "best-first", "siw", "bfs", "sketch"
_SECONDS_IN = {"": 1, "ms": 0.001, "s": 1, "m": 60, "min": 60, "h": 3600}
_GIGABYTES_IN = {"": 1.0} | {
    prefix + ending: 1024.0**power
    for prefix, power in (("k", -2), ("m", -1), ("g", 0), ("t", 1))
    for ending in ("", "b", "ib")
}


def parse(argv: Sequence[str]) -> Namespace:
    """Read the command line. Its `key=value` settings may stand anywhere, and become `overrides`.

    A word of that form is no setting where it is an option's value, or names a file that is there
    and stands in a file's place.
    """
    parser, flags = _parser()
    shaped = {place: word for place, word in enumerate(argv) if _SETTING.match(word)}
    values = {place: word for place, word in shaped.items() if _is_value(argv, place, flags)}
    settings = {place: word for place, word in shaped.items() if place not in values}
    # In `--out seed=1 seed=1`, an earlier run has made a folder of the setting's name.
    files = set(filter(os.path.exists, settings.values())) - set(values.values())

    words = [word for place, word in enumerate(argv) if place not in settings or word in files]
    args, unplaced = parser.parse_known_args(words)
    if unknown := [word for word in unplaced if word not in files]:
        parser.error(f"unrecognized arguments: {' '.join(unknown)}")
    args.overrides = [word for word in settings.values() if word not in files or word in unplaced]
    if "search" in args and args.search is None:
        args.search = _default_search(args)
    return args


def _is_value(argv: Sequence[str], place: int, flags: set[str]) -> bool:
    """Say whether the word follows an option that takes a value. Options may be abbreviated."""
    before = argv[place - 1] if place else ""
    is_flag = any(flag.startswith(before) for flag in flags)
    return before.startswith("--") and "=" not in before and not is_flag


def _default_search(args: Namespace) -> str:
    if args.ckpt:
        return "policy"
    return "sketch" if args.sketch else "best-first"


def _parser() -> tuple[ArgumentParser, set[str]]:
    """Return the parser, and the options of its commands that take no value."""
    parser = ArgumentParser(
        prog="lightning-sketch",
        description="Learn how a PDDL domain breaks into subgoals, and solve problems with IW(k).",
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, summary: str, settings: str = "") -> ArgumentParser:
        epilog = f"Further arguments: {settings}." if settings else None
        return commands.add_parser(name, help=summary, description=summary, epilog=epilog)

    _fit(command("fit", "train a policy", "any setting as key=value, such as seed=1"))
    _solve(command("solve", "solve one problem", _SOLVING))
    _improve(command("improve", "lower the cost of a plan from any planner", "limits settings"))
    _validate(command("validate", "check a plan from any planner", "limits settings"))
    _test(command("test", "solve many problems and write results.csv", _SOLVING))
    _explain(command("explain", "report what a policy's subgoals do", _SOLVING))
    _distill(command("distill", "write a policy's subgoals as the rules of a sketch", _SOLVING))
    _generate(command("generate", "write seeded problems", "the generator's sizes, as balls=30"))
    _study(command("study", "train, test and tabulate the paper's rows", "settings for training"))
    _figures(command("figures", "draw the paper's figures with the bundled policies"))
    _export(command("export", "copy a checkpoint without its training state", _SOLVING))
    command("compile", "compile every kernel now, and not when it is first needed")

    actions = [action for each in commands.choices.values() for action in each._actions]
    flags = {name for action in actions if action.nargs == 0 for name in action.option_strings}
    return parser, flags


def _fit(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--config", metavar="FILE|NAME", help="a YAML file, or a name like blocks_k1")
    add("--domain", type=Path, metavar="FILE", help="default: the one beside each problem")
    add("--train", help="training problems of your own", **_FILES)
    add("--width", type=int, choices=(0, 1, 2), help="the k of IW(k) (default: 1)")
    add("--out", type=Path, metavar="DIR", help="default: a new folder in runs/")
    add("--resume", action="store_true", help="continue from last.ckpt")
    add("--init", metavar="FILE|NAME", help="fine-tune: start from this checkpoint's weights")
    _network_option(parser)
    _count_option(parser, "--seeds", "train N seeds and keep the best on validation")
    _threads_option(parser)


def _solve(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("domain", type=Path)
    add("problem", type=Path)
    _search_choice(parser, _OWN_SEARCHES)
    _solver_options(parser)
    _effort_options(parser, kept_as="FILE")
    _plan_options(parser)
    _threads_option(parser)
    add("--memory-limit", type=_gigabytes, metavar="SIZE", help="such as 2G or 500M")
    add("--trace", action="store_true", help="show the subgoals on standard error")
    add("--trace-json", type=Path, metavar="FILE", help="write them as JSON")


def _improve(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("domain", type=Path)
    add("problem", type=Path)
    add("given", type=Path, metavar="plan")
    add("--ckpt", metavar="FILE|NAME", help="a policy, whose runs are tried too")
    _network_option(parser)
    add("--seed", type=_natural, default=0)
    add("--time-limit", type=_seconds, metavar="TIME", help="default: until Ctrl-C")
    _plan_options(parser)
    _threads_option(parser)


def _validate(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("domain", type=Path)
    add("problem", type=Path)
    add("given", type=Path, metavar="plan")


def _test(parser: ArgumentParser) -> None:
    add = parser.add_argument
    _search_choice(parser, [*_OWN_SEARCHES, "lama", "lama-anytime"])
    _solver_options(parser)
    _effort_options(parser, kept_as="DIR")
    _problem_options(parser)
    add("--out", type=Path, metavar="DIR", help="default: a new folder in runs/")
    add(
        "--reference",
        type=Path,
        metavar="CSV",
        help="plan lengths to compare with (default: lama-first.csv above the problems' folder)",
    )


def _explain(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--ckpt", metavar="FILE|NAME", required=True, help="a checkpoint or bundled policy")
    _network_option(parser)
    _solver_options(parser)
    _problem_options(parser)
    parser.set_defaults(search="policy", anytime=False, learn=False, keep_policy=None)


def _distill(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--ckpt", metavar="FILE|NAME", required=True, help="the policy")
    _network_option(parser)
    add("--out", type=Path, metavar="FILE", required=True, help="a YAML file")
    add("--domain", type=Path, metavar="FILE", help="default: the checkpoint's")
    add("--problems", help="default: its training and validation", **_FILES)
    add("--time-limit", type=_seconds, default=240, metavar="TIME", help="default: 4m")


def _generate(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("domain", help="a folder name in data/, such as gripper")
    add("--out", type=Path, metavar="DIR", required=True)
    _count_option(parser, "--count", "problems of the given sizes", default=None)
    add("--seed", type=int, default=0)


def _study(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("rows", nargs="*", metavar="ROW", help="such as blocks_k1 (default: all)")
    add("--out", type=Path, metavar="DIR", default=Path("runs/study"))
    add("--table", type=Path, metavar="FILE", help="default: DIR/results.md")


def _figures(parser: ArgumentParser) -> None:
    parser.add_argument("--out", type=Path, metavar="DIR", default=Path("runs/figures"))
    _count_option(parser, "--jobs", "problems solved at once")


def _export(parser: ArgumentParser) -> None:
    parser.add_argument("source", type=Path)
    parser.add_argument("target", type=Path)
    _network_option(parser)


def _search_choice(parser: ArgumentParser, searches: Sequence[str]) -> None:
    default = "default: policy with --ckpt, sketch with --sketch, else best-first"
    parser.add_argument("--ckpt", metavar="FILE|NAME", help="a checkpoint or bundled policy")
    _network_option(parser)
    parser.add_argument("--search", choices=searches, help=default)


def _network_option(parser: ArgumentParser) -> None:
    summary = "a network of your own, which may be in the working folder"
    parser.add_argument("--network", metavar="MODULE.CLASS", help=summary)


def _solver_options(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--sketch", metavar="FILE|NAME", help="a sketch file or bundled sketch")
    add("--select", choices=SELECTIONS, help="default: the checkpoint's")
    add("--cycle-prevention", action=BooleanOptionalAction, help="exclude earlier subgoals (on)")
    add(
        "--eliminate", action=BooleanOptionalAction, help="drop needless actions from the plan (on)"
    )
    add(
        "--backtracking", action=BooleanOptionalAction, help="go on where the greedy run fails (on)"
    )
    add("--seed", type=_natural, default=0, help="for --select sample, and the search's ties")
    add("--time-limit", type=_seconds, metavar="TIME", help="per problem, as 90, 90s, 5m or 1h")


def _effort_options(parser: ArgumentParser, kept_as: str) -> None:
    add = parser.add_argument
    add("--anytime", action="store_true", help="go on lowering the plan's cost")
    add("--learn", action="store_true", help="if a brief search fails, train on the problem itself")
    add("--keep-policy", type=Path, metavar=kept_as, help="learn in any case, and keep the policy")


def _plan_options(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--plan", "--plan-file", type=Path, metavar="FILE", help="default: standard output")
    add("--keep-plans", action="store_true", help="keep each as FILE.1, FILE.2 and so on")


def _problem_options(parser: ArgumentParser) -> None:
    add = parser.add_argument
    default_domain = "default: the one beside each problem, or the checkpoint's"
    add("--domain", type=Path, metavar="FILE", help=default_domain)
    add("--problems", help="default: the checkpoint's test split", **_FILES)
    add("--memory-limit", type=_gigabytes, default=8, metavar="SIZE", help="each (default: 8G)")
    _count_option(parser, "--jobs", "problems solved at once")
    _count_option(parser, "--threads", "for each job (default: 1)")


def _threads_option(parser: ArgumentParser) -> None:
    _count_option(parser, "--threads", "default: the usable cores, up to 4", default=None)


def _count_option(parser: ArgumentParser, name: str, summary: str, default: int | None = 1) -> None:
    count = partial(_natural, least=1)
    parser.add_argument(name, type=count, default=default, metavar="N", help=summary)


def _seconds(text: str) -> float:
    return _quantity(text, _SECONDS_IN, "of seconds, or a time such as 90s, 5m or 1h")


def _gigabytes(text: str) -> float:
    return _quantity(text, _GIGABYTES_IN, "of gigabytes, or a size such as 2G or 500M")


def _quantity(text: str, units: Mapping[str, float], examples: str) -> float:
    number = text.rstrip(ascii_letters)
    unit = text.removeprefix(number).lower()
    with suppress(ValueError, KeyError):
        if 0 < float(number) * units[unit] < math.inf:
            return float(number) * units[unit]
    raise ArgumentTypeError(f"must be a positive number {examples}, not '{text}'")


def _natural(text: str, least: int = 0) -> int:
    if not text.isdecimal() or int(text) < least:
        raise ArgumentTypeError(f"must be a whole number of at least {least}, not '{text}'")
    return int(text)
