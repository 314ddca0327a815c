"""One best-first search, which goes on a slice of work at a time, within a bound on memory."""

import numpy as np

from lightning_sketch.kernels.arrays import unpacked
from lightning_sketch.runtime.clock import alarm, check_time
from lightning_sketch.search.lookahead import make_agenda
from lightning_sketch.search.loop import (
    BEST,
    EXHAUSTED,
    FULL,
    LEAST_DISTANCE,
    LEAST_GOALS,
    SCRIPT,
    Search,
    Style,
    advance,
)
from lightning_sketch.search.model import Model
from lightning_sketch.search.nodes import QUEUES, make_nodes, make_queues, path_to
from lightning_sketch.search.novelty import make_novelty
from lightning_sketch.tasks.relaxation import WORK

FAR = 1 << 60


class BestFirst:
    """`memory` is in bytes. Past it, all states are dropped but the start and the best."""

    def __init__(self, model: Model, style: Style, memory: int, seed: int = 0) -> None:
        self.model, self.style, self.memory, self.seed = model, style, memory, seed
        self.words, self.work, self.entered, self.drops = model.atoms // 64 + 1, 0, 0, 0
        self.exhausted, self._record, self.fruitless = False, (FAR, FAR), 0
        true = len(unpacked(model.init))
        self.novelty = make_novelty(model.atoms, true, (memory // 4) * (style.novel >= 0))
        self.search: Search = self._begun()

    @property
    def states(self) -> int:
        return self.entered + self.search.nodes.states.size.item()

    @property
    def least(self) -> tuple[int, int]:
        """The fewest open goals, and the least distance, of any state so far."""
        return self.search.status.item(LEAST_GOALS), self.search.status.item(LEAST_DISTANCE)

    def best_path(self) -> list[int]:
        return path_to(self.search.nodes, self.search.status[BEST])

    def offer(self, path: list[int] | np.ndarray) -> None:
        """Have it enter next the state that these actions lead to from the start."""
        self.search.status[SCRIPT], self.exhausted = len(path), False
        self.search = self.search._replace(script=np.array(path, np.int32))

    def advance(self, work: int) -> list[int] | None:
        """A plan, if this much more work finds one."""
        counts = self.model.relaxed.counts
        before = counts.item(WORK)
        outcome = advance(self.search, work, alarm())
        self.work += counts.item(WORK) - before
        if outcome >= 0:
            return path_to(self.search.nodes, outcome)
        check_time()
        self.exhausted = outcome == EXHAUSTED
        if outcome == FULL:
            self._make_room()
        return None

    def _begun(self) -> Search:
        model, grounding = self.model, self.model.grounding
        ready, flipped, fired = model.scratch()
        return Search(
            model=model,
            style=self.style,
            seed=self.seed + self.drops,
            nodes=make_nodes(4, self.words, 4 * len(model.relaxed.cost) + 64),
            queues=make_queues(64 + min(self.memory >> 10, 8 * len(grounding.actions))),
            novelty=self.novelty,
            agenda=make_agenda(model),
            status=np.array([0, FAR, FAR, 0, -1]),
            script=np.zeros(0, np.int32),
            bits=model.init.copy(),
            waiting=np.zeros(self.words, np.int64),
            ready=ready,
            flipped=flipped,
            fired=fired,
        )

    def _make_room(self) -> None:
        nodes, queues = self.search.nodes, self.search.queues
        count, steps, entries = len(nodes.facts), len(nodes.steps), len(queues.entries)
        used = nodes.states.size.item()
        if used == count:
            count *= 2 if count >> 16 else 8
        elif 8 * (entries - queues.sizes[QUEUES]) < entries:
            entries *= 2
        else:
            steps = 2 * steps + len(self.search.script)
        # An entry is in one heap, and the pages of the others are never touched.
        if (
            count * (16 * self.words + 36) + 4 * steps + 16 * entries > 0.75 * self.memory
            and used > 64
        ):
            best = self.best_path()
            self.entered, self.drops = self.states, self.drops + 1
            self.fruitless = 0 if self.least < self._record else self.fruitless + 1
            self._record = min(self._record, self.least)
            self.search = self._begun()
            self.offer(best)
        elif entries > len(queues.entries):
            self.search = self.search._replace(queues=make_queues(entries, queues))
        else:
            self.search = self.search._replace(nodes=make_nodes(count, self.words, steps, nodes))
