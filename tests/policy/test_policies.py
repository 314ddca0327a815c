"""The bundled policies, on a sample of the test problems. The study runs all of them."""

from dataclasses import replace

import pytest
from support import SHARED, files_of, indifferent, needs_shared, task_of
from unified_planning.engines import SequentialPlanValidator
from unified_planning.io import PDDLReader

from lightning_sketch import Solver, load_config, load_policy, load_task
from lightning_sketch.experiments.study.paper import ROWS


@pytest.mark.parametrize("row", ROWS)
def test_an_outside_validator_accepts_the_plan(cli, tmp_path, row):
    domain, problem = files_of(row.rpartition("_k")[0], "test/test-03")
    assert cli("solve", domain, problem, "--ckpt", row, "--plan", "p.plan").code == 0
    reader, lines = PDDLReader(), (tmp_path / "p.plan").read_text().splitlines()[:-1]
    theirs = reader.parse_problem(str(domain), str(problem))
    for steps, status in (lines, "VALID"), (lines[:-1], "INVALID"):
        plan = reader.parse_plan_string(theirs, "\n".join(steps))
        assert SequentialPlanValidator().validate(theirs, plan).status.name == status


@pytest.mark.parametrize(
    ("row", "per_goal"),
    [
        ("delivery_k1", 2),
        ("gripper_k1", 2),
        ("miconic_k1", 2),
        ("reward_k1", 1),
        ("delivery_k2", 1),
    ],
)
def test_greedy_subgoals_are_linear_in_the_goals_on_every_test_problem(row, per_goal):
    policy = load_policy(row)
    for file in policy.config.data.files("test"):
        task = load_task(policy.config.data.domain_file(), file)
        result = policy.solve(
            task, replace(policy.config.solver, select="greedy", backtracking=False)
        )
        assert result.solved and len(result.subgoals) <= per_goal * len(task.goal_literals), file


def test_the_papers_own_network_solves_gripper_greedily():
    policy = load_policy("paper_gripper_k1")
    assert policy.config == load_config("paper_gripper_k1")
    paper = load_config("paper")
    assert policy.config.model == paper.model
    assert replace(policy.config.learning, minutes=paper.learning.minutes) == paper.learning
    result = policy.solve(task := task_of("gripper", "test/test-01"))
    assert result.found_by == "policy" and len(result.subgoals) == 2 * len(task.goal_literals)


def test_cycle_prevention_never_returns_to_a_subgoal():
    policy, task = load_policy("gripper_k1"), task_of("gripper", "train/train-03")
    policy.score = indifferent  # every candidate ties, so greedy takes the first: a move
    free = policy.solve(task, Solver(cycle_prevention=False, backtracking=False))
    assert free.reason == "gave up: the policy runs in a cycle" and len(free.subgoals) == 2
    states = [frozenset(task.problem.init)]
    for subgoal in policy.solve(task, Solver(backtracking=False)).subgoals:
        states.append(states[-1] - set(subgoal.deleted) | set(subgoal.added))
    assert len(set(states)) == len(states) > 5


@needs_shared
@pytest.mark.parametrize("domain", ["blocksworld", "childsnack", "ferry", "miconic", "spanner"])
def test_the_ipc_2023_policies_solve_a_medium_problem(domain):
    folder = SHARED / "ipc2023" / domain
    task = load_task(folder / "domain.pddl", folder / "testing" / "medium" / "p10.pddl")
    assert load_policy(f"ipc23_{domain}_k1").solve(task).solved
