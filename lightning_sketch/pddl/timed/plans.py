"""A timed plan gives each action a start, and each durative one a duration."""

import math
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from lightning_sketch.pddl.model import Action, show

GAP = Fraction(1, 1000)  # between two instants that interfere
LEAST_DECIMALS = 3
MOST_DECIMALS = 6
TICKS = 10**MOST_DECIMALS  # in a unit of time


class TimedAction(NamedTuple):
    start: Fraction
    action: Action
    duration: Fraction | None  # None for an action that is not durative


def format_timed_plan(plan: Sequence[TimedAction]) -> str:
    """Write lines such as `0.000: (go a b) [12.000]`."""
    lines = []
    for start, action, duration in plan:
        length = "" if duration is None else f" [{show_time(Fraction(ticks_of(duration), TICKS))}]"
        lines.append(f"{show_time(start)}: {show(action)}{length}\n")
    return "".join(lines)


def ticks_of(duration: Fraction) -> int:
    """A duration is rounded up, both where it is scheduled and where it is written."""
    return math.ceil(duration * TICKS)


def show_time(time: Fraction) -> str:
    text = f"{Decimal(f'{round(time * TICKS)}e-{MOST_DECIMALS}'):f}"
    whole, _, decimals = text.partition(".")
    return f"{whole}.{decimals.rstrip('0').ljust(LEAST_DECIMALS, '0')}"
