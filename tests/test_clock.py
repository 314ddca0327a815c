import pytest
from support import wait_for

from lightning_sketch.clock import Budget, alarm, check_time, ring
from lightning_sketch.errors import OutOfTime


def test_an_outer_limit_ends_an_inner_one():
    with Budget(0.05), Budget(1000):
        assert wait_for(lambda: alarm()[0], 60)
    assert not alarm()[0]


def test_a_budget_cuts_short_only_its_own_work():
    done = []
    with Budget(1000):
        with Budget(0):
            check_time()
            done.append("inner")
        done.append("outer")
    assert done == ["outer"]


def test_ringing_ends_the_work_around_a_budget_too():
    with Budget(1000), pytest.raises(OutOfTime), Budget(1000):
        ring()
        check_time()
