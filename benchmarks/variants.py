"""A variant is a way to run the planner, given as words for its `fit` and `test` commands.

Its name joins parts with `+`, as in `policy+anytime` or `policy+seed=1+solver.adaptive=false`. A
part is a key of `PARTS`, a setting, or an option of `test` such as `--seed=1`.
"""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from benchmarks.peers import run_enhsp, run_lpg
from benchmarks.rows import Row

Peer = Callable[[Path, Path, float], Row]  # takes a domain, a problem and a time limit


@dataclass(frozen=True)
class Variant:
    """The words may hold {domain}, {folder}, {train} and {bundled}, which each domain fills in."""

    test: str = ""
    fit: str = ""  # if there are any words, a policy is trained with them, and `test` is given it
    peer: Peer | None = None  # another planner, which runs in place of `test`
    threads: int = 1


PARTS = {
    # One of these comes first.
    "search": Variant(),
    "policy": Variant(fit="--train {train}"),
    "bundled": Variant(test="--ckpt {bundled}"),
    "sketch": Variant(test="--sketch {bundled}"),
    "learn": Variant(test="--learn"),
    "lama": Variant(test="--search lama"),
    "lama-anytime": Variant(test="--search lama-anytime"),
    "enhsp": Variant(peer=run_enhsp),
    "lpg": Variant(peer=run_lpg),
    "learned-critic": Variant(test="--no-eliminate", fit="--config {domain}_learned"),
    "paper-network": Variant(fit="--config paper_gripper_k1 data.root={folder}"),
    # Any of these may follow.
    "greedy": Variant(test="--select greedy --no-backtracking solver.adaptive=false"),
    "anytime": Variant(test="--anytime"),
    "two-cores": Variant(threads=2),
    "decay": Variant(fit="learning.cooldown=0.3 learning.final_rate=0.02"),
}


def variant_named(name: str) -> Variant:
    parts = [_part(part) for part in name.split("+")]
    return Variant(
        test=" ".join(part.test for part in parts if part.test),
        fit=" ".join(part.fit for part in parts if part.fit),
        peer=parts[0].peer,
        threads=max(part.threads for part in parts),
    )


def training_name(name: str) -> str:
    """Only some parts bear on training, so that `policy` and `policy+anytime` share a policy."""
    parts = {word: _part(word) for word in name.split("+")}
    return "+".join(word for word, part in parts.items() if part.fit or part.threads > 1)


def _part(name: str) -> Variant:
    if name in PARTS:
        return PARTS[name]
    if name.startswith(("--", "solver.", "limits.")):
        return Variant(test=name)
    if "=" in name:
        return Variant(fit=name)
    raise SystemExit(f"{name}: not a setting, an option or one of {', '.join(PARTS)}")
