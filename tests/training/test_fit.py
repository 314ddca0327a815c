import json
import os
import signal
import socket
import subprocess
import sys
import time
import urllib.request
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise
from types import SimpleNamespace

import networkx
import numpy as np
import pytest
import torch
from support import (
    FIT,
    FIXTURES,
    PROGRAM,
    TINY,
    files_of,
    pigeons,
    program,
    same_weights,
    task_of,
    wait_for,
)

from lightning_sketch import IW, Solver, fit, load_config, load_policy, load_task, make_config
from lightning_sketch.policy.checkpoint import read_checkpoint
from lightning_sketch.policy.policy import Policy
from lightning_sketch.tasks.loading import make_task
from lightning_sketch.training.data import Sample, SketchData
from lightning_sketch.training.module import SketchModule
from lightning_sketch.training.problems import Problems
from lightning_sketch.training.sources.enumerated import Instance
from lightning_sketch.training.validation import Report, Validator, run_costs

ENDLESS = ["learning.steps=100000", "validation.patience=100000"]
UNTIL_OPTIMAL = ["validation.stop_ratio=1", "validation.patience=1"]


@pytest.mark.parametrize(
    "settings",
    [
        ["learning.steps=300", "validation.every=50"],
        [
            "learning.steps=1500",
            "validation.every=50",
            "learning.critic=learned",
            "learning.action_cost=0",
        ],
        [
            "learning.steps=300",
            "validation.every=50",
            "model.scorer=per_state",
            "learning.action_cost=0",
        ],
    ],
)
def test_a_short_fit_learns_gripper(tmp_path, settings):
    config = load_config("gripper_k1", [*TINY, *settings, *UNTIL_OPTIMAL])
    run = fit(config, tmp_path)
    assert run.report.ratio == 1 and run.steps < config.learning.steps
    assert len(load_policy(run.checkpoint).solve(task_of("gripper")).subgoals) == 2 * 22
    assert load_config(tmp_path / "config.yaml") == config


@pytest.mark.parametrize(("name", "critic"), [("paint", "exact"), ("oven", "learned")])
def test_a_domain_of_ones_own(cli, name, critic):
    """Paint has a ternary predicate, and both have dead ends. The run is only made smaller."""
    domain, large = FIXTURES / name / "domain.pddl", FIXTURES / name / "large" / "p1.pddl"
    short = [
        f"learning.critic={critic}",
        "learning.steps=300",
        "validation.every=50",
        "validation.patience=1",
        "validation.starts=30",
        "learning.batch_size=16",
        "focus.problems=0",
        "focus.failures=0",
        "model.features=16",
    ]
    code, _, err = cli(
        "fit", "--domain", domain, "--train", FIXTURES / name / "train", "--width", 1, *short
    )
    assert code == 0 and "Set aside for validation" in err and "not reliable" not in err
    assert load_policy("runs/domain_k1/best.ckpt").solve(load_task(domain, large)).solved


def test_problems_too_large_get_one_line(cli):
    domain, large = files_of("gripper")
    code, _, err = cli("fit", "--train", large.parent, "focus.problems=0", "focus.plans=0")
    assert code == 2 and "no training problem is usable" in err
    assert "test-01.pddl and 39 more (6 with more states than data.max_states=100000, 34 not" in err
    assert len(err.splitlines()) == 2


def test_one_large_problem_is_enough(cli):
    domain, large = files_of("logistics", "rollout/rollout-12")
    short = [
        "learning.steps=200",
        "validation.every=100",
        "learning.batch_size=16",
        "focus.problems=60",
        "focus.max_states=2000",
        "focus.failures=20",
        "model.features=16",
    ]
    code, _, err = cli("fit", "--domain", domain, "--train", large, "--out", "run", *short)
    assert code == 0 and "Training on 0 whole and 54 focused problems" in err
    assert (
        load_policy("run/best.ckpt")
        .solve(load_task(domain, large), Solver(backtracking=False))
        .solved
    )


