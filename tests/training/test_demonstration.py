"""Learning from plans, where nothing can be enumerated."""

import numpy as np
from support import DATA, FIXTURES, files_of, same_weights, task_of

from lightning_sketch.config.settings import Config
from lightning_sketch.encoding.layout import Layout
from lightning_sketch.encoding.vocabulary import Vocabulary
from lightning_sketch.policy.checkpoint import read_checkpoint
from lightning_sketch.training import preparation
from lightning_sketch.training.sources.plans import Demonstration

NOTHING_ENUMERATED = [
    "data.max_states=1",
    "focus.max_states=1",
    "focus.problems=2",
    "focus.seconds=2",
]
SMALL = [*NOTHING_ENUMERATED, "model.features=16", "learning.batch_size=16", "validation.every=50"]


def test_a_jump_may_take_the_plans_steps_in_another_order():
    task = task_of("gripper", "train/train-02")
    steps = """move rooma roomb, move roomb rooma, pick ball1 rooma left, pick ball2 rooma right,
        move rooma roomb, drop ball1 roomb left, drop ball2 roomb right"""
    layout = Layout(Vocabulary.of([task], config := Config()), config)
    shown = Demonstration(task, [tuple(x.split()) for x in steps.split(",")], layout, config)
    tree, values = shown.tree(0), shown.values[0]
    by_path = {
        " ".join(tree.path(i)[-1]): values[i] for i in range(len(tree)) if tree.depth[i] == 1
    }
    # After either pick that the plan has, six steps are left, at 0.2 + 0.3 each.
    assert by_path["pick ball1 rooma left"] == by_path["pick ball2 rooma right"] == 3
    assert by_path["pick ball1 rooma right"] == values.max() == 3.5 + 2
    assert len(shown.states) < 7 and np.min(shown.values[-1]) == 0


def test_it_learns_to_solve_a_larger_problem_greedily(cli):
    domain, problem = files_of("gripper", "test/test-10")
    train = [DATA / f"gripper/train/train-0{n}.pddl" for n in (4, 5, 6)]
    err = cli(
        "fit", "--domain", domain, "--train", *train, "--out", "r", *SMALL, "learning.steps=150"
    ).err
    assert "0 whole and 0 focused problems (0 states), and on 3 plans" in err
    code, out, _ = cli("solve", domain, problem, "--ckpt", "r/best.ckpt", "--no-backtracking")
    assert code == 0 and len(out.splitlines()) <= 4 * len(task_of("gripper", "test/test-10").goal)


def test_an_adl_run_resumes_with_the_same_plans(cli, monkeypatch):
    """The search's plans depend on the clock, so the unbroken run is given those of the other."""
    fit = [
        "fit",
        "--domain",
        FIXTURES / "lamps/domain.pddl",
        "--train",
        FIXTURES / "lamps/train",
        *SMALL,
    ]
    fit += ["learning.steps=20", "focus.failures=0"]
    assert "after 10 steps" in cli(*fit, "--out", "broken", "trainer.max_steps=10").err
    plans = read_checkpoint("broken/last.ckpt")["problems"]["plans"]
    assert len(plans) >= 2 and all(plan for _, plan in plans)

    monkeypatch.setattr(preparation, "demonstrations", None)  # a resumed run does not search
    err = cli(*fit, "--out", "broken", "--resume").err
    assert f"and on {len(plans)} plans" in err and "after 20 steps" in err
    assert read_checkpoint("broken/last.ckpt")["problems"]["plans"] == plans

    def same_plans(tasks, layout, config, *_):
        return [Demonstration(tasks[i], [*map(tuple, x)], layout, config) for i, x in plans]

    monkeypatch.setattr(preparation, "demonstrations", same_plans)
    assert "after 20 steps" in cli(*fit, "--out", "whole").err
    assert same_weights("broken/last.ckpt", "whole/last.ckpt")
