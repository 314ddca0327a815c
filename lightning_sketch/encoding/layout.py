"""Where each input of the built-in network goes: feature columns, message slots and tags."""

from enum import IntEnum

import numpy as np

from lightning_sketch.config.settings import Config
from lightning_sketch.encoding.vocabulary import CHANGE_FLOATS, Vocabulary
from lightning_sketch.runtime.errors import BadSetting
from lightning_sketch.tasks.task import Task
from lightning_sketch.width.space import Weights


class Role(IntEnum):
    """A relation is a predicate in one of these roles."""

    TRUE = 0
    REACHED = 1  # a goal that holds
    OPEN = 2
    NEGATIVE_REACHED = 3
    NEGATIVE_OPEN = 4


class ComparisonColumn(IntEnum):
    """A comparison has these features, and then two for each function: one for each sign."""

    ANY = 0
    TRUE = 1
    GOAL = 2
    NEEDED = 3  # by the relaxed plan


# How a relation reaches the network: not at all, as an input feature, as messages that depend on
# the sender alone, or as messages from an MLP over all the arguments.
UNSEEN, FEATURE, EDGES, JOINT = -1, 0, 1, 2
CHANGE_KINDS = 6  # per predicate: deleted or added, for no goal, a positive or a negative one
CONNECTIVITY_COLUMNS = 4  # per side of a binary open goal: the other is connected, or it is not
# The tags of a change: it makes true, or false, what the relaxed plan needs. The pairs' follow.
ACHIEVES, DESTROYS, FIRST_PAIR_TAG = 0, 1, 2


class Layout:
    """A layout gives each input its place. A column that the settings leave out is -1."""

    def __init__(self, vocabulary: Vocabulary, config: Config) -> None:
        model = config.model
        is_delta = model.scorer == "delta"
        self.vocabulary = vocabulary
        self.model = model
        self.arities = list(vocabulary.predicates.values())
        self.max_arity = vocabulary.max_arity
        self._jump_cost_share = config.learning.cost_share

        # These three grow as the inputs are placed.
        self.inputs = len(vocabulary.types)  # an object's features
        self.slots = 1  # the kinds of edge, of which the first is a self-loop
        self.joint_arities: list[int] = []

        self.relations = self._relations()  # [role, predicate] -> (how, its first place, arity)
        self.lookahead = self._argument_columns(is_delta and model.lookahead)
        has_connectivity = is_delta and model.connectivity and self.max_arity > 1
        self.connectivity = self._columns(CONNECTIVITY_COLUMNS) if has_connectivity else -1
        self.change_floats = 2 if has_connectivity else 0  # see connectivity.py
        has_plan = is_delta and model.relaxed_plan
        self.has_relaxed_plan = self._columns(1) if has_plan else -1
        self.to_achieve = self._argument_columns(has_plan)  # needed by the relaxed plan, and false
        self.to_use = self._argument_columns(has_plan)  # needed, and true

        self.change_arities = list(self.arities)  # of each thing that changes, in the kinds' order
        self.float_inputs = 0  # the last of a row's inputs, where the others are bits
        if vocabulary.functions:
            self._place_numbers()

        self.pairs = 0  # of a change's arguments
        if is_delta and model.pairs:
            self.pairs = self.max_arity * (self.max_arity - 1) // 2
        self.tags = FIRST_PAIR_TAG + self.pairs * self.slots if has_plan or self.pairs else 0

        self.path_inputs = 0  # of a candidate: 1/depth, being the nearest, and perhaps its cost
        if model.depth:
            self.path_inputs = 3 if vocabulary.cost_unit else 2

    def weights(self, task: Task) -> Weights:
        """Return what actions weigh in a jump's cost. A typical one weighs 1."""
        return self._weights(task, self._jump_cost_share)

    def input_weights(self, task: Task) -> Weights:
        """Return what they weigh in the network's inputs, whatever a jump costs."""
        return self._weights(task, self.model.cost_share)

    def _weights(self, task: Task, cost_share: float) -> Weights:
        unit = self.vocabulary.cost_unit
        if unit and task.problem.has_costs:
            return Weights(1 - cost_share, cost_share / unit)
        return Weights()

    def _place_numbers(self) -> None:
        """Give places to what numeric.py adds."""
        if self.model.scorer != "delta":
            raise BadSetting("model.scorer", "must be delta in a numeric domain")
        arities = list(self.vocabulary.functions.values())
        self.comparison_columns = self._columns(len(ComparisonColumn) + 2 * len(arities))
        self.float_inputs = len(self.vocabulary.shown_values) + 1  # and a comparison's margin
        self._columns(self.float_inputs)
        # Each argument of a function has a slot for each sign and each direction.
        self.reading_slots = self.slots + 4 * np.cumsum([0, *arities[:-1]])
        self.slots += 4 * sum(arities)
        self.change_arities += [*arities, 1]  # a comparison is its own argument
        self.change_floats += CHANGE_FLOATS

    def _relations(self) -> np.ndarray:
        vocabulary = self.vocabulary
        numbers = {name: number for number, name in enumerate(vocabulary.predicates)}
        predicates = {
            Role.TRUE: [name for name in numbers if name not in vocabulary.hidden],
            Role.REACHED: vocabulary.positive_goals,
            Role.OPEN: vocabulary.positive_goals,
            Role.NEGATIVE_REACHED: vocabulary.negative_goals,
            Role.NEGATIVE_OPEN: vocabulary.negative_goals,
        }
        relations = np.full((len(Role), len(numbers), 3), UNSEEN)
        for role, names in predicates.items():
            for name in names:
                arity = vocabulary.predicates[name]
                relations[role, numbers[name]] = (*self._place(arity), arity)
        return relations

    def _place(self, arity: int) -> tuple[int, int]:
        """Return how a new relation reaches the network, and its column, first slot or MLP."""
        is_delta = self.model.scorer == "delta"
        if arity == 0 or (is_delta and arity == 1):
            return FEATURE, self._columns(1)
        if is_delta and (arity == 2 or self.model.long_edges):
            first = self.slots
            self.slots += arity * (arity - 1)  # one for each ordered pair of arguments
            return EDGES, first
        self.joint_arities.append(arity)
        return JOINT, len(self.joint_arities) - 1

    def _columns(self, count: int) -> int:
        """Take so many new columns, and return the first."""
        first = self.inputs
        self.inputs += count
        return first

    def _argument_columns(self, wanted: bool) -> np.ndarray:
        """Take a column for each argument of each predicate, and return each predicate's first."""
        firsts = [self._columns(arity) if wanted else -1 for arity in self.arities]
        return np.array(firsts, np.int64)