def test_a_poor_policy_suggests_a_larger_width(cli):
    code, _, err = cli(
        "fit",
        "--config",
        "grid_k1",
        "data.max_states=1000",
        "learning.steps=1",
        "focus.problems=10",
    )
    assert code == 0 and "try width=2" in err


def test_shared_runs_equal_running_from_each_state():
    config = load_config("gripper_k1", TINY)
    data = SketchData(config)
    instance, seen = data.problems.validation[0], set()
    starts, solver = (
        instance.alive[::20],
        Solver(cycle_prevention=False, backtracking=False, eliminate=False),
    )
    untrained, trained = (SketchModule(config, data.vocabulary) for _ in range(2))
    optimizer = torch.optim.Adam(trained.parameters(), config.learning.rate)
    for step in range(60):
        optimizer.zero_grad()
        trained.batch_loss(data[step, 0])[0].backward()
        optimizer.step()
    for policy in untrained.policy(), trained.policy():
        for start, cost in zip(starts, run_costs(policy, instance, starts), strict=True):
            task = instance.task
            init = (*task.static, *task.names(instance.space.state(start)))
            result = policy.solve(make_task(task.domain, replace(task.problem, init=init)), solver)
            expected = sum(1 + 0.2 * len(subgoal.actions) for subgoal in result.subgoals)
            assert cost == pytest.approx(expected if result.solved else float("inf"))
            seen.add(result.solved)
    assert seen == {True, False}
    assert Validator(data.problems)(untrained.policy())[0].ratio > 2  # failed runs are charged


def test_a_validation_does_not_depend_on_the_one_before():
    wide = load_policy("gripper_k1")
    narrow = Policy(replace(wide.config, width=0), wide.vocabulary, wide.weights, wide.record)
    problems = Problems(load_config("gripper_k1", TINY))
    problems.validation = [Instance(IW(problems.tasks[0], 1), wide.layout, wide.config, 1000)]
    alone = Validator(problems)(narrow)[0]
    validator = Validator(problems)
    assert validator(wide)[0].runs != alone.runs
    assert validator(narrow)[0] == alone


def test_a_resumed_run_does_not_roll_out_an_unsolvable_problem(tmp_path):
    domain, unsolvable = pigeons(tmp_path, 3)
    solvable = tmp_path / "solvable.pddl"
    solvable.write_text(unsolvable.read_text().replace("(home p0)", ""))
    config = make_config(domain, [unsolvable, solvable], ["focus.problems=0"])
    first = Problems(config)
    assert Problems(config, first.vocabulary, first.record()).rollout == first.rollout == []


def test_a_rollout_that_is_cut_short_has_not_failed(cli):
    settings = ["learning.steps=300", "validation.every=50", "validation.seconds=1e-9"]
    code, _, err = cli(*FIT, *settings, "validation.patience=1")
    assert code == 0 and "1 of 1 rollouts cut short" in err and "L_V/L_V* held" in err
    assert "not reliable" not in err and "0% of rollouts" not in err


def test_checkpoints_are_compared_on_the_same_rollouts():
    whole, quick = Report.of(1, 1, [[4, 8], [90, 200]], 0), Report.of(1, 1, [[5, 9]], 1)
    assert whole.matches(quick, 1.005) and not quick.matches(whole, 1.005)


def test_the_best_checkpoint_stays_within_the_margin_of_all(cli, monkeypatch):
    ratios = iter([9.2, 10.9, 15.9, 14.7])
    monkeypatch.setattr(Validator, "__call__", lambda *_: (Report.of(next(ratios), 1, [], 0), []))
    for options in ["learning.steps=2"], ["learning.steps=4", "--resume"]:
        assert cli(*FIT, "validation.every=1", "--out", "run", *options).code == 0
    assert read_checkpoint("run/best.ckpt")["validation"]["ratio"] == 10.9


def test_fit_leaves_every_signal_handler_as_it_was(tmp_path):
    before = [*map(signal.getsignal, signal.valid_signals())]
    fit(load_config("gripper_k1", TINY), tmp_path)
    assert [*map(signal.getsignal, signal.valid_signals())] == before


