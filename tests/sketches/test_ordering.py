"""A ranking is held against the plain meaning of its rules."""

from collections import Counter

import numpy as np

from lightning_sketch.sketches.ordering import ALWAYS, BAD, NEVER, JumpTable, Level, best_ranking


def accepts(levels, before, after):
    """The first level whose feature changes decides."""
    for feature, guard in levels:
        if after[feature] != before[feature]:
            if guard == NEVER or (guard != ALWAYS and before[levels[guard].feature] != 0):
                return False
            return after[feature] < before[feature]
    return False


def random_jumps(rng):
    """There are six examples of two jumps each, and three bad jumps, over ten features."""
    example = np.array([*np.repeat(range(6), 2), BAD, BAD, BAD])
    before = rng.integers(0, 3, (len(example), 10))
    changes = rng.choice([-1, 0, 0, 0, 1], before.shape)
    return JumpTable(before, np.maximum(0, before + changes), example, rng.random(6) < 0.6)


def test_a_ranking_fits_what_it_says_and_accepts_no_bad_jump():
    rng = np.random.default_rng(0)
    outcomes = Counter()
    for _ in range(40):
        jumps = random_jumps(rng)
        ranking, fits_all_needs = best_ranking(jumps, rng.integers(1, 4, 10))
        pairs = zip(jumps.before, jumps.after, strict=True)
        accepted = np.array([accepts(ranking.levels, before, after) for before, after in pairs])
        assert set(jumps.example[accepted]) == set(np.flatnonzero(ranking.fit))
        assert ranking.fit[jumps.needed].all() or not fits_all_needs
        outcomes[fits_all_needs] += 1
        outcomes["guarded"] += any(level.guard != ALWAYS for level in ranking.levels)
    assert min(outcomes[True], outcomes[False], outcomes["guarded"]) >= 3


def test_a_feature_that_may_rise_is_ranked_after_the_one_that_then_falls():
    # The features are (free hands, balls held, balls left, twice the balls left). A pick lowers the
    # first. A drop raises it again and lowers the last two, and putting a ball back is bad.
    pick = [2, 0, 5, 10], [1, 1, 5, 10]
    drop = [1, 1, 5, 10], [2, 0, 4, 8]
    put_back = [1, 1, 5, 10], [2, 0, 5, 10]
    before, after = np.array([pick, drop, put_back]).transpose(1, 0, 2)
    jumps = JumpTable(before, after, np.array([0, 1, BAD]), np.array([True, True]))
    ranking, fits_all_needs = best_ranking(jumps, np.array([1, 1, 3, 2]))
    assert fits_all_needs and ranking.levels == (Level(3, ALWAYS), Level(0, ALWAYS))
