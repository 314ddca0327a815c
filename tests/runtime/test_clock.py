import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context

import pytest
from support import wait_for

from lightning_sketch.runtime.clock import (
    Budget,
    alarm,
    check_time,
    cut_short_by,
    off_the_clock,
    overtime,
    ring,
)
from lightning_sketch.runtime.errors import OutOfTime
from lightning_sketch.runtime.interrupts import stops_work


def test_an_outer_limit_ends_an_inner_one():
    with Budget(0.05), Budget(1000):
        assert wait_for(lambda: alarm()[0], 60)
    assert not alarm()[0]


def test_a_budget_cuts_short_only_its_own_work():
    done = []
    with Budget(1000):
        with cut_short_by(Budget(0)):
            check_time()
            done.append("inner")
        done.append("outer")
    assert done == ["outer"]


def test_ringing_ends_the_work_around_a_budget_too():
    with Budget(1000), pytest.raises(OutOfTime), cut_short_by(Budget(1000)):
        ring()
        check_time()


def test_a_budget_raises_at_its_end():
    with pytest.raises(OutOfTime), Budget(0):
        check_time()


def test_overtime_outlasts_the_budget_around_it_and_then_ends():
    with Budget(0), overtime(0.3):
        assert not alarm()[0]
        assert wait_for(lambda: alarm()[0], 60)


def test_a_budget_reaches_the_budgets_of_new_threads():
    def work():
        with Budget(1000):
            return wait_for(lambda: alarm()[0], 60)

    with ThreadPoolExecutor(2) as pool, Budget(0.05):
        jobs = [pool.submit(copy_context().run, work) for _ in range(2)]
        assert all(job.result() for job in jobs)


def test_a_budget_that_was_never_entered_stands_still_too():
    budget = Budget(0.3)
    with off_the_clock():
        time.sleep(0.5)
    assert not budget.is_over


def test_a_budget_stands_still_off_the_clock():
    with Budget(0.3) as budget:
        with off_the_clock():
            time.sleep(0.5)
        assert not alarm()[0] and budget.spent < 0.3
        assert wait_for(lambda: alarm()[0], 60)


@pytest.mark.parametrize("stops", [True, False])
def test_a_signal_rings_the_alarm_only_if_its_handler_ends_the_work(stops):
    def handler(*_):
        pass

    before = signal.signal(signal.SIGUSR2, stops_work(handler) if stops else handler)
    with Budget(), Budget(1000):
        signal.raise_signal(signal.SIGUSR2)
        wait_for(lambda: alarm()[0]) if stops else time.sleep(0.2)
        assert alarm()[0] == stops
    signal.signal(signal.SIGUSR2, before)


def test_ctrl_c_waits_while_a_kernel_builds_its_result():
    """The signal is sent from the very constructor that Numba calls, where raising would crash."""
    script = """if True:
        import signal, sys
        import numpy as np
        from lightning_sketch.runtime.clock import Budget
        from lightning_sketch.kernels.arrays import grouped

        def send(frame, event, _):
            if event == "call" and frame.f_globals.get("__name__") == "namedtuple_Lists":
                sys.setprofile(None)
                signal.raise_signal(signal.SIGINT)

        grouped(none := np.zeros(0), none, 1)
        try:
            with Budget():
                sys.setprofile(send)
                lists = grouped(none, none, 1)
        except KeyboardInterrupt:
            print(len(lists.start), signal.getsignal(2) is signal.default_int_handler)
    """
    assert subprocess.check_output([sys.executable, "-c", script]).split() == [b"2", b"True"]