@pytest.mark.parametrize("focused", [0, 100_000])
def test_the_time_budget_bounds_the_making_of_the_problems(cli, focused):
    settings = ["learning.minutes=0", f"focus.problems={focused}", "focus.seconds=1000"]
    settings += ["data.train=[train/train-03.pddl,test]", "validation.starts=5"]
    code, _, err = cli("fit", "--config", "gripper_k1", *settings, "--out", "run")
    assert code == 0 and "44 problems were not read" in err
    assert len(read_checkpoint("run/last.ckpt")["problems"]["focused"]) <= 1
    assert (
        cli("fit", "--resume", "--out", "run", "learning.minutes=9", "learning.steps=2").code == 0
    )


def test_fit_says_when_every_problem_is_unsolvable(cli, tmp_path):
    domain, problem = pigeons(tmp_path, 3)
    code, _, err = cli("fit", "--domain", domain, "--train", problem)
    assert code == 2 and "every training problem is unsolvable" in err and "width" not in err


def own_domain(folder, number, shared="at"):
    """A walk along a row of cells, with a goal predicate and an action that only it has."""
    cells = [f"c{i}" for i in range(number + 2)]
    (folder / f"domain-p{number}.pddl").write_text(
        f"""(define (domain d) (:constants {cells[-1]})
        (:predicates ({shared} ?x) ({shared}-next ?x ?y) (done{number}))
        (:action go :parameters (?x ?y) :precondition (and ({shared} ?x) ({shared}-next ?x ?y))
          :effect (and ({shared} ?y) (not ({shared} ?x))))
        (:action end{number} :precondition ({shared} {cells[-1]}) :effect (done{number})))"""
    )
    links = " ".join(f"({shared}-next {a} {b}) ({shared}-next {b} {a})" for a, b in pairwise(cells))
    (folder / f"p{number}.pddl").write_text(
        f"""(define (problem p) (:domain d) (:objects {" ".join(cells[:-1])})
        (:init ({shared} c0) {links}) (:goal (done{number})))"""
    )
    return folder / f"domain-p{number}.pddl", folder / f"p{number}.pddl"


def test_problems_with_domains_of_their_own_share_a_policy(cli, tmp_path):
    (folder := tmp_path / "train").mkdir()
    for number in 1, 2, 3:
        own_domain(folder, number)
    short = ["learning.steps=60", "focus.problems=0", "focus.failures=0", "model.features=16"]
    assert cli("fit", "--train", folder, "--out", "run", *short).code == 0
    result = load_policy("run/best.ckpt").solve(load_task(*own_domain(tmp_path, 9)))
    assert len(result.subgoals) == 1 and len(result.plan) == 11
    own_domain(folder, 4, "on")
    code, _, err = cli("fit", "--train", folder, *short)
    assert code == 2 and "the domains have no predicate in common" in err


def test_a_learned_config_reads_no_value_but_goals_and_dead_ends():
    config = load_config("spanner_k1_learned", ["data.max_states=300", "learning.batch_size=16"])
    data, losses = SketchData(config), []
    for _ in range(2):
        module = SketchModule(config, data.vocabulary)
        module.trainer = SimpleNamespace(datamodule=data, global_rank=0, training=False)
        losses.append(module.batch_loss(data[0, 0])[0])
        for instance in data.problems.train:
            instance.values = instance.distances = np.sign(instance.values) * instance.values**3
            instance.by_distance = []
    assert losses[0] == losses[1]
    assert all(np.isin(group, x.alive).all() for x in data.problems.train for group in x.groups)


def test_the_same_seed_gives_the_same_plan_in_two_processes():
    solve = ["solve", *files_of("gripper", "train/train-03"), "--ckpt", "gripper_k1", "--trace"]
    first, second = (
        program(*solve, "--select", "sample", env=os.environ | {"PYTHONHASHSEED": seed})
        for seed in "12"
    )
    assert first.stdout == second.stdout != ""


