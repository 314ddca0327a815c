"""Valid and mutated plans of random models get the verdicts and the values that VAL gives them."""

from collections import Counter

import pytest
from random_models import RandomModel, mutated_order, mutated_times, random_walk, without_goal
from support import write_task
from val import needs_val, value_by_val

from lightning_sketch.pddl.plan_files import read_plan_lines
from lightning_sketch.pddl.plans import format_plan
from lightning_sketch.pddl.timed.compiling import as_steps
from lightning_sketch.pddl.timed.plans import format_timed_plan
from lightning_sketch.pddl.timed.scheduling import Scheduler
from lightning_sketch.pddl.validation import judge

SEEDS = 12
MUTANTS = 4


def plan_texts(model):
    """Return a random walk, and mutants of it."""
    if not model.is_durative:
        plan = random_walk(model, model.domain, model.problem)
        mutants = [mutated_order(plan, model) for _ in range(MUTANTS)]
        return [format_plan(each) for each in (plan, *mutants) if each]
    compiled = as_steps(model.domain, without_goal(model.problem))
    timed, _ = Scheduler(*compiled).timed_plan(random_walk(model, *compiled))
    mutants = [mutated_times(timed, model.rng) for _ in range(MUTANTS)]
    return [format_timed_plan(each) for each in (timed, *mutants) if each]


@needs_val
@pytest.mark.parametrize("durative", [False, True])
@pytest.mark.parametrize("level", ["strips", "adl", "numeric"])
def test_val_agrees(tmp_path, level, durative):
    verdicts = Counter()
    file = tmp_path / "plan"
    for seed in range(SEEDS):
        model = RandomModel(seed, level, durative, tame=True)
        files = write_task(tmp_path, model.domain_text, model.problem_text)
        for text in plan_texts(model):
            file.write_text(text)
            verdict = judge(model.domain, model.problem, read_plan_lines(file, model.domain))
            expected = value_by_val(*files, file)
            assert verdict.valid == (expected is not None), (seed, text, verdict)
            if verdict.valid:
                assert verdict.cost == pytest.approx(expected, rel=1e-5), (seed, text)
            verdicts[verdict.valid, verdict.step is None] += 1
    assert len(verdicts) == 3  # Some are valid, some fail at a step, and some at the goal.
