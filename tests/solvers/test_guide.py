import numpy as np
import pytest

from lightning_sketch.config.settings import Solver
from lightning_sketch.solvers.guide import select


def test_the_three_selections():
    logits, depths = np.log([0.01, 0.14, 0.25, 0.6]), np.array([1, 2, 2, 5])
    rng = np.random.default_rng(0)
    assert select(logits, depths, Solver(select="greedy"), rng) == 3
    assert select(logits, depths, Solver(select="nearest", margin=1.5), rng) == 2
    drawn = [select(logits, depths, Solver(select="sample"), rng) for _ in range(4000)]
    assert np.bincount(drawn) / 4000 == pytest.approx(np.exp(logits), abs=0.03)
