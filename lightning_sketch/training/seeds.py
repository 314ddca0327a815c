"""The streams of random numbers that a run draws from its seed."""

from collections.abc import Iterator
from contextlib import contextmanager
from enum import IntEnum

import numpy as np
import torch


class Stream(IntEnum):
    """One of these ends the seed of each generator, so that no two uses share their numbers."""

    JUMPS = 1  # that the learned critic samples
    FOCUSING = 2
    FAILURES = 3
    NETWORK = 4  # what a network draws itself, as in dropout
    STRAYING = 5  # from a plan, to the start of a further one


@contextmanager
def seeded_torch(seed: int, *more: int) -> Iterator[None]:
    """Seed torch's generator on the CPU for the block, and then give it its state back."""
    if more:
        seed = int(np.random.SeedSequence([seed, *more]).generate_state(1)[0])
    with torch.random.fork_rng(devices=[]):
        torch.default_generator.manual_seed(seed)
        yield
