"""One best-first search, which goes on a slice of work at a time, within a bound on memory."""

from typing import Any

import numpy as np

from lightning_sketch.kernels.arrays import NONE
from lightning_sketch.kernels.bits import unpacked, words_for
from lightning_sketch.runtime.clock import alarm, check_time
from lightning_sketch.search.evaluators import Evaluators, make_evaluators
from lightning_sketch.search.lookahead import make_agenda
from lightning_sketch.search.loop import EXHAUSTED, FULL, PROGRESS, UNBOUNDED, Search, advance
from lightning_sketch.search.nodes import NODE, no_nodes, resized
from lightning_sketch.search.novelty import make_novelty
from lightning_sketch.search.queues import ENTRY_BYTES, is_nearly_full, make_queues
from lightning_sketch.search.styles import NOVEL, Style
from lightning_sketch.search.successors import make_generator, start_words
from lightning_sketch.search.task import SearchTask
from lightning_sketch.search.visit import GOAL_COUNT, PLACE, Visit

NODE_BYTES = 160  # what `limits.search_nodes` allows a search for each node
NOVELTY_SHARE = 0.25  # of its memory
SMALL_SHARE = 0.1  # of its memory, up to which its nodes grow eightfold, and past which twofold
FEWEST_NODES = 64  # that it keeps, however little its memory


