import pytest

from lightning_sketch.planner.scheduler import ROUND, Scheduler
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


def test_lubys_sequence():
    assert [luby(n) for n in range(1, 16)] == [1, 1, 2, 1, 1, 2, 4, 1, 1, 2, 1, 1, 2, 4, 8]
