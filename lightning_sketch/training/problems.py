"""The problems of a run: what it trains on, and what it validates on.

A run learns from three kinds of source. A whole problem is a small one with all its states
enumerated. A focused problem is a small one cut out of a problem of any size. A plan stands in
where neither can be had.

How many of each there are depends on the clock. So a checkpoint holds a `Record` of them, from
which a resumed run makes the same ones again.
"""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, TypedDict

from lightning_sketch.config.settings import Config
from lightning_sketch.encoding.layout import Layout
from lightning_sketch.encoding.vocabulary import Vocabulary
from lightning_sketch.policy.policy import Policy
from lightning_sketch.runtime.clock import Budget
from lightning_sketch.runtime.errors import InputError
from lightning_sketch.tasks.task import Task
from lightning_sketch.training import holdout, preparation
from lightning_sketch.training.cluster import is_distributed
from lightning_sketch.training.enumeration import Enumerator, Skip
from lightning_sketch.training.mining import FailureMiner
from lightning_sketch.training.sources.cutting import Cutter
from lightning_sketch.training.sources.enumerated import Instance
from lightning_sketch.training.sources.focused import Focused, Focusing
from lightning_sketch.training.sources.plans import Demonstration
from lightning_sketch.training.splits import Splits, name_of, other_problems, read_splits


class Record(TypedDict):
    """A record holds what the clock had a say in. None of it is an atom's or action's number."""

    digest: str | None  # of the problems that were read, if it is known
    read: list[str] | None  # their short names, or None for all
    enumerated: list[str] | None  # the short names of those enumerated, or None for all that fit
    focused: list[list[Any]]  # the recipe of each focused problem
    sizes: list[float]  # per training task: how many goals its next focused problem gets
    first_sizes: list[float]  # the same before any failure was mined
    failure_seconds: float  # spent on mining failures
    plans: list[list[Any]]  # each a training task's number, and then `Demonstration.record`