@pytest.mark.parametrize("action_cost", [0, 0.2, 5])
def test_the_optimal_policy_has_the_ratio_1(action_cost, monkeypatch):
    """Dijkstra's values, with the cost written out here, stand in for the network."""
    settings = [*TINY, f"learning.action_cost={action_cost}", "data.rollout=[]"]
    data = SketchData(load_config("gripper_k1", settings))
    (instance,) = data.problems.validation
    trees = [instance.tree(number) for number in range(len(instance.space))]
    graph = networkx.DiGraph()
    for number, tree in enumerate(trees):
        for after, depth in zip(instance.space.successors(number, tree), tree.depth, strict=True):
            graph.add_edge(after, number, weight=1 + action_cost * depth)
    values = networkx.multi_source_dijkstra_path_length(graph, {*np.flatnonzero(instance.is_goal)})
    numbers = {tree.root.tobytes(): number for number, tree in enumerate(trees)}

    def q_of(number):
        after = instance.space.successors(number, trees[number])
        return 1 + action_cost * trees[number].depth + np.array([values[x] for x in after])

    def rank(state):
        return trees[numbers[state.tobytes()]], -q_of(numbers[state.tobytes()])

    monkeypatch.setattr(instance.guide, "rank", rank)
    policy = SketchModule(data.config, data.vocabulary).policy()
    assert Validator(data.problems)(policy)[0].ratio == 1
    start = int(instance.alive[0])
    data.problems.train.append(instance)
    assert data.batch([Sample(instance, start)]).q.numpy() == pytest.approx(q_of(start))


def test_several_seeds_keep_the_best(cli, tmp_path):
    focus = ["focus.problems=10", "focus.failures=4", "focus.max_states=300"]
    code, _, err = cli(*FIT, *focus, "--seeds", 2, "--out", "run")
    assert code == 0 and cli(*FIT, *focus, "seed=1", "--out", "alone").code == 0
    assert same_weights("run/seed-1/last.ckpt", "alone/last.ckpt")
    seeds = [read_checkpoint(f"run/seed-{n}/best.ckpt") for n in (0, 1)]
    assert not same_weights("run/seed-0/best.ckpt", "run/seed-1/best.ckpt")
    ratios = [checkpoint["validation"]["ratio"] for checkpoint in seeds]
    assert f"L_V/L_V* {np.mean(ratios):.3f} ± {np.std(ratios, ddof=1):.3f}" in err
    best = min(seeds, key=lambda checkpoint: Report(**checkpoint["validation"]).rank(1.005))
    assert read_checkpoint("run/best.ckpt")["config"] == best["config"]


def test_a_new_run_never_overwrites_an_old_one(cli, tmp_path):
    assert cli(*FIT).code == cli(*FIT).code == 0
    assert sorted(path.name for path in (tmp_path / "runs").iterdir()) == [
        "gripper_k1",
        "gripper_k1-2",
    ]
    code, _, err = cli(*FIT, "--out", "runs/gripper_k1")
    assert code == 2 and "holds an earlier run" in err
    assert "has already ended" in cli("fit", "--resume", "--out", "runs/gripper_k1").err
    assert "was trained with seed=0, not 1" in cli(*FIT, "--resume", "seed=1").err
    assert "nothing to resume" in cli(*FIT, "--resume", "--out", "new").err


def test_an_unwritable_folder_fails_before_training(cli, tmp_path):
    (tmp_path / "file").touch()
    code, _, err = cli(*FIT, "--out", "file/run")
    assert code == 2 and err.startswith("error: file/run: cannot write")


def test_a_loss_that_is_not_finite_stops_the_run(cli, monkeypatch):
    loss = SketchModule.loss

    def spoiled(self, logits, batch):
        return loss(self, logits, batch) * (float("nan") if self.global_step == 15 else 1)

    monkeypatch.setattr(SketchModule, "loss", spoiled)
    code, _, err = cli(*FIT, "--out", "run")
    assert code == 1 and "not finite at step 15; run/best.ckpt is kept" in err
    assert read_checkpoint("run/best.ckpt")["global_step"] == 10


