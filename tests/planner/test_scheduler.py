import threading

import pytest

from lightning_sketch.planner.lanes import Lanes
from lightning_sketch.planner.scheduler import ROUND, Scheduler
from lightning_sketch.planner.shares import Shares
from lightning_sketch.runtime.errors import GaveUp
from lightning_sketch.solvers.searches import luby


class Plodder:
    """Each of its steps takes the same work, whatever it is asked for."""

    def __init__(self, step, work=0, lasts=10**18):
        self.step, self.work, self.lasts, self.steps = step, work, lasts, 0

    def advance(self, work):
        if self.steps == self.lasts:
            raise GaveUp("done")
        self.work += self.step
        self.steps += 1


def run(shares, rounds):
    scheduler = Scheduler(lambda: shares)
    return [turn for _ in range(rounds) for turn in scheduler.round()]


def test_work_follows_the_shares_whatever_the_size_of_a_step():
    shares = {Plodder(ROUND // 50): 1, Plodder(7 * ROUND): 2, Plodder(ROUND // 3): 5}
    run(shares, 800)
    for worker, share in shares.items():
        assert worker.work == pytest.approx(100 * share * ROUND, abs=worker.step)


def test_a_worker_waits_until_its_debt_is_paid():
    quick, indebted = Plodder(ROUND), Plodder(ROUND, work=5 * ROUND)
    turns = run({quick: 1, indebted: 1}, 11)
    assert [turn.worker for turn in turns] == [quick] * 6 + [indebted]


def test_a_worker_that_gives_up_does_not_end_the_round():
    tired, other = Plodder(1, lasts=0), Plodder(ROUND)
    first, second = run({tired: 1, other: 1}, 1)
    assert str(first.gave_up) == "done" and (second.worker, second.work) == (other, ROUND)


class Breaking(Plodder):
    def advance(self, work):
        self.thread = threading.current_thread()
        if self.steps == 40:
            raise MemoryError
        super().advance(work)
        return self.steps if self.steps % 7 == 0 else None


def turns_until_the_error(threads):
    """The shares depend on the turns so far, and one worker must stay on the caller's thread."""
    workers = [Breaking(ROUND // 3), Breaking(ROUND // 2, work=ROUND), Breaking(2 * ROUND)]
    seen = []

    def shares():
        return {worker: 1 + (len(seen) + i) % 3 for i, worker in enumerate(workers)}

    with pytest.raises(MemoryError), Lanes(threads, lambda x: x is not workers[1]) as lanes:
        scheduler = Scheduler(shares, lanes)
        while True:
            seen += [(workers.index(turn.worker), turn.found) for turn in scheduler.round()]
            assert getattr(workers[1], "thread", None) in (None, threading.current_thread())
    return seen


def test_any_number_of_threads_gives_the_same_turns_and_leaves_none_running():
    before = set(threading.enumerate())
    alone = turns_until_the_error(1)
    assert len(alone) > 60
    assert all(turns_until_the_error(threads) == alone for threads in [2, 3, 8] * 5)
    assert set(threading.enumerate()) <= before


def test_two_threads_take_two_turns_at_once():
    together = threading.Barrier(2, timeout=60)

    class Meeting(Plodder):
        def advance(self, work):
            if not self.steps:
                together.wait()
            super().advance(work)

    shares = {Meeting(ROUND): 1, Meeting(ROUND): 1}
    with Lanes(2) as lanes:
        assert len(list(Scheduler(lambda: shares, lanes).round())) == 2


def test_the_shares_go_to_whoever_is_getting_somewhere():
    shares = Shares()
    policy, stuck, slow = (Plodder(1) for _ in range(3))
    for step in range(100):
        shares.pace_of(policy).note(1, 200 - step)
        shares.pace_of(stuck).note(1, max(1, 10 - step))  # one goal short, for most of its work
        shares.pace_of(slow).note(1, 1000 - step)
    now = shares.of(policy, [stuck, slow])
    assert now[policy] == 0.75 and now[slow] > now[stuck] > 0
    shares.pace_of(policy).note(101, 101)
    later = shares.of(policy, [stuck, slow])
    assert later[slow] > later[policy] and sum(later.values()) == pytest.approx(1)


def test_lubys_sequence():
    assert [luby(n) for n in range(1, 16)] == [1, 1, 2, 1, 1, 2, 4, 1, 1, 2, 1, 1, 2, 4, 8]