class BestFirst:
    """When its `memory`, in bytes, is full, it drops all its states but the start and the best."""

    def __init__(self, task: SearchTask, style: Style, memory: int, seed: int = 0) -> None:
        self.task = task
        self.style = style
        self.memory = memory
        self.seed = seed
        self.is_exhausted = False
        self.drops = 0
        self.fruitless_drops = 0  # in a row, without having come nearer to the goal
        self._least_at_drops = UNBOUNDED, UNBOUNDED
        self._dropped_states = 0
        self._unmet_in_dropped = np.ones(len(task.goals), bool)

        self._generator = make_generator(task)
        uses_novelty = any(queue.takes & NOVEL for queue in style.queues)
        novelty_memory = int(NOVELTY_SHARE * memory) if uses_novelty else 0
        self._novelty = make_novelty(task.atoms, len(unpacked(task.start)), novelty_memory)
        self._evaluators = make_evaluators(task, style.evaluators)
        self._search: Search
        self._begin()

    @property
    def work(self) -> int:
        return self._generator.work

    @property
    def states(self) -> int:
        return self._dropped_states + self._search.nodes.count_used

    @property
    def fewest_open_goals(self) -> int:
        return self._search.least.item(GOAL_COUNT)

    @property
    def least_value(self) -> int:
        """This is the least so far of the evaluator that leads its first queue."""
        return self._search.least.item(self._search.queues.order[0, 0])

    def never_reached(self) -> np.ndarray:
        """Return whether each of the task's goals has failed in every state entered so far."""
        nodes = self._search.nodes
        states = nodes.states.rows[: nodes.count_used, len(self.task.start_values) :]
        goals = self.task.goals
        is_unmet = self._unmet_in_dropped.copy()
        for truth, combine in (1, np.bitwise_or), (0, np.bitwise_and):
            places = np.flatnonzero(is_unmet & (goals & 1 == truth))
            if len(places):
                true = unpacked(combine.reduce(states, axis=0))
                is_unmet[places] = np.isin(goals[places] >> 1, true) != truth
        return is_unmet

    @property
    def has_overflowed(self) -> bool:
        """This tells whether it has met a value that is too large to be computed exactly."""
        return self._generator.walker.registers.has_overflowed

    def offer(self, path: list[int] | np.ndarray) -> None:
        """Have it enter next the state that these actions lead to from the start."""
        self._search.progress["script_length"] = len(path)
        self._search = self._search._replace(script=np.array(path, np.int32))
        self.is_exhausted = False

    def advance(self, work: int) -> list[int] | None:
        """Return a plan, if so much more work finds one."""
        outcome = advance(self._search, work, alarm())
        if outcome >= 0:
            if len(self.task.start_values):
                # If the exact replay refuses this plan, another may yet reach the same rounded
                # values. So the node gets a value that no state has: a NaN of its own.
                self._search.nodes.states.rows[outcome, 0] = -1 - outcome
            return self._search.nodes.path_to(outcome)
        check_time()
        self.is_exhausted = outcome == EXHAUSTED
        if outcome == FULL:
            self._make_room()
        return None

    def _begin(self) -> None:
        task = self.task
        generator = self._generator
        generator.stored[:] = start_words(task)[: len(generator.stored)]
        evaluators = len(Evaluators._fields)
        progress = np.zeros(1, PROGRESS)
        progress["lookahead_from"] = NONE
        progress["lookahead_bound"] = UNBOUNDED
        visit = Visit(
            generator=generator,
            place=np.full(1, NONE, PLACE),
            added=np.zeros(words_for(task.atoms), np.int64),
            h=np.empty((0, evaluators), np.int32),
        )
        first_entries = 64 + min(self.memory >> 10, 8 * len(task.grounding.actions))
        self._search = Search(
            visit=visit,
            evaluators=self._evaluators,
            is_used=np.array([name in self.style.evaluators for name in Evaluators._fields]),
            queues=make_queues(self.style, first_entries),
            novelty=self._novelty,
            nodes=no_nodes(len(generator.stored)),
            looks_ahead=self.style.looks_ahead,
            agenda=make_agenda(generator),
            seed=self.seed + self.drops,
            script=np.zeros(0, np.int32),
            progress=progress,
            least=np.full(evaluators, UNBOUNDED),
            previewed=np.zeros(evaluators, np.int32),
        )
        self._resize_nodes(nodes=4, actions=64 + 4 * self._search.agenda.longest_move)

    def _make_room(self) -> None:
        search = self._search
        nodes = len(search.nodes.links)
        actions = len(search.nodes.actions)
        entries = len(search.queues.entries)
        if search.nodes.count_used == nodes:
            is_small = 8 * nodes * self._bytes_per_node() < SMALL_SHARE * self.memory
            nodes *= 8 if is_small else 2
        elif is_nearly_full(search.queues):
            entries *= 2
        else:
            actions = 2 * actions + len(search.script)

        wanted = nodes * self._bytes_per_node() + 4 * actions + ENTRY_BYTES * entries
        if wanted > (1 - NOVELTY_SHARE) * self.memory and search.nodes.count_used > FEWEST_NODES:
            self._drop_states()
        elif entries > len(search.queues.entries):
            self._search = search._replace(queues=search.queues.with_capacity(entries))
        else:
            self._resize_nodes(nodes, actions)

    def _per_node_arrays(self) -> dict[str, np.ndarray]:
        """Return the arrays in which the evaluators in use keep a row for each node, by name."""
        search = self._search
        evaluators: Any = search.evaluators
        return {
            name: evaluator.per_node
            for name, evaluator, is_used in zip(
                Evaluators._fields, evaluators, search.is_used, strict=True
            )
            if is_used and hasattr(evaluator, "per_node")
        }

    def _bytes_per_node(self) -> int:
        search = self._search
        arrays = search.nodes.states.rows, search.visit.h, *self._per_node_arrays().values()
        hash_slots = 16
        return sum(array[0].nbytes for array in arrays) + NODE.itemsize + hash_slots

    def _resize_nodes(self, nodes: int, actions: int) -> None:
        search = self._search
        evaluators = {
            name: getattr(search.evaluators, name)._replace(per_node=resized(array, nodes))
            for name, array in self._per_node_arrays().items()
        }
        self._search = search._replace(
            visit=search.visit._replace(h=resized(search.visit.h, nodes)),
            evaluators=search.evaluators._replace(**evaluators),
            nodes=search.nodes.with_capacity(nodes, actions),
        )

    def _drop_states(self) -> None:
        """Begin again with the actions in another order, and go first to the best state."""
        search = self._search
        best_path = search.nodes.path_to(search.progress["best"].item())
        least = self.fewest_open_goals, self.least_value
        self.fruitless_drops = 0 if least < self._least_at_drops else self.fruitless_drops + 1
        self._least_at_drops = min(self._least_at_drops, least)
        self._dropped_states = self.states
        self._unmet_in_dropped = self.never_reached()
        self.drops += 1
        self._begin()
        self.offer(best_path)
