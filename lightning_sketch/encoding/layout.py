"""Where each input goes: the columns of the objects' features, message slots and tags."""

from enum import IntEnum

import numpy as np

from lightning_sketch.config.settings import Config
from lightning_sketch.encoding.vocabulary import Vocabulary
from lightning_sketch.tasks.task import Task
from lightning_sketch.width.space import Weights


class Role(IntEnum):
    """A relation is a predicate in one of these roles."""

    TRUE = 0
    REACHED = 1  # a goal that holds
    OPEN = 2
    NEGATIVE_REACHED = 3
    NEGATIVE_OPEN = 4


# How a relation reaches the network: not at all, as an input feature, as messages that depend on
# the sender alone, or as messages from an MLP over all the arguments.
UNSEEN, FEATURE, EDGES, JOINT = -1, 0, 1, 2
CHANGE_KINDS = 6  # per predicate: deleted or added, for no goal, a positive or a negative one
CONNECTIVITY_COLUMNS = 4  # per side of a binary open goal: the other is connected, or it is not
# The tags of a change: it makes true, or false, what the relaxed plan needs. The pairs' follow.
ACHIEVES, DESTROYS, FIRST_PAIR_TAG = 0, 1, 2


class Layout:
    """A column that the settings leave out is -1, and so is each of an array of them."""

    def __init__(self, vocabulary: Vocabulary, config: Config) -> None:
        self.vocabulary, self.model = vocabulary, config.model
        model, delta = config.model, config.model.scorer == "delta"
        self.arities = list(vocabulary.predicates.values())
        self.max_arity = max([1, *self.arities])
        self.inputs, self.slots = len(vocabulary.types), 1  # slot 0 is a self-loop
        self.joint_arities: list[int] = []
        self.relations = self._relations()  # [role, predicate] -> (how, column, arity)

        self.lookahead = self._argument_columns(delta and model.lookahead)
        connectivity = delta and model.connectivity and self.max_arity > 1
        self.connectivity = self._columns(CONNECTIVITY_COLUMNS) if connectivity else -1
        relaxed = delta and model.relaxed_plan
        self.has_relaxed_plan = self._columns(1) if relaxed else -1
        self.to_achieve = self._argument_columns(relaxed)  # needed by the relaxed plan, and false
        self.to_use = self._argument_columns(relaxed)  # needed, and true

        self.pairs = self.max_arity * (self.max_arity - 1) // 2 * (delta and model.pairs)
        self.tags = FIRST_PAIR_TAG + self.pairs * self.slots if relaxed or self.pairs else 0
        # Of a candidate's path, with a jump cost: 1/depth, being the nearest, and its cost.
        self.path_inputs = (2 + (vocabulary.cost_unit > 0)) * (config.learning.action_cost > 0)
        self.cost_share = config.learning.cost_share

    def weights(self, task: Task) -> Weights:
        """What actions weigh in a jump's cost. A typical one weighs 1."""
        unit, share = self.vocabulary.cost_unit, self.cost_share
        return Weights(1 - share, share / unit) if unit and task.problem.has_costs else Weights()

    def _relations(self) -> np.ndarray:
        vocabulary = self.vocabulary
        numbers = {name: number for number, name in enumerate(vocabulary.predicates)}
        relations = np.full((len(Role), len(numbers), 3), UNSEEN)
        shown = [name for name in numbers if name not in vocabulary.hidden]
        names = [shown, *[vocabulary.positive_goals] * 2, *[vocabulary.negative_goals] * 2]
        for role, predicates in zip(Role, names, strict=True):
            for name in predicates:
                arity = vocabulary.predicates[name]
                relations[role, numbers[name]] = (*self._place(arity), arity)
        return relations

    def _place(self, arity: int) -> tuple[int, int]:
        delta = self.model.scorer == "delta"
        if arity <= delta:
            return FEATURE, self._columns(1)
        if delta and (arity == 2 or self.model.long_edges):
            self.slots += arity * (arity - 1)  # one for each ordered pair of arguments
            return EDGES, self.slots - arity * (arity - 1)
        self.joint_arities.append(arity)
        return JOINT, len(self.joint_arities) - 1

    def _columns(self, count: int) -> int:
        self.inputs += count
        return self.inputs - count

    def _argument_columns(self, wanted: bool) -> np.ndarray:
        """[predicates]: the first of a column per argument."""
        return np.array([self._columns(a) if wanted else -1 for a in self.arities], np.int64)
