"""The commands and their options."""

import math
import os
import re
from argparse import ArgumentParser, ArgumentTypeError, BooleanOptionalAction, Namespace
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from lightning_sketch import __version__
from lightning_sketch.config.settings import SELECTIONS


def parse(argv: Sequence[str]) -> Namespace:
    """`key=value` may stand anywhere, also after a list of files."""
    overrides = [
        word
        for before, word in zip(["", *argv], argv, strict=False)
        if re.match(r"[A-Za-z_][\w.]*=", word)
        and before not in _OUTPUTS
        and not os.path.exists(word)  # noqa: PTH110, as Path raises on a long name
    ]
    args = _parser().parse_args([word for word in argv if word not in overrides])
    args.overrides = overrides
    return args


_OUTPUTS = "--out", "--plan", "--trace-json", "--table", "--keep-policy"


def _parser() -> ArgumentParser:
    parser = ArgumentParser(
        prog="lightning-sketch",
        description="Learn how a PDDL domain breaks into subgoals, and solve problems with IW(k).",
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, summary: str, overrides: str) -> Any:
        epilog = f"Further arguments: {overrides}." if overrides else None
        return commands.add_parser(name, help=summary, description=summary, epilog=epilog)

    fit = command("fit", "train a policy", "any setting as key=value, such as seed=1")
    fit.add_argument("--config", metavar="FILE|NAME", help="a YAML file, or a name like blocks_k1")
    fit.add_argument(
        "--domain", type=Path, metavar="FILE", help="default: the one beside each problem"
    )
    fit.add_argument("--train", help="training problems of your own", **_FILES)
    fit.add_argument("--width", type=int, choices=(0, 1, 2), help="the k of IW(k) (default: 1)")
    fit.add_argument("--out", type=Path, metavar="DIR", help="default: a new folder in runs/")
    fit.add_argument("--resume", action="store_true", help="continue from last.ckpt")
    fit.add_argument("--seeds", help="train N seeds and keep the best on validation", **_COUNT)

    solving = "solver and limits settings as key=value, such as solver.max_calls=500"
    solve = command("solve", "solve one problem", solving)
    solve.add_argument("domain", type=Path)
    solve.add_argument("problem", type=Path)
    _search_options(solve, "policy", "best-first", "siw", "bfs", "sketch")
    _effort_options(solve, "FILE")
    _plan_options(solve)
    solve.add_argument("--trace", action="store_true", help="show the subgoals on standard error")
    solve.add_argument("--trace-json", type=Path, metavar="FILE", help="write them as JSON")

    improve = command("improve", "lower the cost of a plan from any planner", "limits settings")
    for name in "domain", "problem":
        improve.add_argument(name, type=Path)
    improve.add_argument("given", type=Path, metavar="plan")
    improve.add_argument("--ckpt", metavar="FILE|NAME", help="a policy, whose runs are tried too")
    improve.add_argument("--seed", type=_natural, default=0)
    improve.add_argument("--time-limit", type=_positive, metavar="S", help="default: until Ctrl-C")
    _plan_options(improve)

    test = command("test", "solve many problems and write results.csv", solving)
    _search_options(test, "policy", "best-first", "siw", "bfs", "sketch", "lama", "lama-anytime")
    _effort_options(test, "DIR")
    _problem_options(test)
    test.add_argument("--out", type=Path, metavar="DIR", help="default: a new folder in runs/")
    test.add_argument(
        "--reference",
        type=Path,
        metavar="CSV",
        help="plan lengths to compare with (default: lama-first.csv above the problems' folder)",
    )

    explain = command("explain", "report what a policy's subgoals do", solving)
    _search_options(explain)
    _problem_options(explain)

    distill = command("distill", "write a policy's subgoals as the rules of a sketch", solving)
    distill.add_argument("--ckpt", metavar="FILE|NAME", required=True, help="the policy")
    distill.add_argument("--out", type=Path, metavar="FILE", required=True, help="a YAML file")
    distill.add_argument("--domain", type=Path, metavar="FILE", help="default: the checkpoint's")
    distill.add_argument("--problems", help="default: its training and validation", **_FILES)
    distill.add_argument(
        "--time-limit", type=_positive, default=240, metavar="S", help="default: 240"
    )

    generate = command("generate", "write seeded problems", "the generator's sizes, as balls=30")
    generate.add_argument("domain", help="a folder name in data/, such as gripper")
    generate.add_argument("--out", type=Path, metavar="DIR", required=True)
    generate.add_argument(
        "--count", help="problems of the given sizes", **_COUNT | {"default": None}
    )
    generate.add_argument("--seed", type=int, default=0)

    study = command("study", "train, test and tabulate the paper's rows", "settings for training")
    study.add_argument("rows", nargs="*", metavar="ROW", help="such as blocks_k1 (default: all)")
    study.add_argument("--out", type=Path, metavar="DIR", default=Path("runs/study"))
    study.add_argument("--table", type=Path, metavar="FILE", help="default: DIR/results.md")

    figures = command("figures", "draw the paper's figures with the bundled policies", "")
    figures.add_argument("--out", type=Path, metavar="DIR", default=Path("runs/figures"))
    figures.add_argument("--jobs", help="problems solved at once", **_COUNT)

    export = command("export", "copy a checkpoint without its training state", solving)
    export.add_argument("source", type=Path)
    export.add_argument("target", type=Path)
    return parser


