"""A state is proved alive by a plan from it, and dead by a search that runs out of states."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from enum import Enum, auto

from lightning_sketch.planner.solving import best_first
from lightning_sketch.runtime.clock import check_time
from lightning_sketch.runtime.errors import OutOfTime, Unsolvable
from lightning_sketch.tasks.facts import State
from lightning_sketch.tasks.task import Task

# One hard state must not take all the time, so each search starts short, and is tried again longer.
FIRST_SECONDS = 0.25
GROWTH = 4


class Verdict(Enum):
    """A verdict says whether the goal can be reached from a state."""

    ALIVE = auto()
    DEAD = auto()
    UNKNOWN = auto()


class Judge:
    """A judge searches from states of one task, and remembers what it has found."""

    def __init__(self, task: Task) -> None:
        self.task = task
        self._seconds = FIRST_SECONDS
        self._verdicts: dict[bytes, Verdict] = {}
        self._timed_out: list[bytes] = []

    def verdict(self, state: State) -> Verdict:
        """Search for this round's time. It raises `OutOfTime` once the caller's budget is over."""
        key = state.tobytes()
        if key not in self._verdicts:
            check_time()
            result = best_first(
                self.task.at(state), time_limit=self._seconds, explain=False, threads=1
            )
            if result.solved:
                self._verdicts[key] = Verdict.ALIVE
            elif result.cause is Unsolvable:
                self._verdicts[key] = Verdict.DEAD
            else:
                self._verdicts[key] = Verdict.UNKNOWN
            if result.cause is OutOfTime:
                self._timed_out.append(key)
        return self._verdicts[key]

    def rounds(self) -> Iterator[None]:
        """Yield for a first round, and for longer ones while more time could settle a state."""
        self._seconds = FIRST_SECONDS
        while True:
            for key in self._timed_out:
                del self._verdicts[key]
            self._timed_out.clear()
            yield
            if not self._timed_out:
                return
            self._seconds *= GROWTH


class Frontier:
    """The frontier parts a run's living states from its dead ones, which all come later."""

    def __init__(self, judge: Judge, states: Sequence[State]) -> None:
        self.judge = judge
        self.states = states
        self.last_alive = -1  # these two say only what is proved
        self.first_dead = len(states)

    @property
    def is_settled(self) -> bool:
        return self.first_dead == self.last_alive + 1

    def narrow(self) -> None:
        """Bisect from both sides. What was proved stays if this raises `OutOfTime`."""
        places = range(len(self.states))
        for _ in self.judge.rounds():
            self._verdict(places[-1])  # if the last is alive, all are
            bisect_left(places, True, key=lambda place: self._verdict(place) is Verdict.DEAD)
            bisect_left(places, True, key=lambda place: self._verdict(place) is not Verdict.ALIVE)
            if self.is_settled:
                return

    def _verdict(self, place: int) -> Verdict:
        if place <= self.last_alive:
            return Verdict.ALIVE
        if place >= self.first_dead:
            return Verdict.DEAD
        verdict = self.judge.verdict(self.states[place])
        if verdict is Verdict.ALIVE:
            self.last_alive = place
        elif verdict is Verdict.DEAD:
            self.first_dead = place
        return verdict