class Problems:
    """It makes a new run's problems within the run's `budget`, or those of a `record`.

    The vocabulary is that of the training problems, unless one is given. A record needs its own.
    """

    tasks: list[Task]  # all the training tasks, of any size
    cutters: dict[int, Cutter]  # by the numbers of the tasks
    vocabulary: Vocabulary
    layout: Layout

    train: list[Instance]  # whole problems
    focused: list[Focused]
    plans: list[Demonstration]

    validation: list[Instance]  # whole or focused problems, which give L_V/L_V*
    rollout: list[Task]  # problems that are judged by solving them

    def __init__(
        self,
        config: Config,
        vocabulary: Vocabulary | None = None,
        record: Record | None = None,
        budget: Budget | None = None,
        tasks: Sequence[Task] = (),
        threads: int = 1,
    ) -> None:
        self.config = config
        self.threads = threads
        self._made_from = record
        self._given = Splits(list(tasks), [], []) if tasks else None  # in place of the files
        if record and vocabulary:
            self._restore(record, vocabulary)
        else:
            self._make(budget or Budget(), vocabulary)
        self._enumerator.report()
        self._check_for_usable()

        # These are the tasks of the whole problems, whichever side each ends up on.
        self.enumerated = [instance.task for instance in self.validation + self.train]
        self._held_out_focused: set[Instance] = set()
        if not self.validation:
            self._choose_validation()
        self.rollout = self._splits.rollout or self._choose_rollouts()

    def record(self) -> Record:
        return Record(
            digest=self._splits.digest(),
            read=self._read_names,
            enumerated=[name_of(task) for task in self._enumerator.completed],
            focused=[focused.record() for focused in self.focused],
            sizes=self._sizes(),
            first_sizes=self._first_sizes,
            failure_seconds=self._miner.seconds,
            plans=[[self.tasks.index(shown.task), *shown.record()] for shown in self.plans],
        )

    def are_just(self, record: Record) -> bool:
        """Whether they were made from this record, and none has been added or dropped since."""
        return self._made_from == record and len(self.focused) == len(record["focused"])

    def sources(self) -> list[Instance | Demonstration]:
        """List all that a state may be drawn from. Mining only adds to the end."""
        return [*self.train, *self.plans, *(focused.instance for focused in self.focused)]

    def drawable(self) -> tuple[list[Instance], list[Instance]]:
        """Return the focused problems to train on: cut anywhere, and cut at failures."""
        anywhere = []
        at_failures = []
        for focused in self.focused:
            if focused.instance in self._held_out_focused:
                continue
            if focused.since == 0:
                anywhere.append(focused.instance)
            else:
                at_failures.append(focused.instance)
        return anywhere, at_failures

    def learn_from_failures(self, policy: Policy, step: int) -> None:
        """Add the focused problems that are due at this step, cut where the policy goes wrong."""
        if self._prefers_plans:
            return
        mined = sum(focused.since > 0 for focused in self.focused)
        self.focused += self._miner.mine(policy, step, mined)

    def forget_failures(self) -> None:
        """Go back to the problems that a new run starts with."""
        self.focused = [focused for focused in self.focused if focused.since == 0]
        self._focusing.sizes.update(enumerate(self._first_sizes))
        self._miner.seconds = 0.0

    def _sizes(self) -> list[float]:
        return [self._focusing.sizes[number] for number in range(len(self.tasks))]

    def _make(self, run: Budget, vocabulary: Vocabulary | None) -> None:
        """Make the problems of a new run, stage by stage."""
        config = self.config
        # Ranks must agree on the vocabulary, so no clock may decide what they read and ground.
        shared = Budget() if is_distributed(config) else run

        reading = shared.share(preparation.READING_ENDS)
        splits = self._given or read_splits(config, reading)
        self._read_names = [name_of(task) for task in splits.tasks] if reading.is_over else None

        grounding = shared.share(preparation.GROUNDING_ENDS)
        cutters = preparation.make_cutters(splits.train, config, grounding)
        if vocabulary is None:
            vocabulary = Vocabulary.of(splits.train, config, preparation.typical_cost(cutters))
        self._set_up(splits, cutters, vocabulary)

        can_focus = config.focus.problems > 0 and bool(cutters) and not self._prefers_plans
        self.validation = preparation.enumerate_validation(self._enumerator, splits.validation, run)
        self.train = preparation.enumerate_training(self._enumerator, self.tasks, run, can_focus)
        self._check_for_solvable()

        self.focused = []
        if can_focus:
            is_only_hope = not self.train
            self.focused = preparation.focus_anywhere(self._focusing, run, is_only_hope)
        self._first_sizes = self._sizes()

        self.plans = []
        is_only_hope = not (self.train or self.focused)
        too_few_focused = len(self.focused) < config.focus.plans * config.focus.problems
        is_numeric = bool(vocabulary.functions)
        needs_plans = is_only_hope or too_few_focused or is_numeric
        if needs_plans and preparation.learns_from_plans(config):
            large = self._enumerator.too_large(self.tasks)
            self.plans = preparation.find_plans(large, self.layout, config, run, is_only_hope)

    def _restore(self, record: Record, vocabulary: Vocabulary) -> None:
        """Make the problems of an earlier part of the run again, however long it takes."""
        config = self.config
        self._read_names = record["read"]
        splits = self._given or read_splits(config, Budget(), only=self._read_names)
        if not _are_those_of(record, splits):
            raise other_problems(config)
        self._set_up(splits, preparation.make_cutters(splits.train, config, Budget()), vocabulary)

        self.validation = self._enumerator.again(splits.validation, record["enumerated"])
        self.train = self._enumerator.again(self.tasks, record["enumerated"])

        self._focusing.sizes.update(enumerate(record["sizes"]))
        self._first_sizes = record["first_sizes"]
        self._miner.seconds = record["failure_seconds"]
        self.focused = self._focusing.rebuild(record["focused"])

        self.plans = [
            Demonstration.rebuilt(self.tasks[number], self.layout, config, *recorded)
            for number, *recorded in record["plans"]
        ]

    def _set_up(self, splits: Splits, cutters: dict[int, Cutter], vocabulary: Vocabulary) -> None:
        for task in splits.tasks:
            vocabulary.check(task.domain)
        self._splits = splits
        self.tasks = splits.train
        self.cutters = cutters
        self._prefers_plans = preparation.prefers_plans(splits.train, self.config)
        self.vocabulary = vocabulary
        self.layout = Layout(vocabulary, self.config)
        self._enumerator = Enumerator(self.config, self.layout)
        self._focusing = Focusing(cutters, self.layout, self.config, self.threads)
        self._miner = FailureMiner(self._focusing)

    def _maybe_solvable(self) -> list[Task]:
        skipped = self._enumerator.skipped
        return [task for task in self.tasks if skipped.get(task) is not Skip.UNSOLVABLE]

    def _check_for_solvable(self) -> None:
        if not self._maybe_solvable():
            folder = Path(self.tasks[0].problem.file).parent
            raise InputError(
                f"{folder}: every training problem is unsolvable, so nothing can be learned"
            )

    def _check_for_usable(self) -> None:
        if self.train or self.focused or self.plans:
            return
        message = (
            f"{self.tasks[0].domain.file}: no training problem is usable. One of them, or a"
            " part of one, must have a plan of at least one step, and at most"
            f" data.max_states={self.config.data.max_states} reachable states"
        )
        if preparation.learns_from_plans(self.config):
            message += "; or else the search must find a plan in time"
        raise InputError(message)

    def _choose_validation(self) -> None:
        """Hold out focused problems if there are enough, or else whole ones."""
        focused, _ = self.drawable()
        held_out = holdout.hold_out_focused(focused)
        if held_out:
            self._held_out_focused = set(held_out)
            self.validation = held_out
        elif self.train:
            self.train, self.validation = holdout.hold_out_whole(self.train)
        else:
            self.validation = focused  # too few to spare, so they serve for both

    def _choose_rollouts(self) -> list[Task]:
        of_any_size = self.config.focus.problems > 0 or bool(self.plans)
        tasks = holdout.large_tasks(self.tasks, self._enumerator.skipped, of_any_size)
        if not tasks and self._held_out_focused:  # or no whole problem would judge the policy
            tasks = self._maybe_solvable()
        return holdout.pick_rollouts(tasks)


def without_failures(record: Record) -> Record:
    """Return the record of the problems that its run started with."""
    first = record.copy()
    first["focused"] = [[task, recipe, 0] for task, recipe, since in record["focused"] if not since]
    first["sizes"] = record["first_sizes"]
    first["failure_seconds"] = 0.0
    return first


def _are_those_of(record: Record, splits: Splits) -> bool:
    """Whether these are the recorded problems. Without a digest, names and counts must do."""
    if record["digest"] is not None:
        return record["digest"] == splits.digest()
    names = {name_of(task) for task in splits.tasks}
    has_their_count = not record["sizes"] or len(record["sizes"]) == len(splits.train)
    return has_their_count and names.issuperset(record["enumerated"] or ())
