"""The splits give the size of each problem in data/. Test sizes span those in the paper."""

import inspect
from collections.abc import Iterator
from random import Random

from lightning_sketch.experiments.study.generators import GENERATORS
from lightning_sketch.experiments.study.problem_text import Generated

Sizes = tuple[int, ...]  # a generator's arguments, in order
Content = tuple[frozenset[str], frozenset[str]]  # a problem's initial atoms and its goals

# Each argument of a ramp goes through its range at its own pace, again and again, so that the
# arguments do not all grow together. The paces are prime to the lengths of the ramps.
_PACES = (1, 11, 7, 17, 23)
_ATTEMPTS = 100  # draws before a size counts as having no further problem


def _ramp(count: int, smallest: Sizes, largest: Sizes) -> list[Sizes]:
    """List sizes from `smallest` to `largest`, whose first argument grows steadily."""
    ramp = []
    for step in range(count - 1):
        sizes = []
        for low, high, pace in zip(smallest, largest, _PACES, strict=False):
            position = step * pace % count
            sizes.append(low + (high - low + 1) * position // count)
        ramp.append(tuple(sizes))
    return [*ramp, largest]


def _squares(ramp: list[Sizes]) -> list[Sizes]:
    """Make the first argument both the width and the height."""
    return [(side, side, *rest) for side, *rest in ramp]


# fmt: off
SPLITS: dict[str, dict[str, list[Sizes]]] = {
    "blocks": {  # blocks
        "train": [(4,), (5,), (5,), (6,), (6,), (6,), (7,)],
        "validation": [(6,), (7,)],
        "rollout": _ramp(8, (9,), (27,)),
        "test": _ramp(40, (8,), (26,)),
    },
    "blocks_multi": {  # blocks, towers
        "train": [(4, 2), (5, 2), (5, 2), (5, 3), (6, 1), *[(6, 2)] * 5, *[(6, 3)] * 3, (7, 2)],
        "validation": [(6, 2), (6, 3), (7, 3)],
        "rollout": _ramp(8, (9, 2), (27, 5)),
        "test": _ramp(40, (8, 2), (27, 5)),
    },
    "childsnack": {  # children, trays, tables, spare
        "train": [(1, 1, 2, 1), (1, 4, 2, 0), *[(2, 1, 3, 1), (2, 2, 2, 0), (2, 3, 2, 0)] * 2,
                  *[(3, 1, 2, 0), (3, 1, 3, 0), (3, 1, 2, 1), (3, 2, 2, 0)] * 4],
        "validation": [(2, 2, 3, 1), (3, 1, 3, 0), (3, 1, 3, 0), (3, 2, 2, 0)],
        "rollout": _ramp(10, (4, 1, 3, 0), (9, 3, 3, 3)),
        "test": _ramp(40, (2, 1, 3, 0), (4, 4, 3, 2)),
    },
    "delivery": {  # width, height, packages, agents
        "train": [*[(2, 2, 3, 1), (2, 2, 4, 1), (3, 2, 3, 1), (3, 3, 2, 1), (3, 3, 3, 1),
                    (4, 4, 2, 1)] * 2, (3, 2, 4, 1), (5, 5, 2, 1), (5, 5, 1, 1), (7, 7, 1, 1),
                  (9, 9, 1, 1), (2, 2, 3, 2), (3, 2, 2, 2), (3, 3, 2, 2)],
        "validation": [(4, 3, 2, 1), (3, 3, 3, 1), (6, 6, 1, 1)],
        "rollout": _squares(_ramp(8, (5, 3, 1), (12, 10, 2))),
        "test": _squares(_ramp(40, (4, 2, 1), (10, 10, 1))),
    },
    "grid": {  # width, height, keys, locks, shapes
        "train": [*[(1, 5, 3, 2, 2), (1, 7, 2, 2, 2), (1, 7, 3, 3, 3), (1, 9, 2, 3, 2),
                    (2, 3, 3, 2, 2), (2, 4, 3, 3, 2), (3, 3, 2, 3, 2), (3, 4, 2, 4, 2)] * 3,
                  (1, 5, 4, 2, 2), (2, 3, 4, 2, 2), (3, 5, 2, 3, 2), (5, 5, 1, 3, 1),
                  (5, 7, 1, 3, 1),
                  *[(3, 3, 2, 6, 2), (2, 5, 2, 6, 2), (3, 4, 2, 7, 2), (2, 3, 3, 4, 3),
                    (1, 7, 3, 4, 2)] * 4],
        "validation": [(1, 7, 3, 2, 2), (2, 4, 3, 2, 2), (3, 4, 2, 3, 2), (3, 5, 2, 2, 2)],
        "rollout": _squares(_ramp(20, (5, 3, 6, 2), (9, 13, 20, 4))),
        "test": _squares(_ramp(40, (4, 2, 2, 1), (9, 9, 10, 5))),
    },
    "gripper": {  # balls
        "train": _ramp(9, (1,), (9,)),
        "validation": [(10,)],
        "rollout": [(13,), (16,), (21,)],
        "test": _ramp(40, (22,), (61,)),
    },
    "logistics": {  # cities, locations, packages, airplanes
        "train": [(1, 2, 2, 1), (1, 2, 6, 1), (2, 2, 1, 1), (5, 2, 1, 1), (4, 2, 1, 2),
                  (3, 2, 2, 2), (4, 2, 2, 1), (4, 2, 2, 1),
                  *[(2, 2, 2, 2), (2, 2, 3, 1), (3, 2, 2, 1)] * 3,
                  *[(2, 2, 3, 2), (2, 2, 4, 1), (3, 2, 3, 1)] * 2, (2, 2, 4, 1), (3, 2, 3, 1)],
        "validation": [(2, 2, 3, 1), (3, 2, 2, 1), (2, 2, 2, 2), (4, 2, 1, 1)],
        "rollout": _ramp(12, (3, 2, 5, 1), (6, 3, 14, 3)),
        "test": _ramp(40, (2, 2, 3, 1), (5, 3, 9, 3)),
    },
    "miconic": {  # floors, passengers
        "train": _ramp(24, (3, 2), (8, 5)),
        "validation": [(6, 4), (7, 5), (8, 5)],
        "rollout": _ramp(8, (10, 8), (40, 24)),
        "test": _ramp(40, (10, 6), (60, 30)),
    },
    "orchard": {  # trees, side, apples
        "train": _ramp(12, (2, 4, 3), (7, 16, 10)),
        "rollout": _ramp(4, (8, 15, 6), (14, 30, 15)),
        "test": _ramp(40, (10, 20, 10), (49, 80, 30)),
    },
    "reward": {  # width, rewards
        "train": _ramp(30, (3, 2), (7, 6)),
        "validation": [(5, 4), (6, 5), (7, 6)],
        "rollout": _ramp(8, (9, 5), (18, 18)),
        "test": _ramp(40, (10, 5), (25, 23)),
    },
    "spanner": {  # locations, nuts, spare
        "train": _ramp(30, (1, 1, 0), (12, 4, 2)) + _ramp(10, (8, 2, 0), (20, 4, 0)),
        "validation": [(6, 3, 0), (10, 3, 3), (15, 4, 1), (20, 4, 2)],
        "rollout": _ramp(10, (8, 5, 0), (40, 20, 0)) + _ramp(4, (10, 4, 2), (30, 12, 12)),
        "test": _ramp(40, (5, 5, 0), (20, 12, 12)),
    },
    "visitall": {  # width, height, percent
        "train": [(3, 3, 100), (3, 3, 60), (4, 2, 100), (4, 2, 60), *[(4, 3, 100), (4, 3, 70),
                  (4, 3, 40)] * 2, (5, 3, 100), (5, 3, 50), (4, 4, 100), (4, 4, 60), (4, 4, 30)],
        "validation": [(5, 2, 100), (5, 2, 60), (3, 4, 80)],
        "rollout": _squares(_ramp(12, (5, 20), (11, 100))),
        "test": _squares(_ramp(40, (4, 10), (10, 100))),
    },
}
# fmt: on

# These are the sizes of the paper's study of how far one Delivery policy generalises.
DELIVERY_STUDY: list[Sizes] = [
    (side, side, packages, agents)
    for side in (*range(3, 11), 15, 20)
    for packages in (range(1, min(side * side, 10) + 1) if side <= 10 else range(5, 26, 5))
    for agents in range(1, 5)
]


def size_names(domain: str) -> list[str]:
    _rng, *names = inspect.signature(GENERATORS[domain]).parameters
    return names


def problems(
    domain: str, splits: dict[str, list[Sizes]], seed: int = 0
) -> Iterator[tuple[str, str]]:
    """Yield each problem's relative path and PDDL text. None is repeated, or solved already."""
    seen: set[Content] = set()
    for split, listed in splits.items():
        for number, sizes in enumerate(listed, 1):
            rng = Random(f"{domain} {split} {number} {seed}")
            problem = _new_problem(domain, sizes, rng, seen)
            named_sizes = zip(size_names(domain), sizes, strict=True)
            comment = " ".join(f"{argument}={value}" for argument, value in named_sizes)
            name = f"{split}-{number:02}"
            yield f"{split}/{name}.pddl", problem.pddl(f"{domain}-{name}", comment)


def _new_problem(domain: str, sizes: Sizes, rng: Random, seen: set[Content]) -> Generated:
    for _ in range(_ATTEMPTS):
        problem = GENERATORS[domain](rng, *sizes)
        init = frozenset(problem.init)
        goal = frozenset(problem.goal)
        if (init, goal) not in seen and not goal <= init:
            seen.add((init, goal))
            return problem
    raise ValueError("no further distinct problem of this size")