def _search_options(parser: ArgumentParser, *searches: str) -> None:
    parser.add_argument(
        "--ckpt", metavar="FILE|NAME", required=not searches, help="a checkpoint or bundled policy"
    )
    parser.set_defaults(
        search="policy" if not searches else None, anytime=False, learn=False, keep_policy=None
    )
    if searches:
        default = "default: policy with --ckpt, sketch with --sketch, else best-first"
        parser.add_argument("--search", choices=searches, help=default)
    parser.add_argument("--sketch", metavar="FILE|NAME", help="a sketch file or bundled sketch")
    parser.add_argument("--select", choices=SELECTIONS, help="default: the checkpoint's")
    parser.add_argument(
        "--cycle-prevention", action=BooleanOptionalAction, help="exclude earlier subgoals (on)"
    )
    parser.add_argument(
        "--eliminate", action=BooleanOptionalAction, help="drop needless actions from the plan (on)"
    )
    parser.add_argument(
        "--backtracking", action=BooleanOptionalAction, help="go on where the greedy run fails (on)"
    )
    parser.add_argument(
        "--seed", type=_natural, default=0, help="for --select sample, and the search's ties"
    )
    parser.add_argument("--time-limit", type=_positive, metavar="S", help="seconds per problem")


def _effort_options(parser: ArgumentParser, kept: str) -> None:
    parser.add_argument("--anytime", action="store_true", help="go on lowering the plan's cost")
    parser.add_argument(
        "--learn", action="store_true", help="if a brief search fails, train on the problem itself"
    )
    parser.add_argument(
        "--keep-policy", type=Path, metavar=kept, help="learn in any case, and keep the policy"
    )


def _plan_options(parser: ArgumentParser) -> None:
    parser.add_argument("--plan", type=Path, metavar="FILE", help="default: standard output")
    parser.add_argument(
        "--keep-plans", action="store_true", help="keep each as FILE.1, FILE.2 and so on"
    )


def _problem_options(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--domain",
        type=Path,
        metavar="FILE",
        help="default: the one beside each problem, or the checkpoint's",
    )
    parser.add_argument("--problems", help="default: the checkpoint's test split", **_FILES)
    parser.add_argument(
        "--memory-limit", type=_positive, default=8, metavar="GB", help="per problem (default: 8)"
    )
    parser.add_argument("--jobs", help="problems solved at once", **_COUNT)


def _positive(text: str) -> float:
    try:
        if 0 < float(text) < math.inf:
            return float(text)
    except ValueError:
        pass
    raise ArgumentTypeError(f"must be a positive number, not '{text}'")


def _natural(text: str, least: int = 0) -> int:
    if not text.isdecimal() or int(text) < least:
        raise ArgumentTypeError(f"must be a whole number of at least {least}, not '{text}'")
    return int(text)


_FILES: dict[str, Any] = {"type": Path, "nargs": "+", "metavar": "FILE|DIR"}
_COUNT: dict[str, Any] = {"type": lambda text: _natural(text, 1), "default": 1, "metavar": "N"}