@pytest.mark.parametrize(
    ("budget", "steps", "reason"),
    [
        ("learning.minutes=0", 1, "learning.minutes=0 passed"),
        ("trainer.max_steps=3", 3, "trainer.max_steps was reached"),
    ],
)
def test_a_budget_ends_a_run_with_its_last_weights_validated(cli, budget, steps, reason):
    code, _, err = cli(*FIT, *ENDLESS, budget, "--out", "run")
    assert code == 0 and f"after {steps} steps" in err and reason in err
    best = read_checkpoint("run/best.ckpt")
    assert best["global_step"] == steps and same_weights("run/best.ckpt", "run/last.ckpt")
    policy = load_policy("run/best.ckpt")
    problems = Problems(
        policy.config, policy.vocabulary, read_checkpoint("run/last.ckpt")["problems"]
    )
    assert best["validation"] == Validator(problems)(policy)[0].figures()


def test_a_killed_and_resumed_run_equals_an_unbroken_one(cli, tmp_path):
    """The first part has a process of its own, and so another order of its sets."""
    settings = ["learning.steps=50", "validation.patience=1000", "learning.critic=learned"]
    settings += ["focus.problems=10", "focus.failures=10", "focus.max_states=300"]
    command = [*PROGRAM, *FIT, *settings, "--out", "broken"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        wait_for((tmp_path / "broken" / "best.ckpt").exists)
        time.sleep(0.1)
        process.kill()
        assert "Traceback" not in process.communicate()[1]
    assert process.returncode == -signal.SIGKILL
    assert read_checkpoint("broken/last.ckpt")["global_step"] < 50
    assert cli(*FIT, *settings, "--out", "broken", "--resume").code == 0
    assert cli(*FIT, *settings, "--out", "whole").code == 0
    for name in "last.ckpt", "best.ckpt":
        assert same_weights(f"broken/{name}", f"whole/{name}")
    assert any(since for *_, since in read_checkpoint("whole/last.ckpt")["problems"]["focused"])


def test_two_processes_train_together(cli, tmp_path):
    loopback = {"MASTER_ADDR": "127.0.0.1", "GLOO_SOCKET_IFNAME": socket.if_nameindex()[0][1]}
    ddp = ["trainer.devices=2", "trainer.strategy=ddp"]
    done = program(*FIT, *ddp, "--out", "two", env=os.environ | loopback)
    assert done.returncode == 0 and done.stderr.count("Stopped after 20 steps") == 1
    assert sorted(path.name for path in tmp_path.rglob("*.ckpt")) == ["best.ckpt", "last.ckpt"]
    # Ranks that drew the same samples would average equal gradients, and match one process.
    assert cli(*FIT, "--out", "one").code == 0
    one, two = (read_checkpoint(f"{name}/last.ckpt")["state_dict"] for name in ("one", "two"))
    assert max(abs(one[key] - two[key]).max() for key in one) > 1e-3


def test_a_tensorboard_server_shows_a_run(cli):
    assert (
        cli(*FIT, "learning.critic=learned", "trainer.log_every_n_steps=5", "--out", "run").code
        == 0
    )
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))

    def get(path):
        with (
            suppress(OSError),
            direct.open(f"http://127.0.0.1:{port}/data/plugin/{path}") as reply,
        ):
            return json.load(reply)

    options = [
        "--logdir",
        "run",
        "--host",
        "127.0.0.1",
        "--port",
        str(port),
        "--load_fast",
        "false",
    ]
    server = subprocess.Popen(
        [sys.executable, "-m", "tensorboard.main", *options], stderr=subprocess.DEVNULL
    )
    try:
        expected = {"loss/actor", "loss/critic", "train/entropy", "train/states_per_second"}
        expected |= {"train/rate", "train/gradient_norm", "train/optimal_choices", "train/kl"}
        expected |= {"train/dead_end_mass", "validation/ratio", "validation/coverage"}
        wait_for(lambda: expected <= set((get("scalars/tags") or {}).get(".", ())))
        wait_for(lambda: len(get("text/text?run=.&tag=validation/trace/text_summary") or ()) == 2)
        assert "Subgoal 1" in get("text/text?run=.&tag=validation/trace/text_summary")[0]["text"]
        experiment = get("hparams/experiment?request=%7B%7D")
        assert "learning.rate" in {info["name"] for info in experiment["hparamInfos"]}
    finally:
        server.kill()
        server.wait()
