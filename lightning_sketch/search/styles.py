"""A style of search is data: its queues, which take turns, and whether it looks ahead."""

from collections.abc import Sequence
from typing import NamedTuple

# Which children of a node a queue takes. These can be combined with `|`.
ALL = 1  # under their parent's values. A style needs one such queue to be complete.
PREFERRED = 2  # those by an action of the relaxed plan, under their parent's values
NOVEL = 4  # those with a new atom or pair among the states of equal values. They go first.
PREVIEWED = 8  # all, each under its own values
# In a numeric task, a preferred action is also taken as often as the relaxed plan has it. A novel
# or previewed one is also taken as often as it will go.


class Queue(NamedTuple):
    takes: int
    order: Sequence[str]  # fields of `Evaluators`; the later ones break ties


class Style(NamedTuple):
    queues: Sequence[Queue]
    looks_ahead: bool = False

    @property
    def evaluators(self) -> set[str]:
        return {"goal_count", *(name for queue in self.queues for name in queue.order)}


_BY_FF = ("ff",)
_BY_COUNTS = ("goal_count", "relaxed_atoms_left")

# Lipovetzky and Geffner, AAAI 2017
BFWS = Style((Queue(NOVEL | ALL, _BY_COUNTS),))
BFWS_WITH_LOOKAHEAD = BFWS._replace(looks_ahead=True)

# These count a goal only once it need not be undone.
SETTLING = Style((Queue(NOVEL | ALL, ("unsettled_goals", "relaxed_atoms_left")),))
SETTLING_WITH_LOOKAHEAD = SETTLING._replace(looks_ahead=True)

BFWS_WITH_LANDMARKS = Style((Queue(NOVEL | ALL, ("landmark_count", "relaxed_atoms_left")),))

# Lazy greedy search with preferred actions, as in LAMA
LAZY_FF = Style((Queue(ALL, _BY_FF), Queue(PREFERRED, _BY_FF)))

ALTERNATION = Style(
    (
        *LAZY_FF.queues,
        Queue(ALL, _BY_COUNTS),
        Queue(PREFERRED, _BY_COUNTS),
        Queue(NOVEL, _BY_COUNTS),
    )
)
ALTERNATION_WITH_LOOKAHEAD = ALTERNATION._replace(looks_ahead=True)

# For numeric tasks, where a relaxed plan is misled by actions that undo each other's gains
_BY_GAPS = ("goal_gaps",)
GAPS = Style((Queue(NOVEL | ALL, _BY_GAPS), Queue(PREVIEWED, _BY_GAPS)))
