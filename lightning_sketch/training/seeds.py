"""The streams of random numbers that a run draws from its seed."""

from enum import IntEnum


class Stream(IntEnum):
    """One of these ends the seed of each generator, so that no two uses share their numbers."""

    JUMPS = 1  # that the learned critic samples
    FOCUSING = 2
    FAILURES = 3
