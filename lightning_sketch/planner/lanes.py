"""Taking the workers' turns ahead of time, on several threads.

A worker's turns depend on no other worker. So they may be taken early and in any order, and be
kept until the scheduler asks for them. Each thread takes the turn that will be asked for soonest.
Nothing may read a worker that another thread can take, until it has been released.
"""

import threading
from collections import deque
from collections.abc import Callable, Iterable, Mapping
from contextvars import copy_context
from dataclasses import dataclass, field

from lightning_sketch.planner.turns import Observer, Turn, Worker, take_turn
from lightning_sketch.runtime.clock import Budget, check_time

POLL_SECONDS = 0.02  # after which the caller's thread looks at its clock, while it waits


@dataclass
class _Lane:
    """This is one worker, with the turns that it has taken and that nobody has asked for yet."""

    worker: Worker
    work: int  # after those turns
    allowed: float = 0  # by the scheduler, so far
    per_round: float = 0
    turns: deque[Turn | Exception] = field(default_factory=deque)
    is_busy: bool = False
    has_ended: bool = False

    @property
    def rounds_ahead(self) -> float:
        return (self.work - self.allowed) / self.per_round

    @property
    def can_go_on(self) -> bool:
        """After a find it waits, as the caller may well want no more."""
        latest = self.turns[-1] if self.turns else None
        is_waiting = isinstance(latest, Turn) and latest.found is not None
        return not (self.is_busy or self.has_ended or is_waiting)


class Lanes:
    """The caller's thread is one of the `threads`. The others take only workers that `may_move`.

    With more than one, use it in a `with` block. They are inside the budgets around that block.
    """

    def __init__(
        self,
        threads: int = 1,
        may_move: Callable[[Worker], bool] = lambda _: True,
        observe: Observer | None = None,
    ) -> None:
        self.threads = threads
        self.may_move = may_move
        self.observe = observe
        self._lanes: dict[Worker, _Lane] = {}
        self._horizon = 0.0
        self._changed = threading.Condition()
        self._helpers: list[tuple[threading.Thread, Budget]] = []
        self._is_closed = False

    def __enter__(self) -> "Lanes":
        self._context = copy_context()
        return self

    def __exit__(self, *exception: object) -> None:
        with self._changed:
            self._is_closed = True
            self._changed.notify_all()
        for _, budget in self._helpers:
            budget.ring()
        for thread, _ in self._helpers:
            thread.join()

    def expect(
        self, allowed: Mapping[Worker, float], per_round: Mapping[Worker, float], horizon: float
    ) -> None:
        """Follow just these workers, each up to `horizon` rounds past its allowed work."""
        with self._changed:
            self._lanes = {x: self._lanes.get(x) or _Lane(x, x.work) for x in allowed}
            for worker, lane in self._lanes.items():
                lane.allowed = allowed[worker]
                lane.per_round = per_round[worker]
            self._horizon = horizon
            self._changed.notify_all()

    def next_turn(self, worker: Worker) -> Turn:
        """Return the worker's next turn. While another thread is at it, this one takes others.

        Those may be of any worker, also of one that may not move.
        """
        own = self._lanes[worker]
        self._add_helpers()
        while True:
            check_time()
            with self._changed:
                if own.turns:
                    turn = own.turns.popleft()
                    break
                lane = self._soonest(lambda _: True) if own.is_busy else own
                if lane is None:
                    self._changed.wait(POLL_SECONDS)
                    continue
                lane.is_busy = True
            self._take_turn(lane)
        if isinstance(turn, Exception):
            raise turn
        return turn

    def release(self, workers: Iterable[Worker]) -> None:
        """Take no more turns of these workers, and wait for any that is under way."""
        with self._changed:
            lanes = [self._lanes.pop(worker) for worker in workers if worker in self._lanes]
            self._changed.wait_for(lambda: not any(x.is_busy for x in lanes))

    def _add_helpers(self) -> None:
        """A thread is started only once there is a worker for it."""
        wanted = min(self.threads - 1, sum(map(self.may_move, self._lanes)))
        while len(self._helpers) < wanted:
            budget = Budget()
            thread = threading.Thread(
                target=self._context.copy().run, args=[self._help, budget], daemon=True
            )
            thread.start()
            self._helpers.append((thread, budget))

    def _help(self, budget: Budget) -> None:
        with budget:
            while True:
                with self._changed:
                    if self._is_closed:
                        return
                    lane = self._soonest(self.may_move)
                    if lane is None:
                        self._changed.wait()
                        continue
                    lane.is_busy = True
                self._take_turn(lane)

    def _soonest(self, may_take: Callable[[Worker], bool]) -> _Lane | None:
        free = [x for x in self._lanes.values() if x.can_go_on and may_take(x.worker)]
        due = [lane for lane in free if lane.rounds_ahead < self._horizon]
        return min(due, key=lambda lane: lane.rounds_ahead, default=None)

    def _take_turn(self, lane: _Lane) -> None:
        """An error is kept like a turn, so that it is raised only if one thread would meet it."""
        try:
            turn: Turn | Exception = take_turn(lane.worker, self.observe)
        except Exception as error:
            turn = error
        with self._changed:
            lane.turns.append(turn)
            lane.work = lane.worker.work
            lane.has_ended = isinstance(turn, Exception) or turn.gave_up is not None
            lane.is_busy = False
            self._changed.notify_all()
